"""The groups of an AGS 4 or AGS 3 file, under the names of AGS 4."""

from __future__ import annotations

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ....solver import InputError
from ...journal import Journal
from ...tables.quantities import LENGTHS, LEVELS
from ...tables.sheets import read_text
from ...tables.table import Row, Table, simplified, text

_WANTED = ("LOCA", "GEOL", "WSTG", "WSTD", "ABBR", "MOND", "HORN", "POBS", "MONR")
_KINDS = ("GROUP", "HEADING", "UNIT", "TYPE", "DATA")
_OF_AGS_3 = {
    "HOLE": "LOCA",
    "WSTK": "WSTG",
    "WSTK_DEP": "WSTG_DPTH",
    "WSTK_POST": "WSTD_POST",
    "WSTK_FLOW": "WSTG_REM",
}


@dataclass(frozen=True)
class Entry:
    """A row, with the units of its own block: a group may come twice, with other units."""

    place: str
    cells: dict[str, str]
    units: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    @property
    def hole(self) -> str:
        return self["LOCA_ID"].casefold()

    def number(self, path: str, heading: str) -> float | None:
        return Table(path, (), ()).number(Row(self.place, {heading: self[heading]}), heading)

    def metres(self, path: str, heading: str, unit: str | None = None) -> float | None:
        value = self.number(path, heading)
        unit = unit or self.units.get(heading) or "m"
        if value is not None and simplified(unit) not in _METRES:
            cause = f'"{unit[:20]}" is not a known unit of length'
            raise InputError(f"{path}: {self.place}, {heading}", cause, "Give it in m or ft.")
        return value and value * _METRES[simplified(unit)]


_METRES = {simplified(unit): factor for unit, factor in {**LENGTHS, **LEVELS}.items()}
Groups = dict[str, list[Entry]]


def read_groups(path: str, journal: Journal) -> Groups:
    """The entries of the groups that are used, by group. AGS 3 is read as if it were AGS 4."""
    content = read_text(path, lambda name: name in _KINDS, journal)
    first = next((line for line in content.splitlines() if "GROUP" in line.upper()), "")
    is_third = content.lstrip().startswith(('"**', "**"))
    separator = "," if is_third else max(",;\t", key=first.count)
    reader = csv.reader(io.StringIO(content, newline=None), delimiter=separator)
    lines = ((f"line {reader.line_num}", list(line)) for line in reader)
    groups: Groups = defaultdict(list)
    name = ""
    headings = list[str]()
    units = dict[str, str]()
    try:
        for place, line in _as_fourth(lines) if is_third else lines:
            kind, *cells = [text(cell).strip('"') for cell in line] or [""]
            kind = kind.upper()
            if kind == "GROUP":
                name = "".join(cells[:1]).upper()
                headings = []
            elif name in _WANTED and (kind or any(cells)):
                if kind == "HEADING":
                    headings, units = [cell.upper() for cell in cells], {}
                elif (
                    kind not in _KINDS or len(cells) < len(headings) or any(cells[len(headings) :])
                ):
                    cause = f"it does not fit the headings of the {name} group"
                    raise InputError(f"{path}: {place}", cause, "Export the file again.")
                elif kind == "UNIT":
                    units.update(zip(headings, cells))
                elif kind == "DATA" and any(cells):
                    groups[name].append(Entry(place, dict(zip(headings, cells)), units))
    except csv.Error:
        place = f"{path}: line {reader.line_num}"
        raise InputError(place, "it is not an AGS file", "Export it again.") from None
    return groups


def _renamed(name: str) -> str:
    name = name.strip().lstrip("*?").upper()
    return _OF_AGS_3.get(name) or re.sub("^HOLE_", "LOCA_", name)


def _as_fourth(lines: Iterator[tuple[str, list[str]]]) -> list[tuple[str, list[str]]]:
    """In AGS 3, headings and units may run over several lines, and <CONT> continues a row."""
    converted: list[tuple[str, list[str]]] = []
    width = 0
    for place, cells in (pair for pair in lines if any(pair[1])):
        first = cells[0].strip()
        last = converted[-1][1] if converted else [""]
        if first.startswith("**"):
            converted.append((place, ["GROUP", _renamed(first)]))
        elif first.startswith("*") and last[0] in ("GROUP", "HEADING"):
            if last[0] == "GROUP":
                converted.append((place, ["HEADING"]))
            converted[-1][1].extend(_renamed(cell) for cell in cells if cell.strip())
            width = len(converted[-1][1])
        elif first == "<UNITS>":
            converted.append((place, ["UNIT", "", *cells[1:]]))
        elif last[0] == "UNIT" and len(last) - (not last[-1]) < width and len(cells) < width - 1:
            last[len(last) - (not last[-1]) :] = cells
        elif first == "<CONT>" and last[0] == "DATA":
            for index, more in enumerate(cells[1 : len(last) - 1], start=2):
                last[index] += more
        else:
            converted.append((place, ["DATA", *cells]))
    return converted
