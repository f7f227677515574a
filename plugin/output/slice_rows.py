"""The slice table as headings and rows, for a terminal or a spreadsheet."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from typing import Any

from ...solver import Result
from ...solver.results.slice_table import SideForces, SliceTable
from ...solver.units import Units

_ALREADY_GIVEN = ("x", "base_level", "height")  # of a side

# The heading, field, unit and decimals of the slice columns that fit a terminal or a page.
_SLICE_COLUMNS = (
    ("x left", "x_left", "length", 2),
    ("b", "width", "length", 2),
    ("h", "height", "length", 2),
    ("W", "weight", "force", 1),
    ("α", "base_angle", "°", 1),
    ("l", "base_length", "length", 2),
    ("u", "pore_pressure", "stress", 1),
    ("c", "cohesion", "stress", 1),
    ("φ", "friction_angle", "°", 1),
    ("N'", "effective_normal_force", "force", 1),
    ("S", "shear_force", "force", 1),
    ("m_α", "m_alpha", "", 2),
)


def heading(column: dataclasses.Field[Any], units: Units) -> str:
    unit = getattr(units, column.metadata["unit"], column.metadata["unit"])
    return f"{column.metadata['title']} ({unit})" if unit else str(column.metadata["title"])


def _side_columns() -> list[dataclasses.Field[Any]]:
    return [f for f in dataclasses.fields(SideForces) if f.name not in _ALREADY_GIVEN]


def slice_headings(units: Units) -> list[str]:
    titles = [heading(column, units) for column in dataclasses.fields(SliceTable)]
    return ["slice", *titles, *(f"right {heading(column, units)}" for column in _side_columns())]


def slice_rows(result: Result) -> list[list[Any]]:
    """One row a slice, with the forces on its right side. None where there is no value."""
    if result.slices is None:
        return []
    count = len(result.slices.width)
    sides = result.side_forces
    columns = [getattr(result.slices, f.name).tolist() for f in dataclasses.fields(SliceTable)]
    columns += [
        getattr(sides, f.name)[1:].tolist() if sides else [None] * count for f in _side_columns()
    ]
    return [
        [number, *(None if isinstance(cell, float) and math.isnan(cell) else cell for cell in row)]
        for number, row in enumerate(zip(*columns), start=1)
    ]


def all_slice_rows(results: Sequence[Result], units: Units) -> Iterator[list[Any]]:
    """The slices of several analyses in one table, under its headings."""
    yield ["analysis", "method", "factor of safety", *slice_headings(units)]
    for number, result in enumerate(results, start=1):
        yield from (
            [number, result.analysis.method, result.fos, *row] for row in slice_rows(result)
        )


def brief_slices(result: Result, units: Units) -> list[list[str]]:
    """A row of headings, a row of units, and a row for each slice."""
    if result.slices is None:
        return []
    columns = [["#", "", *map(str, range(1, len(result.slices.width) + 1))]]
    for title, name, unit, decimals in _SLICE_COLUMNS:
        cells = (fixed(value, decimals) for value in getattr(result.slices, name))
        columns.append([title, getattr(units, unit, unit), *cells])
    if result.side_forces:
        for title, forces in (
            ("E right", result.side_forces.normal),
            ("X right", result.side_forces.shear),
        ):
            columns.append([title, units.force, *(fixed(value, 1) for value in forces[1:])])
    return [list(row) for row in zip(*columns)]


def fixed(value: float, decimals: int) -> str:
    return "-" if math.isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}"
