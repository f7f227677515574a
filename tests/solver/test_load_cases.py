import numpy as np
import pytest
from slopes import fos, level_at, slope, soil, study_result

from slopescreen.solver import InputError, LoadCase, Studies
from slopescreen.solver.analysis import Analysis
from slopescreen.solver.api import run_studies, solve
from slopescreen.solver.inputs.section import Section
from slopescreen.solver.inputs.study_options import in_units
from slopescreen.solver.methods.status import Status
from slopescreen.solver.results.result import Result
from slopescreen.solver.search.slip_search import SlipSearch
from slopescreen.solver.studies.context import StudyContext
from slopescreen.tools.cases import problem

GROUND = slope()["ground"]
TABLE, POOL = {"line": [[10, -1], [30, 4]]}, {"line": [[-20, 6], [60, 6]]}
EUROCODE = {"friction_factor": 1.25, "cohesion_factor": 1.25, "undrained_factor": 1.4}


def cases(section, *listed, how=None):
    named = [{"name": f"case {i}", "required": 1, **own} for i, own in enumerate(listed)]
    return study_result("load_cases", section, how=how, load_cases=named)


def case(section, **own):
    return cases(section, own).cases[0]


@pytest.mark.parametrize(
    ("own", "by_hand"),
    [
        ({}, slope(water=TABLE)),
        ({"water": "dry"}, slope()),
        ({"water": "wet"}, slope(water={"line": GROUND})),
        ({"water_depth": 1}, slope(water={"line": [[x, z - 1] for x, z in GROUND]})),
        ({"water_rise": -1}, slope(water={"line": [[10, -2], [30, 3]]})),
        ({"kh": 0.15}, slope(water=TABLE, seismic={"kh": 0.15})),
        ({"strength": "undrained"}, slope(soil(40, 0), water=TABLE)),
    ],
)
def test_a_case_equals_the_section_written_out(own, by_hand):
    found = case(slope(soil(undrained_strength=40), water=TABLE), **own)
    assert found.result.fos == pytest.approx(fos(by_hand), rel=1e-4)


@pytest.mark.parametrize(
    ("material", "factor"),
    [
        (soil(), 1.25),
        (soil(40, 0, cohesion_gradient=2, cohesion_datum="ground"), 1.4),
        ({"unit_weight": 20, "power_curve": {"a": 1.5, "b": 0.8, "c": 2}}, 1.25),
        ({"unit_weight": 20, "envelope": [[0, 4], [50, 40], [300, 130]]}, 1.25),
        (
            soil(
                anisotropy={"cohesion": 20, "friction_angle": 35}, roots={"cohesion": 5, "depth": 2}
            ),
            1.25,
        ),
    ],
)
def test_one_partial_factor_on_all_strength_divides_the_answer_by_it(material, factor):
    section = slope(material, water=TABLE)
    assert case(section, **EUROCODE).result.fos == pytest.approx(fos(section) / factor, rel=1e-4)


def test_a_variable_load_is_factored_where_it_harms_and_absent_where_it_helps():
    def loaded(start, end, pressure):
        return slope(surcharges=[{"from": start, "to": end, "pressure": pressure}])

    on_crest, on_toe = (case(loaded(*own, 20), load_factor=1.3) for own in ((30, 40), (6, 14)))
    assert on_crest.result.fos == pytest.approx(fos(loaded(30, 40, 26)))
    assert on_toe.result.fos == pytest.approx(fos(slope()), rel=1e-4)


def test_the_least_margin_governs_and_not_the_lowest_factor():
    found = cases(slope(), {"kh": 0.1, "required": 1.0}, {"required": 3})
    assert found.cases[0].result.fos < found.cases[1].result.fos
    assert found.governing == 1
    assert found.cases[1].margin == pytest.approx(fos(slope()) / 3 - 1)


def test_each_case_has_a_search_of_its_own():
    how = {"search": "circular"}
    dry, clay = cases(
        slope(soil(undrained_strength=30)), {}, {"strength": "undrained"}, how=how
    ).cases
    assert clay.result.surface.depth > 2 * dry.result.surface.depth
    assert clay.result.fos == pytest.approx(fos(slope(soil(30, 0)), **how), rel=3e-3)


def test_three_stages_from_a_full_pool_as_in_the_usace_manual():
    data, how = problem("usace-2003-appendix-g-drawdown")["section"], {"search": "circular"}
    fall = data["water"]["line"][0][1] - data["drawdown_to"][0][1]
    (found,) = cases({**data, "drawdown_to": None}, {"drawdown": fall}, how=how).cases
    assert found.result.fos == pytest.approx(fos(data, **how), rel=3e-3)
    assert "three-stage" in found.warnings[0]


def test_effective_stress_from_a_full_pool_as_morgenstern_did():
    data, how = problem("morgenstern-1963-half-drawdown")["section"], {"search": "circular"}
    full = {**data, "water": {"line": [[0, 100], [373, 100]]}}
    (found,) = cases(full, {"drawdown": 50}, how=how).cases
    assert found.result.fos == pytest.approx(fos(data, **how), rel=3e-3)


def test_soil_with_no_envelope_is_never_taken_to_drain_as_the_pool_falls():
    full = slope(water=POOL)
    found = case(full, drawdown="full")
    assert found.result.fos == pytest.approx(
        fos(slope(water={"line": [[-20, 0], [10, 0], [22, 6], [60, 6]]})), rel=1e-3
    )
    assert found.warnings == ("By the effective-stress method.",)
    asked = cases(full, {}, {"drawdown": 2, "drawdown_method": "three_stage"})
    assert "undrained envelope" in asked.cases[1].status
    assert "might govern: case 1" in asked.warnings[0]


def test_a_surcharge_pool_rises_to_its_new_shore_and_no_further():
    line = np.array(case(slope(water=POOL), pool_rise=1).section.water.line).T
    assert np.interp([0, 23.9, 24.1, 50], *line) == pytest.approx([7, 7, 6, 6])


def test_cases_that_do_not_apply_and_cases_that_cannot_be_checked():
    found = study_result("load_cases", slope())
    statuses = {own.case.name: own.status for own in found.cases}
    assert statuses["Rapid drawdown"].startswith("does not apply")
    assert statuses["End of construction"] == "no soil here has an undrained strength"
    assert found.warnings == ("Not checked, and so it might govern: End of construction.",)
    assert {own.case.name: own.case.required for own in found.cases}["Surcharge pool"] == 1.4


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"name": "Rapid drawdown"}, "no lower level"),
        ({"drawdown_method": "three_stage"}, "no lower level"),
        ({"name": "Seismic"}, "no coefficient"),
        ({"name": "Wet"}, "water"),
        ({"name": "Base"}, "taken"),
        ({"water": "dry", "drawdown": 2}, "no pool"),
        ({"water": "wet", "water_rise": 2}, "Keep one"),
        ({"friction_factor": 0.8}, "friction_factor"),
    ],
)
def test_impossible_cases(own, words):
    with pytest.raises(InputError, match=words):
        LoadCase.from_dict({"name": "A", "required": 1.3, **own})


def test_metres_become_feet_for_an_imperial_section():
    own = LoadCase("A", 1, water_rise=0.3048, drawdown="full")
    changed = in_units(Studies(("load_cases",), load_cases=(own,), stretch=3.048), "imperial")
    assert (changed.load_cases[0].water_rise, changed.stretch) == pytest.approx((1, 10))
    assert changed.load_cases[0].drawdown == "full"


DAM = [[-40, 0], [0, 0], [25, 10], [31, 10], [51, 0], [80, 0]]


def test_a_pool_that_would_spill_is_not_checked():
    dam = slope(ground=DAM, water={"line": [[-40, 9.2], [23, 9.2], [51, 0], [80, 0]]})
    found = cases(dam, {"pool_rise": 0.5}, {"pool_rise": 1}, how={"search": "circular"})
    assert level_at(found.cases[0].section.water.line, 60) == 0
    assert "would spill" in found.cases[1].status
    assert "might govern: case 1" in found.warnings[0]


@pytest.mark.parametrize("own", [{"pool_rise": 3}, {"kh": 0.1}])
def test_a_soil_whose_own_line_is_the_sections_behaves_alike(own):
    how = {"search": "circular"}
    shared, apart = (cases(slope(m, water=POOL), own, how=how) for m in (soil(), soil(water=POOL)))
    assert apart.cases[0].result.fos == pytest.approx(shared.cases[0].result.fos, rel=3e-3)


def test_a_factored_case_with_no_answer_is_not_passed_on_its_unloaded_factor():
    section = Section.from_dict(
        {
            "ground": [[0, 0], [20, 0], [40, 10], [70, 10]],
            "materials": {"soil": {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}},
            "layers": [{"material": "soil"}],
            "surcharges": [{"from": 41, "to": 50, "pressure": 20}],
        }
    )

    def unsolved_when_factored(step, questions):
        (question,) = questions
        if question.model.section.surcharges[0].pressures[0] > 20:
            return [Result(question.search.analysis, Status.NO_ROOT.note)]
        return step.answer(questions)

    analysis = Analysis("bishop", search="circular")
    context = StudyContext(
        section, SlipSearch(analysis), solve(section, analysis), runner=unsolved_when_factored
    )
    options = Studies(("load_cases",), load_cases=(LoadCase("Factored", 1.0, load_factor=1.3),))
    found = run_studies(context, options)["load_cases"]
    (case,) = found.cases
    assert (case.status.code, case.margin, case.is_unchecked) == ("no_root", None, True)
    assert [note.code for note in found.warnings] == ["unchecked_cases"]
