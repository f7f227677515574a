"""Reads water at points: wells, piezometers, and strikes in boreholes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.notes import cautious, info, unsafe
from ....solver.phrases import metres, phrase
from ...formatting import counted, truncated_list
from ...tables.table import Table, simplified
from ..boreholes.columns import GROUND_LEVEL, ID_NAMES
from ..boreholes.logs import Log
from ..located import COORDINATE_NAMES, ReadingContext, locate, warn_unplaced
from ..spatial.kriging import distinct, is_better_by_level
from ..spatial.nearby import PointSet
from ..terrain.heights import FAR_ABOVE, read_column
from .observed import Observed
from .reading import OF_POINTS, Chosen, find_column, read_heights

_HEADERS = {simplified(name) for q in (*OF_POINTS, GROUND_LEVEL) for name in q.spellings}
_HEADERS |= {*COORDINATE_NAMES, *map(simplified, ID_NAMES)}
_ODD = 20.0  # metres below the usual depth
_PLACEHOLDERS = (0, -1, -99, 99, 99.9, 99.99)
_PAIRED = 5.0  # metres. Piezometers this close may be at different depths in one installation


def is_well_header(name: str) -> bool:
    return simplified(name) in _HEADERS


def read_wells(table: Table, chosen: Chosen, context: ReadingContext) -> Observed:
    """The water table observed at points, from a column of depths or of levels."""
    points = locate(table, context)
    journal = context.journal
    ground = context.ground.values(points)
    heading = find_column(table, OF_POINTS, chosen)
    collars = read_column(
        GROUND_LEVEL, table, table.column(GROUND_LEVEL.spellings), context.height_unit
    )
    far = np.abs(collars - ground) > FAR_ABOVE
    collars = np.where(np.isnan(collars) | far, ground, collars)
    values, is_level = read_heights(table, heading, chosen, collars, context)
    if heading[0].names == ("depth",):
        journal.warn(
            info(
                "depth_column",
                f'{table.name}: "{heading[1]}" is read as the depth to water, not of the well.',
            )
        )
    levels = values if is_level else collars - values
    depths = np.where(np.isnan(ground), collars, ground) - levels
    places = np.array([row.place for row in table.rows])
    warn_unplaced(table, places[np.isnan(points[:, 0]) & ~np.isnan(values)].tolist(), journal)
    usable = ~np.isnan(points[:, 0] + depths)
    odd = usable & (depths > np.median(depths[usable] if usable.any() else 0.0) + _ODD)
    unset = odd & np.isin(
        (values / (context.height_unit if is_level else 1)).round(3), _PLACEHOLDERS
    )
    for chosen_rows, message in (
        (far, "the ground level is far from the terrain, whose level is taken instead"),
        (unset, "left out, as a stand-in for no reading"),
        (
            odd & ~unset,
            phrase(
                "check these, which lie over {depth} deeper than is usual here", depth=metres(_ODD)
            ),
        ),
        (np.isnan(values), "left out, as dry or blank"),
        (
            ~usable & ~np.isnan(values + points[:, 0]),
            "left out, off the terrain with no ground level",
        ),
    ):
        if chosen_rows.any():
            journal.warn(
                unsafe(
                    "odd_readings",
                    "{name}: {message}: {places}.",
                    name=table.name,
                    message=message,
                    places=truncated_list(places[chosen_rows].tolist()),
                )
            )
    if not usable.any():
        raise InputError(table.name, "no reading lies on the terrain", "Give their ground levels.")
    usable &= ~unset
    return _readings(table.name, points[usable], levels[usable], depths[usable], context)


def from_strikes(name: str, logs: Sequence[Log], context: ReadingContext) -> Observed | None:
    """The water strikes of the logs, as observations. None if no hole struck water."""
    struck = [log for log in logs if not np.isnan(log.strike)]
    if not struck:
        return None
    context.journal.warn(
        info(
            "water_strikes",
            f"{name}: water was struck in {len(struck)} of {len(logs)} holes. Strikes can raise "
            "the water table but not lower it, since water often stands higher than it is struck.",
        )
    )
    levels = np.array([log.collar - log.strike for log in struck])
    depths = np.array([log.ground for log in struck]) - levels
    points = np.array([log.point for log in struck])
    return _readings(f"{name} (strikes)", points, levels, depths, context)


def _readings(
    name: str, points: Array, levels: Array, depths: Array, context: ReadingContext
) -> Observed:
    places = context.in_metres(points)
    kept = distinct(places, levels)
    under = _under_a_neighbour(places[kept], levels[kept])
    if under.any():
        context.journal.warn(
            cautious(
                "readings_overruled",
                "{name}: {count} readings lie far below another within {distance}, and "
                "are left out in favour of the higher water.",
                name=name,
                count=under.sum(),
                distance=metres(_PAIRED),
            )
        )
    kept = kept[~under]
    by_level: bool | None = context.interpolate == "level"
    if context.interpolate == "auto":
        by_level = is_better_by_level(places[kept], levels[kept], depths[kept])
    how = "by level" if by_level else "by depth below the ground"
    why = ", since the readings cannot tell which is better" if by_level is None else ""
    repeats = " Of several at one place, the highest is taken." if len(kept) < len(points) else ""
    context.journal.assume(
        f"{name}: {counted(len(kept), 'reading')}, interpolated {how}{why}.{repeats}"
    )
    wells = PointSet(points[kept])
    return Observed(
        name=name,
        places=wells,
        levels=levels[kept],
        depths=depths[kept],
        by_level=bool(by_level),
        ground=context.ground,
    )


def _under_a_neighbour(places: Array, levels: Array) -> Array:
    """The readings from which the water would have to rise at over 45° to one close by."""
    order = np.argsort(places[:, 0])
    east = places[order, 0]
    under = np.zeros(len(levels), bool)
    for well, first, last in zip(order, *east.searchsorted([east - _PAIRED, east + _PAIRED])):
        others = order[first:last]
        apart = np.hypot(*(places[others] - places[well]).T)
        under[well] = ((apart <= _PAIRED) & (levels[others] - levels[well] > apart + 1)).any()
    return under
