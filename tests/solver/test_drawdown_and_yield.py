import math

import pytest
from slopes import fos, mirrored, run, slope, soil, tan

from slopescreen.solver import Earthquake, InputError
from slopescreen.solver.studies.yielding import newmark
from slopescreen.tools.cases import problem

FULL, LOW = {"line": [[-20, 9], [60, 9]]}, [[-20, 2], [60, 2]]
YIELD = {"find": "yield_coefficient"}


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer"])
def test_soil_that_drains_freely_has_the_factor_of_the_lower_level(method):
    drawn = run(slope(water=FULL, drawdown_to=LOW), method)
    assert drawn.fos == pytest.approx(fos(slope(water={"line": LOW}), method), rel=1e-4)
    assert any("drain freely" in warning for warning in drawn.warnings)


def test_an_undrained_envelope_never_raises_the_factor_and_mirrors():
    clay = slope(soil(undrained={"d": 15, "psi": 14}), water=FULL, drawdown_to=LOW)
    found = fos(clay, search="circular")
    assert found < 0.95 * fos(slope(water={"line": LOW}), search="circular")
    image = {**mirrored(clay), "drawdown_to": [[-60, 2], [20, 2]]}
    assert fos(image, search="circular") == pytest.approx(found, rel=1e-6)
    assert fos(clay, "janbu", search="noncircular") < fos(clay, "janbu", search="circular")


def test_effective_stress_gives_morgensterns_half_drawdown():
    case = problem("morgenstern-1963-half-drawdown")
    section, check = case["section"], case["checks"][0]
    (left, _), (right, _) = section["ground"][0], section["ground"][-1]
    levels = [z for _, z in section["water"]["line"]]
    full, half = ([[left, z], [right, z]] for z in (max(levels), min(levels)))
    drawn = {"water": {"line": full}, "drawdown_to": half, "drawdown_method": "effective_stress"}
    found = fos({**section, **drawn}, **check["analysis"])
    assert found == pytest.approx(check["expect"]["fos"], rel=check["tolerance"])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"drawdown_to": LOW}, "no water line"),
        ({"water": {"line": LOW}, "drawdown_to": FULL["line"]}, "not below the water line"),
        ({"water": FULL, "drawdown_to": FULL["line"]}, "not below the water line"),
        ({"water": FULL, "drawdown_method": "effective_stress"}, "no lower level"),
    ],
)
def test_a_drawdown_with_no_lower_level_is_refused(more, words):
    with pytest.raises(InputError, match=words):
        run(slope(**more))


def test_clean_sand_yields_at_the_tangent_of_its_spare_angle():
    found = run(slope(soil(0, 35)), search="circular", **YIELD)
    expected = tan(35 - math.degrees(math.atan(0.5)))
    assert found.yield_coefficient == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("how", [{"search": "circular"}, {}], ids=["search", "given"])
def test_the_coefficient_fed_back_gives_a_factor_of_one(how):
    kh = run(slope(seismic={"kh": 0.9}), **how, **YIELD).yield_coefficient
    assert fos(slope(seismic={"kh": kh}), **how) == pytest.approx(1, abs=0.002)


def test_a_slope_that_fails_at_rest_has_no_coefficient_and_no_displacement():
    found = run(slope(soil(1, 15)), search="circular", earthquake={"pga": 0.3}, **YIELD)
    assert "fails at rest" in found.status
    assert found.fos is found.yield_coefficient is found.displacement is None


def test_jibsons_displacements():
    assert newmark(0.1, Earthquake(0.4)).median_cm == pytest.approx(6.14, abs=0.005)
    assert newmark(0.1, Earthquake(0.4, 7)).median_cm == pytest.approx(7.18, abs=0.005)
    assert newmark(0.4, Earthquake(0.4)).high_cm == 0
    found = run(slope(), earthquake={"pga": 0.8, "magnitude": 8.5}, **YIELD)
    assert found.to_dict()["displacement"]["median_cm"] > 0
    assert "magnitudes of 5.3 to 7.6" in found.warnings[-1]
