"""Hand checks against closed forms, published figures and invariants."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from slopes import CIRCLE, culmann_number, moved, rough_slopes, run, slope, soil, tan

from slopescreen.solver import Section
from slopescreen.solver.studies.hand_checks.checks import run_checks
from slopescreen.solver.studies.hand_checks.formulas.culmann import (
    PlanarFace,
    critical_plane,
    plane_fos,
)
from slopescreen.solver.studies.hand_checks.formulas.infinite_slope import (
    emerging_seepage_ru,
    infinite_slope,
    parallel_seepage_ru,
)
from slopescreen.solver.studies.hand_checks.formulas.moments import moment_fos
from slopescreen.solver.studies.hand_checks.formulas.wedge import Wedge, thrust, wedge_fos
from slopescreen.tools.cases import problem

INFINITE, WEDGE, MOMENTS, FRICTION, CULMANN, TAYLOR, BISHOP, JANBU, GRADIENT = range(9)
CHARTS = (TAYLOR, BISHOP, JANBU, GRADIENT)
STEEP = {"ground": [[-30, 0], [0, 0], [5, 10], [40, 10]]}
LOADS = {
    "seismic": {"kh": 0.12, "kv": 0.04},
    "surcharges": [{"from": 30, "to": 60, "pressure": 25}],
    "line_loads": [{"x": 33, "force": 60, "angle": -15}],
    "tension_crack": {"depth": 2, "water_fill": 1},
    "water": {"line": [[-20, 4], [60, 4]]},
}


def case(name):
    return problem(name)["section"]


def checked(section, method="bishop", surface=None, **more):
    result = run(section, method, surface, **more)
    return result.fos, run_checks(Section.from_dict(section), result)


def test_infinite_slope_in_sand_has_favarettis_three_forms():
    def factor(ru):
        return infinite_slope(15, 2, 20, 0, 30, ru)

    assert factor(0) == pytest.approx(tan(30) / tan(15))
    assert factor(parallel_seepage_ru(15, 20, 10)) == pytest.approx(tan(30) / tan(15) / 2)
    assert factor(emerging_seepage_ru(15, 20, 10)) == pytest.approx(tan(30) / tan(30))
    assert emerging_seepage_ru(15, 20, 10, 15) == pytest.approx(parallel_seepage_ru(15, 20, 10))


def test_infinite_slope_yields_at_the_classic_coefficient_and_never_goes_negative():
    assert infinite_slope(20, 2, 20, 0, 35, kh=tan(35 - 20)) == pytest.approx(1)
    assert infinite_slope(50, 2, 20, 0, 35, 0.5) == 0


def test_soil_on_rock_is_an_infinite_slope_and_no_chart_applies():
    ground = [[0, 0], [200, 100]]
    section = slope(soil(4, 32), ground=ground, base=[[0, -2], [200, 98]])
    section["water"] = {"line": [[0, -1], [200, 99]], "kind": "phreatic"}
    searched, checks = checked(section, search="composite")
    exact = (4 + (20 * 2 - 9.81) * 0.8 * tan(32)) / (20 * 2 * 0.4)
    assert checks[INFINITE].fos == pytest.approx(exact, rel=1e-3)
    assert exact <= searched
    assert all("guides the slip" in checks[index].status for index in CHARTS)


def test_culmanns_plane_is_the_least_of_all_planes():
    random = np.random.RandomState(1)
    for angle, cohesion, friction in random.uniform([45, 5, 0], [90, 50, 40], (20, 3)):
        fos, plane = critical_plane(PlanarFace(10, angle, 20, cohesion, friction))
        developed = math.degrees(math.atan(tan(friction) / fos))
        assert cohesion / (fos * 200) == pytest.approx(culmann_number(angle, developed), rel=1e-4)
        assert plane == pytest.approx((angle + developed) / 2, abs=0.05)
    assert culmann_number(90, 0) == pytest.approx(1 / 4)


def test_bakers_plane():
    plane = {"polyline": [[0, 0], [8.5, 10]]}
    _, checks = checked(case("baker-2001-planar"), "janbu", plane)
    assert [checks[WEDGE].fos, checks[CULMANN].fos] == pytest.approx([1.352] * 2, abs=1e-3)


def test_priests_plane_with_water_in_the_crack():
    plane = {"polyline": [[0, 0], [51.962, 30]]}
    _, checks = checked(case("priest-1993-planar-crack"), "janbu", plane)
    assert checks[WEDGE].fos == pytest.approx(1.049, abs=1e-3)


def test_a_loaded_plane_agrees_with_the_slices():
    section = slope(soil(25, 30, ru=0.1), **STEEP, seismic=LOADS["seismic"])
    section["surcharges"] = [{"from": 5, "to": 40, "pressure": 25}]
    section["tension_crack"] = LOADS["tension_crack"]
    sliced, checks = checked(section, "janbu", search="planar")
    assert checks[CULMANN].fos == pytest.approx(sliced, rel=2e-3)
    face = PlanarFace(10, math.degrees(math.atan(2)), 20, 25, 30, 0.1, 25, 0.12, 0.04, 2, 9.81 * 2)
    on_plane = run(section, "janbu", {"polyline": [[0, 0], [10 / tan(35), 10]]}).fos
    assert plane_fos(face, 35) == pytest.approx(on_plane, rel=1e-6)


@pytest.mark.parametrize("sign", [1, -1], ids=["active", "passive"])
def test_a_wedge_gives_rankines_thrust(sign):
    angle, root = 45 + sign * 15, tan(45 - sign * 15)
    wedge = Wedge(
        20 * 6**2 / 2 / tan(angle), sign * angle, 6 / math.sin(math.radians(angle)), 5, 30
    )
    assert thrust(wedge, 1) == pytest.approx(sign * 20 * 6**2 / 2 * root**2 - 2 * 5 * 6 * root)


def test_one_wedge_of_sand_and_one_that_nothing_drives():
    assert wedge_fos([Wedge(100, 20, 5, 0, 35)]) == pytest.approx(tan(35) / tan(20))
    assert math.isnan(wedge_fos([Wedge(100, -5, 5, 10, 35)]))


def test_three_wedges_equal_janbus_slices_under_every_load():
    surface = {"polyline": [[4, 0], [10, -3], [28, -2], [38, 10]]}
    sliced, checks = checked(slope(**LOADS), "janbu", surface)
    assert checks[WEDGE].fos == pytest.approx(sliced, rel=1e-3)


def test_the_moments_of_usace_figure_8_8():
    arcs = [(600, 14), (400, 16.5), (500, 69)]
    forces = [(444 * 120, 33), (456 * 100, 23), (564 * 105, 0), (336 * 62.4, -19)]
    assert moment_fos(60, arcs, forces) == pytest.approx(1.23, abs=0.005)


def test_the_deep_circle_of_usace_figure_8_4():
    _, checks = checked(case("usace-2003-example-e10"), surface={"circle": [48.4, 28, 48]})
    assert checks[JANBU].fos == pytest.approx(1.27, rel=0.01)
    assert checks[MOMENTS].fos == pytest.approx(1.241, rel=0.01)  # by Slide2


def test_the_shallow_circle_of_usace_figure_8_4_is_weaker_than_the_manual_says():
    """It gives 1.14. Buoyant weight below the pond is a second way to the same circle's factor."""
    section, circle = case("usace-2003-example-e10"), {"circle": [48.4, 25.6, 33.6]}
    _, checks = checked(section, surface=circle)
    del section["water"]
    section["materials"]["buoyant"] = soil(400, 0, 100 - 62.4)
    section["layers"].insert(2, {"material": "buoyant", "top": [[-10, 0], [100, 0]]})
    assert checks[MOMENTS].fos == pytest.approx(run(section, surface=circle).fos, rel=1e-3)
    assert checks[MOMENTS].fos < 0.95 * 1.14


@pytest.mark.parametrize("load", LOADS)
def test_moments_take_each_load_as_the_slices_do(load):
    section = slope(soil(40, 0), **{load: LOADS[load]})
    sliced, checks = checked(section, slices=400)
    assert checks[MOMENTS].fos == pytest.approx(sliced, rel=2e-4)
    refused = CHARTS if load in ("seismic", "line_loads") else (TAYLOR, BISHOP, GRADIENT)
    assert all(checks[index].fos is None for index in refused)


def test_a_pond_against_a_vertical_face():
    section = slope(soil(50, 0), ground=[[-30, 0], [0, 0], [0, 10], [40, 10]], water=LOADS["water"])
    searched, checks = checked(section, search="circular")
    assert [checks[MOMENTS].fos, checks[JANBU].fos] == pytest.approx([searched] * 2, rel=3e-3)
    assert "Hw = 4 m" in checks[JANBU].working


@pytest.mark.parametrize(("name", "spencer"), [("dry", 2.073), ("ru", 1.761)])
def test_the_friction_circle_is_a_close_lower_bound(name, spencer):
    _, checks = checked(case(f"fredlund-krahn-1977-{name}"), surface={"circle": [120, 90, 80]})
    assert 0.95 * spencer < checks[FRICTION].fos < spencer


def test_the_friction_circle_becomes_the_moment_method():
    nearly, exactly = (checked(slope(soil(40, friction)))[1] for friction in (1e-4, 0))
    assert nearly[FRICTION].fos == pytest.approx(exactly[MOMENTS].fos, rel=1e-4)


def test_the_charts_give_the_published_factor_of_a_submerged_slope():
    _, checks = checked(case("duncan-wright-2005-submerged"), search="circular")
    assert [checks[index].fos for index in CHARTS[:3]] == pytest.approx([1.6] * 3, rel=0.02)


@pytest.mark.parametrize(
    ("material", "more", "index"),
    [
        (soil(ru=0.3), {}, BISHOP),
        (soil(), {"water": {"line": [[-20, 0], [10, 0], [22, 6], [60, 6]]}}, JANBU),
        (soil(), {"water": LOADS["water"]}, JANBU),
        (soil(10, 0, cohesion_gradient=3, cohesion_datum=10), {}, GRADIENT),
    ],
)
def test_a_chart_recovers_the_search_on_its_own_kind_of_slope(material, more, index):
    searched, checks = checked(slope(material, **more), search="circular")
    assert checks[index].fos == pytest.approx(searched, rel=0.01)


@pytest.mark.parametrize(
    ("section", "more", "reason"),
    [
        (slope(piles=[{"head": [21, 5], "tip": [21, -9], "shear": 30}]), {}, "a pile"),
        (slope({"unit_weight": 20, "power_curve": {"a": 2, "b": 0.7}}), {}, "curved"),
        (slope(water=LOADS["water"], drawdown_to=[[-20, 0], [60, 0]]), {}, "drawdown"),
        (slope(), {"find": "yield_coefficient"}, "yield"),
        (slope(), {"surface": {"circle": [18, 80, 5]}}, "no slip"),
    ],
)
def test_what_no_method_can_take_is_refused_by_all(section, more, reason):
    _, checks = checked(section, **more)
    assert len(checks) == 9
    assert all(own.fos is None and own.status.startswith("does not apply: ") for own in checks)
    assert all(reason in own.status for own in checks if "friction" not in own.status)


def test_feet_and_pounds_change_only_the_words():
    metric = slope(soil(10, 30, ru=0.2))
    foot, pound = 0.3048, 0.0044482216
    imperial = moved(metric, lambda x, z: (x / foot, z / foot)) | {"units": "imperial"}
    imperial["materials"] = {"soil": soil(10 * foot**2 / pound, 30, 20 * foot**3 / pound, ru=0.2)}
    circle = {"circle": [value / foot for value in CIRCLE["circle"]]}
    first, second = checked(metric)[1], checked(imperial, surface=circle)[1]
    assert [own.fos for own in second] == pytest.approx([own.fos for own in first], rel=1e-3)
    assert "H = 32.8 ft at 26.6°" in second[BISHOP].working


@settings(max_examples=12)
@given(rough_slopes())
def test_mirroring_and_shifting_change_nothing(section):
    def place(x, z):
        return 500 - x, z + 300

    first = checked(section)[1]
    second = checked(moved(section, place), surface=moved(CIRCLE, place))[1]
    for mine, theirs in zip(first, second):
        assert replace(mine, fos=None) == replace(theirs, fos=None)
        assert mine.fos == pytest.approx(theirs.fos, rel=1e-5)
        assert (mine.status == "ok") == bool(mine.fos and mine.working)
