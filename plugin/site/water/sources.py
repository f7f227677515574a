"""Water that is given for whole areas: one depth, polygons, a raster or a saturated fraction."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ..spatial.polygons import PolygonMap
from ..spatial.trace import Trace
from ..terrain.profile import ranges
from ..terrain.samplers import HeightGrid


class AreaWater(Protocol):
    @property
    def name(self) -> str: ...

    def depths(self, trace: Trace, soil_depth: Array) -> tuple[Trace, Array]:
        """A trace with this source's own steps, and the depth to water or NaN at its places."""


@dataclass(frozen=True)
class OneDepth:
    depth: float
    name: str = "one depth"

    def depths(self, trace: Trace, soil_depth: Array) -> tuple[Trace, Array]:
        return trace, np.full(len(trace.x), self.depth)


@dataclass(frozen=True)
class Saturation:
    fraction: float
    name: str = "a saturated fraction"

    def depths(self, trace: Trace, soil_depth: Array) -> tuple[Trace, Array]:
        return trace, _saturated(trace, np.full(len(trace.x), self.fraction), soil_depth)


@dataclass(frozen=True)
class RasterWater:
    raster: HeightGrid

    @property
    def name(self) -> str:
        return self.raster.grid.name

    def depths(self, trace: Trace, soil_depth: Array) -> tuple[Trace, Array]:
        return trace, self.raster.depths(trace.points, trace.z)


@dataclass(frozen=True)
class PolygonWater:
    name: str
    polygons: PolygonMap[float]
    kind: str  # "depth", "level" or "fraction"

    def depths(self, trace: Trace, soil_depth: Array) -> tuple[Trace, Array]:
        reaches = self.polygons.along(trace.line, *trace.span)
        refined = trace.refined(reaches)
        values = refined.numbers(reaches)
        if self.kind == "fraction":
            return refined, _saturated(refined, values, refined.carried(trace, soil_depth))
        return refined, refined.z - values if self.kind == "level" else values


def _saturated(trace: Trace, fraction: Array, soil_depth: Array) -> Array:
    endless = ~np.isfinite(soil_depth) & (fraction > 0) & (fraction < 1)
    if endless.any():
        cause = f"the soil goes on to depth at {ranges(trace.spans(endless))}"
        raise InputError("saturation", cause, "Give the soil a base, or give a depth to water.")
    return np.where(fraction == 1, 0.0, (1 - fraction) * soil_depth)
