import pytest
from slopes import fos, mirrored, run, slope, soil

from slopescreen.solver import InputError
from slopescreen.tools.cases import problem

FULL, LOW = {"line": [[-20, 9], [60, 9]]}, [[-20, 2], [60, 2]]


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
