"""How the water rise is shown."""

from __future__ import annotations

from typing import Any

from ...solver.phrases import join_phrases, metres, phrase
from ...solver.studies.water_rise import WaterRise
from ...solver.units import Units
from ..formatting import fixed_or_dash
from ..schema import Field, rounded
from ..screening.classes import COLOURS
from ..shown_units import shown_unit
from .presentation import Cells, Line, MapContext, Presentation, Rows, StudySheet, study_table
from .views import BEST, DARKEST, WORST, View, falling, has_code, rising

WATER_RISE = study_table(
    "water_rise",
    "Water rise",
    *(
        field
        for goal, words in (("failure", "F = 1"), ("target", "the target"))
        for field in (
            Field(f"{goal}_status", str, f"At {words}"),
            Field(f"{goal}_rise_m", float, f"Rise to {words} (m)"),
            Field(f"{goal}_depth_m", float, f"Water depth at {words} (m)"),
            Field(f"{goal}_level_m", float, f"Water level at {words} (m)"),
        )
    ),
    later=[
        Field(f"{goal}_status_code", str, f"Status code, {goal}") for goal in ("failure", "target")
    ],
)


def _cells(found: WaterRise) -> Cells:
    cells: dict[str, Any] = {}
    for goal, limit in (("failure", found.to_failure), ("target", found.to_target)):
        cells[f"{goal}_status"] = limit.status
        cells.update(
            {
                f"{goal}_{key}_m": rounded(getattr(limit, key), 3)
                for key in ("rise", "depth", "level")
            }
        )
    yield cells


def _sheet(found: WaterRise, units: Units) -> StudySheet:
    lines, words, unit = [], [], units.length
    for limit in dict.fromkeys((found.to_failure, found.to_target)):
        numbers = (fixed_or_dash(value) for value in (limit.rise, limit.depth, limit.level))
        lines.append(
            Line((f"F = {limit.goal:g}", *numbers, limit.status), limit.section, limit.result)
        )
        if limit.rise is not None:
            moves = f"{'rises' if limit.rise >= 0 else 'is lowered'} {abs(limit.rise):.2f} {unit}"
            words.append(f"F is {limit.goal:g} once the water {moves}.")
        elif limit.depth is not None:
            words.append(
                f"F is {limit.goal:g} with water {limit.depth:.2f} {unit} below the ground."
            )
        else:
            words.append(f"For F = {limit.goal:g}: {limit.status}.")
    headings = "To reach", *(f"{name} ({unit})" for name in ("Rise", "Depth", "Level")), "Status"
    return StudySheet(" ".join(words), headings, tuple(lines))


def _views(context: MapContext) -> list[View]:
    views = []
    unit, scale = shown_unit("m", context.units)
    for goal, words in (("failure", "F = 1"), ("target", "the target")):
        status, middle = f"{goal}_status_code", COLOURS[:4]
        drained = (
            DARKEST,
            has_code("fails_when_drained", status),
            f"under {words} even when drained",
        )
        holds = BEST, has_code("holds_when_saturated", status), "holds with water at the ground"
        if context.is_dry:
            depths = falling(f"{goal}_depth_m", (1, 3, 6), f"{{}} {unit} deep", scale)
            rules = [(colour, *rule[1:]) for colour, rule in zip(middle, depths)]
            views.append(View(f"Water depth at {words}", [drained, *rules, holds]))
        else:
            rules = rising(f"{goal}_rise_m", (0, 1, 3), f"{{}} {unit}", scale)
            rules[0] = WORST, rules[0][1], "none: it must be lowered"
            views.append(View(f"Water rise to {words}", [drained, *rules, holds]))
    return views


def _reported(rows: Rows) -> str:
    water_levels = {}
    row = rows[0]
    for goal, words in (("failure", "F = 1"), ("target", "the target")):
        rise, depth = row[f"{goal}_rise_m"], row[f"{goal}_depth_m"]
        if rise is not None:
            moves = "rises" if rise >= 0 else "is lowered"
            water_levels[words] = phrase(
                "the water {moves} {rise:.1f}", moves=moves, rise=metres(abs(rise))
            )
        elif depth is not None:
            water_levels[words] = phrase(
                "the water is {depth:.1f} below the ground", depth=metres(depth)
            )
        else:
            water_levels[words] = row[f"{goal}_status"]
    if len(set(water_levels.values())) == 1:
        water_levels = {"F = 1 and for the target": water_levels["F = 1"]}
    return join_phrases(
        " ", (f"For {goal}: " + answer + "." for goal, answer in water_levels.items())
    )


PRESENTATION = Presentation(
    prompt="Water rise: how much can it take?",
    table=WATER_RISE,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    reported=_reported,
)
