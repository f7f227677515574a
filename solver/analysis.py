"""A question put to a section: one method, on a given surface or by a search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import values
from .errors import InputError
from .methods import METHODS
from .methods.ordinary import FORMS
from .methods.side_functions import read_side_function
from .methods.solution import Options
from .record import Record, optional, required
from .values import Point, Points

SEARCHES = ("circular", "composite")


def _circle(value: Any) -> Any:
    circle = values.row("x", "z", "radius")(value)
    if circle[2] <= 0:
        raise InputError("[2]", f"the radius is {circle[2]:g}", "Give a radius above 0.")
    return circle


def _polyline(value: Any) -> Points:
    points = values.points(value)
    return values.line(points[::-1] if points[0][0] > points[-1][0] else points)


@dataclass(frozen=True)
class Surface(Record):
    """A `circle`, a `polyline`, or a `composite`: a circle that follows the rock or base.

    A circle may cut the ground in several places. `ends` then picks one mass, by the x of its
    entry and of its exit.
    """

    circle: tuple[float, float, float] | None = optional(_circle)
    polyline: Points | None = optional(_polyline)
    composite: tuple[float, float, float] | None = optional(_circle)
    ends: Point | None = optional(values.row("entry x", "exit x"))

    def _check(self) -> None:
        if sum(shape is not None for shape in (self.circle, self.polyline, self.composite)) != 1:
            raise InputError("", "this is not one surface", "Give circle, polyline or composite.")
        if self.ends and (self.polyline or self.ends[0] == self.ends[1]):
            raise InputError("ends", "they pick no part of a circle", "Remove them.")


@dataclass(frozen=True)
class Limits(Record):
    """Where a search may look. No surface passes under a range in `avoid`."""

    entry: Point | None = optional(values.span)
    exit: Point | None = optional(values.span)
    min_depth: float = optional(values.not_negative, 0.0)
    min_length: float = optional(values.not_negative, 0.0)
    avoid: tuple[Point, ...] = optional(values.list_of(values.span, 2000), ())


@dataclass(frozen=True)
class Analysis(Record):
    method: str = required(values.choice(METHODS))
    surface: Surface | None = optional(Surface.from_dict)
    search: str | None = optional(values.choice(SEARCHES))
    limits: Limits | None = optional(Limits.from_dict)
    ordinary_form: str | None = optional(values.choice(FORMS))
    side_function: str | Points | None = optional(read_side_function)
    slices: int = optional(values.whole(4, 1000), 50)

    def _check(self) -> None:
        method = METHODS[self.method]
        if (self.surface is None) == (self.search is None):
            raise InputError(
                "", "it needs a surface or a search", 'Give one, such as "search": "circular".'
            )
        if self.limits and self.surface:
            raise InputError("limits", "they apply only to a search", "Remove them.")
        if self.ordinary_form and self.method != "ordinary":
            raise InputError("ordinary_form", f"it does not apply to {self.method}", "Remove it.")
        if self.side_function and not method.side_function:
            takers = ", ".join(name for name, other in METHODS.items() if other.side_function)
            raise InputError(
                "side_function", f"it does not apply to {self.method}", f"Use one of {takers}."
            )

    @property
    def options(self) -> Options:
        function = self.side_function or METHODS[self.method].side_function or "constant"
        return Options(self.ordinary_form or FORMS[0], function, thorough=self.surface is not None)
