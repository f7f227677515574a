"""The depth of the water table below the ground: one value, or an attribute of polygons."""

from __future__ import annotations

from dataclasses import dataclass

from ...solver import InputError
from ..journal import Journal
from .lines import SectionLine
from .polygons import PolygonMap, Reach
from .quantities import LENGTHS, Quantity
from .table import Table

DEEPEST = 200.0  # metres. A larger value is more likely a level than a depth
_DEPTH = Quantity(
    ("water_depth", "depth_to_water", "gw_depth", "wt_depth", "dtw", "depth"),
    LENGTHS,
    "m (a depth, not a level)",
    0,
    DEEPEST,
)


@dataclass(frozen=True)
class WaterTable:
    name: str
    depths: PolygonMap[float] | float

    def along(self, line: SectionLine, start: float, end: float) -> list[Reach[float]]:
        if isinstance(self.depths, PolygonMap):
            return self.depths.along(line, start, end)
        return [Reach(start, end, self.depths)]


def read_water(
    polygons: Table | None, chosen: str, depth: float | None, journal: Journal
) -> WaterTable | None:
    if polygons is None:
        if depth is None:
            journal.warn("No water table is given. Dry ground gives the highest factors of safety.")
            return None
        journal.assume(f"The water table is {depth:g} m below the ground, and hydrostatic.")
        return WaterTable("water depth", depth)
    if depth is not None:
        raise InputError(polygons.name, "a constant water depth is given too", "Give only one.")
    column = polygons.column(_DEPTH.spellings, chosen)
    if column is None:
        raise InputError(
            polygons.name,
            "no column is recognised as the depth to water",
            f"Name one water_depth, or choose it as the water field. {polygons.choose_one}",
        )
    _DEPTH.check_cut_name(polygons, column, bool(chosen), journal)
    unit = _DEPTH.unit_of(polygons, column)[0]
    depths = [(row.geometry, _DEPTH.read(polygons, row, column)) for row in polygons.rows]
    journal.assume(f'{polygons.name}: depth to a hydrostatic water table from "{column}" ({unit}).')
    known = [(shape, value) for shape, value in depths if shape and value is not None]
    return WaterTable(polygons.name, PolygonMap(known))
