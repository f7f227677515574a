import threading
from functools import partial

import pytest

from slopescreen.solver.studies.lockstep import Step, in_lockstep


def doubling(calls, rank=0):
    def doubled(numbers):
        calls.append(list(numbers))
        return [2 * number for number in numbers]

    return Step(doubled, rank)


def climb(step, start, rounds, runner):
    for _ in range(rounds):
        (start,) = runner(step, [start])
    return start


def test_each_work_gets_its_own_answers_from_shared_batches():
    calls = []
    double = partial(climb, doubling(calls))

    def nested(runner):
        return in_lockstep([partial(double, 5, 1), partial(double, 7, 2)], runner)

    works = [partial(double, 1, 3), nested, partial(double, 3, 0)]
    assert in_lockstep(works) == [8, [10, 28], 3]
    assert calls == [[1, 5, 7], [2, 14], [4]]


def test_a_step_waits_for_those_of_a_lower_rank():
    calls = []
    early, late = doubling(calls, rank=0), doubling(calls, rank=1)

    def work(start, rounds, runner):
        return climb(late, climb(early, start, rounds, runner), 1, runner)

    assert in_lockstep([partial(work, 1, 0), partial(work, 3, 2)]) == [2, 24]
    assert calls == [[3], [6], [1, 12]]


def test_a_fault_in_one_ends_the_rest():
    step = doubling([])

    def failing(runner):
        runner(step, [1])
        raise KeyError

    before = set(threading.enumerate())
    with pytest.raises(KeyError):
        in_lockstep([partial(climb, step, 1, 9), failing, partial(climb, step, 1, 9)])
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()
