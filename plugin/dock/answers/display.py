"""An answer in the units that the user reads."""

from __future__ import annotations

from dataclasses import replace

from ....solver.conversion import analysis_in, scale, section_in
from ....solver.inputs.study_options import in_units
from ....solver.units import LENGTH
from ...output.solved_section import before_in, result_in
from ...shown_units import sentence_in
from .answer import Answer


def answer_in(answer: Answer, units: str) -> Answer:
    """A section file in feet is shown as it was written, whatever is chosen."""
    if answer.section is None or answer.section.units in (units, "imperial"):
        return answer
    source = answer.section.units
    section = section_in(answer.section, units)
    length = scale(LENGTH, source, units)
    asked = answer.asked
    before = answer.before
    if asked:
        asked = replace(
            asked,
            search=asked.search.scaled(analysis_in(asked.analysis, source, units), length),
            studies=asked.studies and in_units(asked.studies, units),
        )
    return replace(
        answer,
        name=sentence_in(answer.name, units),
        section=section,
        results=tuple(result_in(result, section, source) for result in answer.results),
        road_width=answer.road_width and answer.road_width * length,
        asked=asked,
        before=before and before_in(before, units),
        plain=answer.plain and answer_in(answer.plain, units),
    )
