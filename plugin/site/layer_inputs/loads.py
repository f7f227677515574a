"""Loads that the map places: buildings and stockpiles, and the seismic coefficient."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....solver import InputError, Surcharge
from ....solver.phrases import Amount, join_phrases, phrase
from ...tables.quantities import SEISMIC, STRESSES, Quantity
from ...tables.table import Table
from ..spatial.located import ReadingContext
from ..spatial.polygons import PolygonMap
from ..terrain.heights import read_column
from ..terrain.samplers import RasterFile, RasterSampler, open_grid
from ..trace import Trace

_PRESSURE = Quantity(("pressure", "surcharge", "load", "q"), STRESSES, "kPa", 0, 5000)


@dataclass(frozen=True)
class Footprints:
    name: str
    polygons: PolygonMap[float]

    def along(self, trace: Trace) -> tuple[Surcharge, ...]:
        reaches = self.polygons.along(trace.line, *trace.span)
        return tuple(Surcharge(r.start, r.end, r.value) for r in reaches if r.value)


@dataclass(frozen=True)
class SeismicMap:
    name: str
    source: PolygonMap[float] | RasterSampler
    usual: float  # where the source has no value

    def along(self, trace: Trace) -> float | None:
        """The highest coefficient on the section, or None if there is none."""
        if isinstance(self.source, RasterSampler):
            values = self.source.values(trace.points)
        else:
            values = np.array([r.value for r in self.source.along(trace.line, *trace.span)], float)
        highest = float(np.fmax.reduce(values))
        _check_coefficient(self.name, highest)
        return (
            None if math.isnan(highest) else round(np.nan_to_num(values, nan=self.usual).max(), 4)
        )


def _check_coefficient(name: str, value: float) -> None:
    if value < 0 or value > SEISMIC.most:
        cause = f"{value:g} is not a seismic coefficient"
        raise InputError(name, cause, "Give a fraction of g, from 0 to 1.")


def read_footprints(table: Table, usual: float | None, context: ReadingContext) -> Footprints:
    """`usual` is the pressure of a polygon that has none of its own."""
    column = table.column(_PRESSURE.spellings, context.columns.get("pressure", ""))
    remedy = "Give its pressure in kPa, or one load pressure for all that have none."
    if column is None and usual is None:
        cause = "no column is recognised as the pressure"
        raise InputError(table.name, cause, f"{remedy} {table.choose_one}")
    said = []
    if usual is not None:
        said.append(phrase("{usual} where none is given", usual=Amount(usual, "kPa")))
    if column:
        _PRESSURE.check_cut_name(table, column, "pressure" in context.columns, context.journal)
        said.insert(0, f'pressure from "{column}" ({_PRESSURE.unit_of(table, column)[0]})')
    loaded = []
    for row in table.rows:
        given = _PRESSURE.read(table, row, column)
        pressure = usual if given is None else given
        if pressure is None:
            raise table.refuse(row, column or "", "the cell is blank", remedy)
        loaded += [(row.geometry, pressure)] if row.geometry else []
    context.journal.assume(f"{table.name}: " + join_phrases(", and ", said) + ".")
    return Footprints(table.name, PolygonMap(loaded))


def read_seismic_zones(
    table: Table, chosen: str, usual: float, context: ReadingContext
) -> SeismicMap:
    column = table.column(SEISMIC.spellings, chosen)
    if column is None:
        remedy = f"Name one kh, or choose it as the seismic field. {table.choose_one}"
        raise InputError(table.name, "no column is recognised as the seismic coefficient", remedy)
    pairs = zip(table.rows, read_column(SEISMIC, table, column).tolist())
    zones = [(row.geometry, kh) for row, kh in pairs if row.geometry and not math.isnan(kh)]
    context.journal.assume(f'{table.name}: each section takes the highest kh in "{column}".')
    return SeismicMap(table.name, PolygonMap(zones), usual)


def read_seismic_raster(file: RasterFile, usual: float, context: ReadingContext) -> SeismicMap:
    grid, points = open_grid(file, 1.0, context.ground, context.journal)
    _check_coefficient(file.name, float(np.fmax.reduce(grid.values(points))))
    context.journal.assume(
        f"{file.name}: each section takes its highest value as kh, with no reduction."
    )
    return SeismicMap(file.name, grid, usual)
