"""An AGS file as two plain tables: its holes, and their logs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....solver import InputError
from ...journal import Journal
from ...tables.table import Row, Table, simplified
from .ags_groups import Entry, Groups, read_groups
from .ags_water import highest_water
from .inclination import Leg, inclination_notes, vertical

AGS_FILES = (".ags", ".ags4")
_GRIDS = {"osgb": "EPSG:27700", "osi": "EPSG:29903", "itm": "EPSG:2157"}
_CODES = ("GEOL_GEOL", "GEOL_GEO2", "GEOL_FORM", "GEOL_BGS", "GEOL_LEG")


@dataclass(frozen=True)
class AgsFile:
    collars: Table
    intervals: Table
    crs: str  # if the file names its grid


def _has(entries: Sequence[Entry], heading: str) -> bool:
    return any(entry[heading] for entry in entries)


def _table(path: str, rows: Sequence[Row]) -> Table:
    return Table(path, tuple(rows[0].cells), tuple(rows))


def read_ags(path: str, journal: Journal, use_strikes: bool = True) -> AgsFile:
    """The collars and the logged intervals of an AGS file, and its CRS if that is recognised."""
    groups = read_groups(path, journal)
    needs = {"LOCA": ("LOCA_ID",), "GEOL": ("LOCA_ID", "GEOL_TOP", "GEOL_BASE")}
    for name, heading in ((name, h) for name, headings in needs.items() for h in headings):
        if not _has(groups[name], heading):
            cause = f"it has no {name} group with {heading}"
            raise InputError(path, cause, "Export it again, with the holes and their logs.")
    holes = groups["LOCA"]
    legs = _legs(path, groups)
    is_local = not _has(holes, "LOCA_NATE") and _has(holes, "LOCA_LOCX")
    east, north = ("LOCA_LOCX", "LOCA_LOCY") if is_local else ("LOCA_NATE", "LOCA_NATN")
    if not _has(holes, east):
        cause = "its holes have no grid coordinates (LOCA_NATE and LOCA_NATN)"
        raise InputError(path, cause, "Export it again with them.")
    grids = {simplified(entry["LOCA_GREF"]) for entry in holes} - {""}
    if len(grids) > 1:
        raise InputError(path, "its holes are on different grids", "Export them on one.")
    level = "LOCA_LOCZ" if is_local and not _has(holes, "LOCA_GL") else "LOCA_GL"
    # A level with no unit is in the terrain's own.
    title = "ground_level (m)" if any(entry.units.get(level) for entry in holes) else "ground_level"
    water = highest_water(path, groups, journal, use_strikes)
    collars = [
        Row(
            entry.place,
            {
                "hole_id": entry["LOCA_ID"],
                "easting": entry[east],
                "northing": entry[north],
                title: entry.metres(path, level),
                "water_strike (m)": vertical(water.get(entry.hole, math.nan), legs[entry.hole]),
            },
        )
        for entry in holes
    ]
    intervals = _intervals(path, groups, legs, journal)
    crs = _GRIDS.get(grids.pop(), "") if grids and not is_local else ""
    return AgsFile(_table(path, collars), _table(path, intervals), crs)


def _legs(path: str, groups: Groups) -> dict[str, list[Leg]]:
    legs: dict[str, list[Leg]] = defaultdict(list)
    for name, heading in (("HORN", "HORN_INCL"), ("LOCA", "LOCA_INCL")):  # AGS 3 has the second
        for entry in groups[name]:
            if (angle := entry.number(path, heading)) is not None:
                legs[entry.hole].append((entry.metres(path, "HORN_TOP") or 0.0, angle))
    return legs


def _intervals(
    path: str, groups: Groups, legs: Mapping[str, list[Leg]], journal: Journal
) -> list[Row]:
    """An interval with no description takes the meaning of its legend code."""
    meanings = {
        e["ABBR_CODE"]: e["ABBR_DESC"] for e in groups["ABBR"] if e["ABBR_HDNG"] == "GEOL_LEG"
    }
    has_unit = any(entry.units.get("GEOL_TOP") for entry in groups["GEOL"])
    titles = ("from (m)", "to (m)") if has_unit else ("from", "to")
    rows = []
    lengths = dict[str, tuple[float, Sequence[Leg]]]()
    for entry in groups["GEOL"]:
        ends = [entry.metres(path, heading) for heading in ("GEOL_TOP", "GEOL_BASE")]
        cells: dict[str, Any] = {"hole_id": entry["LOCA_ID"]}
        cells.update(zip(titles, (end and vertical(end, legs[entry.hole]) for end in ends)))
        cells["description"] = entry["GEOL_DESC"] or meanings.get(entry["GEOL_LEG"])
        rows.append(Row(entry.place, {**cells, **{code: entry[code] for code in _CODES}}))
        if legs[entry.hole]:
            longest = max(ends[1] or 0.0, lengths.get(entry["LOCA_ID"], (0.0,))[0])
            lengths[entry["LOCA_ID"]] = longest, legs[entry.hole]
    for note in inclination_notes(path, lengths):
        journal.warn(note)
    return rows
