"""The points and lines of a layer that lie near a section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array
from .kriging import distances
from .lines import SectionLine
from .trace import Trace

_PROBES = 17  # places along a section, each of which picks its own neighbours
_NEIGHBOURS = 8
_BESIDE = 10.0  # metres. A point this close to the line is always used
_LINE_PROBES, _LINE_NEIGHBOURS = 7, 4
_MOST_SEGMENTS = 4000


def distance_weight(distance: Array, reach: float) -> Array:
    """Weight of an observation: 1 up to half the reach, then falling linearly to 0."""
    return np.asarray(np.clip(2 - 2 * distance / reach, 0, 1))


@dataclass(frozen=True, eq=False)
class Near:
    index: Array
    points: Array  # in the terrain's CRS
    x: Array  # of the nearest place on the section's line
    offset: Array  # metres from that place, positive to the left of increasing x

    @property
    def marks(self) -> list[float]:
        """Where the section needs a place of its own, so as not to cut a corner."""
        return list(self.x[np.abs(self.offset) <= _BESIDE].round(3).tolist())


def _placed(line: SectionLine, index: Array, points: Array) -> Near:
    x = line.nearest(points)
    away = line.local(points) - line.local(line.map_points(x))
    ahead = line.local(line.map_points(x + 0.01)) - line.local(line.map_points(x - 0.01))
    side = np.where(ahead[:, 0] * away[:, 1] >= ahead[:, 1] * away[:, 0], 1.0, -1.0)
    return Near(index, points, x, side * np.hypot(*away.T))


def _probes(trace: Trace, count: int) -> Array:
    return trace.line.local(trace.line.map_points(np.linspace(*trace.span, count)))


def _nearest_few(apart: Array, count: int) -> Array:
    """The columns that are among the nearest in any row. Ties are all in, whatever their order."""
    last = min(count, apart.shape[1]) - 1
    return np.asarray((apart <= np.partition(apart, last)[:, last, None] + 1e-6).any(axis=0))


@dataclass(frozen=True, eq=False)
class PointSet:
    points: Array

    def near(self, trace: Trace) -> Near:
        places = trace.line.local(self.points)
        probes = _probes(trace, _PROBES)
        gap = np.ptp(trace.x) / (_PROBES - 1)
        from_middle = distances(probes[_PROBES // 2, None], places)[0]
        bound = np.sort(from_middle)[:_NEIGHBOURS][-1] + np.ptp(trace.x) + _BESIDE
        index = np.flatnonzero(from_middle <= bound)
        apart = distances(probes, places[index])
        beside = apart.min(axis=0) <= np.hypot(_BESIDE, gap / 2)
        index = index[_nearest_few(apart, _NEIGHBOURS) | beside]
        return _placed(trace.line, index, self.points[index])

    def distance(self, point: Array, scale: Array) -> float:
        return float(np.hypot(*((self.points - point) @ scale.T).T).min())


class LineSet:
    """Lines as their segments. `Near.index` is the line that each point lies on."""

    def __init__(self, paths: Sequence[Array]) -> None:
        starts, ends = (np.concatenate([p[s] for p in paths]) for s in (np.s_[:-1], np.s_[1:]))
        owners = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
        kept = (starts != ends).any(axis=1)
        self._starts, self._ends, self._owners = starts[kept], ends[kept], owners[kept]
        self._low = np.minimum(self._starts, self._ends).T.copy()
        self._high = np.maximum(self._starts, self._ends).T.copy()

    def _around(self, points: Array, scale: Array) -> Array:
        """The segments whose boxes are nearest to the box round these points."""
        low, high = points.min(axis=0)[:, None], points.max(axis=0)[:, None]
        gaps = np.maximum(np.maximum(self._low - high, low - self._high), 0)
        apart = np.hypot(*(gaps * np.hypot(*scale)[:, None]))
        return np.flatnonzero(_nearest_few(apart[None], _MOST_SEGMENTS))

    def near(self, trace: Trace) -> Near:
        """Where the lines cross the section, and their points nearest to places along it."""
        line = trace.line
        index = self._around(line.points, line.scale)
        starts, ends, owners = self._starts[index], self._ends[index], self._owners[index]
        first = line.local(starts)
        last = line.local(ends)
        share, apart = _feet(_probes(trace, _LINE_PROBES), first, last)
        segments, shares = _crossings(line.local(line.between(*trace.span)), first, last)
        for along, away in zip(share, apart):
            order = np.argsort(away, kind="stable")
            nearest = np.sort(np.unique(owners[order], return_index=True)[1])
            picked = order[nearest[:_LINE_NEIGHBOURS]]
            segments = np.append(segments, picked)
            shares = np.append(shares, along[picked])
        points = starts[segments] + shares[:, None] * (ends - starts)[segments]
        return _placed(line, owners[segments], points)

    def distances(self, points: Array, scale: Array) -> Array:
        """From each of a few points that lie close together, to the nearest line."""
        index = self._around(points, scale)
        places, first, last = (
            (each - points[0]) @ scale.T
            for each in (points, self._starts[index], self._ends[index])
        )
        middle = _feet(places[len(places) // 2, None], first, last)[1][0]
        within = middle <= middle.min() + 2 * np.hypot(*np.ptp(places, axis=0)) + 1e-6
        return np.asarray(_feet(places, first[within], last[within])[1].min(axis=1))

    def distance(self, point: Array, scale: Array) -> float:
        return float(self.distances(point[None], scale)[0])


def _feet(places: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """For each place and segment: how far along it the nearest point is, and how far off."""
    (run, rise), (east, north) = (ends - starts).T, places.T[:, :, None] - starts.T[:, None]
    share = np.clip((east * run + north * rise) / (run * run + rise * rise), 0, 1)
    return share, np.hypot(east - share * run, north - share * rise)


def _crossings(path: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The segments that cross the path, and how far along each."""
    (run, rise), (east, north) = (ends - starts).T, path[:-1].T[:, :, None] - starts.T[:, None]
    ahead_east, ahead_north = np.diff(path, axis=0).T[:, :, None]
    with np.errstate(all="ignore"):
        turn = run * ahead_north - rise * ahead_east
        share = (east * ahead_north - north * ahead_east) / turn
        along = (east * rise - north * run) / turn
    crossing = (share >= 0) & (share <= 1) & (along >= 0) & (along <= 1)
    return np.nonzero(crossing)[1], share[crossing]
