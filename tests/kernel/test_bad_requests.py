"""The kernel answers or refuses whatever it is sent. Set MUTATIONS for a longer trial."""

import os
import struct
import subprocess

import numpy as np
import pytest

from slopescreen.solver.kernel.programs import plain_program
from slopescreen.tools.kernel_requests import real_tasks

MUTATIONS = int(os.environ.get("MUTATIONS", 200))
REPLY, REFUSAL = 0, 1
AWKWARD = 0, 1, -1, 2, 3, 0.5, 32, 64, 1000, 1e-300, 1e-9, 1e6, -1e6, 2**31, 1e12, -1e12


@pytest.fixture(scope="module")
def tasks():
    return [np.frombuffer(task) for task in real_tasks(8)]


def request(numbers):
    return struct.pack("<I", len(numbers)) + numbers.tobytes()


def outcome(sent):
    """The kind of the one message after the greeting, or else what went wrong."""
    try:
        done = subprocess.run([plain_program()], input=sent, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        return "it hung"
    kinds, rest = [], done.stdout
    while rest:
        kind, size = struct.unpack_from("<II", rest)
        kinds.append(kind)
        rest = rest[8 + size :]
    if len(kinds) < 2 or done.returncode != {REPLY: 0, REFUSAL: 2}[kinds[-1]]:
        return f"it ended with {done.returncode} after {kinds}"
    return kinds[-1]


def mutated(tasks, seed):
    """A real task with a few numbers changed. Most are near its ends, where the counts are."""
    random = np.random.RandomState(seed)
    numbers = tasks[random.randint(len(tasks))].copy()
    for _ in range(random.randint(1, 4)):
        anywhere = random.randint(len(numbers))
        place = random.choice([anywhere, anywhere, random.randint(16), -random.randint(1, 60)])
        old, neighbour = numbers[place], numbers[place - 1]
        near = old + 1, old - 1, -old, old * 1000, old / 1000, neighbour
        numbers[place] = random.choice(AWKWARD if random.rand() < 0.5 else near)
    return numbers


@pytest.mark.parametrize("seed", range(12))
def test_a_task_that_is_cut_short_is_refused(tasks, seed):
    random = np.random.RandomState(seed)
    numbers = tasks[-1 - seed]
    whole = request(numbers)
    assert outcome(whole) == REPLY
    assert outcome(whole[: random.randint(4, len(whole))]) == REFUSAL
    assert outcome(request(numbers[: random.randint(1, len(numbers))])) == REFUSAL
    assert outcome(request(numbers[:-1])) == REFUSAL


@pytest.mark.parametrize("number", [np.nan, np.inf, -np.inf, 1e13])
def test_a_number_that_is_too_large_is_refused(tasks, number):
    numbers = tasks[0].copy()
    numbers[20] = number
    assert outcome(request(numbers)) == REFUSAL


def test_a_request_that_claims_to_be_vast_is_refused():
    assert outcome(struct.pack("<I", 2**32 - 1)) == REFUSAL


@pytest.mark.parametrize("part", range(4))
def test_a_changed_task_is_answered_or_refused(tasks, part):
    outcomes = {seed: outcome(request(mutated(tasks, seed))) for seed in range(part, MUTATIONS, 4)}
    assert not {seed: fault for seed, fault in outcomes.items() if isinstance(fault, str)}
    assert set(outcomes.values()) == {REPLY, REFUSAL}
