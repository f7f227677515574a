"""Refined sections and inspections, joined by their place to the slopes of the present run."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from .....solver.results.result import format_fos
from ....formatting import truncated_list
from ....site.spatial.crs import transformation, transformed
from ..storage.ogr_access import checked
from ..storage.ogr_layers import stored_wkt
from ..tables import INSPECTIONS, REFINEMENTS, RUN, SECTIONS, SLOPES, WORK_TABLES
from .run_places import RunPlaces, StoredPlace, rows_of

_MARKS = ("refined", "inspected", "comment")


def link_work(file: Any, names: Sequence[str]) -> None:
    """Give each piece of work its section and slope, and mark the slopes that have work.

    It runs within the caller's transaction. Work that is on no road of this run keeps no section.
    """
    tables = [table for table in WORK_TABLES if table.name in names]
    if not tables:
        return
    wkt = stored_wkt(file.GetLayerByName(SECTIONS.name))
    places = RunPlaces(file, names, wkt)
    [run] = (row.items() for row in rows_of(file, RUN))
    slopes = list(rows_of(file, SLOPES)) if SLOPES.name in names else []
    marks: dict[int, dict[str, str]] = defaultdict(dict)
    for table in tables:
        layer = file.GetLayerByName(table.name)
        move = transformation(stored_wkt(layer), wkt)
        for row in [row for row in rows_of(file, table) if row["place"]]:
            points = transformed(np.array(json.loads(row["place"])), move)
            cells = _link(places.beside_road(points, row["route"]), slopes)
            mark = marks[cells["slope"] or 0]
            if table is REFINEMENTS:
                cells["changed"] = _changed(row["definition"], run)
                factor = "no result" if row["fos"] is None else format_fos(row["fos"])
                summary = f"{row['alternative']} {factor}"
                if cells["changed"]:
                    summary += " (inputs changed)"
                mark["refined"] = "; ".join(filter(None, [mark.get("refined"), summary]))
            elif table is INSPECTIONS and row["inspected"] >= mark.get("inspected", ""):
                mark.update(inspected=row["inspected"], comment=row["comment"])
            _update(layer, row, cells)
    layer = file.GetLayerByName(SLOPES.name)
    for row in slopes:
        cells = {name: marks.get(row["rank"], {}).get(name) for name in _MARKS}
        if any(row[name] != value for name, value in cells.items()):
            _update(layer, row, cells)


def _update(layer: Any, row: Any, cells: dict[str, Any]) -> None:
    for name, value in cells.items():
        if value is None:
            row.SetFieldNull(name)
        else:
            row.SetField(name, value)
    checked(layer.SetFeature(row))


def _changed(definition: str, run: dict[str, Any]) -> str | None:
    """The names of the inputs that differ from those of the run that it was refined from."""
    road = json.loads(definition)["origin"]["road"]
    then, now = (json.loads(run_row.get("fingerprint") or "{}") for run_row in (road, run))
    if now and not then:
        return "unknown, as its run kept no record of them"
    names = sorted(name for name in {*then, *now} if then.get(name) != now.get(name))
    return truncated_list([name.removeprefix("the ").replace("-", " ") for name in names]) or None


def _link(place: tuple[StoredPlace, str] | None, slopes: Sequence[Any]) -> dict[str, Any]:
    """The cells that join a piece of work to its section and its slope."""
    if place is None or place[0].chainage is None:
        return {"section_id": None, "slope": None}
    piece, side = place
    chainage = place[0].chainage
    ranks = (
        slope["rank"]
        for slope in slopes
        if (slope["route"], slope["side"]) == (piece.route, side)
        and (slope["from_m"] or 0) <= chainage <= (slope["to_m"] or 0)
    )
    return {
        "route": piece.route,
        "side": side,
        "chainage_m": round(chainage, 2),
        "section_id": piece.section_id,
        "slope": next(ranks, None),
    }
