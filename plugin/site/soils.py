"""Soil columns, from a soils table or from the attributes of geology polygons. SI units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...solver import InputError, Material
from ..journal import Journal, some
from .soil_columns import ESSENTIAL, QUANTITIES, SoilColumns
from .table import Row, Table, text

PRESUMED = " (presumed)"  # ends the name of such a soil, so that every result shows it


@dataclass(frozen=True)
class Soil:
    name: str
    material: Material
    thickness: float | None  # vertical, in metres; None goes on to depth


Column = tuple[Soil, ...]  # top down


class SoilReader:
    """Makes a table's rows into soil columns, and says what it assumed on the way."""

    def __init__(self, table: Table, chosen: Mapping[str, str], journal: Journal) -> None:
        self._table, self._journal = table, journal
        self.columns = SoilColumns(table, chosen)
        self._resting_on_rock: list[str] = []
        self._drained: list[str] = []
        journal.assume(f"{table.name}: {self.columns.describe()}.")
        for key, column in self.columns.of.items():
            if column:
                QUANTITIES[key].check_cut_name(table, column, bool(chosen.get(key)), journal)

    def is_blank(self, row: Row) -> bool:
        found = self.columns.values(row)[0]
        return all(found[key] is None for key in ESSENTIAL) and not self._flag(row, "impenetrable")

    def _flag(self, row: Row, key: str) -> bool:
        return self._table.flag(row, self.columns.flags[key])

    def column(self, rows: Sequence[Row], unit: str) -> Column:
        soils = [self._soil(row, unit, index) for index, row in enumerate(rows)]
        for soil, row in zip(soils[:-1], rows):
            if soil.thickness is None:
                raise self._table.refuse(
                    row,
                    self.columns.of["thickness"] or "thickness",
                    "a blank thickness means to depth, but another layer follows",
                    "Give its thickness, or put the rows in different units.",
                )
        if soils[-1].thickness is not None and not soils[-1].material.impenetrable:
            self._resting_on_rock.append(soils[-1].name)
            soils.append(Soil("rock (assumed)", Material(impenetrable=True), None))
        return tuple(soils)

    def finish(self) -> None:
        if self._drained:
            self._journal.warn(
                f"{self._table.name}: the undrained strength of {some(sorted(set(self._drained)))} "
                "is not used, since c' and φ' are given too. For the short term, choose it as the "
                "cohesion field."
            )
        if self._resting_on_rock:
            self._journal.warn(
                f"{self._table.name}: nothing is given below "
                f"{some(sorted(set(self._resting_on_rock)))}, so the ground there is taken as "
                "impenetrable. Leave the thickness blank for soil that goes on to depth."
            )

    def _soil(self, row: Row, unit: str, index: int) -> Soil:
        table = self._table
        found, has_both = self.columns.values(row)
        thickness = found.pop("thickness")
        impenetrable = self._flag(row, "impenetrable")
        for key in () if impenetrable else ESSENTIAL:
            if found[key] is None:
                remedy = "Give a value (0 if it is none), or mark the row as impenetrable."
                raise table.refuse(row, self.columns.of[key] or key, "the cell is blank", remedy)
        if not impenetrable and found["cohesion"] == found["friction_angle"] == 0:
            cause = "cohesion and friction angle are both 0"
            remedy = "Give the soil's strength, or leave the cells blank where it is unknown."
            raise table.refuse(row, self.columns.of["cohesion"] or "", cause, remedy)
        given = {key: value for key, value in found.items() if value is not None}
        try:
            material = Material.from_dict({**given, "impenetrable": impenetrable})
        except InputError as error:
            raise table.refuse(row, error.place, error.cause, error.remedy) from None
        name = text(row.cells[self.columns.name]) if self.columns.name else ""
        name = name or f"{unit or 'soil'}{f' {index + 1}' * bool(index)}"
        self._drained += [name] * has_both
        return Soil(name + PRESUMED * self._flag(row, "presumed"), material, thickness)
