"""Where straight segments lie inside polygons, for many segments at once.

A segment is extended to an endless line. The edges that cross it, taken in order along it, lead
in and out by turns (the even-odd rule).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....solver.arrays import Array

HAIR = 0.01  # metres. A line this close to a polygon lies on it
SLIVER = 0.5  # metres. A boundary that keeps so close for a shorter way only crosses the line
_EDGES = 16  # in a chain

Cover = tuple[int, float, float]  # a polygon's index, and the x between which it covers a segment


@dataclass(frozen=True, eq=False)
class Segments:
    """A row for each segment."""

    points: Array  # its two ends in the CRS
    x: Array  # its own x at those ends, in metres

    def __getitem__(self, rows: Any) -> Segments:
        return Segments(self.points[rows], self.x[rows])


@dataclass(frozen=True, eq=False)
class Chains:
    """Boundaries in short runs of edges, so that a line can pass by most of them in one test."""

    points: Array  # by axis, chain and vertex. A ring's last chain repeats its last vertex
    circles: Array  # east, north and radius, round each chain
    part: Array  # which part of its polygon each chain bounds

    @classmethod
    def of(cls, shape: Any) -> Chains:
        """The chains of every ring of a shape's polygons, each with a circle that holds it."""
        chains, parts = [np.empty((0, _EDGES + 1, 2))], []
        for part, polygon in enumerate(_polygons(shape)):
            for ring in (polygon.exterior, *polygon.interiors):
                corners = np.array(ring.coords)[:, :2]
                at = np.arange(0, len(corners) - 1, _EDGES)[:, None] + np.arange(_EDGES + 1)
                chains.append(corners.take(at, axis=0, mode="clip"))
                parts += [part] * len(at)
        points = np.concatenate(chains).transpose(2, 0, 1).copy()
        low = points.min(axis=2)
        high = points.max(axis=2)
        circles = np.vstack([(low + high) / 2, np.hypot(*(high - low)) / 2])
        return cls(points=points, circles=circles, part=np.array(parts, np.intp))


def _polygons(shape: Any) -> Iterator[Any]:
    for part in getattr(shape, "geoms", ()):
        yield from _polygons(part)
    if shape.geom_type == "Polygon" and not shape.is_empty:
        yield shape


@dataclass(frozen=True, eq=False)
class _Edges:
    """The edges that come within a hair of a line. Each end is in that line's own metres."""

    segment: Array
    polygon: Array
    part: Array
    along: Array  # by end and edge
    aside: Array


def covers(segments: Segments, polygons: Sequence[Chains], is_near: Array) -> list[list[Cover]]:
    """For each segment, the stretches of it that each polygon covers, in no order.

    `is_near` has a row for each segment and a column for each polygon. Other pairs are not tried.
    """
    if not polygons:
        return [[] for _ in segments.x]
    edges = _edges_met(segments, polygons, is_near)
    by_segment = _inside(segments, edges, 0.0)
    run, drift = (np.abs(ends[1] - ends[0]) for ends in (edges.along, edges.aside))
    grazed = set(edges.segment[drift * SLIVER < 2 * HAIR * run].tolist())
    if grazed:
        left, right = (_inside(segments, edges, offset) for offset in (-HAIR, HAIR))
        for index in grazed:
            by_segment[index] = _widened(by_segment[index], left[index] + right[index])
    return by_segment


def _edges_met(segments: Segments, polygons: Sequence[Chains], is_near: Array) -> _Edges:
    points = np.concatenate([chains.points for chains in polygons], axis=1)
    east, north, radius = np.concatenate([chains.circles for chains in polygons], axis=1)
    polygon = np.repeat(np.arange(len(polygons)), [len(chains.part) for chains in polygons])
    part = np.concatenate([chains.part for chains in polygons])

    start, step = segments.points[:, 0].T, (segments.points[:, 1] - segments.points[:, 0]).T
    length = np.hypot(*step)
    metres = (segments.x[:, 1] - segments.x[:, 0]) / length  # in a unit of the CRS
    way = step * (metres / length)

    def aside(rows: Any, east: Array, north: Array) -> Array:
        to_left = (north - start[1, rows, None]) * way[0, rows, None]
        return np.asarray(to_left - (east - start[0, rows, None]) * way[1, rows, None])

    is_passed = np.abs(aside(slice(None), east, north)) <= radius * metres[:, None] + 2 * HAIR
    segment, chain = (is_passed & is_near[:, polygon]).nonzero()
    offsets = aside(segment, points[0, chain], points[1, chain])
    is_left, is_right = offsets > HAIR, offsets < -HAIR
    is_clear = (is_left[:, 1:] & is_left[:, :-1]) | (is_right[:, 1:] & is_right[:, :-1])
    pair, edge = (~is_clear).nonzero()
    segment = segment[pair]
    chain = chain[pair]
    ends = np.array([edge, edge + 1])
    along = ((points[:, chain, ends] - start[:, None, segment]) * way[:, None, segment]).sum(axis=0)
    return _Edges(
        segment=segment,
        polygon=polygon[chain],
        part=part[chain],
        along=along + segments.x[segment, 0],
        aside=offsets[pair, ends],
    )


def _inside(segments: Segments, edges: _Edges, offset: float) -> list[list[Cover]]:
    """The covers of each segment, once it is moved this far to its left."""
    crosses = ((edges.aside[0] > offset) != (edges.aside[1] > offset)).nonzero()[0]
    (start, end), (before, after) = edges.along[:, crosses], edges.aside[:, crosses]
    x = start + (end - start) * (offset - before) / (after - before)
    order = np.lexsort(
        (x, edges.part[crosses], edges.polygon[crosses], edges.segment[crosses])
    ).reshape(-1, 2)
    entering = crosses[order[:, 0]]
    segment = edges.segment[entering]
    first = np.maximum(x[order[:, 0]], segments.x[segment, 0])
    last = np.minimum(x[order[:, 1]], segments.x[segment, 1])
    columns = (
        column[first < last].tolist() for column in (segment, edges.polygon[entering], first, last)
    )
    by_segment: list[list[Cover]] = [[] for _ in range(len(segments.x))]
    for index, polygon, low, high in zip(*columns):
        by_segment[index].append((polygon, low, high))
    return by_segment


def _widened(exact: list[Cover], beside: list[Cover]) -> list[Cover]:
    """With the stretches where a boundary follows the segment. A plain crossing stays exact."""
    joined: list[Cover] = []
    for polygon, start, end in sorted(exact + beside):
        if joined and joined[-1][0] == polygon and start <= joined[-1][2]:
            _, start, earlier_end = joined.pop()
            end = max(end, earlier_end)
        joined.append((polygon, start, end))
    widened = []
    for polygon, start, end in joined:
        within = [
            x for cover in exact if cover[0] == polygon for x in cover[1:] if start <= x <= end
        ]
        if within:
            first = min(within) if min(within) - start < SLIVER / 2 else start
            last = max(within) if end - max(within) < SLIVER / 2 else end
            widened.append((polygon, first, last))
        elif end - start >= SLIVER / 2:
            widened.append((polygon, start, end))
    return widened
