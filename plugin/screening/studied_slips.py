"""The studies of every critical slip in a batch of stations, which are run together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from ...solver import Studies
from ...solver.api import run_studies
from ...solver.results.study_result import StudyResult
from ...solver.studies.context import StudyContext
from ...solver.studies.load_cases import LoadCases
from ...solver.studies.lockstep import Runner, in_lockstep
from ..settings import Settings
from ..site.terrain.elevation import Terrain
from .outcome import CriticalSlip, Outcome
from .placing import Solved, on_map
from .studying import keep_off

_FOR_REMEDIES = "load_cases", "remedies"


def with_studies(
    outcomes: Sequence[Outcome],
    placed: Mapping[Solved, CriticalSlip],
    options: Studies,
    terrain: Terrain,
    settings: Settings,
) -> list[Outcome]:
    """The outcomes with the studies of each side's slip. `placed` is what `on_map` gave."""
    answer_of = {slip: answer for answer, slip in placed.items()}
    slips = [slip for outcome in outcomes for slip in outcome.slips]
    works = [partial(_studies, answer_of[slip], options) for slip in slips]
    studies = in_lockstep(works)
    cases = [_load_cases(answer_of[slip], results) for slip, results in zip(slips, studies)]
    case_slips = on_map(terrain, settings, [case for slip_cases in cases for case in slip_cases])
    studied = {
        slip: replace(
            slip, studies=slip_studies, cases=tuple(case_slips[case] for case in slip_cases)
        )
        for slip, slip_studies, slip_cases in zip(slips, studies, cases)
    }
    return [replace(o, slips=tuple(studied[slip] for slip in o.slips)) for o in outcomes]


def _studies(answer: Solved, options: Studies, runner: Runner) -> dict[str, StudyResult]:
    """They take in every mechanism of the side, since a change may make another the lowest.

    Along a road, remedies wait for a second pass over the stations that govern.
    """
    problem, names = answer.problem, options.run
    if remedied := problem.station.remedied:
        if answer.search.side not in remedied:
            return {}
        names = tuple(name for name in names if name in _FOR_REMEDIES)
    context = StudyContext(
        section=problem.section,
        slip_search=answer.search.seeking(None),
        base=answer.result,
        runner=runner,
        is_brief=True,
        sizes_works=not problem.road or bool(remedied),
    )
    barred = keep_off(problem.section, 2 * problem.road.edge if problem.road else None)
    return run_studies(context, replace(options, run=names, keep_off=barred))


def _load_cases(base: Solved, studies: Mapping[str, StudyResult]) -> list[Solved]:
    """Those that have a slip."""
    listed = studies.get("load_cases")
    search = base.search.seeking(None)
    if not isinstance(listed, LoadCases):
        return []
    return [
        Solved(base.problem, search, case.result, case.case.name, case.section)
        for case in listed.cases
        if case.section and case.result and case.result.surface
    ]
