"""A named state of the slope, and the factor of safety that it must reach."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from .. import values
from ..errors import InputError
from ..record import Record, optional, required
from ..units import UNITS
from ..water.storm import LONGEST_HOURS
from .section import DRAWDOWN_METHODS

MOST_CASES = 30
BASE = "base"  # the name under which results give the slope with no case applied
FACTORS = ("friction_factor", "cohesion_factor", "undrained_factor", "load_factor")

_factor = values.number(1, 5)
# What a name promises. A case that changes nothing would pass under it.
_PROMISES = {
    r"draw-?down": ("drawdown", "a drawdown with no lower level"),
    r"earthquake|seismic": ("kh", "an earthquake with no coefficient"),
    r"\bpool\b.*surcharge|surcharge.*\bpool\b": ("pool_rise", "a surcharge pool with no rise"),
    r"undrained|end of construction": ("strength", "an undrained case with drained strengths"),
    r"^(dry|wet|saturated)$": ("water", "a state of the water that it does not set"),
    r"eurocode|\bec ?7": ("friction_factor", "a Eurocode case with no partial factor"),
}


@dataclass(frozen=True)
class LoadCase(Record):
    """A named state of the slope, and the factor of safety that it must reach.

    Attributes:
        name: Its name in results.
        required: The factor to reach.
        water: "dry", or "wet" for a water table at the ground.
        water_depth: A water table this far below the ground, in m or ft.
        water_rise: A rise of the given water table, in m or ft.
        strength: "drained", or "undrained" to use each soil's `undrained_strength`.
        kh: The horizontal seismic coefficient, in g.
        pool_rise: A rise of standing water, in m or ft.
        drawdown: A rapid fall of standing water, in m or ft, or "full".
        drawdown_method: "three_stage" or "effective_stress". By default the soils decide.
        friction_factor: Divides tan φ'.
        cohesion_factor: Divides c'.
        undrained_factor: Divides undrained strengths.
        load_factor: Multiplies surcharges and line loads.
        rain: The depth of a storm, in mm.
        rain_hours: How long it lasts.
    """

    name: str = required(values.text)
    required: float = required(values.number(0.1, 10))
    water: str | None = optional(values.choice(("dry", "wet")))
    water_depth: float | None = optional(values.not_negative)
    water_rise: float = optional(values.any_number, 0.0)
    strength: str = optional(values.choice(("drained", "undrained")), "drained")
    kh: float | None = optional(values.number(0, 2))
    pool_rise: float = optional(values.not_negative, 0.0)
    drawdown: float | str | None = optional(values.word_or(("full",), values.positive))
    drawdown_method: str | None = optional(values.choice(DRAWDOWN_METHODS))
    friction_factor: float = optional(_factor, 1.0)
    cohesion_factor: float = optional(_factor, 1.0)
    undrained_factor: float = optional(_factor, 1.0)
    load_factor: float = optional(values.number(0, 5), 1.0)
    rain: float | None = optional(values.number(0, 20_000, above=True))
    rain_hours: float | None = optional(values.number(0, LONGEST_HOURS, above=True))

    def _check(self) -> None:
        if self.name.strip().casefold() in ("", BASE) or len(self.name) > 80:
            cause = f'it is blank, over 80 characters, or "{BASE}", which is taken'
            raise InputError("name", cause, "Give another.")
        if (self.rain is None) != (self.rain_hours is None):
            raise InputError("rain", "a storm needs rain and rain_hours", "Give both.")
        if self.rain and self.drawdown:
            raise InputError("rain", "it cannot be added to a drawdown", "Make two cases.")
        given = self.to_dict()
        tables = [key for key in ("water", "water_depth", "water_rise") if key in given]
        if len(tables) > 1:
            raise InputError(tables[1], f"{tables[0]} sets the water table too", "Keep one.")
        if self.drawdown_method and not self.drawdown:
            remedy = 'Give the fall of the pool, or "full".'
            raise InputError("drawdown", "this is a drawdown with no lower level", remedy)
        if self.water == "dry" and (self.pool_rise or self.drawdown):
            raise InputError("water", "a dry slope has no pool to move", "Remove it.")
        if self.drawdown and self.strength == "undrained":
            raise InputError("strength", "a drawdown sets its own strengths", "Remove it.")
        name = self.name.strip().casefold()
        if len(given) == 2 and not re.search(r"\b(no|non|without|before|pre)\b", name):
            for pattern, (key, what) in _PROMISES.items():
                if re.search(pattern, name):
                    raise InputError(key, f"by its name this is {what}", "Give it, or rename it.")


def read_cases(value: Any) -> tuple[LoadCase, ...]:
    cases: tuple[LoadCase, ...] = values.list_of(LoadCase.from_dict, MOST_CASES)(value)
    names = [case.name.strip().casefold() for case in cases]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"[{index}].name", "another case has this name", "Rename one.")
    return cases


def standard_cases(units: str = "si") -> tuple[LoadCase, ...]:
    """A table to start from. Its pool rise and kh stand in for the site's own."""
    return (
        LoadCase("Dry", 1.5, water="dry"),
        LoadCase("Long-term", 1.5),
        LoadCase("Wet", 1.2, water="wet"),
        LoadCase("End of construction", 1.3, strength="undrained"),
        LoadCase("Surcharge pool", 1.4, pool_rise=round(UNITS[units].metre, 2)),
        LoadCase("Earthquake", 1.1, kh=0.1),
        LoadCase("Rapid drawdown", 1.3, drawdown="full"),
        LoadCase(
            "Eurocode 7",
            1.0,
            friction_factor=1.25,
            cohesion_factor=1.25,
            undrained_factor=1.4,
            load_factor=1.3,
        ),
    )
