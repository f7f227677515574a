"""The line on the map that a section is cut along."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from .geodesy import ground_scale

_SAME_POINT = 1e-3  # metres
_LONG = 1000  # vertices


@dataclass(frozen=True, eq=False)
class SectionLine:
    points: Array  # in the terrain's CRS
    x: Array  # the section's own x at each point, in ground metres
    scale: Array  # from a step in the CRS to metres east and north, near the line

    @property
    def length(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def units_per_metre(self) -> float:
        (a, b), (c, d) = self.scale
        return float(abs(a * d - b * c) ** -0.5)

    def map_points(self, x: Array) -> Array:
        along, points = self.x, self.points
        if len(along) > _LONG and len(x):  # or each station would cost as much as its whole route
            first, last = along.searchsorted([x.min(), x.max()])
            near = slice(max(first - 1, 0), last + 1)
            along, points = along[near], points[near]
        return np.array([np.interp(x, along, points[:, 0]), np.interp(x, along, points[:, 1])]).T

    def local(self, points: Array) -> Array:
        """Points near the line, in metres east and north of its start."""
        return np.asarray((points - self.points[0]) @ self.scale.T)

    def headings(self, x: Array) -> Array:
        """The unit vector east and north of the line at each x, which must be past its start."""
        steps = np.diff(self.local(self.points), axis=0)[self.x.searchsorted(x) - 1]
        return np.asarray(steps / np.hypot(*steps.T)[:, None])

    def turned(self, degrees: float) -> SectionLine:
        """Clockwise on the ground, about x = 0."""
        cos = math.cos(math.radians(degrees))
        sin = math.sin(math.radians(degrees))
        (a, b), (c, d) = self.scale.tolist()
        # The rotation in metres, between the scale and its inverse, written out.
        sin /= a * d - b * c
        shear = (a * b + c * d) * sin
        rotation = [[cos + shear, -(a * a + c * c) * sin], [(b * b + d * d) * sin, cos - shear]]
        centre = self.map_points(np.zeros(1))
        return SectionLine(centre + (self.points - centre) @ rotation, self.x, self.scale)

    def spanning(self, start: float, end: float) -> SectionLine:
        """A straight line, lengthened or shortened to run between two x."""
        (east, north), *_, (last_east, last_north) = self.points.tolist()
        first = float(self.x[0])
        length = self.length
        to_east, to_north = (last_east - east) / length, (last_north - north) / length
        points = [
            (east + (x - first) * to_east, north + (x - first) * to_north) for x in (start, end)
        ]
        return SectionLine(np.array(points), np.array([start, end], float), self.scale)

    def between(self, start: float, end: float) -> Array:
        """The part of the line between two x, with the vertices that lie there."""
        first, last = self.x.searchsorted([start + _SAME_POINT, end - _SAME_POINT])
        return self.map_points(np.concatenate([[start], self.x[first:last], [end]]))

    def nearest(self, points: Array) -> Array:
        """The x of the place on the line that is nearest to each point."""
        steps = np.diff(self.points, axis=0)
        offsets = points[:, None] - self.points[:-1]
        share = np.clip((offsets * steps).sum(axis=2) / (steps * steps).sum(axis=1), 0, 1)
        segment = ((offsets - share[..., None] * steps) ** 2).sum(axis=2).argmin(axis=1)
        along = share[np.arange(len(points)), segment]
        return np.asarray(self.x[segment] + along * np.diff(self.x)[segment])

    def turning(self, start: float, end: float) -> float:
        """The greatest change of direction between two x, in degrees."""
        steps = np.diff(self.between(start, end), axis=0) @ self.scale.T
        return float(np.degrees(np.ptp(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))))


def map_points_of(lines: Sequence[SectionLine], x: Sequence[Array]) -> Array:
    """The points at each line's own x, one line after another. No x may lie off its line."""
    if any(len(line.x) > 2 for line in lines):
        return np.concatenate([line.map_points(along) for line, along in zip(lines, x)])
    ends, spans = (
        np.array([line.points for line in lines]).T,
        np.array([line.x for line in lines]).T,
    )
    steps, counts = (ends[:, 1] - ends[:, 0]) / (spans[1] - spans[0]), [len(along) for along in x]
    distances = np.concatenate(x) - spans[0].repeat(counts)
    return np.asarray(
        steps.repeat(counts, axis=1) * distances + ends[:, 0].repeat(counts, axis=1)
    ).T


def square_to(steps: Array, scale: Array) -> Array:
    """The step in the CRS that goes one ground metre to the right of each direction."""
    east, north = np.einsum("...ij,...j->i...", scale, steps)
    a, b, c, d = (scale[..., row, column] for row in (0, 1) for column in (0, 1))
    size = np.hypot(east, north) * (a * d - b * c)  # the inverse of the scale, written out
    return np.stack([(d * north + b * east) / size, -(c * north + a * east) / size], axis=-1)


def measure(paths: Sequence[Array], wkt: str, source: str) -> list[SectionLine | None]:
    """Each path with its distances in ground metres, or None if it has no length."""
    if not paths:
        return []
    middles = np.concatenate([(path[1:] + path[:-1]) / 2 for path in paths])
    scales = ground_scale(wkt, middles) if len(middles) else np.empty((0, 2, 2))
    if not np.isfinite(scales).all():
        raise InputError(
            source,
            "some coordinates are impossible in the terrain's CRS",
            "Check the CRS that each layer declares.",
        )
    lines: list[SectionLine | None] = []
    for path, scale in zip(paths, np.split(scales, np.cumsum([len(path[1:]) for path in paths]))):
        lengths = np.hypot(*np.einsum("nij,nj->in", scale, np.diff(path, axis=0)))
        if lengths.sum() <= _SAME_POINT:
            lines.append(None)
            continue
        kept = np.append(True, lengths > 0)
        x = np.append(0.0, np.cumsum(lengths))
        lines.append(SectionLine(path[kept], x[kept], scale[len(scale) // 2]))
    return lines


def halfway(points: Array) -> Array:
    along = np.append(0.0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    return np.array([np.interp(along[-1] / 2, along, axis) for axis in points.T])


@dataclass(frozen=True, eq=False)
class JoinedLine(SectionLine):
    """Straight sections in a row, each of two points, which may cross one another on the map."""
