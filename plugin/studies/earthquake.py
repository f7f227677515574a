"""How the yield coefficient and the displacement are shown."""

from __future__ import annotations

from ...solver.phrases import metres, phrase
from ...solver.studies.earthquake import YieldResult
from ...solver.units import Units
from ..formatting import sentence
from ..schema import rounded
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
from .views import DARKEST, Rule, View, falling, has_code, rising

EARTHQUAKE = study_table(
    "earthquake",
    "Earthquake",
    *number_fields(
        yield_g="Yield coefficient (g)",
        displacement_cm="Displacement, median (cm)",
        displacement_low_cm="Displacement, less one deviation (cm)",
        displacement_high_cm="Displacement, plus one deviation (cm)",
    ),
)


def _cells(found: YieldResult) -> Cells:
    cells = {"yield_g": rounded(found.coefficient, 4)}
    if moved := found.displacement:
        cells["displacement_cm"] = rounded(moved.median_cm)
        cells["displacement_low_cm"] = rounded(moved.low_cm)
        cells["displacement_high_cm"] = rounded(moved.high_cm)
    yield cells


def _sheet(found: YieldResult, units: Units) -> StudySheet:
    if found.coefficient is None:
        return StudySheet(sentence(found.status))
    rows = [("Yield coefficient", f"{found.coefficient:.3f} g")]
    summary = f"The slope yields at {rows[0][1]}"
    if moved := found.displacement:
        rows.append(("Newmark displacement", f"{moved.median_cm:.1f} cm"))
        rows.append(("Within one deviation", f"{moved.low_cm:.1f} to {moved.high_cm:.1f} cm"))
        summary += (
            f", and moves {f'about {rows[1][1]}' if moved.median_cm >= 0.1 else 'under 1 mm'}."
        )
    else:
        summary += ". Give the peak ground acceleration for a displacement."
    lines = tuple(Line(cells, found.section, found.result) for cells in rows)
    return StudySheet(summary, ("Figure", "Value"), lines)


def _view(title: str, rules: list[Rule]) -> View:
    *others, (colour, test, label) = rules
    safest = colour, f"{test} OR {has_code('still_stands')}", label
    return View(title, [(DARKEST, has_code("fails_at_rest"), "fails at rest"), *others, safest])


def _views(context: MapContext) -> list[View]:
    views = [_view("Yield coefficient", rising("yield_g", (0.05, 0.1, 0.2, 0.3), "{} g"))]
    if context.options.earthquake:
        moves = falling("displacement_cm", (1, 5, 15, 100), "{} cm")
        views.append(_view("Newmark displacement", moves))
    return views


def _reported(rows: Rows) -> str:
    row, moved = rows[0], rows[0]["displacement_cm"]
    yields = f"It yields at {row['yield_g']:.2f} g"
    if moved is None:
        return f"{yields}."
    if moved < 100:
        return f"{yields}, and moves about {moved:.2g} cm."
    return phrase("{yields}, and moves over {far}.", yields=yields, far=metres(1))


PRESENTATION = Presentation(
    prompt="Earthquake: yield and displacement",
    table=EARTHQUAKE,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    reported=_reported,
)
