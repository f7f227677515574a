"""Work that studies share, or do for many at once, gives what it would give alone."""

from dataclasses import replace

import numpy as np
import pytest
from slopes import CIRCLE, fos, slope, soil

from slopescreen.solver import Analysis, Section, solve
from slopescreen.solver.evaluation.evaluate import evaluate
from slopescreen.solver.evaluation.worst_moment import SlipInStorm
from slopescreen.solver.geometry.model import prepare
from slopescreen.solver.methods.interslice_forces import IntersliceForces, SliceEquations
from slopescreen.solver.search.critical import Question, critical_slips
from slopescreen.solver.search.slip_search import SlipSearch
from slopescreen.solver.slicing.edges import fine
from slopescreen.solver.slicing.soil_resistance import soil_of
from slopescreen.solver.studies.context import StudyContext

WET = slope(soil(conductivity=1e-5), water={"line": [[10, -1], [30, 5]]})
ON_CIRCLE = Analysis.from_dict({"method": "bishop", "surface": CIRCLE})
PILE = {"head": [20, 5], "tip": [20, -15], "shear": 80}
LOADS = {
    "seismic": {"kh": 0.2},
    "rain": {"storm": [[12, 20]], "time_h": 12},
    "piles": [PILE],
}
OTHER_CHANGES = {
    "surcharges": [{"from": 30, "to": 40, "pressure": 50}],
    "tension_crack": {"depth": 2, "water_fill": 1},
    "water_unit_weight": 12,
}


@pytest.mark.parametrize(("name", "value"), [*LOADS.items(), *OTHER_CHANGES.items()])
def test_a_changed_section_shares_the_lines_only_if_they_stay(name, value):
    data = {**WET, "rain": {"storm": [[1, 1]], "time_h": 1}}
    section = Section.from_dict(data)
    model, before = prepare(section), solve(section, ON_CIRCLE).fos
    changed = replace(section, **{name: value})
    assert (prepare(changed).strips is model.strips) == (name in LOADS)
    assert solve(changed, ON_CIRCLE).fos == fos({**data, name: value}) != before
    assert solve(section, ON_CIRCLE).fos == before


def test_a_known_slip_in_a_changed_section_has_the_factor_of_that_surface():
    section, analysis = Section.from_dict(WET), Analysis("spencer", search="circular")
    found, changed = solve(section, analysis), replace(section, piles=[PILE])
    context = StudyContext(section, SlipSearch(analysis), found)
    assert context.factor_on(changed, found) == pytest.approx(solve(changed, found.again).fos)


def test_moments_of_a_storm_solved_together_are_each_as_alone():
    section, hours = Section.from_dict({**WET, "rain": {"storm": [[12, 20]]}}), [3.0, 12.0, 40.0]
    slip = SlipInStorm(prepare(section), solve(section, ON_CIRCLE).surface.batch, ON_CIRCLE)
    alone = [fos({**WET, "rain": {"storm": [[12, 20]], "time_h": time}}) for time in hours]
    assert list(slip.at(np.array(hours)).fos) == pytest.approx(alone)


def test_each_sheet_of_several_grips_under_its_own_overburden():
    """Under level ground, a length L at depth d holds 2 L γ d tan δ."""
    grip = {"tensile_capacity": 500, "interface_friction_angle": 45}
    sheets = [
        {"from": [35, 10 - depth], "to": [35 + length, 10 - depth], **grip}
        for depth, length in ((1, 10), (3, 4), (9, 20))
    ]
    section = Section.from_dict(slope(soil(unit_weight=20), geosynthetics=sheets))
    members, before = section.geosynthetics, np.full((3, 1), 3.0)
    beyond = np.array([[7.0], [1.0], [17.0]])
    forces = members[0].capacity(members, soil_of(prepare(section)), before, beyond)
    assert list(forces[:, 0]) == pytest.approx([2 * 3 * 20 * 1, 2 * 1 * 20 * 3, 500])


def test_parallel_side_forces_leave_the_thrust_of_the_full_recursion():
    section = Section.from_dict({**WET, "piles": [PILE], "seismic": {"kh": 0.1}})
    surface = solve(section, ON_CIRCLE).surface.batch.take([0, 0, 0])
    equations = SliceEquations.of(evaluate(prepare(section), surface, ON_CIRCLE, fine()).slices)
    factors, ratio = np.array([0.9, 1.5, 3.0]), np.array([[0.0, 0.3, -0.1]])
    forces = IntersliceForces(equations, factors, ratio)
    expected = forces.force, forces.by_fos()[0]
    assert np.allclose(equations.parallel_imbalance(factors, ratio), expected, rtol=1e-9)


def test_a_brief_thorough_search_gives_the_same_slip_and_lists_no_other():
    benched = [[-20, 0], [0, 0], [8, 6], [40, 6], [48, 12.2], [70, 12.2]]
    section = Section.from_dict(slope(ground=benched))
    question = Question(prepare(section), SlipSearch(Analysis("bishop", search="circular")))
    (whole,), (brief,) = (critical_slips([question], True, brief=flag) for flag in (False, True))
    assert len(whole.minima) > 1
    assert brief.minima == whole.minima[:1]
