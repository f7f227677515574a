"""Continuous stretches of one side of a road that fall short of the factor that they must reach."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...solver.arrays import Array
from .sides import RatedSlip, ScreenedSide


@dataclass
class HotSpot:
    """A stretch of one side of a road that is under its target. Chainages are in metres."""

    route: str
    side: str
    start: float
    end: float
    sections: dict[int, ScreenedSide]  # by id, in their order
    worst: RatedSlip  # the furthest short
    probability: float | None = None  # these two are the worst anywhere in it
    reliability_index: float | None = None

    @property
    def points(self) -> Array:
        first, *rest = (side.points for side in self.sections.values())
        return np.concatenate([first, *(piece[1:] for piece in rest)])


class HotSpotFinder:
    """Takes stations in their order along the road. A station with no result ends a stretch."""

    def __init__(self, ranking: str = "factor") -> None:
        self._ranking = ranking
        self._found: list[HotSpot] = []
        self._open: dict[str, HotSpot] = {}

    def add(self, sides: Sequence[ScreenedSide]) -> None:
        before, self._open = self._open, {}
        for side in sides:
            slip, spot = side.governing, before.get(side.side)
            if slip is None or slip.fos >= slip.required:
                continue
            if spot is None or spot.route != side.route:
                spot = HotSpot(
                    route=side.route,
                    side=side.side,
                    start=side.start,
                    end=side.end,
                    sections={},
                    worst=slip,
                )
                self._found.append(spot)
            spot.end = side.end
            spot.sections[side.section_id] = side
            if _margin(slip) < _margin(spot.worst):
                spot.worst = slip
            _add_probability(spot, side)
            self._open[side.side] = spot

    def ranked(self) -> list[HotSpot]:
        """The furthest short first, and the longer stretch first among equals."""
        spots = sorted(self._found, key=lambda spot: (_margin(spot.worst), spot.start - spot.end))
        if self._ranking == "probability":
            spots.sort(key=_by_probability)
        return spots


def _margin(slip: RatedSlip) -> float:
    return slip.fos / slip.required


def _by_probability(spot: HotSpot) -> tuple[float, float | None]:
    if spot.probability is None:  # it may be the worst of all
        return -2.0, 0.0
    return -spot.probability, spot.reliability_index


def _add_probability(spot: HotSpot, side: ScreenedSide) -> None:
    if side.probability is None or side.reliability_index is None:
        return
    spot.probability = max(side.probability, spot.probability or 0.0)
    if spot.reliability_index is None or side.reliability_index < spot.reliability_index:
        spot.reliability_index = side.reliability_index
