"""Checked points behave as the plain tuples of the public API, and cannot be changed."""

import copy
import dataclasses
import json
import pickle

import numpy as np
import pytest

from slopescreen.solver import InputError, Water, values

PLAIN = ((0.0, 5.0), (10.0, 5.0), (10.0, 2.5), (30.0, 0.0))


@pytest.mark.parametrize(
    "given", [PLAIN, np.array(PLAIN), np.array(PLAIN, "f4"), [[0, 5], *PLAIN[1:]]]
)
def test_a_line_is_the_same_however_it_is_given(given):
    line = Water(given).line
    for same in (line, pickle.loads(pickle.dumps(line)), copy.deepcopy(line)):
        assert (same, hash(same), repr(same)) == (PLAIN, hash(PLAIN), repr(PLAIN))
        assert json.dumps(same) == json.dumps(PLAIN)
        assert np.array_equal(same, PLAIN)
    assert np.array_equal(dataclasses.asdict(Water(given))["line"], PLAIN)


def test_no_array_can_change_a_line():
    given = np.array(PLAIN)
    line = Water(given).line
    given[0, 1] = 99
    np.array(line)[1, 1] = 99
    with pytest.raises(ValueError, match="read-only"):
        np.asarray(line)[2, 1] = 99
    assert np.array_equal(line, PLAIN)


def test_a_changed_record_keeps_its_line():
    water = Water(PLAIN)
    assert dataclasses.replace(water, kind="phreatic").line is water.line


@pytest.mark.parametrize(
    ("given", "place"),
    [
        (np.array([[0.0, 1.0], [1.0, np.nan]]), r"line\[1\]\[1\]"),
        (np.array([[0.0, 1.0], [np.inf, 1.0]]), r"line\[1\]\[0\]"),
        (np.array([[0.0, 1.0], [2.0, 1.0], [1.0, 1.0]]), r"line\[2\]: x goes back"),
        (values.points([[2.0, 1.0], [1.0, 1.0]]), r"line\[1\]: x goes back"),
        (np.zeros((3, 3)), r"line\[0\]"),
        (np.zeros((3, 2)), "the same x"),
        (np.zeros((1, 2)), "2 or more"),
    ],
)
def test_a_bad_array_is_refused_at_its_place(given, place):
    with pytest.raises(InputError, match=place):
        Water(given)
