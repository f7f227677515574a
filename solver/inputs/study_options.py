"""Which studies an analysis asks for, and their settings, in the section's units."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from .. import values
from ..errors import InputError
from ..record import Record, optional, required
from ..units import UNITS
from ..values import Point
from ..water.storm import RainTable, read_rain_table
from .load_case import LoadCase, read_cases
from .loads import Earthquake
from .materials import Material

# Every study, in the order in which they run. docs/architecture.md says how to add one.
TITLES = {
    "load_cases": "Load cases",
    "water_rise": "Water rise",
    "earthquake": "Earthquake",
    "reliability": "Reliability",
    "back_analysis": "Back-analysis",
    "remedies": "Remedies",
    "hand_checks": "Hand checks",
    "critical_rain": "Critical rain",
}
ON_REQUEST = ("critical_rain",)  # "all" leaves these out, since they need inputs of their own
DISTRIBUTIONS = ("normal", "lognormal")
SURFACES = ("fixed", "searched")
FEWEST_SAMPLES, MOST_SAMPLES, MOST_SEARCHED_SAMPLES = 20, 100_000, 5000
MOST_SEED = 2**31 - 1

_share = values.number(0, 1)


def read_names(value: Any) -> tuple[str, ...]:
    """In the order in which they are run. "all" stands for all but those on request."""
    names = values.list_of(values.choice(("all", *TITLES)), 100)(value)
    if not names:
        raise InputError("", "the list is empty", f"Name some of {', '.join(TITLES)}.")
    return tuple(
        name for name in TITLES if name in names or ("all" in names and name not in ON_REQUEST)
    )


@dataclass(frozen=True)
class Studies(Record):
    """Which studies to run, and their settings.

    Attributes:
        run: Names from docs/studies.md, or "all".
        target: The factor that the water rise and the remedies aim at.
        load_cases: By default a standard table.
        earthquake: The shaking for a displacement.
        samples: The number of Latin-hypercube samples.
        seed: The same seed gives the same samples.
        distribution: "normal" or "lognormal".
        surfaces: "fixed" keeps the critical surfaces. "searched" searches each sample.
        water_deviation: The standard deviation of the water level, in m or ft.
        correlation: Of cohesion and friction angle, for soils with none of their own.
        cohesion_variation: A coefficient of variation, for soils with no deviation of their own.
        friction_variation: Likewise, of the friction angle.
        weight_variation: Likewise, of the unit weight.
        slide_soil: The soil to back-analyse. By default the one along most of the slip.
        keep_off: The x ranges that remedies leave alone, in m or ft.
        stretch: The length of slope to be treated, in m or ft.
        fill: The material of new fill. By default a compacted gravel.
        rain_table: Rows of [return period in years, hours, mm], for the critical rain.
    """

    run: tuple[str, ...] = required(read_names)
    target: float = optional(values.number(0.1, 10), 1.5)
    load_cases: tuple[LoadCase, ...] = optional(read_cases, ())
    earthquake: Earthquake | None = optional(Earthquake.from_dict)
    samples: int = optional(values.whole(FEWEST_SAMPLES, MOST_SAMPLES), 1000)
    seed: int = optional(values.whole(0, MOST_SEED), 0)
    distribution: str = optional(values.choice(DISTRIBUTIONS), DISTRIBUTIONS[0])
    surfaces: str = optional(values.choice(SURFACES), SURFACES[0])
    water_deviation: float = optional(values.not_negative, 0.0)
    # For each soil that has no value of its own. A variation is the deviation over the mean.
    correlation: float = optional(values.number(-1, 1), 0.0)
    cohesion_variation: float = optional(_share, 0.0)
    friction_variation: float = optional(_share, 0.0)
    weight_variation: float = optional(_share, 0.0)
    slide_soil: str = optional(values.text, "")  # that a back-analysis solves for
    keep_off: tuple[Point, ...] = optional(values.list_of(values.span, 2000), ())
    stretch: float | None = optional(values.positive)  # the length of slope to be treated
    fill: Material | None = optional(Material.from_dict)
    rain_table: RainTable = optional(read_rain_table, ())

    def _check(self) -> None:
        if self.surfaces == "searched" and self.samples > MOST_SEARCHED_SAMPLES:
            cause = "each sample is to be searched again, and there are too many"
            raise InputError("samples", cause, f"Give {MOST_SEARCHED_SAMPLES} or fewer.")
        if self.load_cases and "load_cases" not in self.run:
            raise InputError("load_cases", "they are not run", 'Add "load_cases" to run.')
        if self.fill and not self.fill.friction_angle:
            raise InputError("fill", "it has no friction angle", "Give that of a granular fill.")


def in_units(options: Studies, units: str) -> Studies:
    """From SI, for a section in other units."""
    system, fill = UNITS[units], options.fill
    if system.metre == 1:
        return options

    def lengths(record: Any, *keys: str) -> dict[str, Any]:
        given = {key: getattr(record, key) for key in keys}
        return {key: v * system.metre for key, v in given.items() if isinstance(v, float)}

    levels = ("water_depth", "water_rise", "pool_rise", "drawdown")
    cases = tuple(replace(case, **lengths(case, *levels)) for case in options.load_cases)
    if fill and fill.unit_weight:
        fill = replace(
            fill,
            unit_weight=fill.unit_weight * system.water_unit_weight / UNITS["si"].water_unit_weight,
        )
    return replace(
        options, load_cases=cases, fill=fill, **lengths(options, "water_deviation", "stretch")
    )
