"""Which rows of a soils table belong to which unit, and which unit a code on the map means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ....solver.notes import Note, unsafe
from ...formatting import truncated_list
from ...journal import Journal
from ...tables.table import Row, Table, simplified, text
from .soil_columns import NAME_SPELLINGS, UNIT_SPELLINGS, is_soil_header
from .soils import SoilReader

_ROW_NUMBERS = ("fid", "id", "objectid")


def loose_key(code: object) -> str:
    """The same for Qc, QC and "Qc.", and for 1, 01 and 1.0, which spreadsheets confuse."""
    plain = unicodedata.normalize("NFKC", text(code)).casefold()
    return re.sub(r"^0*(\d+)([.,]0+)?$", r"\1", plain.rstrip(".,;:") or plain)


def unit_column(soils: Table, maps: Sequence[Table], chosen: str) -> str | None:
    """The chosen one, a usual one, or one that a map has too, with some of the same codes."""
    if column := soils.first_column([chosen, *UNIT_SPELLINGS] if chosen else UNIT_SPELLINGS):
        return column
    for name in soils.columns:
        codes = {loose_key(row.cells[name]) for row in soils.rows} - {""}
        is_value = is_soil_header(name) and soils.first_column(NAME_SPELLINGS) != name
        if is_value or simplified(name) in _ROW_NUMBERS:
            continue
        for polygons in maps:
            map_column = polygons.first_column([name])
            if map_column and any(
                loose_key(row.cells[map_column]) in codes for row in polygons.rows
            ):
                return name
    return None


@dataclass(frozen=True)
class UnitRows:
    """The rows of a soils table, to be grouped by the map unit that each belongs to."""

    reader: SoilReader
    table: Table
    column: str | None
    on_map: Collection[str]  # every text on the polygons
    named: Collection[str] | None  # the words of logs, codes and beds, if there are any
    journal: Journal

    def grouped(self) -> dict[str, list[Row]]:
        """By unit, in order. Soils that are only for logs or beds to name are under ""."""
        groups: dict[str, list[Row]] = {}
        above, merged = "", []
        for row in (row for row in self.table.rows if any(map(text, row.cells.values()))):
            unit = text(row.cells[self.column]) if self.column else ""
            if unit:
                unit = self._same_unit(unit, row, groups)
            elif above and self._continues(row, groups[above][-1]):
                unit = above
                merged.append(row.place)
            elif self.column and self.named is None:
                raise self.table.refuse(row, self.column, "the cell is blank", "Name its unit.")
            groups.setdefault(unit, []).append(row)
            above = unit
        if merged:
            message = (
                f"{self.table.name}: a blank unit is that of the row above: "
                f"{truncated_list(merged)}."
            )
            self.journal.assume(message)
        return groups

    def _is_closed(self, row: Row) -> bool:
        """Whether nothing can lie under this layer."""
        return self.reader.is_rock(row) or self.reader.columns.values(row)[0]["thickness"] is None

    def _continues(self, row: Row, before: Row) -> bool:
        """A merged cell is saved in its first row alone."""
        if self.named is None:
            return True
        if self.reader.is_rock(before):
            return False
        name = text(row.cells[self.reader.columns.name]) if self.reader.columns.name else ""
        is_layer = self.reader.is_rock(row) or not self._is_closed(row)
        return not self._is_closed(before) and (is_layer or name.casefold() not in self.named)

    def _same_unit(self, unit: str, row: Row, groups: dict[str, list[Row]]) -> str:
        first = next((name for name in groups if loose_key(name) == loose_key(unit)), unit)
        if unit in groups or first == unit:
            return unit
        if (unit in self.on_map and first in self.on_map) or self._is_closed(groups[first][-1]):
            return unit
        message = f'{self.table.name}: {row.place}: "{unit}" is taken as the unit "{first}".'
        self.journal.warn(unsafe("soil_value_assumed", message))
        return first


class UnitNames:
    """A code is matched exactly, and else loosely if that leaves no doubt."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = [name for name in names if name]
        self._loose: dict[str, list[str]] = {}
        for name in self.names:
            self._loose.setdefault(loose_key(name), []).append(name)

    def find(self, code: object) -> str | None:
        alike = self._loose.get(loose_key(code), [])
        return alike[0] if len(alike) == 1 else text(code) if text(code) in alike else None

    def doubts(self, table: str, met: Mapping[str, Collection[str]]) -> Iterator[Note]:
        """`met` has the codes on the map that each unit was found for."""
        for name, codes in met.items():
            if len(codes) > 1:
                yield unsafe(
                    "units_merged",
                    f'{table}: the unit "{name}" is used for {truncated_list(sorted(codes))} '
                    "on the map.",
                )
        absent = [name for name in self.names if name not in met]
        if absent:
            yield unsafe(
                "units_unused",
                f"{table}: no polygon has the unit "
                f"{truncated_list([f'“{name}”' for name in absent])}, so those rows are not used. "
                "Check their spelling.",
            )
