"""The stored sections that an export hands over, and the file that each goes to."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass

from ....solver import InputError
from ....solver.notes import info, unsafe
from ....solver.results.result import format_fos
from ..geopackage.reading.result_file import StoredRow
from ..geopackage.reading.section_plan import PlannedSection, planned_sections
from ..geopackage.tables import HOTSPOTS
from ..request import Request
from .table_stream import beside


@dataclass(frozen=True, eq=False)
class ChosenSection:
    planned: PlannedSection
    text: str  # its section file
    slips: tuple[StoredRow, ...]  # one for each of the file's analyses, or none
    path: str


def chosen_sections(request: Request, path: str) -> Iterator[ChosenSection]:
    """In a fan, a side with a section of its own has a file of its own."""
    results = request.results
    chosen = request.chosen(1)
    if not chosen:
        raise InputError(
            results.path, "no section is chosen by its result", "Choose one by its id."
        )
    if (unit := results.run["height_unit"]) != "metres":
        request.journal.warn(
            info("export_units", f"The terrain's heights are in {unit}. The section is in metres.")
        )
    spots = {(row["section_id"], row["side"]): row for row in results.rows(HOTSPOTS)}
    written: dict[tuple[int, str | None], str] = {}
    for place, (number, side) in enumerate(chosen):
        request.progress(place / len(chosen))
        planned = _planned(request, number)
        apart = [slip["side"] for slip in planned.slips if slip["section_file"]]
        for file_side in [None, *apart] if side is None else [side if side in apart else None]:
            if (number, file_side) not in written:
                name = f"{number}_{file_side}" if file_side else str(number)
                written[number, file_side] = target = beside(path, name) if written else path
                slips = [
                    s
                    for s in planned.slips
                    if (s["side"] if s["section_file"] else None) == file_side
                ]
                text = planned.file_of(slips[0]) if slips else planned.row["section_file"]
                yield ChosenSection(planned, text, tuple(slips), target)
            if side and (spot := spots.get((number, side))) and spot["load_case"]:
                request.journal.warn(
                    unsafe(
                        "export_as_given",
                        f"{os.path.basename(written[number, file_side])} is the slope as given. "
                        f"Hot spot {spot['rank']} has its factor of {format_fos(spot['fos'])} in "
                        "the load case "
                        f'"{spot["load_case"]}", whose water, loads and slip may differ.',
                    )
                )


def _planned(request: Request, number: int) -> PlannedSection:
    planned = next(planned_sections(request.results, section_id=number), None)
    if planned is None or not planned.row["section_file"]:
        why = f" ({planned.row['status']})" if planned else ""
        cause = f"it holds no ground for section {number}{why}"
        raise InputError(request.results.path, cause, "Choose another section.")
    return planned
