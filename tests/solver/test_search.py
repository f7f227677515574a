import numpy as np
import pytest
from hypothesis import given, settings
from slopes import between, fos, mirrored, rough_slopes, run, slope, soil, tan

from slopescreen.solver import Analysis, Section, solve

DEEP = {"min_depth": 1}


def search(section, method="bishop", kind="composite", **limits):
    return run(section, method, search=kind, limits=limits)


def on_rock(depth, ground, material):
    section = slope(ground=ground, materials={"soil": material, "rock": {"impenetrable": True}})
    section["layers"].append({"material": "rock", "top": [[x, z - depth] for x, z in ground]})
    return section


@settings(max_examples=12)
@given(rough_slopes())
def test_the_minimum_survives_mirroring_and_solves_again(section):
    found = search(section, **DEEP)
    image = search(mirrored(section), **DEEP)
    assert image.fos == pytest.approx(found.fos, rel=2e-3)
    again = solve(Section.from_dict(section), Analysis("bishop", surface=found.surface.given))
    assert again.fos == pytest.approx(found.fos, rel=1e-6)


@settings(max_examples=6)
@given(rough_slopes(loaded=False))
def test_no_circle_of_a_grid_is_lower(section):
    grid = [(x, z, z - low) for x in (8, 13, 18) for z in (14, 22, 34) for low in (-4, -1, 1)]
    factors = [run(section, surface={"circle": circle}).fos for circle in grid]
    assert search(section).fos <= 1.001 * min(filter(None, factors))


@given(between(25, 42))
@settings(max_examples=5)
def test_clean_sand_fails_as_a_skin(friction):
    assert search(slope(soil(0, friction))).fos == pytest.approx(tan(friction) / 0.5, rel=1e-3)


def test_vertical_cut_in_clay_has_taylors_stability_number():
    section = slope(soil(30, 0), ground=[[-15, 0], [0, 0], [0, 5], [20, 5]])
    assert search(section, kind="circular").fos == pytest.approx(3.83 * 30 / (20 * 5), rel=3e-3)


def test_thin_soil_on_rock_slides_along_the_rock():
    result = search(on_rock(2, [[0, 0], [600, 300]], soil(5, 30)), "janbu", **DEEP)
    assert result.fos == pytest.approx((5 + 40 * 0.8 * tan(30)) / (40 * 0.4), rel=0.01)
    assert result.surface.depth == pytest.approx(2)
    assert result.surface.given.composite


def test_whole_circles_stay_above_the_rock():
    section = on_rock(2, [[0, 0], [100, 50]], soil(5, 30))
    whole = search(section, kind="circular")
    assert whole.surface.given.circle
    assert whole.fos > search(section).fos


def test_a_small_cut_in_a_long_slope_is_found():
    cut = [[400, 40], [400.8, 42.5]]
    long = slope(soil(4, 30), ground=[[0, 0], *cut, [1000, 102.42]])
    close_up = slope(soil(4, 30), ground=[[392, 39.2], *cut, [410.8, 43.5]])
    assert search(long).fos == pytest.approx(search(close_up).fos, rel=2e-3)


@pytest.mark.parametrize("sign", [1, -1], ids=["valley", "ridge"])
def test_the_steeper_side_governs(sign):
    ground = [[-70, 10], [-45, 10], [-10, 0], [10, 0], [22, 10], [70, 10]]
    result = search(slope(ground=[[x, sign * z] for x, z in ground]))
    assert result.surface.centre_of_mass > 0
    assert np.sign(result.surface.entry[0] - result.surface.exit[0]) == sign


def test_a_change_of_unit_along_the_section():
    section = slope(ground=[[0, 0], [200, 80]], materials={"soil": soil(), "weak": soil(2, 22)})
    top = [[0, -99], [120, -99], [120, 99], [160, 99], [160, -99], [200, -99]]
    section["layers"].append({"material": "weak", "top": top})
    alone = slope(soil(2, 22), ground=[[120, 48], [160, 64]])
    assert search(section).fos == pytest.approx(search(alone).fos, rel=5e-3)


def test_limits_are_kept_and_named_when_they_decide():
    result = search(slope(soil(0, 35)), min_depth=2)
    assert result.surface.depth == pytest.approx(2, rel=0.01)
    assert "minimum depth" in " ".join(result.warnings)
    result = search(slope(), entry=[45, 50], exit=[-5, 5])
    assert (result.surface.entry[0], result.surface.exit[0]) == pytest.approx((45, 5))
    assert "entry limit" in " ".join(result.warnings)
    points = search(slope(), avoid=[[18, 19]]).surface.points
    assert points[0][0] >= 19 - 1e-6 or points[-1][0] <= 18 + 1e-6


def test_a_slip_may_pass_under_a_boulder_but_not_through_it():
    materials = {"soil": soil(), "boulder": {"impenetrable": True, "unit_weight": 20}}
    boulder = {"material": "boulder", "polygon": [[20, 0], [24, 0], [24, 4], [20, 4]]}
    section = slope(materials=materials, zones=[boulder])
    result = search(section)
    assert "boulder" not in result.slices.material
    assert result.fos > search(slope()).fos
    assert fos(section) == pytest.approx(fos(slope()), rel=1e-4)
    assert "impenetrable" in run(section, surface={"circle": [12, 25, 25]}).status


@pytest.mark.parametrize(
    ("section", "limits", "reason"),
    [
        (slope(ground=[[0, 5], [50, 5]]), {}, "no slope"),
        (on_rock(0.5, [[0, 0], [60, 30]], soil()), DEEP, "thinner than the minimum depth"),
        (slope({"impenetrable": True}), {}, "impenetrable throughout"),
        (slope(), {"entry": [100, 110]}, "none fits"),
        (slope(), {"min_depth": 500}, "no admissible surface"),
    ],
)
def test_no_answer_has_a_reason(section, limits, reason):
    result = search(section, **limits)
    assert reason in result.status
    assert (result.fos, result.surface) == (None, None)


@pytest.mark.parametrize("method", ["bishop", "ordinary", "spencer", "sarma", "corps_2"])
def test_a_slope_with_no_effective_strength_is_the_worst_not_a_gap(method):
    ground = [[0, 0], [10, 0], [16, 10], [40, 10]]
    result = search(slope(soil(0, 30, 18), ground=ground, water={"line": ground}), method, **DEEP)
    if method == "corps_2":  # its steep side forces admit no such surface, which it must say
        assert "may be weaker (roughly 0.0" in " ".join(result.warnings)
    else:
        assert 0 < result.fos < 0.3


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer", "morgenstern_price"])
def test_soil_with_no_strength_at_all_reads_as_the_lowest_factor(method):
    assert search(slope(soil(0, 0)), method).fos == pytest.approx(0.01)
