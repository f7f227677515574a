"""How one study is shown: its table, rows, summary, map styles and plots."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...solver.inputs.section import Section
from ...solver.inputs.study_options import Studies
from ...solver.notes import Note
from ...solver.results.result import Result
from ...solver.units import Units
from ..schema import (
    CHAINAGE,
    FOS,
    NOTES_TEXT,
    ROUTE,
    SECTION_ID,
    SIDE,
    STATUS,
    STATUS_CODE,
    TYPED_VALUES,
    Field,
    ResultTable,
)
from .views import View

Cells = Iterator[dict[str, Any]]  # by field name. One that is left out is the section's, or null
Rows = Sequence[Mapping[str, Any]]
Draw = Callable[[Any, Any, Units], None]  # on matplotlib axes, from the study's result


@dataclass(frozen=True, eq=False)
class Line:
    """A row, with the solved section behind it if there is one."""

    cells: tuple[str, ...]
    section: Section | None = None
    result: Result | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class StudySheet:
    summary: str
    headings: tuple[str, ...] = ()
    lines: tuple[Line, ...] = ()


@dataclass(frozen=True)
class MapContext:
    """What a study's map styles may depend on."""

    options: Studies
    is_dry: bool
    units: str = "si"  # of its legend


@dataclass(frozen=True)
class Presentation:
    """Its functions are given only results that have an answer."""

    prompt: str  # its entry in the dock's list
    table: ResultTable
    cells: Callable[[Any], Cells]
    sheet: Callable[[Any, Units], StudySheet]
    views: Callable[[MapContext], list[View]]  # the first is the default
    plots: Mapping[str, Draw] = field(default_factory=dict)  # by title
    # A sentence or two for a report, as a phrase, from the stored rows of one side.
    reported: Callable[[Rows], str] | None = None


def study_table(name: str, title: str, *fields: Field, later: Sequence[Field] = ()) -> ResultTable:
    """Each row lies on its piece of road. `later` columns follow those of release 0.1.0."""
    start = SECTION_ID, SIDE, STATUS, ROUTE, CHAINAGE, FOS
    return ResultTable(
        name, title, 2, (*start, *fields, NOTES_TEXT, STATUS_CODE, *later, TYPED_VALUES)
    )


def number_fields(**aliases: str) -> list[Field]:
    return [Field(name, float, alias) for name, alias in aliases.items()]
