"""Slips on many sections, made into results together, are what each would be alone."""

import dataclasses
from collections import Counter

import numpy as np
import pytest
from slopes import ANY_SURFACE, slope, soil

from slopescreen.solver import Analysis, Section, solve
from slopescreen.solver.evaluation.batches import SurfaceOnModel, factors_of_all, solve_in_batches
from slopescreen.solver.geometry.model import prepare
from slopescreen.solver.geometry.surfaces import Arcs, Polylines, stacked
from slopescreen.solver.methods import METHODS
from slopescreen.solver.methods.status import Status
from slopescreen.solver.search.minima import Minima
from slopescreen.solver.search.reporting import results_of_all

WHEN_OPENED = {
    *("base_tension", "crest_tension", "interslice_tension"),
    *("thrust_line_outside", "side_shear_exceeded"),
}
JOINABLE = ("layer", "rock", "zone", "water", "pond", "surcharge", "kh", "step")
SUPPORTS = ("anchor", "nail", "grid", "pile", "pile_row")
OTHERS = ("crack", "ru", "roots", "suction", "saturated", "curved", "line_load", "rain")


def random_section(random, features):
    """Rough ground that falls to the right, of any size and at any place."""
    size, count = 10 ** random.uniform(-0.7, 0.7), random.randint(8, 60)
    x = random.uniform(-500, 500) + size * np.linspace(0, 60, count)
    z = random.uniform(0, 2000) - np.cumsum(random.uniform(0.2, 0.7, count)) * (x[1] - x[0])
    if "step" in features:
        x[count // 2] = x[count // 2 - 1]

    def below(depth):
        return np.c_[x, z - size * depth].tolist()

    def any_soil(**more):
        strength = size * random.uniform(3, 15), random.uniform(20, 35)
        return soil(*strength, random.uniform(16, 20), conductivity=1e-5, **more)

    special = {
        "ru": {"ru": 0.2},
        "roots": {"roots": {"cohesion": 4, "depth": 1}},
        "suction": {"suction": {"friction_angle": 15, "limit": 20}},
        "saturated": {"saturated_unit_weight": 21},
    }
    top = any_soil(**{k: v for name in features for k, v in special.get(name, {}).items()})
    if "curved" in features:
        top = {"unit_weight": 19, "envelope": [[0, 2], [50, 40], [400, 200]]}
    materials, layers = {"top": top}, [{"material": "top"}]
    for name, material, depth in (("layer", any_soil(), 2), ("rock", {"impenetrable": True}, 4)):
        if name in features:
            materials[name] = material
            layers.append({"material": name, "top": below(depth + random.uniform(0, 1))})
    section = {"ground": below(0), "materials": materials, "layers": layers}
    middle, level = x[count // 3], z[count // 3]
    if "zone" in features:
        materials["zone"] = any_soil()
        corners = np.array([[0, 9], [8, 9], [8, -3.5], [0, -3.5]]) * size + [middle, level]
        section["zones"] = [{"material": "zone", "polygon": corners.tolist()}]
    anchor = {"head": [middle, level], "tip": [x[0], level - size], "force": 20, "kind": "active"}
    inward = {"head": [x[count // 2], z[count // 2]], "tip": [x[0], z[count // 2] - size]}
    downward = {"head": [middle, level], "tip": [middle, level - 30 * size]}
    bar = {"spacing": 2, "tensile_capacity": 90, "plate_capacity": 9, "bond_per_length": 3}
    grip = {"tensile_capacity": 40, "interface_friction_angle": 2}
    choices = {
        "water": {"water": {"line": below(random.uniform(0.5, 7))}},
        "pond": {"water": {"line": [[x[0], z[count // 2]], [x[-1], z[count // 2]]]}},
        "surcharge": {"surcharges": [{"from": x[0] - 9, "to": middle, "pressure": [5, 30]}]},
        "kh": {"seismic": {"kh": random.uniform(0, 0.2)}},
        "crack": {"tension_crack": {"depth": 0.3, "water_fill": 0.5}},
        "line_load": {"line_loads": [{"x": middle, "force": 10 * size}]},
        "rain": {"rain": {"storm": [[6, 10]]}},
        "anchor": {"anchors": [anchor]},
        "nail": {"nails": [{**inward, **bar}]},
        "grid": {"geosynthetics": [{"from": inward["head"], "to": inward["tip"], **grip}]},
        "pile": {"piles": [{**downward, "shear": 20 * size}]},
        "pile_row": {"pile_rows": [{**downward, "diameter": 0.1, "spacing": 3}]},
    }
    for name in features:
        section.update(choices.get(name, {}))
    return Section.from_dict(section)


def random_surface(random, model, is_circle):
    """An arc between two points of the ground, or a polyline near it that lies on any rock."""
    left, width = model.strips.nodes[0], model.strips.extent
    ends = left + width * np.array([random.uniform(0.03, 0.3), random.uniform(0.6, 0.97)])
    head, toe = ends + 1j * model.ground.level(ends)
    centre = (head + toe) / 2 + 1j * (toe - head) * random.uniform(0.8, 1.3)
    arc = Arcs.from_rows(np.array([centre.real, centre.imag, abs(centre - head), *ends])[:, None])
    if is_circle:
        return arc
    x = np.linspace(*ends, random.randint(4, 40))
    x = np.union1d(
        x, model.strips.nodes[(model.strips.nodes > x[0]) & (model.strips.nodes < x[-1])]
    )
    z = np.maximum(arc.level(x), model.floor.sides(x)[1])
    return Polylines(x[:, None], z[:, None], ends[:1], ends[1:])


def found(*surfaces):
    return Minima(tuple((1.0, surface) for surface in surfaces), Counter(), np.inf)


def random_items(seed, method, count, others=()):
    random, items = np.random.RandomState(seed), []
    for _ in range(count):
        features = [name for name in JOINABLE if random.rand() < 0.35]
        features += [random.choice(others)] if others else []
        model = prepare(random_section(random, features))
        is_circle = method not in ANY_SURFACE or random.rand() < 0.4
        analysis = Analysis(method, search="composite" if is_circle else "noncircular")
        items.append((model, analysis, found(random_surface(random, model, is_circle))))
    return items


def assert_as_alone(items):
    together = results_of_all(items, brief=False)
    assert sum(result.fos is not None for result in together) > len(items) / 2
    for item, result in zip(items, together):
        (alone,) = results_of_all([item], brief=False)
        assert (result.status, result.warnings) == (alone.status, alone.warnings)
        if alone.surface:
            for name in ("fos", "scale", "correction", "critical_acceleration"):
                assert getattr(result, name) == pytest.approx(getattr(alone, name), rel=1e-7)
            for name, value in vars(alone.surface).items():
                if name in ("given", "main_soil", "is_wet"):
                    assert getattr(result.surface, name) == value
                elif name != "batch":
                    assert np.allclose(getattr(result.surface, name), value, rtol=1e-8, atol=1e-7)
            assert list(result.slices.material) == list(alone.slices.material)
            assert np.allclose(result.slices.x_left, alone.slices.x_left, rtol=0, atol=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_a_result_does_not_depend_on_its_neighbours(method):
    assert_as_alone(random_items(len(method), method, 24))


@pytest.mark.parametrize("method", ["bishop", "spencer"])
def test_supports_share_a_batch_and_hold_their_own_section_alone(method):
    items = random_items(5, method, 20, SUPPORTS) + random_items(6, method, 6)
    assert_as_alone(items)
    members = [SurfaceOnModel(model, asked, minima.surface) for model, asked, minima in items]
    kinds_of_surface = {type(member.surface) for member in members}
    assert len(list(solve_in_batches(members))) == len(kinds_of_surface)


@pytest.mark.parametrize("method", ["bishop", "spencer"])
def test_sections_that_cannot_be_joined_take_nothing_from_the_rest(method):
    assert_as_alone(random_items(1, method, 60, OTHERS))


@pytest.mark.parametrize("method", ["bishop", "spencer"])
def test_each_brief_result_solves_again_to_the_same_factor(method):
    items = random_items(2, method, 40)
    results = results_of_all(items, brief=True)
    assert sum(result.fos is not None for result in results) > 30
    for (model, _, _), result in zip(items, results):
        if result.fos:
            assert solve(model.section, result.again).fos == pytest.approx(result.fos, rel=1e-6)


def test_a_slip_that_ends_a_rounding_error_outside_its_section_is_as_alone():
    items = []
    for model, _, _ in random_items(7, "spencer", 6):
        left, right = model.strips.nodes[[0, -1]]
        x = np.linspace(left - model.strips.tiny / 10, right + model.strips.tiny / 10, 9)
        z = model.ground.level(x) - 0.03 * (right - left) * np.sin(np.linspace(0, np.pi, 9))
        line = Polylines(x[:, None], z[:, None], x[:1], x[-1:])
        items.append((model, Analysis("janbu", search="noncircular"), found(line)))
    assert_as_alone(items)


def test_sections_with_unlike_strata_water_and_loads_share_one_batch():
    items = random_items(3, "bishop", 30)
    members = [SurfaceOnModel(model, asked, minima.surface) for model, asked, minima in items]
    assert len({len(member.model.strata) for member in members}) > 2
    assert len(list(solve_in_batches(members))) == 1
    fos, status = factors_of_all(members)
    assert list(status) == [Status.OK] * 30
    assert list(fos) == [result.fos for result in results_of_all(items, brief=True)]


def test_a_brief_result_lacks_only_what_is_made_when_it_is_opened():
    items = random_items(4, "spencer", 30)
    left_out = set()
    for brief, whole in zip(*(results_of_all(items, brief=flag) for flag in (True, False))):
        kept = tuple(note for note in whole.warnings if note.code not in WHEN_OPENED)
        left_out |= {note.severity for note in whole.warnings if note not in kept}
        tables = {"slices": None, "side_forces": None, "history": ()}
        assert brief == dataclasses.replace(whole, warnings=kept, **tables)
    assert left_out == {"info"}


def test_a_warning_goes_to_its_own_slip_and_gives_its_own_x():
    analysis, items = Analysis("bishop", search="circular"), []
    gentle, steep = (18, 24, 26, 18 + 480**0.5, 8), (20, 10, 29, 49, 20 - 741**0.5)
    for water, circle in ((-9, gentle), (-9, steep), (9, gentle), (-9, gentle)):
        material = soil(unit_weight=9 if water > 0 else 20)
        section = slope(material, water={"line": [[10, min(water, 0)], [30, water]]})
        arc = Arcs.from_rows(np.array(circle, float)[:, None])
        items.append((prepare(Section.from_dict(section)), analysis, found(arc)))
    results = results_of_all(items, brief=True)
    codes = [{note.code for note in r.warnings if note.severity == "unsafe"} for r in results]
    assert codes == [set(), {"low_m_alpha_slices"}, {"heave"}, set()]
    assert_as_alone(items)


def test_a_base_just_under_a_contact_keeps_its_soil_beside_a_much_wider_section():
    def item(reach):
        section = slope(soil(2, 15))
        section["ground"][-1][0] = reach
        section["materials"]["firm"] = soil(40, 35)
        section["layers"].append({"material": "firm", "top": [[-20, -1], [reach, -1]]})
        x, z = np.array([[6, 10, 24, 40], [0, -1.00002, -1.00002, 10]])[..., None]
        surface = Polylines(x, z, x[-1], x[0])
        analysis = Analysis("janbu", search="noncircular")
        return prepare(Section.from_dict(section)), analysis, found(surface)

    narrow, wide = results_of_all([item(60), item(900)], brief=False)
    assert "firm" in narrow.slices.material and "firm" not in wide.slices.material


def test_the_main_soil_and_the_water_are_those_on_the_base():
    section = slope(water={"line": [[-20, -3], [60, -3]]})
    section["materials"]["clay"] = soil(30, 20)
    section["layers"].append({"material": "clay", "top": [[-20, 0], [60, 0]]})
    model, analysis = prepare(Section.from_dict(section)), Analysis("janbu", search="noncircular")
    slips = []
    for level in (-1.0, -5.0):
        x, z = np.array([[10 + 3 * level, 10, 20 - 3 * level, 45], [0, level, level, 10]])[
            ..., None
        ]
        (result,) = results_of_all(
            [(model, analysis, found(Polylines(x, z, x[-1], x[0])))], brief=True
        )
        slips.append((result.surface.main_soil, result.surface.is_wet))
    assert slips == [("soil", False), ("clay", True)]


def test_every_minimum_is_reported_with_the_factor_of_the_numpy_solver():
    ((model, analysis, first),) = random_items(5, "bishop", 1)
    other = random_surface(np.random.RandomState(0), model, is_circle=True)
    estimated = dataclasses.replace(found(first.surface, other), engine="compiled")
    (result,) = results_of_all([(model, analysis, estimated)], brief=True)
    assert result.to_dict()["engine"] == "compiled" and len(result.minima) == 2
    for minimum in result.minima:
        again = solve(model.section, analysis.on_surface(minimum.surface.given))
        assert minimum.fos == pytest.approx(again.fos)


def test_a_found_surface_through_impenetrable_ground_has_no_factor():
    boulder = {"material": "rock", "polygon": [[18, -3], [22, -3], [22, 1], [18, 1]]}
    section = slope(zones=[boulder])
    section["materials"]["rock"] = {"impenetrable": True, "unit_weight": 25}
    x, z = np.array([[10, 20, 40], [0, -1, 10.0]])[..., None]
    minima = found(Polylines(x, z, x[-1], x[0]))
    item = prepare(Section.from_dict(section)), Analysis("janbu", search="noncircular"), minima
    (result,) = results_of_all([item], brief=True)
    assert (result.fos, result.status.code) == (None, "no_surface")


@pytest.mark.parametrize("most", [3, 12, 13, 200])
def test_stacked_polylines_keep_their_levels(most):
    random, lines = np.random.RandomState(most), []
    for count in [most, *random.randint(2, most + 1, 6)]:
        x, z = np.cumsum(random.uniform(0.1, 2, (2, count, 1)), axis=1)
        lines.append(Polylines(x, z, x[0], x[-1]))
    x, z = stacked(lines).spaced(np.linspace(0, 1, 301))
    for column, line in enumerate(lines):
        assert z[:, column] == pytest.approx(np.interp(x[:, column], line.x[:, 0], line.z[:, 0]))
