"""The slopes to visit, with their coordinates: for a clipboard, or as waypoints for a phone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ....solver import InputError
from ....solver.results.result import format_fos
from ...shown_units import sentence_in, shown_unit
from ..geopackage.reading.result_file import StoredRow
from ..investigate import signs
from ..register import place_name, register, to_visit
from ..request import Request

TITLE = "Field list"
_COLUMNS = {
    **{"rank": "Rank", "route": "Road", "side": "Side", "chainage": "Chainage"},
    **{"latitude": "Latitude (°)", "longitude": "Longitude (°)", "x": "X", "y": "Y"},
    **{"kind": "Kind", "fos": "Factor of safety"},
}
FACTOR_COLUMN = len(_COLUMNS) - 1
_OBSERVATIONS = (
    *("Inspected by", "Soil or rock in the face", "Cracks or movement", "Seepage"),
    *("Walls and drains", "Photographs"),
)


@dataclass(frozen=True)
class Waypoint:
    longitude: float
    latitude: float
    name: str
    description: str
    fos: float | None


def _slopes(request: Request) -> list[StoredRow]:
    return to_visit(register(request.results), request.worst)


def field_headings(units: str) -> list[str]:
    height = f"Height ({shown_unit('m', units)[0]})"
    text_headings = "Why it is listed", "Look for", "Inspected on"
    return [*_COLUMNS.values(), height, *text_headings, *_OBSERVATIONS, "Inspection note"]


def field_rows(request: Request) -> Iterator[list[Any]]:
    units = request.units
    for slope in _slopes(request):
        height = slope["height_m"] and round(slope["height_m"] * shown_unit("m", units)[1], 1)
        texts = sentence_in(slope["reason"] or "", units) or None, signs(slope), slope["inspected"]
        blanks = [None] * len(_OBSERVATIONS)
        yield [*(slope[key] for key in _COLUMNS), height, *texts, *blanks, slope["comment"]]


def waypoints(request: Request) -> Iterator[Waypoint]:
    """Each is on the road, beside its slope's governing section."""
    for slope in _slopes(request):
        if slope["latitude"] is None:
            cause = "its slopes have no longitudes and latitudes"
            raise InputError(request.results.path, cause, "Export the workbook, which has X and Y.")
        factor = f"F {format_fos(slope['fos'])}" if slope["fos"] else "no result"
        name = " ".join(filter(None, (f"{slope['rank']}:", slope["side"], slope["kind"], factor)))
        reason = sentence_in(slope["reason"] or "", request.units)
        words = " ".join(filter(None, (f"{place_name(slope)}.", reason, signs(slope))))
        yield Waypoint(slope["longitude"], slope["latitude"], name, words, slope["fos"])
