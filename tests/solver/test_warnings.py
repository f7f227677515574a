import pytest
from slopes import run, slope, soil


@pytest.mark.parametrize(
    ("section", "method", "surface", "words"),
    [
        (slope(soil(40, 15)), "spencer", None, "Tension at the crest"),
        (slope(soil(40, 15)), "bishop", None, "Tension on the base"),
        (slope(soil(40, 15)), "spencer", None, "line of thrust lies outside"),
        (slope(soil(30, 0)), "bishop", {"circle": [20, 10.5, 14]}, "Low m-alpha"),
        (
            slope(anchors=[{"head": [50, 2], "tip": [20, 5], "force": 50, "kind": "active"}]),
            "bishop",
            None,
            "anchors[0] crosses the surface but does not act",
        ),
        (slope(soil(0, 8)), "spencer", None, "side shear is above"),
        (slope(soil(pore_pressure=500)), "bishop", None, "would heave"),
        (slope(water={"line": [[20, 0], [25, 1]]}), "bishop", None, "continued level"),
        (slope(tension_crack={"depth": 30}), "bishop", None, "analysed with no crack"),
        (
            slope(pressure_points=[[20, 0, 5], [25, 0, 5], [22, 2, 0]]),
            "bishop",
            None,
            "extrapolated",
        ),
        (
            slope(ground=[[-20, 0], [10, 0], [19, 5], [20, -4], [21, 6], [30, 10], [60, 10]]),
            "bishop",
            None,
            "separate masses",
        ),
    ],
)
def test_warning(section, method, surface, words):
    result = run(section, method, surface)
    assert result.status == "ok"
    assert words in " ".join(result.warnings)


def test_a_sound_solution_has_no_warning():
    section = slope(soil(5, 30), tension_crack={"depth": 1.5})
    assert run(section, "morgenstern_price").warnings == ()


@pytest.mark.parametrize(
    ("method", "surface", "words"),
    [
        ("bishop", {"circle": [0, 50, 5]}, "does not cut the ground"),
        ("bishop", {"circle": [500, 0, 5]}, "outside the section"),
        ("bishop", {"circle": [30, 30, 60]}, "runs out of the section"),
        ("bishop", {"circle": [20, 3, 8]}, "ends below the ground"),
        ("bishop", {"circle": [45, 14, 6]}, "nothing drives"),
        ("bishop", {"polyline": [[10, 0], [40, 10]]}, "needs a circle"),
        ("spencer", {"polyline": [[10, 0], [35, 5]]}, "ends below the ground"),
        ("spencer", {"polyline": [[10, 0], [20, 0], [20, 3], [40, 10]]}, "vertical step"),
    ],
)
def test_a_surface_with_no_answer_says_why(method, surface, words):
    result = run(slope(), method, surface)
    assert result.fos is None
    assert words in result.status


def test_spencer_gives_no_answer_rather_than_a_spurious_root():
    # The back-scarp is vertical in clay, so any inclined side force makes m_α negative there.
    result = run(slope(soil(30, 0)), "spencer", {"circle": [20, 10, 12]})
    assert result.fos is None
    assert "no convergence" in result.status
    assert "tension crack" in result.warnings[0]


def test_a_polyline_may_end_at_the_foot_of_the_crack():
    section = slope(tension_crack={"depth": 2, "water_fill": 1})
    whole = run(section, "spencer", {"polyline": [[10, 0], [40, 10]]})
    for points in (whole.surface.points, [[10, 0], [34, 8], [34, 10]]):
        assert run(section, "spencer", {"polyline": points}).fos == pytest.approx(whole.fos, 1e-5)


def test_a_deep_crack_says_that_it_hides_shallow_slips():
    result = run(slope(tension_crack={"depth": 8}), search="circular")
    assert "not searched" in " ".join(result.warnings)


def test_bishop_far_from_its_circle_is_checked_against_spencer():
    ground = [[0, 60], [60, 60], [100, 45], [160, 0], [180, 0]]
    section = slope(ground=ground, base=[[x, z - 4] for x, z in ground])
    surface = {"composite": [110, 61, 79]}
    quoted = run(section, "bishop", surface).warnings[0].split("Spencer's method gives ")[1]
    assert float(quoted[:4]) == pytest.approx(run(section, "spencer", surface).fos, abs=0.01)
    barely_cut = run(slope(base=-1), surface={"composite": [18, 24, 26]})
    assert "Spencer" not in " ".join(barely_cut.warnings)


@pytest.mark.parametrize("run_of_face", [0, 3.64, 5.77, 10])
def test_a_rounded_toe_circle_gives_the_same_factor(run_of_face):
    section = slope(ground=[[0, 0], [20, 0], [20 + run_of_face, 10], [60, 10]])
    found = run(section, search="circular")
    x, z, radius = (round(value, 3) for value in found.surface.given.circle)
    for error in (-0.001, 0.001):
        again = run(section, surface={"circle": [x, z, radius + error]})
        assert again.fos == pytest.approx(found.fos, rel=2e-3)


def test_a_polyline_a_hair_off_a_boundary_names_its_soil():
    section = slope(materials={"soil": soil(2, 15), "strong": soil(30, 35)})
    section["layers"].append({"material": "strong", "top": [[10, 0], [40, 10]]})
    rounded = run(section, "spencer", {"polyline": [[10, 0], [20, 3.333], [40, 10]]})
    assert "takes the strength of strong" in rounded.warnings[0]
    exact = run(section, "spencer", {"polyline": [[10, 0], [40, 10]]})
    assert "boundary" not in " ".join(exact.warnings)


def test_the_history_ends_at_the_answer():
    result = run(slope(), "spencer")
    assert len(result.history) > 1
    assert result.history[-1] == result.fos
