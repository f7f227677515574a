"""The dip and dip direction of a plane."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array
from ...tables.quantities import ANGLES, Quantity
from ...tables.table import Row, Table, text

DIP = Quantity(("dip", "dip_angle", "true_dip"), ANGLES, "degrees", 0, 89.9)
DIP_DIRECTION = Quantity(
    ("dip_direction", "dip_dir", "dip_azimuth", "dip_az"), ANGLES, "degrees", 0, 360
)
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


@dataclass(frozen=True)
class Dip:
    angle: float
    direction: float  # clockwise from true north

    @property
    def gradient(self) -> Array:
        """The plane's rise for a metre east, and for a metre north."""
        bearing = math.radians(self.direction)
        fall = math.tan(math.radians(self.angle))
        return -fall * np.array([math.sin(bearing), math.cos(bearing)])


class DipColumns:
    def __init__(self, table: Table) -> None:
        self._table = table
        self.used = table.column(DIP.spellings), table.column(DIP_DIRECTION.spellings)

    def read(self, row: Row) -> Dip | None:
        table, (dip_column, column) = self._table, self.used
        angle = DIP.read(table, row, dip_column)
        point = text(row.cells.get(column or "")).upper()
        if point in _COMPASS:
            direction: float | None = 22.5 * _COMPASS.index(point)
        else:
            direction = DIP_DIRECTION.read(table, row, column)
        if angle and direction is None:
            remedy = "Give the bearing that it dips towards. A strike is not taken for it."
            raise table.refuse(row, column or "dip_direction", "the dip has no direction", remedy)
        return None if angle is None else Dip(angle, direction or 0.0)
