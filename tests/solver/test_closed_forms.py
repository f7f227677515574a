"""Each model against a hand calculation: a wedge, an infinite slope or a circular segment."""

import math

import pytest
from hypothesis import given
from slopes import ANY_SURFACE, CIRCLE, between, fos, run, slope, soil, tan

from slopescreen.solver.methods import METHODS

# A plane from the toe of the 2:1 slope to 10 m behind its crest.
PLANE = {"polyline": [[10, 0], [40, 10]]}
LENGTH, ANGLE, AREA = math.hypot(30, 10), math.atan(1 / 3), 50
SIN, COS = math.sin(ANGLE), math.cos(ANGLE)


def wedge(down=0.0, forward=0.0, uplift=0.0, cohesion=10.0, friction=30.0, weight=20.0 * AREA):
    normal = (weight + down) * COS - forward * SIN - uplift
    return (cohesion * LENGTH + normal * tan(friction)) / ((weight + down) * SIN + forward * COS)


@pytest.mark.parametrize("method", ANY_SURFACE)
@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ({}, wedge()),
        ({"seismic": {"kh": 0.2}}, wedge(forward=200)),
        ({"seismic": {"kh": 0.1, "kv": -0.1}}, wedge(forward=100, down=-100)),
        ({"surcharges": [{"from": 32, "to": 50, "pressure": 10}]}, wedge(down=80)),
        ({"surcharges": [{"from": 30, "to": 50, "pressure": [0, 40]}]}, wedge(down=100)),
        ({"line_loads": [{"x": 33, "force": 100, "angle": -30}]}, wedge(50 * 3**0.5, 50)),
        ({"line_loads": [{"x": 45, "force": 100}]}, wedge()),
    ],
)
def test_loaded_wedge(method, loads, expected):
    assert fos(slope(**loads), method, PLANE) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", ["janbu", "spencer", "sarma", "corps_2"])
@pytest.mark.parametrize(
    ("key", "member", "pull"),
    [
        ("anchors", {"head": [20, 5], "tip": [45, 5], "force": 60}, 60),
        ("anchors", {"head": [20, 5], "tip": [27, 5], "force": 60, "bond_length": 8}, 15),
        ("anchors", {"head": [20, 5], "tip": [24, 5], "force": 60}, 0),
        ("anchors", {"head": [45, 5], "tip": [20, 5], "force": 60}, 0),
        ("reinforcement", {"from": [45, 5], "to": [20, 5], "force": 60}, 60),
        ("reinforcement", {"from": [20, 5], "to": [45, 5], "force": 60, "pullout": 4}, 20),
        ("piles", {"head": [25, 7.5], "tip": [25, -5], "shear": 60}, 60),
        ("piles", {"head": [25, 7.5], "tip": [25, 6], "shear": 60}, 0),
    ],
)
def test_supported_wedge(method, key, member, pull):
    active = fos(slope(**{key: [{**member, "kind": "active"}]}), method, PLANE)
    passive = fos(slope(**{key: [{**member, "kind": "passive"}]}), method, PLANE)
    assert active == pytest.approx(wedge(forward=-pull), rel=1e-5)
    assert passive == pytest.approx(wedge(forward=-pull / passive), rel=1e-5)


@pytest.mark.parametrize("method", ["ordinary", "bishop"])
def test_a_passive_anchor_is_an_active_one_divided_by_the_factor(method):
    anchor = {"head": [16, 3], "tip": [45, -5], "force": 150, "kind": "passive"}
    passive = fos(slope(anchors=[anchor]), method)
    active = slope(anchors=[{**anchor, "force": 150 / passive, "kind": "active"}])
    assert fos(active, method) == pytest.approx(passive, rel=1e-6)


@pytest.mark.parametrize("fill", [0, 0.5, 1])
def test_wedge_with_a_tension_crack(fill):
    # The plane is 2 m deep at x = 34, so the crack takes a 6 x 2 m triangle off the wedge.
    expected = wedge(forward=9.81 * (2 * fill) ** 2 / 2, weight=20 * 44, cohesion=10 * 24 / 30)
    result = run(slope(tension_crack={"depth": 2, "water_fill": fill}), "spencer", PLANE)
    assert result.fos == pytest.approx(expected, rel=1e-5)
    assert result.surface.entry == pytest.approx((34, 8))


@pytest.mark.parametrize(
    ("material", "expected"),
    [
        (soil(pore_pressure=0.01), wedge(uplift=0.01 * LENGTH)),
        (soil(ru=0.3), wedge(uplift=0.3 * 20 * AREA / COS)),
        (
            soil(pore_pressure=-50, suction={"friction_angle": 15, "limit": 20}),
            wedge(cohesion=10 + 20 * tan(15)),
        ),
        # The plane is within 1 m of the ground for 6 m at the toe and 3 m at the head.
        (soil(roots={"cohesion": 8, "depth": 1}), wedge(cohesion=10 + 8 * 9 / 30)),
        (soil(cohesion_gradient=2, cohesion_datum=10), wedge(cohesion=10 + 2 * 5)),
        (soil(cohesion_gradient=3, cohesion_datum="ground"), wedge(cohesion=10 + 3 * AREA / 30)),
        (
            soil(anisotropy={"cohesion": 30, "friction_angle": 30}),
            wedge(cohesion=10 + 20 * SIN**2),
        ),
        (
            soil(
                anisotropy={
                    "cohesion": 30,
                    "friction_angle": 40,
                    "bedding_angle": math.degrees(ANGLE),
                }
            ),
            wedge(),
        ),
        ({"unit_weight": 20, "envelope": [[0, 10], [100, 10 + 100 * tan(30)]]}, wedge()),
        ({"unit_weight": 20, "power_curve": {"a": tan(30), "b": 1, "c": 10}}, wedge()),
    ],
)
def test_wedge_of_each_material(material, expected):
    assert fos(slope(material), "spencer", PLANE) == pytest.approx(expected, rel=1e-5)


def infinite_slope(material, **more):
    """A slab 2 m thick on a 1:3 slope, so long that its two ends are a thousandth of it."""
    ground = [[0, 0], [9000, 3000]]
    surface = {"polyline": [[0, 0], [6, 0], [8997, 2997], [9000, 3000]]}
    return fos(slope(material, ground=ground, **more), "janbu", surface)


@pytest.mark.parametrize(
    ("material", "water", "weight", "pressure"),
    [
        (soil(5), None, 40, 0),
        (soil(5), {"line": [[0, 0], [9000, 3000]]}, 40, 2 * 9.81),
        (soil(5), {"line": [[0, 0], [9000, 3000]], "kind": "phreatic"}, 40, 2 * 9.81 * COS**2),
        (soil(5, saturated_unit_weight=22), {"line": [[0, -1], [9000, 2999]]}, 42, 9.81),
        (soil(5, pore_pressure="none"), {"line": [[0, -1], [9000, 2999]]}, 40, 0),
        (soil(5, pore_pressure=12), None, 40, 12),
        (soil(5, water={"line": [[0, -1.5], [9000, 2998.5]]}), None, 40, 0.5 * 9.81),
    ],
)
def test_infinite_slope(material, water, weight, pressure):
    expected = (5 + (weight * COS**2 - pressure) * tan(30)) / (weight * SIN * COS)
    found = infinite_slope(material, **({"water": water} if water else {}))
    assert found == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("strength", "expected"),
    [
        ({"power_curve": {"a": 2, "b": 0.7, "c": 1, "d": 3}}, 2 * 39**0.7 + 1),
        ({"envelope": [[0, 0], [20, 16], [60, 32], [200, 40]]}, 16 + 0.4 * 16),
        ({"envelope": [[0, 0], [10, 8], [20, 11]]}, 11 + 0.3 * 16),
    ],
)
def test_infinite_slope_with_a_curved_envelope(strength, expected):
    # The normal stress is 40 cos² β = 36, and the shear stress 40 sin β cos β = 12.
    assert infinite_slope({"unit_weight": 20, **strength}) == pytest.approx(expected / 12, rel=2e-3)


def test_suction_grows_with_height_above_the_water_table():
    material = soil(5, suction={"friction_angle": 15, "limit": 100})
    expected = (5 + 3 * 9.81 * tan(15) + 36 * tan(30)) / 12
    found = infinite_slope(material, water={"line": [[0, -5], [9000, 2995]]})
    assert found == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("method", ["ordinary", "bishop", "bishop_rigorous", "janbu_generalised"])
@given(between(15, 40), between(0, 0.3))
def test_circular_segment_in_clay(method, half_angle, kh):
    radius, half, incline = 20, math.radians(half_angle), math.atan(0.5)
    out = radius * math.cos(half)
    circle = {"circle": [-out * math.sin(incline), out * math.cos(incline), radius]}
    area_moment = 2 / 3 * (radius * math.sin(half)) ** 3
    driving = 20 * area_moment * (math.sin(incline) + kh * math.cos(incline))
    section = slope(soil(30, 0), ground=[[-40, -20], [40, 20]], seismic={"kh": kh})
    assert fos(section, method, circle) == pytest.approx(60 * half * radius**2 / driving, rel=1e-3)


def test_water_against_a_vertical_face():
    section = slope(ground=[[-10, 0], [0, 0], [0, 6], [30, 6]])
    plane = {"polyline": [[0, 0], [8, 6]]}
    buoyant = {**section, "materials": {"soil": soil(unit_weight=20 - 9.81)}}
    submerged = {**section, "water": {"line": [[-10, 9], [30, 9]]}}
    assert fos(submerged, "janbu", plane) == pytest.approx(fos(buoyant, "janbu", plane), rel=1e-6)
    arc = {"circle": [0, 11, 10]}  # it comes out on the face, 1 m above the toe
    assert fos(submerged, "bishop", arc) == pytest.approx(fos(buoyant, "bishop", arc), rel=1e-3)


def test_pressure_points_reproduce_a_linear_field():
    places = [(x, z) for x in (-20, 5, 35, 60) for z in (-10, 1, 11)]
    points = [[x, z, 9.81 * (x / 10 - 2 - z)] for x, z in places]
    by_line = fos(slope(water={"line": [[-20, -4], [60, 4]]}), slices=200)
    assert fos(slope(pressure_points=points), slices=200) == pytest.approx(by_line, rel=1e-4)
    assert by_line < 0.97 * fos(slope())


@pytest.mark.parametrize("method", METHODS)
def test_a_lens_equals_the_same_ground_given_as_layers(method):
    materials = {"soil": soil(), "clay": soil(15, 10, 17)}
    top, bottom = [[-20, 1], [60, 3]], [[-20, -3], [60, 0]]
    layers = [{"material": "clay", "top": top}, {"material": "soil", "top": bottom}]
    layered = slope(materials=materials, layers=[{"material": "soil"}, *layers])
    lens = slope(materials=materials, zones=[{"material": "clay", "polygon": top + bottom[::-1]}])
    assert fos(lens, method) == pytest.approx(fos(layered, method), rel=1e-9)


def test_a_c_shaped_lens_weighs_what_its_area_says():
    outline = [[22, 2], [30, 2], [30, 3], [24, 3], [24, 4], [30, 4], [30, 5], [22, 5]]
    materials = {"soil": soil(), "heavy": soil(unit_weight=30)}
    section = slope(materials=materials, zones=[{"material": "heavy", "polygon": outline}])
    gain = run(section).slices.weight.sum() - run(slope()).slices.weight.sum()
    assert gain == pytest.approx(10 * 18, abs=0.1)


def test_impenetrable_ground_acts_as_a_base():
    rock = slope(materials={"soil": soil(), "rock": {"impenetrable": True}})
    rock["layers"].append({"material": "rock", "top": [[-20, -1], [60, -1]]})
    composite = {"composite": CIRCLE["circle"]}
    result = run(rock, "spencer", composite)
    assert result.fos == pytest.approx(fos(slope(base=-1), "spencer", composite), rel=1e-9)
    assert min(z for _, z in result.surface.points) == pytest.approx(-1)
    assert "composite" in run(rock).status


def test_sarma_acceleration_on_a_plane():
    expected = (10 * LENGTH / 1000 + COS * tan(30) - SIN) / (COS + SIN * tan(30))
    assert run(slope(), "sarma", PLANE).critical_acceleration == pytest.approx(expected, rel=1e-6)
