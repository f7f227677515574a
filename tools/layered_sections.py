"""Generated road sections with the kinds of ground that a search of circles gets wrong."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import RandomState

from ..solver.analysis import Limits
from ..solver.arrays import Array
from ..solver.inputs.section import Section
from ..solver.values import Point

Strata = dict[str, Any]  # part of a section file
LIMITS = Limits(min_depth=1, min_length=3)


def _soil(random: RandomState, cohesion: Point, friction: Point, weight: float = 19) -> Strata:
    drawn = (round(random.uniform(*span), 1) for span in (cohesion, friction))
    return dict(zip(("unit_weight", "cohesion", "friction_angle"), (weight, *drawn)))


def _run(rise: float, degrees: float) -> float:
    return rise / math.tan(math.radians(degrees))


def _layered(ground: Array, *layers: tuple[str, Strata, Array | None]) -> Strata:
    return {
        "ground": ground.round(3).tolist(),
        "materials": {name: soil for name, soil, _ in layers},
        "layers": [
            {"material": name, **({} if top is None else {"top": top.round(3).tolist()})}
            for name, _, top in layers
        ],
    }


def _cut(random: RandomState) -> Array:
    """A face that rises from (0, 0), under a gentler hillside or a bench and a second face."""
    height = random.uniform(6, 22)
    crest = np.array([_run(height, random.uniform(25, 48)), height])
    if random.rand() < 0.35:
        bench = crest + np.array([random.uniform(6, 14), 0])
        rise = random.uniform(3, 6)
        top = bench + np.array([_run(rise, random.uniform(40, 56)), rise])
        return np.array([[-30, 0], [0, 0], crest, bench, top, top + np.array([40, 0])])
    return np.array([[-30, 0], [0, 0], crest, crest + np.array([60, random.uniform(0, 12)])])


def _plane(ground: Array, x: float, z: float, dip: float) -> Array:
    ends = ground[[0, -1], 0]
    return np.column_stack([ends, z + (ends - x) * math.tan(math.radians(dip))])


def _down(line: Array, depth: float | Array) -> Array:
    return np.column_stack([line[:, 0], line[:, 1] - depth])


def seam(random: RandomState) -> Strata:
    ground = _cut(random)
    soil = _soil(random, (8, 25), (27, 36))
    top = _plane(
        ground, 0, random.uniform(-2.5, 0.3 * ground[2, 1]), max(random.uniform(-5, 16), 0)
    )
    weak = _soil(random, (0, 5), (9, 18))
    base = _down(top, random.uniform(0.1, 0.6))
    return _layered(ground, ("soil", soil, None), ("seam", weak, top), ("soil", soil, base))


def crossing_seams(random: RandomState) -> Strata:
    section = seam(random)
    ground = np.array(section["ground"])
    dip = random.uniform(40, 60)
    x = ground[2, 0] + random.uniform(2, 10)
    top = np.array([[x + _run(z - ground[2, 1], dip), z] for z in (-12, 40)])
    outline = np.vstack([top, top[::-1] + np.array([random.uniform(0.3, 0.7), 0])])
    section["materials"]["joint"] = _soil(random, (0, 6), (14, 24))
    return {**section, "zones": [{"material": "joint", "polygon": outline.round(3).tolist()}]}


def side_hill_fill(random: RandomState) -> Strata:
    """On buried topsoil."""
    hill = random.uniform(8, 22)
    face = random.uniform(27, 35)
    width = random.uniform(7, 16)
    rise = math.tan(math.radians(hill))
    level = width * rise
    toe = -level / (math.tan(math.radians(face)) - rise)
    x = np.array([toe - 25, toe, 0, width, width + 25])
    ground = np.column_stack([x, np.where(x == 0, level, x * rise)])
    top = _plane(ground, 0, 0, hill)
    section = _layered(
        ground,
        ("fill", _soil(random, (2, 8), (31, 38), 20), None),
        ("topsoil", _soil(random, (1, 6), (17, 26), 17), top),
        (
            "residual soil",
            _soil(random, (15, 30), (31, 37), 20),
            _down(top, random.uniform(0.3, 1)),
        ),
    )
    section["surcharges"] = [{"from": 1, "to": 7, "pressure": 12}]
    if random.rand() < 0.6:
        section["water"] = {"line": _down(top, random.uniform(0, 1)).round(3).tolist()}
    return section


def soft_foundation(random: RandomState) -> Strata:
    """A loaded embankment on a crust, over soft clay and then sand."""
    height = random.uniform(3, 8)
    width = random.uniform(12, 26)
    run = _run(height, random.uniform(22, 33))
    x = np.cumsum([-35, 35, run, width, run, 35])
    ground = np.column_stack([x, height * np.array([0, 0, 1, 1, 0, 0])])
    level = _plane(ground, 0, 0, 0)
    crust = random.uniform(0.5, 2.5)
    clay = math.exp(random.uniform(0, 2.3))
    section = _layered(
        ground,
        ("fill", _soil(random, (0, 8), (30, 38), 20), None),
        ("crust", _soil(random, (25, 45), (0, 0), 18), level),
        ("soft clay", _soil(random, (14, 30), (0, 0), 16), _down(level, crust)),
        ("sand", _soil(random, (0, 0), (34, 38), 20), _down(level, crust + clay)),
    )
    section["water"] = {"line": _down(level, 0.5).tolist()}
    section["surcharges"] = [{"from": x[2] + 1, "to": x[3] - 1, "pressure": random.randint(10, 25)}]
    return section


def loaded_fill(random: RandomState) -> Strata:
    section = (soft_foundation if random.rand() < 0.6 else side_hill_fill)(random)
    x = round(section["ground"][2][0] + random.uniform(1.5, 6), 2)
    return {**section, "line_loads": [{"x": x, "force": random.randint(30, 100)}]}


def soil_on_rock(random: RandomState) -> Strata:
    """A hillside of colluvium over rock, most often with a water table in the colluvium."""
    rises = 10 * np.tan(np.radians(random.uniform(22, 34) + random.normal(0, 4, 7)))
    ground = np.cumsum([[-25, 0], [25, 0], *([10, rise] for rise in rises), [25, 2]], axis=0)
    depth = random.uniform(1.5, 5) * (
        1 + random.choice([0, 0.3]) * random.uniform(-1, 1, len(ground))
    )
    rock = _soil(random, (60, 300), (36, 45), 24) if random.rand() < 0.7 else {"impenetrable": True}
    soil = _soil(random, (3, 14), (26, 36))
    section = _layered(ground, ("colluvium", soil, None), ("rock", rock, _down(ground, depth)))
    if random.rand() < 0.7:
        section["water"] = {"line": _down(ground, depth * random.uniform(0.2, 1)).round(3).tolist()}
    return section


def perched_water(random: RandomState) -> Strata:
    """A cut in sand and a clay bed, which share a water table, over dry till."""
    ground = _cut(random)
    top = _plane(ground, 0, ground[2, 1] * random.uniform(0.1, 0.5), random.uniform(0, 8))
    x = np.linspace(ground[0, 0], ground[-1, 0], 30).round(3)
    x = np.union1d(x, ground[:, 0].round(3))
    level = np.minimum(np.interp(x, *top.T) + random.uniform(1, 4), np.interp(x, *ground.T) - 0.3)
    water = {"water": {"line": np.column_stack([x, level]).round(3).tolist()}}
    return _layered(
        ground,
        ("sand", {**_soil(random, (3, 12), (30, 36)), **water}, None),
        ("clay", {**_soil(random, (4, 14), (17, 25)), **water}, top),
        ("till", _soil(random, (15, 35), (30, 36), 21), _down(top, random.uniform(0.5, 2.5))),
    )


def three_layers(random: RandomState) -> Strata:
    ground = _cut(random)
    first = _down(ground, random.uniform(1.5, 5))
    second = _plane(ground, 0, random.uniform(-4, 3), random.uniform(0, 12))
    soils = [_soil(random, (3, 22), (20, 37)) for _ in range(3)]
    section = _layered(ground, *zip(("upper", "middle", "lower"), soils, (None, first, second)))
    if random.rand() < 0.5:
        section["water"] = {"line": _down(ground, random.uniform(2, 7)).round(3).tolist()}
    return section


KINDS = (
    *(seam, side_hill_fill, soft_foundation, soil_on_rock),
    *(perched_water, loaded_fill, three_layers, crossing_seams),
)


def kind_of(seed: int) -> Callable[[RandomState], Strata]:
    return KINDS[seed % len(KINDS)]


def layered_section(seed: int) -> Section:
    title = f"Generated: {kind_of(seed).__name__.replace('_', ' ')}, seed {seed}"
    return Section.from_dict({**kind_of(seed)(RandomState(seed)), "title": title})
