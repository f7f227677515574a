"""The places along a section at which strata and water are worked out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....solver.arrays import Array, true_runs
from ....solver.values import Point
from .lines import SectionLine
from .polygons import Reach

_NUDGE = 1e-7  # metres
_ENDLESS = 1e30  # stands for infinity, which cannot be interpolated


@dataclass(frozen=True, eq=False)
class Trace:
    """An x comes twice where something steps: once for each side."""

    line: SectionLine
    x: Array
    z: Array  # of the ground

    @cached_property
    def span(self) -> Point:
        return float(self.x[0]), float(self.x[-1])

    @cached_property
    def points(self) -> Array:
        return self.line.map_points(self.x)

    @cached_property
    def metres(self) -> Array:
        return self.line.local(self.points)

    @cached_property
    def _sided(self) -> Array:
        """Each x, moved on to its own side of a step."""
        sided = self.x.astype(float)
        nudges = _NUDGE * (self.x[1:] == self.x[:-1])
        sided[:-1] -= nudges
        sided[1:] += nudges
        return sided

    def refined(self, reaches: Iterable[Reach[Any]] = (), marks: Iterable[float] = ()) -> Trace:
        """With a step at the ends of each reach, and a place at each mark."""
        first, last = self.span
        steps = {x for reach in reaches for x in (reach.start, reach.end) if first < x < last}
        singles = {x for x in marks if first < x < last}
        added = [
            x
            for x in steps | singles
            for _ in range(1 + (x in steps) - np.count_nonzero(self.x == x))
        ]
        if not added:
            return self
        x = np.concatenate([self.x, added])
        z = np.concatenate([self.z, np.interp(added, self.x, self.z)])
        order = x.argsort(kind="stable")
        return Trace(self.line, x[order], z[order])

    def carried(self, coarser: Trace, values: Array) -> Array:
        """Values at the places of the trace that this one refines, at this one's own."""
        if coarser is self:
            return values
        carried = np.interp(self._sided, coarser._sided, np.minimum(values, _ENDLESS))
        return np.where(carried < _ENDLESS * 1e-20, carried, np.inf)

    def same_as(self, coarser: Trace) -> Array:
        """The index of the nearest place in the trace that this one refines."""
        return np.interp(self._sided, coarser._sided, np.arange(len(coarser.x))).round().astype(int)

    def which(self, reaches: Sequence[Reach[Any]]) -> Array:
        """The index of the reach that each place lies in."""
        if len(reaches) == 1:
            return np.zeros(len(self.x), np.intp)
        return np.searchsorted([reach.start for reach in reaches[1:]], self._sided, "right")

    def within(self, start: float, end: float) -> Array:
        return np.asarray((self._sided >= start) & (self._sided <= end))

    def numbers(self, reaches: Sequence[Reach[float]]) -> Array:
        """The value of the reach at each place, or NaN."""
        return np.array([reach.value for reach in reaches], float)[self.which(reaches)]

    def spans(self, chosen: Array) -> list[Point]:
        """The x range of each run of chosen places, out to the places beside it."""
        first, after = true_runs(chosen).T
        starts, ends = self.x[np.maximum(first - 1, 0)], self.x[np.minimum(after, len(self.x) - 1)]
        return list(zip(starts.tolist(), ends.tolist()))

    @cached_property
    def out_of_reach(self) -> float:
        """A level that no slip can come down to."""
        lowest = float(self.z.min())
        first, last = self.span
        return float(round(lowest - 2 * (last - first + (float(self.z.max()) - lowest))))
