"""Storms, against stored outputs of TRIGRS and against invariants."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slopescreen.solver import (
    Analysis,
    InputError,
    LoadCase,
    Rain,
    Section,
    Studies,
    Surface,
    solve,
)
from slopescreen.solver.conversion import section_in
from slopescreen.solver.search.target import Target
from slopescreen.solver.section_file import dumps, loads
from slopescreen.solver.solving import search_sections
from slopescreen.solver.studies.critical_rain import return_period
from slopescreen.solver.water.response import head, moments, tabled_head

# Slope, base, table, c, φ, D₀, K and I₀
MINOR_CREEK = 15, None, 2, 4, 18, 1e-6, 5e-8, 5e-9
TUTORIAL = 16.7, 2, 1.5, 3.5, 35, 6e-6, 1e-7, 2e-8
CIRCLES = Analysis("bishop", search="circular")


def infinite_slope(case, hours, seconds, depth):
    angle, base, table, c, phi, diffusivity, conductivity, flux = case
    rise = np.tan(np.radians(angle))

    def line(below, *x):
        return [[at, at * rise - below] for at in x or (0, 20_000)]

    soil = {"unit_weight": 22, "cohesion": c, "friction_angle": phi}
    given = {
        "ground": line(0),
        "materials": {"soil": {**soil, "conductivity": conductivity, "diffusivity": diffusivity}},
        "layers": [{"material": "soil"}],
        "water_unit_weight": 9.8,
        "water": {"line": line(table), "kind": "phreatic"},
        "base": base and line(base),
        "rain": {"storm": [[hours, 5]], "time_h": seconds / 3600, "antecedent": flux * 8.64e7},
    }
    surface = Surface(polyline=line(0, 10) + line(depth, 20, 19_980) + line(0, 19_990))
    section, (analysis,) = loads(dumps(Section.from_dict(given), [Analysis("janbu", surface)]))
    return solve(section, analysis)


@pytest.mark.parametrize(
    ("case", "hours", "seconds", "depth", "pressure_head", "fos"),
    [
        (MINOR_CREEK, 2016, 0, 6, 3.3321, 1.0123),
        (MINOR_CREEK, 2016, 7_257_600, 1.9207, 1.5262, 1.1312),
        (MINOR_CREEK, 2016, 7_257_600, 3.1205, 1.8965, 1.0938),
        (MINOR_CREEK, 2016, 7_257_600, 6, 3.5523, 0.9911),
        (TUTORIAL, 60, 172_800, 1, 0.1230, 2.7725),
        (TUTORIAL, 60, 172_800, 2, 0.6154, 2.2742),
        (TUTORIAL, 60, 216_000, 2, 0.7441, 2.2013),
    ],
)
def test_stored_outputs_of_trigrs(case, hours, seconds, depth, pressure_head, fos):
    result = infinite_slope(case, hours, seconds, depth)
    assert np.median(result.slices.pore_pressure) / 9.8 == pytest.approx(pressure_head, rel=0.002)
    assert result.fos == pytest.approx(fos, rel=0.002)


def cutting(rain=None, **changes):
    ground = [[0, 0], [15, 0], [29, 8], [50, 9]]
    soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30, "conductivity": 1e-5}
    given = {
        "ground": ground,
        "materials": {"soil": soil},
        "layers": [{"material": "soil"}],
        "water": {"line": [[x, z - 1.5] for x, z in ground]},
        "rain": rain,
    }
    return Section.from_dict({**given, **changes})


storms = st.lists(st.tuples(st.floats(0.5, 30), st.floats(0, 1)), min_size=1, max_size=4).map(tuple)


@given(storms, st.floats(0.3, 20), st.floats(0.01, 10))
def test_a_closed_column_keeps_all_that_soaks_in(pulses, base, diffusivity):
    depth, late = np.linspace(0, base, 5), 120 + 3 * base**2 / diffusivity
    soaked = sum(hours * rate for hours, rate in pulses)
    assert head(pulses, diffusivity, depth, base, late) == pytest.approx(
        soaked * diffusivity / base, rel=1e-4, abs=1e-6
    )


@given(storms, st.floats(0.5, 20), st.floats(0, 1))
def test_the_table_that_guides_a_search_is_near_the_highest_head(pulses, base, share):
    depth = np.array([base * share])
    highest = head(pulses, 1.8, depth, base, moments(pulses)).max()
    assert tabled_head(pulses, 1.8, depth, base, None) == pytest.approx(highest, rel=0.02, abs=1e-6)


def test_the_worst_moment_is_the_lowest_of_all_and_may_follow_the_rain():
    rain = Rain(((2, 30),))
    worst = solve(cutting(rain), CIRCLES)
    timed = [
        solve(cutting(replace(rain, time_h=t)), CIRCLES).fos for t in (0, 1, 2, 2.5, 3, 4, 8, 50)
    ]
    assert timed[0] == pytest.approx(solve(cutting(), CIRCLES).fos, rel=1e-3)
    assert worst.fos == pytest.approx(min(timed), rel=0.005) and worst.fos < 0.95 * timed[0]
    assert worst.storm.worst > 2 and worst.to_dict()["time_h"] == worst.storm.worst
    assert solve(cutting(rain), worst.again).fos == pytest.approx(worst.fos, rel=1e-6)


def test_no_storm_is_worse_than_water_at_the_ground_and_run_off_does_nothing():
    flooded = solve(cutting(water={"line": cutting().ground}), CIRCLES).fos
    assert solve(cutting(Rain(((2000, 36),))), CIRCLES).fos == pytest.approx(flooded, rel=0.003)
    at_k, over_k = (solve(cutting(Rain(((1, rate),))), CIRCLES).fos for rate in (36, 500))
    assert at_k == pytest.approx(over_k)


def test_feet_and_a_batch_give_the_same_factor():
    section = cutting(Rain(((6, 8), (3, 0), (1, 30))), base=-3)
    alone = solve(section, CIRCLES).fos
    assert solve(section_in(section, "imperial"), CIRCLES).fos == pytest.approx(alone, rel=2e-3)
    batch = search_sections([(section, CIRCLES, [Target()])] * 2)
    assert [found.fos for (found,) in batch] == pytest.approx([alone] * 2, rel=2e-3)


@pytest.mark.parametrize("changes", [{}, {"base": [[0, -2.5], [15, -2.5], [29, 5.5], [50, 6.5]]}])
def test_a_critical_storm_fed_back_gives_one(changes):
    table = [(t, h, 4 * h**0.5 * (1 + np.log(t))) for t in (2, 20, 200) for h in (1, 6, 48)]
    studies = Studies(("critical_rain",), rain_table=table)
    search = Analysis("bishop", search="auto")
    found = solve(cutting(**changes), replace(search, studies=studies)).studies["critical_rain"]
    failing = [each for each in found.thresholds if each.depth]
    assert failing and found.thresholds[found.governing].years == min(
        t.years or 1e9 for t in failing
    )
    for each in failing:
        rain = Rain(((each.hours, each.depth / each.hours),))
        assert solve(cutting(rain, **changes), search).fos == pytest.approx(1, abs=0.01)


def test_return_periods_are_linear_in_their_logarithm():
    table = (10.0, 1.0, 20.0), (1000.0, 1.0, 40.0)
    assert [return_period(table, 1, mm) for mm in (5, 30, 41)] == [10, 100, None]


def test_a_storm_as_a_load_case():
    cases = LoadCase("Dry", 1.5, water="dry"), LoadCase("Storm", 1.1, rain=60, rain_hours=2)
    found = solve(cutting(), replace(CIRCLES, studies=Studies(("load_cases",), load_cases=cases)))
    expected = solve(cutting(Rain(((2, 30),))), CIRCLES).fos
    assert found.studies["load_cases"].cases[1].result.fos == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rain": {"storm": [[1, -5]]}}, "rain is negative"),
        ({"rain": {"storm": [[5, 1], [-2, 1]]}}, "cannot last -2 hours"),
        ({"rain": {"storm": []}}, "empty"),
        (
            {"materials": {"soil": {"unit_weight": 19, "cohesion": 5, "friction_angle": 30}}},
            "no conductivity",
        ),
    ],
)
def test_bad_rain_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        solve(cutting(**{"rain": {"storm": [[1, 5]]}, **changes}), CIRCLES)
