"""Continuous stretches of one side of a road that are under the target factor of safety."""

from __future__ import annotations

from dataclasses import dataclass

from ...solver.arrays import Array
from .outcome import Outcome
from .threat import SIDES


@dataclass
class HotSpot:
    route: str
    side: str
    start: float  # chainages, in metres
    end: float
    pieces: list[Array]  # of the road
    fos: float  # these three belong to the worst section in the stretch
    section_id: int
    threat: str | None


class HotSpotFinder:
    """Takes outcomes in their order along the road. A station with no result ends a stretch."""

    def __init__(self, target: float) -> None:
        self._target = target
        self._found: list[HotSpot] = []
        self._open: dict[str, HotSpot] = {}

    def add(self, section_id: int, outcome: Outcome) -> None:
        road = outcome.station.road
        for side in SIDES:
            spot, slip = self._open.pop(side, None), outcome.on(side)
            if road is None or slip is None or slip.fos >= self._target:
                continue
            worst = slip.fos, section_id, slip.threat
            if spot is None or spot.route != road.route:
                spot = HotSpot(road.route, side, road.start, road.end, [], *worst)
                self._found.append(spot)
            spot.end = road.end
            spot.pieces.append(road.points)
            if slip.fos < spot.fos:
                spot.fos, spot.section_id, spot.threat = worst
            self._open[side] = spot

    def ranked(self) -> list[HotSpot]:
        """The lowest factor first, and the longer stretch first among equals."""
        return sorted(self._found, key=lambda spot: (spot.fos, spot.start - spot.end))
