"""The value of one input at which the lowest factor of safety meets a goal.

A search is dear and one surface is cheap. So each round finds the value at which the last critical
surface meets the goal, and searches again there. Only a search decides the answer.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Array
from ..inputs.section import Section
from ..notes import Note, cautious
from ..results.result import Result, format_fos
from .context import StudyContext, factor

CLOSE = 1.5e-3  # of the goal
_NEAR_ENOUGH = 7e-3
_MOST_SEARCHES = 16
_MARCH = (0.08, 0.2, 0.4, 0.7)  # of the way to the end, where a surface cannot be kept

SectionAt = Callable[[float], Section]


@dataclass(frozen=True, eq=False)
class Trial:
    value: float
    section: Section
    result: Result


@dataclass(frozen=True, eq=False)
class Threshold:
    """If it is not `met`, the trial is the one that came nearest."""

    trial: Trial
    met: bool
    warnings: tuple[Note, ...] = ()
    unsolved: str = ""  # the status of a search with no answer, which cut the range short


def find_threshold(
    context: StudyContext,
    section_at: SectionAt,
    goal: float,
    start: Trial,
    end: float,
    *,
    moves_ground: bool = False,
    sweep: Callable[[Result, Array], Array] | None = None,
) -> Threshold:
    """The first value from the start's towards `end` that gives the goal.

    `sweep` gives a found slip's factor at many values at once, where that can be done.
    """

    def excess(fos: float) -> float:
        return 1 - goal / fos  # in 1 / F most loads act almost linearly

    def miss(trial: Trial) -> float:
        return excess(factor(trial.result))

    def on_surface(trial: Trial, bound: float) -> float | None:
        if sweep:
            return _swept(lambda at: 1 - goal / sweep(trial.result, at), trial.value, bound)
        return _root(
            lambda at: excess(context.factor_on(section_at(at), trial.result)),
            trial.value,
            miss(trial),
            bound,
        )

    near = last = best = start
    far: Trial | None = None
    unsolved, repeats = "", 0
    for _ in range(_MOST_SEARCHES):
        if abs(miss(last)) <= CLOSE:
            return Threshold(last, True)
        if far and abs(far.value - near.value) <= 1e-3 * abs(far.value - start.value):
            break
        if not far and near.value == end:
            return Threshold(best, False, unsolved=unsolved)
        value = None
        if not moves_ground and last.result.surface and not (far and repeats > 3):
            bound = near.value if last is far else far.value if far else end
            value = on_surface(last, bound)
            if not far:  # creeping up on it from one side, it overshoots to find the other
                value = (
                    end if value is None else last.value + (value - last.value) * (1 + repeats // 3)
                )
                value = min(value, end) if end > start.value else max(value, end)
        if far and (value is None or (value - near.value) * (far.value - value) <= 0):
            share = miss(near) / (miss(near) - miss(far))
            share = 0.5 if repeats > 1 else min(max(share, 0.02), 0.98)
            value = near.value + share * (far.value - near.value)
        elif value is None:
            steps = (start.value + share * (end - start.value) for share in _MARCH)
            value = next((v for v in steps if (v - near.value) * (end - start.value) > 0), end)
        section = section_at(value)
        trial = Trial(value, section, context.search(section))
        if math.isnan(miss(trial)):
            if far or unsolved:
                break
            unsolved, end, last = trial.result.status, (near.value + value) / 2, near
            continue
        is_near = miss(trial) * miss(start) > 0
        repeats = repeats + 1 if is_near == (last is near) else 0
        near, far, last = (trial, far, trial) if is_near else (near, trial, trial)
        if is_near and abs(miss(trial)) <= abs(miss(best)) + CLOSE / 10:
            best = trial
    if far is None:
        return Threshold(best, False, unsolved=unsolved or "the search did not settle")
    unsafe, safe = sorted((near, far), key=miss)
    if miss(safe) <= _NEAR_ENOUGH:
        return Threshold(safe, True)
    low, high = (_shown(side.result) for side in (unsafe, safe))
    return Threshold(
        safe,
        True,
        (
            cautious(
                "factor_jumps",
                f"The factor jumps from {low} to {high} here. This is the safe side.",
            ),
        ),
    )


def _shown(result: Result) -> str:
    return format_fos(result.fos) if result.fos else "no slip at all"


def _swept(excess: Callable[[Array], Array], start: float, bound: float) -> float | None:
    """The first change of sign, on two grids: the second within one step of the first."""
    for _ in range(2):
        values = np.linspace(start, bound, 41)
        found = excess(values)
        if not len(changes := np.flatnonzero(found[1:] * found[:-1] <= 0)):
            return None
        (start, bound), (before, after) = (
            grid[changes[0] : changes[0] + 2] for grid in (values, found)
        )
    return float(start + (bound - start) * before / (before - after or 1.0))


def _root(excess: Callable[[float], float], a: float, at_a: float, bound: float) -> float | None:
    """Secant steps from `a` until the sign changes, then the Illinois method."""
    b = a + 0.15 * (bound - a)
    for _ in range(10):
        at_b = excess(b)
        if math.isnan(at_b):
            b = bound = (a + b) / 2
        elif at_a * at_b <= 0:
            break
        elif b == bound:
            return None
        else:
            stride = 1.05 * at_b / (at_a - at_b) if abs(at_b) < abs(at_a) else math.inf
            share = min(stride, 4.0) * (b - a) / (bound - b)
            a, at_a, b = b, at_b, bound if share >= 1 else b + share * (bound - b)
    else:
        return None
    for _ in range(14):
        if abs(at_b) < CLOSE / 10:
            break
        c = b - at_b * (b - a) / (at_b - at_a)
        at_c = excess(c)
        if math.isnan(at_c):
            return None
        a, at_a = (b, at_b) if at_c * at_b < 0 else (a, at_a / 2)
        b, at_b = c, at_c
    return b
