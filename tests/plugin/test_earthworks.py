"""Generated road profiles with known earthworks, on a grid with 3 cm of noise."""

import math

import numpy as np
import pytest

from slopescreen.plugin.site.terrain.earthworks import road_profiles
from slopescreen.plugin.site.terrain.profile import Ground

WIDTH = 7.0


def side(random, sign):
    """Points outwards from the centreline, and the face's height and angle. Up is a cutting."""
    height = math.exp(random.uniform(math.log(2.5), math.log(18)))
    angle = random.uniform(26, 60) if sign > 0 else random.uniform(22, 38)
    beyond = random.choice([0, random.uniform(-8, angle - 15), min(angle - 15, 25)])
    points = [(0.0, 0.0), (WIDTH / 2 + random.uniform(0, 2.5), 0.0)]
    if sign > 0 and random.rand() < 0.5:
        depth, start = random.uniform(0.3, 0.8), points[-1][0]
        points += [(start + 1.2, -depth), (start + 2.4, 0.0)]
    toe, run = points[-1][0], height / math.tan(math.radians(angle))
    berm = random.uniform(2.5, 5) if height > 8 and random.rand() < 0.6 else 0.0
    points += [(toe + run / 2, height / 2), (toe + run / 2 + berm, height / 2)]
    points += [(toe + run + berm, height)]
    points += [(points[-1][0] + 150, height + 150 * math.tan(math.radians(beyond)))]
    return np.array(points) * [1, sign], height, math.degrees(math.atan2(height, run + berm))


def gridded(outline, random, cell, offset=0.0):
    nodes = np.arange(-110, 110, cell) + random.uniform(0, cell)
    levels = np.interp(nodes - offset, *outline.T) + random.normal(0, 0.03, len(nodes))
    x = np.arange(-100, 100.01, max(cell / 2, 0.5))
    return Ground(x, np.interp(x, nodes, levels), cell, (), ())


def road(seed, cell, offset=0.0):
    random = np.random.RandomState(seed)
    signs = random.choice([-1, 1], 2)
    (left, *first), (right, *second) = (side(random, sign) for sign in signs)
    outline = np.vstack([left[:0:-1] * [-1, 1], right])
    kinds = ["cutting" if sign > 0 else "embankment" for sign in signs]
    known = {"left": (kinds[0], *first), "right": (kinds[1], *second)}
    return road_profiles([gridded(outline, random, cell, offset)], [WIDTH])[0], known


def misses(profile, known):
    return [
        (name, expected, face and (face.kind, face.height, face.angle))
        for name, expected in known.items()
        if not (face := profile.earthworks.get(name))
        or face.kind != expected[0]
        or abs(face.height / expected[1] - 1) > 0.15
        or abs(face.angle - expected[2]) > 4
    ]


@pytest.mark.parametrize("cell", [0.5, 1.0])
def test_each_earthwork_is_found_and_measured(cell):
    wrong = [(seed, *miss) for seed in range(200) for miss in misses(*road(seed, cell))]
    assert len(wrong) <= 4, wrong  # of 400 faces


def test_a_centreline_on_the_road_has_no_offset():
    assert not any(road(seed, 1.0)[0].offset for seed in range(200))


@pytest.mark.parametrize("offset", [-6.0, 4.0])
def test_earthworks_are_found_from_the_real_road(offset):
    found = [road(seed, 1.0, offset) for seed in range(100)]
    wrong = [miss for pair in found for miss in misses(*pair)]
    assert len(wrong) <= 6, wrong
    assert np.median([profile.offset for profile, _ in found]) == pytest.approx(offset, abs=1)


@pytest.mark.parametrize("angle", [0, 10, 20, 35])
def test_none_is_invented_on_a_natural_hillside(angle):
    x = np.linspace(-200, 200, 801)
    for seed in range(50):
        random = np.random.RandomState(seed)
        waves = random.uniform(0, 1.5) * np.sin(x / random.uniform(15, 40) + seed)
        outline = np.column_stack([x, x * math.tan(math.radians(angle)) + waves])
        assert not road_profiles([gridded(outline, random, 1.0)], [WIDTH])[0].earthworks


def test_a_coarse_grid_shows_none():
    assert not road(1, 10.0)[0].earthworks
