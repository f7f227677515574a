"""The circular search against brute force, on generated sections with competing minima."""

import pytest

from slopescreen.solver import Analysis, solve
from slopescreen.solver.search.engine_choice import chosen_engine, searching_by
from slopescreen.tools.hard_sections import WEAKENINGS, stored

CASES = stored()
ALLOWED = 0.01  # above brute force, as in `make bench`


@pytest.mark.parametrize("engine", ["compiled", "numpy"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_search_finds_the_brute_force_minimum(case, engine):
    with searching_by(chosen_engine(engine)[0]) as log:
        assert max(case.excesses()) <= ALLOWED
    assert log.used == engine


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_each_stored_minimum_is_the_factor_of_its_own_circle(case):
    for lowest in case.minima:
        given = solve(case.section, Analysis(case.analysis.method, surface=lowest.surface))
        assert given.fos == pytest.approx(lowest.fos, rel=1e-3)


@pytest.mark.parametrize("name", WEAKENINGS)
def test_a_weaker_search_misses_some_minimum(name):
    with searching_by("numpy"), WEAKENINGS[name]():
        assert any(max(case.excesses()) > ALLOWED for case in CASES)
