"""The rows that studies add to a result GeoPackage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from .....solver.notes import info
from .....solver.phrases import join_phrases
from .....solver.search.target import SIDES
from .....solver.studies.remedies import LEFT_FOR_LATER
from ....schema import ResultRow, make_row, rounded
from ....screening.outcome import Outcome
from ....screening.sides import treated_length
from ....studies import PRESENTATIONS, has_answer


def study_rows(section_id: int, outcome: Outcome, names: Sequence[str]) -> Iterator[ResultRow]:
    """A side with no slip has a row too, so that it is not a gap on the map."""
    if not names:
        return
    road, line = outcome.station.road, outcome.station.line
    points = road.points if road else line.points if line else None
    for side in SIDES if road else (None,):
        place: dict[str, Any] = {"section_id": section_id, "side": side}
        if road:
            place.update(route=road.route, chainage_m=rounded(road.chainage))
        if (slip := outcome.on(side)) is None:
            status = info("no_slip", "no slip on this side") if outcome.slips else outcome.status
            for name in names:
                yield make_row(PRESENTATIONS[name].table, points, {**place, "status": status})
            continue
        for name, result in slip.studies.items():
            if result.status.code == LEFT_FOR_LATER.code:
                continue
            shown = PRESENTATIONS[name]
            for given in shown.cells(result) if has_answer(result) else [dict[str, Any]()]:
                cells = {**place, "fos": slip.fos, "status": result.status, **given}
                cells["notes"] = join_phrases(
                    " ", dict.fromkeys([*given.get("notes", ()), *result.warnings])
                )
                if road and cells.get("per_metre") is not None:
                    cells["quantity"] = rounded(cells["per_metre"] * treated_length(road, slip))
                yield make_row(shown.table, points, cells)
