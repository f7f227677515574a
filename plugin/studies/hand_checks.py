"""How the hand checks are shown."""

from __future__ import annotations

from typing import Any

from ...solver.notes import OK, info
from ...solver.results.result import format_fos
from ...solver.studies.hand_checks import HandChecks
from ...solver.units import Units
from ..formatting import INK
from ..schema import Field, rounded
from .bars import MET, factor_bars
from .presentation import (
    Cells,
    Line,
    MapContext,
    Presentation,
    Rows,
    StudySheet,
    number_fields,
    study_table,
)
from .views import View, picked, rising

HAND_CHECKS = study_table(
    "hand_checks",
    "Hand checks",
    Field("hand_check", str, "Check"),
    *number_fields(hand_fos="Factor by hand", ratio="By hand, over the search"),
    Field("lowest", int, "Lowest here"),
)


def _cells(found: HandChecks) -> Cells:
    applied = [(check.fos, check) for check in found.checks if check.fos is not None]
    lowest = min(applied, key=lambda pair: pair[0], default=(None, None))[1]
    for fos, check in applied:
        cells = {"hand_check": check.name, "hand_fos": fos, "ratio": rounded(fos / found.fos, 3)}
        yield {**cells, "lowest": int(check is lowest), "notes": [check.working]}
    if not applied:
        yield {"status": info("no_check_applies", "no hand check applies"), "lowest": 1}


def _sheet(found: HandChecks, units: Units) -> StudySheet:
    lines = []
    for check in sorted(found.checks, key=lambda check: check.fos is None):
        figures = (
            (format_fos(check.fos), f"{check.fos / found.fos - 1:+.0%}")
            if check.fos
            else ("–", "–")
        )
        lines.append(
            Line((check.name, *figures, check.working if check.status == OK else check.status))
        )
    summary = f"The search gives F = {format_fos(found.fos)}. Each check idealises the slope."
    return StudySheet(summary, ("Check", "F", "Differs", "Working"), tuple(lines))


def _views(context: MapContext) -> list[View]:
    ratios = rising("ratio", (0.8, 0.95, 1.05), "{} of the search")
    return [View("Lowest hand check", ratios, picked("lowest"))]


def _plot(axes: Any, found: HandChecks, units: Units) -> None:
    applied = [
        ("Search", found.fos),
        *((check.name, check.fos) for check in found.checks if check.fos),
    ]
    colours = [INK, *[MET] * (len(applied) - 1)]
    factor_bars(axes, [name for name, _ in applied], [fos for _, fos in applied], colours)
    axes.axvline(found.fos, color=INK, linewidth=1, linestyle=":")
    axes.set(xlabel="Factor of safety", xlim=(0, min(axes.get_xlim()[1], 2.5 * found.fos)))


def _reported(rows: Rows) -> str:
    return "; ".join(f"{row['hand_check']} {format_fos(row['hand_fos'])}" for row in rows) + "."


PRESENTATION = Presentation(
    prompt="Hand checks",
    table=HAND_CHECKS,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    plots={"Hand checks": _plot},
    reported=_reported,
)
