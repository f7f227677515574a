"""Supports and Hoek-Brown rock against hand calculations. tests/cases has the published ones."""

import math
from dataclasses import replace

import numpy as np
import pytest

from slopescreen.solver import Analysis, HoekBrown, InputError, Section, Studies, Surface, solve
from slopescreen.solver.supports.pile_rows import ito_matsui
from slopescreen.tools.cases import problem

# A 6 m vertical cut, and a plane at 45° from its toe.
CUT = {
    "ground": [[-6, 0], [0, 0], [0, 6], [20, 6]],
    "materials": {"soil": {"unit_weight": 20, "cohesion": 20, "friction_angle": 0}},
    "layers": [{"material": "soil"}],
}
PLANE = Analysis("janbu", surface=Surface(polyline=((0, 0), (6, 6))))
NAIL = {"head": [0, 2], "tip": [10, 2], "spacing": 2, "bond_per_length": 15}


def pull_on_plane(**more):
    """The level, passive force that the factor implies: F W sin 45° = c L + T cos 45°."""
    fos = solve(Section.from_dict({**CUT, **more}), PLANE).fos
    return fos * 360 - 20 * 6 * 2


@pytest.mark.parametrize(
    ("bar", "plate", "force"), [(500, 40, 40 + 15 * 2), (500, 500, 15 * 8), (50, 500, 50)]
)
def test_a_nail_carries_the_least_of_plate_bond_and_bar(bar, plate, force):
    nail = {**NAIL, "tensile_capacity": bar, "plate_capacity": plate}
    assert pull_on_plane(nails=[nail]) == pytest.approx(force / 2, rel=1e-3)


@pytest.mark.parametrize(("water", "stress"), [(None, 80), ({"line": [[-6, 9], [20, 9]]}, 40.76)])
def test_a_geosynthetic_pulls_out_under_the_effective_overburden(water, stress):
    sheet = {"from": [3, 2], "to": [0.5, 2], "tensile_capacity": 900}
    sheet |= {"interface_friction_angle": 30, "interface_adhesion": 2}
    fos = [
        solve(Section.from_dict({**CUT, "water": water, "geosynthetics": sheets}), PLANE).fos
        for sheets in ([], [sheet])
    ]
    behind = 1 * 2 * (2 + stress * math.tan(math.radians(30)))
    assert fos[1] / fos[0] == pytest.approx(1 + behind / 240, rel=1e-3)


def test_piles_in_clay_carry_ito_and_matsuis_pressure_for_no_friction():
    spacing, gap, depth = 3.0, 2.0, 3.0
    squeeze = 3 * math.log(spacing / gap) + (spacing - gap) / gap * math.tan(math.pi / 8)
    force = 20 * (spacing * squeeze - 2 * (spacing - gap)) * depth + 20 * depth**2 / 2
    row = {"head": [3, 6], "tip": [3, -5], "diameter": 1, "spacing": spacing}
    assert pull_on_plane(pile_rows=[row]) == pytest.approx(force / spacing, rel=1e-3)
    assert pull_on_plane(pile_rows=[{**row, "shear_capacity": 60}]) == pytest.approx(20, rel=1e-3)


def test_piles_of_no_width_carry_nothing_and_piles_that_touch_are_refused():
    assert ito_matsui(10.0, 0.5, 100.0, 3.0, 3.0) == pytest.approx(0, abs=1e-9)
    row = {"head": [3, 6], "tip": [3, -5], "diameter": 1, "spacing": 1}
    with pytest.raises(InputError, match=r"pile_rows\[0\].spacing"):
        Section.from_dict({**CUT, "pile_rows": [row]})


@pytest.mark.parametrize("seed", range(10))
def test_the_hoek_brown_envelope_touches_the_mohr_circles_at_failure(seed):
    gsi, mi, disturbance, minor = np.random.default_rng(seed).uniform(
        [5, 2, 0, 1], [100, 33, 1, 2000]
    )
    mb = mi * math.exp((gsi - 100) / (28 - 14 * disturbance))
    s = math.exp((gsi - 100) / (9 - 3 * disturbance))
    a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
    radius = 30000 * (mb * minor / 30000 + s) ** a / 2
    rock = HoekBrown(30000, gsi, mi, disturbance)
    normal = minor + radius * np.linspace(1e-4, 1, 2000)
    distance = [math.hypot(n - minor - radius, rock.shear_strength(n)) for n in normal]
    assert min(distance) == pytest.approx(radius, rel=1e-5)


def mirrored(data):
    if isinstance(data, dict):
        return {key: mirrored(value) for key, value in data.items()}
    if isinstance(data, list) and isinstance(data[0], list):
        return [mirrored(point) for point in data[::-1]]
    if isinstance(data, list):
        return [*map(mirrored, data)] if isinstance(data[0], dict) else [-data[0], *data[1:]]
    return data


@pytest.mark.parametrize(
    "case",
    [
        "nails-snailz-fourteen-rows",
        "geosynthetics-leshchinsky-han-2004-baseline",
        "piles-cai-ugai-2000-spacing-4",
    ],
)
def test_mirroring_changes_nothing(case):
    data = problem(case)
    first, second = (
        solve(Section.from_dict(section), Analysis.from_dict(analysis)).fos
        for section, analysis in (
            (data["section"], data["checks"][0]["analysis"]),
            (mirrored(data["section"]), mirrored(data["checks"][0]["analysis"])),
        )
    )
    assert first == pytest.approx(second, rel=2e-3)


@pytest.mark.parametrize(
    "case", ["geosynthetics-leshchinsky-han-2004-baseline", "piles-cai-ugai-2000-spacing-4"]
)
def test_a_reliability_study_counts_the_supports(case):
    data = problem(case)
    analysis = Analysis.from_dict(data["checks"][0]["analysis"])
    for soil in data["section"]["materials"].values():
        soil["deviations"] = {"friction_angle": 0.01, "unit_weight": 0.01}
    result = solve(
        Section.from_dict(data["section"]), replace(analysis, studies=Studies(("reliability",)))
    )
    assert result.studies["reliability"].sampled.mean == pytest.approx(result.fos, rel=0.01)


def test_walls_and_unlimited_piles_say_what_is_not_checked():
    wall = {"material": "soil", "polygon": [[0, 0], [1, 0], [1, 6], [0, 6]], "wall": True}
    row = {"head": [3, 6], "tip": [3, -5], "diameter": 1, "spacing": 3}
    nail = {**NAIL, "head": [-3, 2], "tensile_capacity": 9, "plate_capacity": 9}
    section = Section.from_dict({**CUT, "zones": [wall], "pile_rows": [row], "nails": [nail]})
    codes = {note.code for note in solve(section, PLANE).warnings}
    assert {"wall_overall_only", "pile_capacity", "head_in_air", "idle_anchor"} <= codes
