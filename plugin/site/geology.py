"""Which soil column stands where: geology polygons, a soils table, or the two joined."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ...solver import InputError
from ..journal import Journal, some
from .lines import SectionLine
from .polygons import PolygonMap, Reach
from .soil_columns import UNIT_SPELLINGS
from .soils import Column, SoilReader
from .table import Row, Table, text


@dataclass(frozen=True)
class Unit:
    name: str
    column: Column  # empty if no soil is given for the unit


@dataclass(frozen=True)
class Geology:
    name: str
    units: PolygonMap[Unit] | Unit  # one unit stands everywhere

    def along(self, line: SectionLine, start: float, end: float) -> list[Reach[Unit]]:
        if isinstance(self.units, Unit):
            return [Reach(start, end, self.units)]
        return self.units.along(line, start, end)


def read_geology(
    polygons: Table | None, soils: Table | None, chosen: Mapping[str, str], journal: Journal
) -> Geology:
    """`chosen` holds the user's own column names: "unit", or a key of `QUANTITIES`."""
    if soils is not None:
        columns = _soils_by_unit(soils, chosen, journal)
        if polygons is not None and list(columns) != [""]:
            return _mapped(polygons, _joined(polygons, soils, columns, chosen, journal), journal)
        if len(columns) > 1:
            raise InputError(
                soils.name,
                f"it has {len(columns)} units, but there are no polygons to say where they are",
                "Give a geology layer, or keep the rows of one unit.",
            )
        if polygons is not None:
            journal.warn(f"{soils.name} names no units, so {polygons.name} is not used.")
        journal.assume(f"{soils.name}: one soil column stands for the whole site.")
        return Geology(soils.name, next(iter(columns.values())))
    if polygons is None:
        raise InputError(
            "geology",
            "no soil is given, and strength has no default",
            "Give geology polygons with strengths, or a soils table.",
        )
    reader = SoilReader(polygons, chosen, journal)
    label = polygons.column(UNIT_SPELLINGS, chosen["unit"]) if chosen.get("unit") else None
    label = label or polygons.first_column((*UNIT_SPELLINGS, "name"))
    units = []
    for row in polygons.rows:
        name = (text(row.cells[label]) if label else "") or row.place
        units.append(Unit(name, () if reader.is_blank(row) else reader.column([row], name)))
    reader.finish()
    return _mapped(polygons, units, journal)


def _key(cell: object) -> str:
    return text(cell).casefold()


def _soils_by_unit(soils: Table, chosen: Mapping[str, str], journal: Journal) -> dict[str, Unit]:
    reader = SoilReader(soils, chosen, journal)
    unit_column = soils.first_column(UNIT_SPELLINGS)
    groups: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    for row in soils.rows:
        if any(map(text, row.cells.values())):
            unit = text(row.cells[unit_column]) if unit_column else ""
            if unit_column and not unit:
                raise soils.refuse(row, unit_column, "the cell is blank", "Name every row's unit.")
            first = spellings.setdefault(_key(unit), unit)
            if first != unit:
                journal.warn(f'{soils.name}: {row.place}: "{unit}" is taken as the unit "{first}".')
            groups.setdefault(first, []).append(row)
    if not groups:
        raise InputError(soils.name, "the table has no rows", "Add one row for each soil layer.")
    units = {_key(name): Unit(name, reader.column(rows, name)) for name, rows in groups.items()}
    reader.finish()
    unused = [name for name in soils.columns if name not in {*reader.columns.used, unit_column}]
    unused = [name for name in unused if any(text(row.cells[name]) for row in soils.rows)]
    if unused:
        endless = (
            ""
            if reader.columns.of["thickness"]
            else " With no thickness, the soil goes on to depth."
        )
        journal.warn(f"{soils.name}: these columns are not used: {some(unused)}.{endless}")
    return units


def _joined(
    polygons: Table,
    soils: Table,
    units: dict[str, Unit],
    chosen: Mapping[str, str],
    journal: Journal,
) -> list[Unit]:
    matching = [
        name
        for name in polygons.columns
        if any(_key(r.cells[name]) in units for r in polygons.rows)
    ]
    column = polygons.column(UNIT_SPELLINGS, chosen["unit"]) if chosen.get("unit") else None
    column = column or Table("", tuple(matching), polygons.rows).first_column(UNIT_SPELLINGS)
    if not column and len(matching) > 1:
        cause = f"the columns {some(matching)} could each hold the unit"
        raise InputError(polygons.name, cause, "Choose one as the unit field.")
    column = column or next(iter(matching), None)
    if column is None or column not in matching:
        column = column or polygons.first_column(UNIT_SPELLINGS)
        held = sorted({text(row.cells[column]) for row in polygons.rows}) if column else []
        raise InputError(
            polygons.name,
            f"no polygon has a unit of {soils.name} ({some([u.name for u in units.values()])})",
            f"Add soil rows for its units ({some(held)})." if held else polygons.choose_one,
        )
    journal.assume(f'{polygons.name}: joined to {soils.name} by the column "{column}".')
    names = [text(row.cells[column]) for row in polygons.rows]
    return [units.get(_key(name)) or Unit(name or "(blank)", ()) for name in names]


def _mapped(polygons: Table, units: list[Unit], journal: Journal) -> Geology:
    unknown = sorted({unit.name for unit in units if not unit.column})
    if unknown:
        journal.warn(
            f"{polygons.name}: no soil is given for {some(unknown)}. Ground there is not analysed."
        )
    shapes = [(row.geometry, unit) for row, unit in zip(polygons.rows, units) if row.geometry]
    return Geology(polygons.name, PolygonMap(shapes))
