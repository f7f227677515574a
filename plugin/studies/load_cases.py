"""How the load cases are shown."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...solver.results.result import format_fos
from ...solver.studies.load_cases import NO_POOL, LoadCases
from ...solver.units import Units
from ..formatting import INK, fos_or_dash, sentence, signed_percent
from ..schema import CASE, REQUIRED, Field
from .bars import MET, SHORT, factor_bars
from .presentation import Cells, Line, MapContext, Presentation, Rows, StudySheet, study_table
from .views import View, has_code, picked, quoted, rising

CASES = study_table(
    "case_results",
    "Load cases",
    *(CASE, REQUIRED, Field("margin", float, "Margin (F / required - 1)")),
    Field("governs", int, "Governs"),
)


def verdict(margin: float | None, status: str) -> str:
    """Of a load case. Its status, "ok", says only that it was solved."""
    return status if margin is None else "met" if margin >= 0 else "not met"


def _cells(found: LoadCases) -> Cells:
    for place, outcome in enumerate(found.cases):
        yield {
            "status": outcome.status,
            "fos": outcome.result and outcome.result.fos,
            "load_case": outcome.case.name,
            "required": outcome.case.required,
            "margin": outcome.margin,
            "governs": int(place == (found.governing or 0)),
            "notes": outcome.warnings,
        }


def _sheet(found: LoadCases, units: Units) -> StudySheet:
    lines = []
    for place, outcome in enumerate(found.cases):
        case_verdict = verdict(outcome.margin, outcome.status) + (
            ", and governs" if place == found.governing else ""
        )
        margin = "–" if outcome.margin is None else signed_percent(outcome.margin)
        cells = (
            outcome.case.name,
            fos_or_dash(outcome.result),
            f"{outcome.case.required:g}",
            margin,
            case_verdict,
        )
        lines.append(Line(cells, outcome.section, outcome.result, outcome.warnings))
    summary = sentence(found.status)
    if found.governing is not None:
        name, fos, required, margin, _ = lines[found.governing].cells
        summary = f"{name} governs: F = {fos} against {required}, a margin of {margin}."
    return StudySheet(summary, ("Case", "F", "Needs", "Margin", "Verdict"), tuple(lines))


def _views(context: MapContext) -> list[View]:
    names = [case.name for case in context.options.load_cases]
    labels = (
        "over 20% short",
        "up to 20% short",
        "0 to 10% spare",
        "10 to 50% spare",
        "over 50% spare",
    )
    margins = [
        (*rule[:2], words)
        for rule, words in zip(rising("margin", (-0.2, 0, 0.1, 0.5), "{}"), labels)
    ]
    palette = (
        "#e69f00",
        "#009e73",
        "#0072b2",
        "#cc79a7",
        "#56b4e9",
        "#d55e00",
        "#f0e442",
        "#000000",
    )
    named = [f'"load_case" = {quoted(name)}' for name in names]
    which = [
        (palette[place % len(palette)], f'{test} AND "margin" IS NOT NULL', name)
        for place, (name, test) in enumerate(zip(names, named))
    ]
    label = 'if("margin" < 0, "load_case" || \' \' || floor(100 * "margin") || \'%\', NULL)'
    absent = ("#ffffff", has_code("no_pool"), "does not apply")
    return [
        View("Margin of the governing case", margins, picked("governs"), label),
        View("Governing case", which, picked("governs")),
        *(
            View(f"Case: {name}", [*margins, absent], f"coalesce({test}, TRUE)")
            for name, test in zip(names, named)
        ),
    ]


def _plot(axes: Any, found: LoadCases, units: Units) -> None:
    solved = [
        (outcome.case, outcome.result.fos)
        for outcome in found.cases
        if outcome.result and outcome.result.fos
    ]
    colours = [MET if fos >= case.required else SHORT for case, fos in solved]
    factor_bars(axes, [case.name for case, _ in solved], [fos for _, fos in solved], colours)
    places = np.arange(len(solved))
    required = [case.required for case, _ in solved]
    axes.vlines(required, places - 0.42, places + 0.42, color=INK, linewidth=2)
    axes.set(xlabel="F, and a tick at what it needs", xlim=(0, min(axes.get_xlim()[1], 5)))


def _reported(rows: Rows) -> str:
    sentences = [
        f"{row['load_case']}: {format_fos(row['fos'])} against {row['required']:g}, "
        f"{verdict(row['margin'], '')}."
        if row["margin"] is not None
        else sentence(f"{row['load_case']}: {row['status']}")
        for row in rows
        if row["status_code"] != NO_POOL.code
    ]
    return " ".join(sentences)


PRESENTATION = Presentation(
    prompt="Load cases",
    table=CASES,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    plots={"Load cases": _plot},
    reported=_reported,
)
