"""Every published check, and each search with both engines."""

import pytest

from slopescreen.solver.search.engine_choice import searching_by
from slopescreen.tools.cases import checks


def name(check):
    return f"{check.case}-{check.analysis['method']}-{check.analysis.get('search', 'given')}"


GIVEN = [check for check in checks() if "search" not in check.analysis]
SEARCHED = [check for check in checks() if "search" in check.analysis]


def assert_agrees(check, result):
    assert check.answer(result) == pytest.approx(check.expected, rel=check.tolerance)


@pytest.mark.parametrize("check", GIVEN, ids=name)
def test_given_surface(check):
    assert_agrees(check, check.run())


@pytest.mark.parametrize("check", SEARCHED, ids=name)
def test_search_by_numpy(check):
    result = check.run("numpy")
    assert_agrees(check, result)
    assert result.engine == "numpy"


@pytest.mark.parametrize("check", SEARCHED, ids=name)
def test_search_by_the_kernel(check):
    with searching_by("compiled") as log:
        result = check.run()
    assert log.failure == ""
    assert_agrees(check, result)
    assert result.engine == "compiled" or log.not_covered
