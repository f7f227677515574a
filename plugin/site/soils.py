"""Soil columns, from a soils table or from the attributes of geology polygons. SI units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...solver import InputError, Material
from ..journal import Journal, some
from .table import Row, Table, simplified, text

UNIT_SPELLINGS = ("unit", "unit_code", "unit_name", "unidad", "geology", "formation", "map_unit")
NAME_SPELLINGS = ("name", "soil", "soil_name", "material", "layer")
FLAGS = {"impenetrable": ("impenetrable", "impenetrab"), "presumed": ("presumed",)}
PRESUMED = " (presumed)"  # ends the name of such a soil, so that every result shows it


@dataclass(frozen=True)
class Quantity:
    """A numeric column. Only a header that gives no unit, or gives this one, is recognised."""

    names: tuple[str, ...]
    unit_spellings: tuple[str, ...]
    unit: str
    least: float
    most: float
    zero_too: bool = False

    @property
    def spellings(self) -> list[str]:
        return [name + unit for name in self.names for unit in ("", *self.unit_spellings)]

    def read(self, table: Table, row: Row, column: str | None) -> float | None:
        value = table.number(row, column)
        if value is None or self.least <= value <= self.most or (self.zero_too and value == 0):
            return value
        bounds = f"{'0, or ' * self.zero_too}{self.least:g} to {self.most:g} {self.unit}".strip()
        cause = f"{value:g} is not a plausible {self.names[0].replace('_', ' ')}"
        raise table.refuse(row, column or "", cause, f"Give {bounds}.")


_KN_M3 = ("kN/m3", "kN_m")
QUANTITIES = {
    "unit_weight": Quantity(("unit_weight", "unit_weigh", "gamma", "γ"), _KN_M3, "kN/m³", 5, 35),
    "cohesion": Quantity(("cohesion", "c", "coh", "c_eff"), ("kPa", "kN/m2"), "kPa", 0, 2000),
    "friction_angle": Quantity(
        ("friction_angle", "friction_a", "friction", "phi", "φ", "phi_eff"),
        ("deg", "degrees"),
        "degrees",
        1.6,  # anything less is more likely radians, or the tangent
        65,
        zero_too=True,
    ),
    "thickness": Quantity(("thickness", "thick"), ("m",), "m", 0, 1000),
    "saturated_unit_weight": Quantity(
        ("saturated_unit_weight", "saturated_", "gamma_sat", "γ_sat"), _KN_M3, "kN/m³", 10, 35
    ),
    "ru": Quantity(("ru",), (), "", 0, 1),
}
ESSENTIAL = ("unit_weight", "cohesion", "friction_angle")


@dataclass(frozen=True)
class Soil:
    name: str
    material: Material
    thickness: float | None  # vertical, in metres; None goes on to depth


Column = tuple[Soil, ...]  # top down


class SoilReader:
    """Finds a table's soil columns once, and reads its rows."""

    def __init__(self, table: Table, chosen: Mapping[str, str], journal: Journal) -> None:
        self._table, self._journal = table, journal
        self._columns = {
            key: table.column(quantity.spellings, chosen.get(key, ""))
            for key, quantity in QUANTITIES.items()
        }
        for key in ESSENTIAL:
            if self._columns[key] is None:
                raise InputError(
                    table.name,
                    f"no column is recognised as {key} in {QUANTITIES[key].unit}",
                    f"Name one so, choose it as the {key.replace('_', ' ')} field, or give a "
                    f"soils table that has it. {table.choose_one}",
                )
        unread = [name for name in table.columns if simplified(name).startswith("thick")]
        if unread and self._columns["thickness"] is None:
            raise InputError(
                f"{table.name}: column {unread[0]}",
                "it is not recognised as a thickness in m, so the soil would go on to depth",
                "Give it in metres under the name thickness, or rename it if it is something else.",
            )
        self._impenetrable = table.column(FLAGS["impenetrable"])
        self._presumed = table.column(FLAGS["presumed"])
        self._name = table.first_column(NAME_SPELLINGS)
        self._resting_on_rock: list[str] = []
        taken = [
            f'{key.replace("_", " ")} from "{column}" ({QUANTITIES[key].unit or "ratio"})'
            for key, column in self._columns.items()
            if column
        ]
        taken += [f'impenetrable from "{self._impenetrable}"'] * bool(self._impenetrable)
        journal.assume(f"{table.name}: {', '.join(taken)}.")

    @property
    def used(self) -> set[str | None]:
        return {*self._columns.values(), self._impenetrable, self._presumed, self._name}

    @property
    def has_thickness(self) -> bool:
        return self._columns["thickness"] is not None

    def is_blank(self, row: Row) -> bool:
        empty = not any(text(row.cells[self._columns[key] or ""]) for key in ESSENTIAL)
        return empty and not self._table.flag(row, self._impenetrable)

    def column(self, rows: Sequence[Row], unit: str) -> Column:
        soils = [self._soil(row, unit, index) for index, row in enumerate(rows)]
        for soil, row in zip(soils[:-1], rows):
            if soil.thickness is None:
                raise self._table.refuse(
                    row,
                    self._columns["thickness"] or "thickness",
                    "a blank thickness means to depth, but another layer follows",
                    "Give its thickness, or put the rows in different units.",
                )
        if soils[-1].thickness is not None and not soils[-1].material.impenetrable:
            self._resting_on_rock.append(soils[-1].name)
            soils.append(Soil("rock (assumed)", Material(impenetrable=True), None))
        return tuple(soils)

    def finish(self) -> None:
        if self._resting_on_rock:
            self._journal.warn(
                f"{self._table.name}: nothing is given below "
                f"{some(sorted(set(self._resting_on_rock)))}, so the ground there is taken as "
                "impenetrable. Leave the thickness blank for soil that goes on to depth."
            )

    def _soil(self, row: Row, unit: str, index: int) -> Soil:
        table = self._table
        found = {key: QUANTITIES[key].read(table, row, name) for key, name in self._columns.items()}
        thickness = found.pop("thickness")
        impenetrable = table.flag(row, self._impenetrable)
        for key in () if impenetrable else ESSENTIAL:
            if found[key] is None:
                remedy = "Give a value (0 if it is none), or mark the row as impenetrable."
                raise table.refuse(row, self._columns[key] or key, "the cell is blank", remedy)
        if not impenetrable and found["cohesion"] == found["friction_angle"] == 0:
            cause = "cohesion and friction angle are both 0"
            remedy = "Give the soil's strength, or leave the cells blank where it is unknown."
            raise table.refuse(row, self._columns["cohesion"] or "", cause, remedy)
        given = {key: value for key, value in found.items() if value is not None}
        try:
            material = Material.from_dict({**given, "impenetrable": impenetrable})
        except InputError as error:
            raise table.refuse(row, error.place, error.cause, error.remedy) from None
        name = text(row.cells[self._name]) if self._name else ""
        name = name or f"{unit or 'soil'}{f' {index + 1}' * bool(index)}"
        return Soil(name + PRESUMED * table.flag(row, self._presumed), material, thickness)
