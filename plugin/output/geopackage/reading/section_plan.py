"""Where a stored section lies on the map, and the strip of ground that it stands for."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

import numpy as np

from .....solver import InputError
from .....solver.analysis import Analysis
from .....solver.arrays import Array
from .....solver.inputs.load_case import BASE
from .....solver.inputs.section import Section
from .....solver.search.admissible import lifted_on_to_floor
from .....solver.section_file import loads
from ....site.alignment.stations import stretch
from ....site.spatial.lines import SectionLine, measure, square_to
from ..tables import AGAIN, ROAD, SECTIONS, SLIPS
from .result_file import ResultFile, StoredRow

_AT_ONCE = 200
_NOMINAL = 0.05  # of its length: the width that a section with no road stands for


@dataclass(frozen=True, eq=False)
class PlannedSection:
    """A stored section with its slips, its piece of road and its line on the map."""

    row: StoredRow
    slips: tuple[StoredRow, ...]  # as given, with no load case
    road: StoredRow | None
    line: SectionLine | None  # with the section's own x

    def file_of(self, slip: StoredRow) -> str:
        """A side may have a section of its own."""
        return str(slip["section_file"] or self.row["section_file"])

    def problem_of(
        self, slip: StoredRow, mechanisms: Sequence[StoredRow] = ()
    ) -> tuple[Section, Analysis]:
        """The slip's section, and the analysis that solves its surface again."""
        if again := slip.cells.get(AGAIN.name):  # a section is stored with one of its slips
            rows = (row for row in (self.row, *self.slips, *mechanisms) if row["section_file"])
            text = next((row["section_file"] for row in rows if _cut_of(row) == _cut_of(slip)), "")
            if not text:
                raise InputError(
                    self.row["name"], "its stored section has been removed", "Screen again."
                )
            return _clear_of_rock(loads(text)[0], Analysis.from_dict(json.loads(again)))
        section, analyses = loads(self.file_of(slip))
        sharing = [s["side"] for s in self.slips if s["section_file"] == slip["section_file"]]
        analysis = analyses[sharing.index(slip["side"]) if len(analyses) > 1 else 0]
        return _clear_of_rock(section, analysis)

    def line_of(self, slip: StoredRow) -> SectionLine | None:
        line, turn = self.line, (slip["turn_deg"] or 0.0) - (self.row["turn_deg"] or 0.0)
        if line and slip["start_x_m"] is not None:
            line = line.spanning(slip["start_x_m"], slip["end_x_m"])
        return line.turned(turn) if line and turn else line

    def width_of(self, slip: StoredRow | None = None) -> float:
        """In metres, square to the section. The analysis itself knows no width."""
        if self.road is None:
            return _NOMINAL * self.line.length if self.line else 0.0
        turn = (slip or self.row)["turn_deg"] or 0.0
        return float(self.road["to_m"] - self.road["from_m"]) / stretch(turn)


def _clear_of_rock(section: Section, analysis: Analysis) -> tuple[Section, Analysis]:
    """Release 0.2.0 stored some polylines with chords through the rock, and solved them lifted."""
    if analysis.surface and analysis.surface.polyline:
        analysis = analysis.on_surface(lifted_on_to_floor(section, analysis.surface))
    return section, analysis


def _cut_of(row: StoredRow) -> tuple[float, float, float]:
    return row["turn_deg"], row["start_x_m"], row["end_x_m"]


def _from_the_road(line: SectionLine, start: float | None) -> SectionLine:
    """x is 0 at the centreline, which in a file of format 1 is the middle."""
    return replace(line, x=line.x + (-line.length / 2 if start is None else start))


def _with_lines(
    results: ResultFile, **equal: int
) -> Iterator[tuple[StoredRow, SectionLine | None]]:
    """Many are measured at once, since that costs no more than one."""
    rows = results.rows(SECTIONS, **equal)
    while batch := list(islice(rows, _AT_ONCE)):
        paths = [row.points for row in batch if row.points is not None]
        lines = iter(measure(paths, results.wkt, results.path))
        for row in batch:
            line = None if row.points is None else next(lines)
            is_shifted = row["road_width_m"] is not None or row["start_x_m"] is not None
            yield row, _from_the_road(line, row["start_x_m"]) if line and is_shifted else line


def planned_sections(results: ResultFile, **equal: int) -> Iterator[PlannedSection]:
    """In order along each route, with memory that does not grow with the road."""
    as_given = (slip for slip in results.rows(SLIPS, **equal) if slip["load_case"] == BASE)
    groups = groupby(as_given, lambda slip: slip["section_id"])
    slips = next(groups, None)
    roads = results.rows(ROAD, **equal)
    road = next(roads, None)
    for row, line in _with_lines(results, **equal):
        number = row["section_id"]
        while slips and slips[0] < number:  # a user may have deleted a section
            slips = next(groups, None)
        while road and road["section_id"] < number:
            road = next(roads, None)
        yield PlannedSection(
            row,
            tuple(slips[1]) if slips and slips[0] == number else (),
            road if road and road["section_id"] == number else None,
            line,
        )


def strip_outline(line: SectionLine, start: float, end: float, width: float) -> Array:
    """The closed ring round the part of a line between two x, in the map's CRS."""
    path = line.between(*np.clip(sorted((start, end)), line.x[0], line.x[-1]))
    steps = square_to(np.diff(path, axis=0), line.scale) * width / 2
    aside = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2
    return np.vstack([path + aside, (path - aside)[::-1], path[:1] + aside[:1]])
