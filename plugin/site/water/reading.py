"""Reads water layers: which column holds the water, and whether it is a depth or a level."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.notes import unsafe
from ...tables.quantities import Quantity
from ...tables.table import Table
from ..alignment.stations import paths
from ..located import ReadingContext
from ..spatial.nearby import LineSet
from ..spatial.polygons import PolygonMap
from ..terrain.heights import (
    FAR_ABOVE,
    TERRAIN_UNIT,
    WATER_DEPTH_NAMES,
    check_heights,
    depth_quantity,
    first_found,
    level_quantity,
    read_column,
    without_dry,
)
from .observed import Observed
from .reservoirs import Reservoirs
from .sources import PolygonWater

_DEPTH = dataclasses.replace(depth_quantity(*WATER_DEPTH_NAMES), least=-FAR_ABOVE)  # if artesian
_ANY_DEPTH = depth_quantity("depth")
_AREA_DEPTH = depth_quantity(*_DEPTH.names, *_ANY_DEPTH.names)
_ELEVATION = level_quantity(
    *("water_elevation", "water_elev", "gw_elevation", "gw_elev", "groundwater_elevation"),
    *("water_table_elevation", "wt_elev", "water_rl", "piezometric_level", "total_head"),
)
# People give these names to depths as well.
_LEVEL = level_quantity("water_level", "gw_level", "groundwater_level", "gwl", "wl", "swl", "head")
_ANY_ELEVATION = level_quantity("elevation", "elev", "contour", "z")
_ANY_LEVEL = level_quantity("level")
_POOL = level_quantity("pool_level", "reservoir_level", "pool", "top_water_level", "twl")
_FRACTION = Quantity(("saturation", "saturated_fraction", "wetness"), {"percent": 0.01}, "", 0, 1)
OF_POINTS = (_DEPTH, _ELEVATION, _LEVEL, _ANY_DEPTH, _ANY_LEVEL)
_OF_SHAPES = (_AREA_DEPTH, _ELEVATION, _LEVEL, _ANY_ELEVATION, _ANY_LEVEL)

Chosen = tuple[str, str]  # the user's own names for the column of depths, and of levels


def find_column(
    table: Table, quantities: Sequence[Quantity], chosen: Chosen
) -> tuple[Quantity, str]:
    if all(chosen):
        raise InputError(table.name, "both a depth and a level field are chosen", "Choose one.")
    for quantity, name in zip((_AREA_DEPTH, _ELEVATION), chosen):
        if name:
            return quantity, table.column(quantity.spellings, name) or name
    found = first_found(table, quantities)
    if found is None:
        raise InputError(
            table.name,
            "no column is recognised as the depth to water, or as its level",
            f"Name one water_depth or water_elevation, or choose it. {table.choose_one}",
        )
    return found


def read_heights(
    table: Table,
    heading: tuple[Quantity, str],
    chosen: Chosen,
    ground: Array,
    context: ReadingContext,
) -> tuple[Array, bool]:
    """The values in metres, and whether they are levels."""
    (quantity, column), journal = heading, context.journal
    quantity.check_cut_name(table, column, any(chosen), journal)
    values = read_column(quantity, without_dry(table, column), column, context.height_unit)
    is_level, unit = quantity.unit == TERRAIN_UNIT, quantity.unit_of(table, column)[0]
    place = f"{table.name}: column {column}"
    if np.isnan(values).all():
        raise InputError(place, "it has no values", "Fill it in, or choose another.")
    sure = quantity not in (_LEVEL, _ANY_LEVEL) or unit.lower() not in ("m", "ft", TERRAIN_UNIT)
    lie = check_heights(place, values, ground, is_level, journal, sure)
    kind = "level of" if is_level else "depth to"
    source = f'{table.name}: {kind} a hydrostatic water table from "{column}" ({unit})'
    journal.assume(source + lie + ".")
    if not is_level and context.height_unit != 1 and unit == quantity.unit:
        journal.warn(
            unsafe(
                "unit_assumed",
                f'{place}: read in metres, although the terrain is not. For feet, add "_ft".',
            )
        )
    return values, is_level


def _inner_points(table: Table) -> Array:
    inner = (row.geometry and row.geometry.representative_point() for row in table.rows)
    return np.array([(at.x, at.y) if at else (np.nan, np.nan) for at in inner]).reshape(-1, 2)


def _ground_sample(table: Table, context: ReadingContext) -> Array:
    """The ground at a few hundred of the features, and NaN at the rest."""
    ground = np.full(len(table.rows), np.nan)
    every = len(table.rows) // 300 + 1
    sample = dataclasses.replace(table, rows=table.rows[::every])
    ground[::every] = context.ground.values(_inner_points(sample))
    return ground


def _polygon_map(table: Table, values: Array) -> PolygonMap[float]:
    pairs = zip(table.rows, values.tolist())
    return PolygonMap([(r.geometry, value) for r, value in pairs if r.geometry and value == value])


def read_polygons(table: Table, chosen: Chosen, context: ReadingContext) -> PolygonWater:
    """The water table that polygons give, as a depth, a level or a saturated fraction."""
    heading = find_column(table, (*_OF_SHAPES[:3], _FRACTION, *_OF_SHAPES[3:]), chosen)
    if heading[0] is _FRACTION:
        context.journal.assume(f'{table.name}: the soil\'s saturated fraction from "{heading[1]}".')
        values = read_column(_FRACTION, table, heading[1])
        kind = "fraction"
    else:
        values, is_level = read_heights(
            table, heading, chosen, _ground_sample(table, context), context
        )
        kind = "level" if is_level else "depth"
    return PolygonWater(table.name, _polygon_map(table, values), kind)


def read_reservoirs(table: Table, context: ReadingContext) -> Reservoirs:
    """Polygons of standing water, each with its level in metres.

    A level that is blank, or far from the ground, is refused.
    """
    chosen = context.columns.get("reservoir_level", "")
    heading = (_POOL, table.column(_POOL.spellings, chosen) or "") if chosen else None
    heading = heading or first_found(table, (_POOL, *_OF_SHAPES[1:]))
    if heading is None:
        remedy = f"Name one pool_level. A depth cannot stand for it. {table.choose_one}"
        raise InputError(table.name, "no column is recognised as the water's level", remedy)
    quantity, column = heading
    ground = _ground_sample(table, context)
    levels = read_column(quantity, table, column, context.height_unit)
    for row, level, bed in zip(table.rows, levels, ground):
        if np.isnan(level):
            raise table.refuse(row, column, "the cell is blank", "Give the level of the water.")
        if not -10 * FAR_ABOVE < np.nan_to_num(bed - level) < FAR_ABOVE:
            cause = f"the level is {level - bed:+.0f} m from the ground there"
            raise table.refuse(row, column, cause, "Give a level, in the terrain's datum.")
    unit = quantity.unit_of(table, column)[0]
    context.journal.assume(f'{table.name}: standing water at the level in "{column}" ({unit}).')
    return Reservoirs(table.name, _polygon_map(table, levels), context.reach)


def _lines(table: Table, values: Array) -> tuple[LineSet, Array]:
    drawn = [
        (path, value)
        for row, value in zip(table.rows, values)
        for path in paths(row.geometry)
        if not np.isnan(value)
    ]
    if not drawn:
        raise InputError(table.name, "it has no lines", "Check the layer.")
    return LineSet([path for path, _ in drawn]), np.array([value for _, value in drawn])


def read_contours(table: Table, chosen: Chosen, context: ReadingContext) -> Observed:
    heading = find_column(table, _OF_SHAPES, chosen)
    ground = _ground_sample(table, context)
    values, is_level = read_heights(table, heading, chosen, ground, context)
    lines, values = _lines(table, values)
    pair = (values, values * np.nan) if is_level else (values * np.nan, values)
    return Observed(table.name, lines, *pair, is_level, context.ground)


def read_streams(table: Table, context: ReadingContext) -> Observed:
    """Lines along which the water table meets the ground, as observations of no depth."""
    lines, depths = _lines(table, np.zeros(len(table.rows)))
    context.journal.assume(f"{table.name}: the water table meets the ground along these lines.")
    return Observed(
        name=table.name,
        places=lines,
        levels=depths * np.nan,
        depths=depths,
        by_level=True,
        ground=context.ground,
    )
