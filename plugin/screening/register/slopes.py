"""One slope of the register: its size, and the slip that governs it. See docs/slopes.md."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from statistics import median

import numpy as np

from ....solver.arrays import Array
from ....solver.search.slip_search import LOCAL
from ...site.terrain.earthworks import HILLSIDE
from ..sides import FailingStorm, RatedSlip, ScreenedSide

_STRETCH = 50.0  # metres of road over which priority is averaged: about the width of a slip
_SPIKE = 1.6  # times the height at the higher neighbour
_FULL_HEIGHT = 0.7  # of the greatest: the stations that give an earthwork's angle


@dataclass(frozen=True, eq=False)
class Slope:
    kind: str
    samples: Sequence[ScreenedSide]  # in order along the road
    slips: Sequence[RatedSlip]  # all of theirs, less any that a slope of higher rank accounts for
    also: list[Slope] = field(default_factory=list)  # hillsides that only its own slips threaten

    @property
    def route(self) -> str:
        return self.samples[0].route

    @property
    def side(self) -> str:
        return self.samples[0].side

    @property
    def start(self) -> float:
        return self.samples[0].start

    @property
    def end(self) -> float:
        return self.samples[-1].end

    @property
    def points(self) -> Array:
        return np.concatenate([self.samples[0].points, *(s.points[1:] for s in self.samples[1:])])

    @cached_property
    def _governed(self) -> tuple[float, RatedSlip | None]:
        """An earthwork's own slip governs, unless another is both weaker and more urgent."""
        groups: dict[tuple[str, str | None], list[RatedSlip]] = {}
        for slip in self.slips:
            groups.setdefault((slip.mechanism, slip.load_case), []).append(slip)
        lowest = {key: min(slips, key=lambda slip: slip.fos) for key, slips in groups.items()}
        own = lowest.get((LOCAL, None))
        rivals = [
            (self._over_worst_stretch(groups[key]), slip)
            for key, slip in lowest.items()
            if own is None or slip is own or slip.shortfall > own.shortfall
        ]
        return max(rivals, key=lambda pair: (pair[0], -pair[1].fos)) if rivals else (0.0, None)

    def _over_worst_stretch(self, slips: Sequence[RatedSlip]) -> float:
        """The mean priority. One weak section says less than several, at any spacing."""
        at = {slip.section_id: slip.priority for slip in slips}
        ends = [self.start, *(sample.end for sample in self.samples)]
        each = [
            (end - start) * at.get(sample.section_id, 0.0)
            for start, end, sample in zip(ends, ends[1:], self.samples)
        ]
        total = [0.0, *accumulate(each)]
        if ends[-1] - ends[0] <= _STRETCH or not total[-1]:
            return round(total[-1] / _STRETCH, 9)
        starts = np.array([*ends, *(end - _STRETCH for end in ends)])
        sums = np.interp(starts + _STRETCH, ends, total) - np.interp(starts, ends, total)
        return round(float(sums.max()) / _STRETCH, 9)

    @property
    def governing(self) -> RatedSlip | None:
        """The lowest slip of the mechanism with the highest priority."""
        return self._governed[1]

    @property
    def priority(self) -> float:
        return self._governed[0]

    @property
    def sample(self) -> ScreenedSide:
        """Where it is governed, or else highest."""
        if slip := self.governing:
            return next(s for s in self.samples if s.section_id == slip.section_id)
        return self.highest

    @cached_property
    def highest(self) -> ScreenedSide:
        """A station far higher than both its neighbours has taken in some of the hillside."""
        heights = [s.earthwork.height if s.earthwork else 0.0 for s in self.samples]
        beside = map(max, [0.0, *heights[:-1]], [*heights[1:], 0.0])
        may_spike = sum(height > 0 for height in heights) > 3
        order = [
            (height > 0 and not (may_spike and height > _SPIKE * neighbour), height, place)
            for place, (height, neighbour) in enumerate(zip(heights, beside))
        ]
        return self.samples[max(order)[-1]]

    @cached_property
    def size(self) -> tuple[float, float]:
        """Its height and its angle. A hillside's are those of the ground over its slip."""
        if self.kind == HILLSIDE and (slip := self.governing):
            return slip.height, math.degrees(math.atan2(slip.height, slip.run))
        faces = [sample.earthwork for sample in self.samples if sample.earthwork]
        height = top.height if (top := self.highest.earthwork) else 0.0
        return height, median(f.angle for f in faces if f.height >= _FULL_HEIGHT * height)

    def lowest(self, mechanism: str) -> RatedSlip | None:
        """As given. A slip that another slope accounts for stands in if there is no other."""
        of_samples = (slip for sample in self.samples for slip in sample.slips)
        for slips in (self.slips, of_samples):
            if given := [s for s in slips if s.mechanism == mechanism and s.load_case is None]:
                return min(given, key=lambda slip: slip.fos)
        return None

    @property
    def likeliest(self) -> ScreenedSide | None:
        sampled = [sample for sample in self.samples if sample.probability is not None]
        return (
            max(sampled, key=lambda s: (s.probability, -(s.reliability_index or 0)))
            if sampled
            else None
        )

    @property
    def rain(self) -> FailingStorm | None:
        """The likeliest storm that fails any of it, or else the least."""
        return min((s.rain for s in self.samples if s.rain), key=storm_order, default=None)


def storm_order(rain: FailingStorm | None) -> tuple[float, float]:
    if rain is None:
        return math.inf, math.inf
    return math.inf if rain.years is None else rain.years, rain.depth
