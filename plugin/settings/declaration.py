"""What is said of a setting, and a function that declares each kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from ...solver import values
from ...solver.record import Reader, optional


class Affects(Enum):
    """What changing a setting changes. That decides which commands take it, and much else."""

    TERRAIN = auto()  # how the terrain layer is opened
    GROUND = auto()  # how strata, water and mapped loads are read
    SECTION = auto()  # the analysis of every section
    CORRIDOR = auto()  # sections along a road, and nothing else
    PROFILES = auto()  # sections along the user's lines, and nothing else
    AREA = auto()  # the cells of an area, and nothing else
    STUDIES = auto()
    DISPLAY = auto()  # how results look, and no row of them
    EXECUTION = auto()  # how the work is done. It is not recorded with the results


@dataclass(frozen=True)
class Setting:
    """The declaration of one setting: its kind, words and limits, and how the dock shows it."""

    kind: str  # number, whole, band, choice, choices, text, field or flag
    title: str
    help: str
    affects: Affects
    group: str = ""  # the part of the dock that shows it, if any
    is_usual: bool = False  # or else it is folded away under "advanced"
    unit: str = ""  # the dock shows a "fraction" as a percentage
    span: tuple[float, float] = (0.0, 0.0)  # the least and the most
    step: float = 1.0  # of the dock's spin box
    start: float | None = None  # what the dock offers first, for a number that may be left out
    choices: Mapping[str, str] = field(default_factory=dict)  # the dock's words for each, in order
    layer: str = ""  # the input whose fields it chooses among
    takes_several: bool = False  # of those fields, joined by semicolons
    example: str = ""  # shown while a text is blank

    @property
    def title_with_unit(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


def _declared(read: Reader, default: Any, stored_as: str = "", **setting: Any) -> Any:
    """`stored_as` is its key in a project's saved settings, where that differs."""
    return optional(read, default, key=stored_as, setting=Setting(**setting))


def number(title: str, default: float | None, span: tuple[float, float], **more: Any) -> Any:
    """With a default of None it may be left out."""
    return _declared(values.number(*span), default, kind="number", title=title, span=span, **more)


def whole(title: str, default: int, span: tuple[int, int], kind: str = "whole", **more: Any) -> Any:
    return _declared(values.whole(*span), default, kind=kind, title=title, span=span, **more)


def choice(title: str, choices: Mapping[str, str], default: str = "", **more: Any) -> Any:
    """By default the first. New choices go at the end, since released ones keep their order.

    A choice named "" stands for leaving the setting out.
    """
    default = default or next(iter(choices))
    read = values.choice(choices)
    return _declared(read, default, kind="choice", title=title, choices=choices, **more)


def several(title: str, choices: Mapping[str, str], **more: Any) -> Any:
    read = values.list_of(values.choice(choices), 100)
    return _declared(read, (), kind="choices", title=title, choices=choices, **more)


def text(title: str, default: str = "", **more: Any) -> Any:
    return _declared(values.text, default, kind="text", title=title, **more)


def column(title: str, layer: str, **more: Any) -> Any:
    return _declared(values.text, "", kind="field", title=title, layer=layer, **more)


def flag(title: str, **more: Any) -> Any:
    return _declared(values.flag, False, kind="flag", title=title, **more)
