"""How a back-analysis is shown."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...solver.phrases import Amount, phrase
from ...solver.studies.back_analysis import BackAnalysis
from ...solver.units import Units
from ..formatting import INK, fixed_or_dash
from ..schema import Field, rounded
from ..shown_units import shown_unit
from .bars import MET, SHORT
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
from .views import View, falling

BACK_ANALYSIS = study_table(
    "back_analysis",
    "Back-analysis",
    Field("soil", str, "Soil"),
    *number_fields(
        friction_deg="Friction angle given (°)",
        cohesion_kpa="Cohesion given (kPa)",
        needed_kpa="Cohesion for F = 1 at that angle (kPa)",
    ),
    Field("pairs", str, "Pairs for F = 1 (φ °, c kPa)"),
)


def _cells(found: BackAnalysis) -> Cells:
    friction, cohesion = found.given or (None, None)
    pairs = (f"({pair.friction_angle:.1f}, {pair.cohesion:.2f})" for pair in found.pairs)
    yield {
        "soil": found.soil,
        "friction_deg": friction,
        "cohesion_kpa": cohesion,
        "needed_kpa": rounded(found.needed),
        "pairs": " ".join(pairs),
    }


def _sheet(found: BackAnalysis, units: Units) -> StudySheet:
    summary = f"Each pair for {found.soil} gives F = 1."
    if found.given and found.needed is not None:
        summary += (
            f" At its own φ of {found.given[0]:g}° it needs c = {found.needed:.1f} {units.stress}."
        )
    lines = (
        Line(
            (
                f"{pair.friction_angle:.1f}",
                fixed_or_dash(pair.cohesion),
                fixed_or_dash(pair.depth, 1),
            )
        )
        for pair in found.pairs
    )
    return StudySheet(
        summary, ("φ (°)", f"c ({units.stress})", f"Depth ({units.length})"), tuple(lines)
    )


def _views(context: MapContext) -> list[View]:
    unit, scale = shown_unit("kPa", context.units)
    rules = falling("needed_kpa", (1, 5, 10, 25), f"{{}} {unit}", scale)
    return [View("Cohesion needed to stand", rules)]


def _curve(axes: Any, found: BackAnalysis, units: Units) -> None:
    angles, cohesions = np.array([(pair.friction_angle, pair.cohesion) for pair in found.pairs]).T
    axes.fill_between(angles, cohesions, color=SHORT, alpha=0.15, linewidth=0)
    axes.plot(angles, cohesions, "o-", color=INK, markersize=3, clip_on=False)
    if found.given:
        axes.plot(*found.given, "D", color=MET, clip_on=False)
        axes.annotate("as given", found.given, (6, 4), textcoords="offset points", color=MET)
    axes.text(0.04, 0.06, "fails", transform=axes.transAxes, color=SHORT)
    axes.set(xlabel="Friction angle (°), for F = 1", ylabel=f"Cohesion ({units.stress})")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)


def _reported(rows: Rows) -> str:
    row = rows[0]
    if row["needed_kpa"] is None:
        return f"The workbook has the strengths of {row['soil']} that give F = 1."
    return phrase(
        "For F = 1 at φ = {friction:g}°, {soil} needs a cohesion of {needed:.1f}. "
        "It was given {given}.",
        friction=row["friction_deg"],
        soil=row["soil"],
        needed=Amount(row["needed_kpa"], "kPa"),
        given=Amount(row["cohesion_kpa"], "kPa"),
    )


PRESENTATION = Presentation(
    prompt="Back-analysis of a slide",
    table=BACK_ANALYSIS,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    plots={"Back-analysis": _curve},
    reported=_reported,
)
