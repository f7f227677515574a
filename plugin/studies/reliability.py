"""How the probability of failure is shown."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...solver.studies.changes.variables import Variable
from ...solver.studies.reliability import Reliability
from ...solver.units import Units
from ..formatting import INK, fixed_or_dash, percent
from ..schema import INDEX, PROBABILITY, Field, rounded
from .bars import MET, PALE, SHORT, name_bars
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
from .views import View, falling, rising

RELIABILITY = study_table(
    "reliability",
    "Reliability",
    *(PROBABILITY, INDEX),
    *number_fields(
        pf_low="Probability, lower 95% bound",
        pf_high="Probability, upper 95% bound",
        taylor_pf="Taylor series: probability",
        taylor_beta="Taylor series: index",
        lognormal_pf="Taylor series, lognormal: probability",
        lognormal_beta="Taylor series, lognormal: index",
    ),
    Field("surfaces", str, "Surfaces"),
    Field("main_kind", str, "Kind of input that matters most"),
    Field("main_input", str, "Input that matters most"),
    Field("main_share", float, "Its share of the variance"),
)
_MOST_BARS = 8


def _short(variable: Variable) -> str:
    symbol = {"friction_angle": "φ", "unit_weight": "γ"}.get(variable.key, "c")
    return "Water level" if variable.soil is None else f"{symbol}, {variable.soil}"


def _cells(found: Reliability) -> Cells:
    sampled, taylor, main = found.sampled, found.taylor, found.swings[0]
    yield {
        "pf": sampled.probability,
        "beta": rounded(sampled.index, 3),
        "pf_low": sampled.interval[0],
        "pf_high": sampled.interval[1],
        "taylor_pf": taylor.probability,
        "taylor_beta": rounded(taylor.index, 3),
        "lognormal_pf": taylor.lognormal_probability,
        "lognormal_beta": rounded(taylor.lognormal_index, 3),
        "surfaces": found.surfaces,
        "main_kind": main.variable.key.removesuffix("_profile"),
        "main_input": main.variable.name,
        "main_share": rounded(main.share, 3),
    }


def _sheet(found: Reliability, units: Units) -> StudySheet:
    sampled, taylor = found.sampled, found.taylor
    low, high = map(percent, sampled.interval)
    chance = f"{percent(sampled.probability)} ({low} to {high} at 95%)"
    chance = chance if sampled.probability else f"under {high} at 95%"
    rows = [
        (
            f"{len(sampled.factors):,} samples",
            sampled.probability,
            sampled.index,
            sampled.deviation,
        ),
        ("Taylor series", taylor.probability, taylor.index, taylor.deviation),
        (
            "Taylor, lognormal",
            taylor.lognormal_probability,
            taylor.lognormal_index,
            taylor.deviation,
        ),
    ]
    lines = tuple(
        Line((name, percent(p), fixed_or_dash(b), fixed_or_dash(s, 3))) for name, p, b, s in rows
    )
    summary = (
        f"The probability of failure is {chance}. The {found.swings[0].variable.name} matters "
        f"most. Surfaces are {found.surfaces}."
    )
    return StudySheet(summary, ("Method", "Pf", "β", "σ of F"), lines)


def _views(context: MapContext) -> list[View]:
    kinds = {
        "cohesion": "#e69f00",
        "friction_angle": "#009e73",
        "unit_weight": "#cc79a7",
        "water_level": "#0072b2",
    }
    chances = falling("pf", (0.005, 0.02, 0.05, 0.2), "{}%", 100)
    # The safest class is for what the samples can show, not for a count that happens to be low.
    chances[-2] = chances[-2][0], '"pf_high" >= 0.005', "up to 2%"
    return [
        View("Probability of failure", chances),
        View("Reliability index", rising("beta", (1, 2, 3, 4), "{}")),
        View(
            "Input that matters most",
            [
                (colour, f"\"main_kind\" = '{key}'", key.replace("_", " "))
                for key, colour in kinds.items()
            ],
        ),
    ]


def _tornado(axes: Any, found: Reliability, units: Units) -> None:
    swings = found.swings[:_MOST_BARS]
    for end, colour, label in ((0, SHORT, "−1σ"), (1, MET, "+1σ")):
        change = [swing.factors[end] - found.fos for swing in swings]
        axes.barh(range(len(swings)), change, 0.62, found.fos, color=colour, label=label)
    axes.axvline(found.fos, color=INK, linewidth=1)
    name_bars(axes, [_short(swing.variable) for swing in swings])
    axes.use_sticky_edges = False
    axes.margins(x=0.08)
    axes.set_xlabel("F, with one input moved")
    axes.legend(loc="lower right", fontsize="small", frameon=False, handlelength=1)


def _histogram(axes: Any, found: Reliability, units: Units) -> None:
    factors = found.sampled.factors[np.isfinite(found.sampled.factors)]
    low = min(factors.min(), 0.95)
    high = max(np.percentile(factors, 99.5), 1.05)
    width = (high - low) / 30
    edges = 1 + width * np.arange(np.floor((low - 1) / width), np.ceil((high - 1) / width) + 1)
    counts = np.histogram(factors.clip(max=high), edges)[0]
    colours = np.where(edges[:-1] < 1 - width / 2, SHORT, PALE)
    axes.bar(edges[:-1], counts, 0.94 * width, align="edge", color=colours)
    axes.axvline(1, color=INK, linewidth=1)
    axes.set(xlabel=f"F ({percent(found.sampled.probability)} under 1)", ylabel="Samples")


def _reported(rows: Rows) -> str:
    row = rows[0]
    chance = percent(row["pf"]) if row["pf"] else f"under {percent(row['pf_high'])}"
    return (
        f"With the scatter given to the inputs, F is under 1 with a probability of {chance}, which "
        f"is not a rate each year. The {row['main_input']} matters most."
    )


PRESENTATION = Presentation(
    prompt="Reliability: how sure are we?",
    table=RELIABILITY,
    cells=_cells,
    sheet=_sheet,
    views=_views,
    plots={"Tornado": _tornado, "Samples": _histogram},
    reported=_reported,
)
