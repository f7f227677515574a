"""Standing water: polygons with a level. It is the only water that ponds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array
from ....solver.notes import Note, info, unsafe
from ....solver.phrases import metres
from ..spatial.polygons import PolygonMap, Reach
from ..spatial.trace import Trace
from ..terrain.profile import ranges

_AT_THE_SURFACE = 0.3  # metres. Terrain this near the level is the water's surface
_NOTICED = 0.5  # metres


@dataclass(frozen=True)
class Reservoirs:
    name: str
    polygons: PolygonMap[float]
    reach: float  # metres from the polygon, over which the ground is wet up to its level

    def flooded(self, trace: Trace) -> list[Reach[float]]:
        """Each polygon's reach, carried on to the shore if it was drawn short of it."""
        reaches = self.polygons.along(trace.line, *trace.span)
        return [self._to_shore(trace, r, r.value) for r in reaches if r.value is not None]

    def _to_shore(self, trace: Trace, reach: Reach[float], level: float) -> Reach[float]:
        ends = []
        for end, way in ((reach.start, -1), (reach.end, 1)):
            outward = (trace.x - end) * way
            dry = outward[(outward > 0) & (outward <= self.reach / 2) & (trace.z >= level)]
            is_wet = np.interp(end, trace.x, trace.z) < level
            ends.append(round(end + way * float(dry.min()), 6) if is_wet and len(dry) else end)
        return Reach(ends[0], ends[1], level)

    def levels(self, trace: Trace, flooded: list[Reach[float]]) -> tuple[Array, list[Note]]:
        """The least level of water at each place, or NaN."""
        levels = np.full(len(trace.x), np.nan)
        notes = []
        for reach in flooded:
            level = reach.value or 0.0
            inside = trace.within(reach.start, reach.end)
            bank = trace.within(reach.start - self.reach, reach.end + self.reach)
            pool = np.where(inside, level, np.where(bank, np.minimum(level, trace.z), np.nan))
            levels = np.fmax(levels, pool)
            notes += self._warnings(trace, reach, level - trace.z[inside])
        return levels, notes

    def _warnings(self, trace: Trace, reach: Reach[float], deep: Array) -> list[Note]:
        where = f"{self.name} at " + ranges([(reach.start, reach.end)])
        if np.median(np.abs(deep)) < _AT_THE_SURFACE:
            return [
                unsafe(
                    "slope_under_water",
                    "The terrain in {where} is the water's surface, so the slope below is unseen.",
                    where=where,
                )
            ]
        if deep.max() <= 0:
            return [
                info(
                    "reservoir_dry",
                    "The level of {where} is below the ground, so nothing ponds.",
                    where=where,
                )
            ]
        edges = [d for d, x in zip(deep[[0, -1]], (reach.start, reach.end)) if x not in trace.span]
        if max(edges, default=0) > _NOTICED:
            return [
                unsafe(
                    "reservoir_unbanked",
                    "The water of {where} stands {height:.1f} high with no bank to hold it.",
                    where=where,
                    height=metres(max(edges)),
                )
            ]
        return []
