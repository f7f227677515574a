"""Every hand check, in the order in which they are shown."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Callable, TypeVar

import numpy as np

from ...inputs.section import Section
from ...notes import OK, info
from ...results.result import Result
from .check import DoesNotApply, HandCheck
from .janbu_checks import check_janbu, check_strength_gradient
from .simple_slope import SimpleSlope, simple_slope
from .site import CheckedSlip, survey
from .slip_checks import check_friction_circle, check_infinite_slope, check_moments
from .slope_checks import check_bishop_morgenstern, check_culmann, check_taylor
from .wedge_check import check_wedges

T = TypeVar("T")
R = TypeVar("R")

_ON_THE_SLIP: Mapping[str, Callable[[CheckedSlip], tuple[float, str]]] = {
    "Infinite slope": check_infinite_slope,
    "Wedge method": check_wedges,
    "Moment method (φ = 0)": check_moments,
    "Friction circle": check_friction_circle,
}
_ON_A_SIMPLE_SLOPE: Mapping[str, Callable[[SimpleSlope], tuple[float, str]]] = {
    "Culmann's plane": check_culmann,
    "Taylor's chart": check_taylor,
    "Bishop and Morgenstern's chart": check_bishop_morgenstern,
    "Janbu's chart": check_janbu,
    "Janbu's chart, strength growing with depth": check_strength_gradient,
}


def run_checks(section: Section, result: Result) -> tuple[HandCheck, ...]:
    """The same checks for every result. One that cannot stand for the slip says why."""
    with np.errstate(all="ignore"):
        site = _attempt(partial(survey, section), result)
        slope = _attempt(simple_slope, site)
        return (
            *(_report(name, _attempt(check, site)) for name, check in _ON_THE_SLIP.items()),
            *(_report(name, _attempt(check, slope)) for name, check in _ON_A_SIMPLE_SLOPE.items()),
        )


def _attempt(step: Callable[[T], R], given: T | DoesNotApply) -> R | DoesNotApply:
    """The step's answer, or why it or an earlier step has none."""
    if isinstance(given, DoesNotApply):
        return given
    try:
        return step(given)
    except DoesNotApply as reason:
        return reason
    except (ArithmeticError, ValueError):  # such as a soil with no strength, or no weight in water
        return DoesNotApply("its arithmetic has no answer for this slip")


def _report(name: str, answer: tuple[float, str] | DoesNotApply) -> HandCheck:
    if isinstance(answer, DoesNotApply):
        return HandCheck(name, None, info("does_not_apply", f"does not apply: {answer}"), "")
    fos, working = answer
    if not (math.isfinite(fos) and fos >= 0):
        return HandCheck(
            name,
            None,
            info("does_not_apply", "does not apply: it finds no balance for this slip"),
            "",
        )
    return HandCheck(name, float(fos), OK, working)
