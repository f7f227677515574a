"""Long sheets of thin soil on rough ground, where a circle says little of the weakest slip."""

import numpy as np
import pytest

from slopescreen.solver import Analysis, Section, solve

SOILS = {
    "colluvium": {"unit_weight": 17.5, "cohesion": 8, "friction_angle": 27},
    "residual soil": {"unit_weight": 18, "cohesion": 16, "friction_angle": 29},
    "rock": {"impenetrable": True},
}


def long_hillside(seed):
    """It is 400 m long at about 17°, with benches and hollows, and 11 m of soil on rock."""
    random, x = np.random.RandomState(seed), np.arange(0.0, 401, 2)
    waves = [size * np.sin(x / size / 5 + random.uniform(0, 7)) for size in (0.3, 1, 2.3, 5, 9)]
    z = 0.3 * x + 0.45 * sum(waves)

    def below(depth):
        return np.column_stack([x, z - depth]).round(3).tolist()

    layers = [{"material": "colluvium"}]
    layers += [
        {"material": "residual soil", "top": below(3)},
        {"material": "rock", "top": below(11)},
    ]
    given = {"ground": below(0), "materials": SOILS, "layers": layers}
    return Section.from_dict({**given, "water": {"line": below(5)}})


@pytest.mark.parametrize("seed", range(22, 30))
def test_the_engines_find_the_same_sheet(seed):
    limits = {"min_depth": 3, "min_length": 200}
    analysis = Analysis.from_dict({"method": "bishop", "search": "auto", "limits": limits})
    section = long_hillside(seed)
    by_numpy, by_kernel = (solve(section, analysis, engine).fos for engine in ("numpy", "compiled"))
    assert by_numpy == pytest.approx(by_kernel, rel=0.03)
