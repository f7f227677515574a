import math

import numpy as np
import pytest
from slopes import RIGOROUS, fos, run, slope, soil

from slopescreen.solver import InputError, Limits

GRID = {"x": [0, 30], "z": [12, 42], "count": [11, 11]}


def search(section=None, method="bishop", **limits):
    return run(section or slope(), method, search="circular", limits=limits)


def test_both_sides_of_a_valley_and_a_bench_are_distinct_minima():
    ground = [[-60, 9], [-38, 9], [-20, 0], [10, 0], [26, 10], [70, 10], [78, 16], [99, 16]]
    found = search(slope(ground=ground))
    factors = [minimum.fos for minimum in found.minima]
    assert factors == sorted(factors)
    assert (factors[0], found.minima[0].surface) == (found.fos, found.surface)
    for toe, entry in ((-20, [-60, -25]), (10, [15, 40]), (70, [72, 99])):
        alone = search(slope(ground=ground), entry=entry).fos
        (own,) = [
            m for m in found.minima if abs(m.surface.exit[0] - toe) < 1 and m.surface.length < 45
        ]
        assert own.fos == pytest.approx(alone, rel=0.005)


def test_a_plain_slope_has_one_minimum_and_counts_what_was_refused():
    found = search()
    assert len(found.minima) == 1
    assert min(found.tried["ok"], found.tried["nothing drives the slip"]) > 0


@pytest.mark.parametrize("grid", [{}, {"grid": GRID}], ids=["anywhere", "on a grid"])
@pytest.mark.parametrize(
    ("limits", "gap"),
    [
        ({"through": [10, 0]}, lambda x, z, r: math.hypot(x - 10, z) - r),
        ({"through": [20, -2]}, lambda x, z, r: math.hypot(x - 20, z + 2) - r),
        ({"tangent": -3}, lambda x, z, r: z + 3 - r),
        ({"tangent": [[0, -5], [50, 0]]}, lambda x, z, r: (z + 5 - x / 10) / 1.01**0.5 - r),
        ({"radius": 17}, lambda x, z, r: r - 17),
    ],
)
def test_a_circle_keeps_to_its_point_tangent_or_radius(limits, gap, grid):
    found = search(**limits, **grid)
    assert gap(*found.surface.given.circle) == pytest.approx(0, abs=1e-3)
    assert found.fos == pytest.approx(search(**limits).fos, rel=0.003)
    assert found.fos >= search().fos * 0.999


def test_a_grid_holds_each_centres_lowest_circle():
    found = search(grid=GRID)
    assert found.fos == pytest.approx(search().fos, rel=0.002)
    x, z = found.grid.x[4], found.grid.z[5]
    radii = np.linspace(20, 34, 57)
    lowest = min(run(slope(), surface={"circle": [x, z, r]}).fos or 9 for r in radii)
    assert found.grid.fos[5, 4] == pytest.approx(lowest, rel=0.01)
    assert found.to_dict()["grid"]["fos"][5][4] == found.grid.fos[5, 4]
    off = search(grid={"x": [20, 30], "z": [12, 20]})
    assert any("edge of the grid" in warning for warning in off.warnings)


@pytest.mark.parametrize(
    ("key", "value", "size"),
    [
        ("max_depth", 2, lambda slip: slip.depth),
        ("max_length", 12, lambda slip: math.dist(slip.entry, slip.exit)),
        ("min_area", 200, lambda slip: slip.area),
        ("max_area", 15, lambda slip: slip.area),
    ],
)
def test_a_limit_on_size_is_met_and_named(key, value, size):
    found = search(**{key: value})
    assert size(found.surface) == pytest.approx(value, rel=0.02)
    assert (size(found.surface) - value) * (1 if "max" in key else -1) <= 1e-6
    words = key.replace("max_", "maximum ").replace("min_", "minimum ")
    assert any(words in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"min_depth": 3, "max_depth": 2}, "max_depth: it is less than min_depth"),
        ({"radius": 9, "tangent": 0}, "sets the radius too"),
        ({"grid": {**GRID, "x": [1, 1]}}, "grid.x: the range has no width"),
    ],
)
def test_limits_that_contradict_are_refused(limits, words):
    with pytest.raises(InputError, match=words):
        Limits.from_dict(limits)


@pytest.mark.parametrize("limits", [{"radius": 0.001}, {"tangent": 50}, {"through": [500, 0]}])
def test_limits_that_leave_nothing_give_a_status(limits):
    assert search(min_depth=1, **limits).status.startswith("no admissible surface")


@pytest.mark.parametrize("method", RIGOROUS)
def test_a_rigorous_method_finds_its_own_minimum(method):
    section = slope(soil(8, 30, ru=0.4), seismic={"kh": 0.2})
    on_bishops = fos(section, method, search(section).surface.given.to_dict())
    assert search(section, method).fos <= on_bishops * 1.0005
