"""A design surface, which takes the terrain's place wherever it has data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ...journal import Journal
from .describing import declared_unit, unit_name
from .elevation import Terrain, TerrainSource
from .raster import open_band
from .samplers import RasterFile, RasterSampler, open_grid

_FURTHEST = 100.0  # metres from the terrain, typically. More is another unit or datum


@dataclass(frozen=True)
class Design:
    surface: RasterSampler
    cell: float  # in the units of the terrain's CRS


class DesignedTerrain(Terrain):
    """The terrain with a design's levels in place of its own, wherever both have a value."""

    def __init__(self, source: TerrainSource, design: Design) -> None:
        super().__init__(source)
        self._design = design

    def cell_size(self, scale: Array) -> float:
        designed = self._design.cell * float(np.hypot(*scale).max())
        return min(super().cell_size(scale), designed)

    def natural_levels(self, points: Array) -> Array:
        return super().levels(points)

    def levels(self, points: Array, *, to_edge: bool = False) -> Array:
        natural = super().levels(points, to_edge=to_edge)
        design = self._design.surface
        designed = design.values(points)
        return np.where(np.isnan(designed) | np.isnan(natural), natural, designed)


def read_design(file: RasterFile, ground: RasterSampler, journal: Journal) -> Design:
    """Unless the file declares a unit, its levels are in the terrain's."""
    band = open_band(file.path, 1)
    factor = declared_unit(band, file.wkt) or ground.source.metres_per_unit
    surface, points = open_grid(file, factor, ground, journal)
    rise = surface.values(points) - ground.values(points)
    rise = rise[np.isfinite(rise)]
    if len(rise) and np.median(np.abs(rise)) > _FURTHEST:
        cause = f"it lies about {np.median(np.abs(rise)):,.0f} m from the terrain"
        remedy = "Give levels, in the terrain's unit and datum, and mark the cells with no data."
        raise InputError(file.name, cause, remedy)
    journal.assume(
        f"{file.name}: the design, in {unit_name(factor)}, replaces the ground where it has data. "
        "The strata and the water stay where they lie."
    )
    area = np.ptp(surface.box(), axis=0).prod()
    return Design(surface, float(np.sqrt(area / (band.columns * band.rows))))
