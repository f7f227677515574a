"""The methods with no shear between slices: Bishop's and Janbu's simplified methods.

Vertical equilibrium gives each base's normal force, and leaves the slice short of horizontal
equilibrium by

    ΔE = V tan α + H - [c b + (V - u b) tan φ] sec² α / (F + tan φ tan α).

Janbu sets Σ ΔE = 0. Bishop sets Σ (ΔE d + M) = 0, with d the depth of the base below the
circle's centre. On a circle d = R cos α, which gives the textbook form; on a composite surface
it also counts the moments of the normal forces on the straight part.

Sources: Bishop (1955) and Janbu (1954, 1973), as given by Favaretti and by Jaffari and Karimi.
"""

from __future__ import annotations

import dataclasses

import numpy as np

from ..arrays import Array, Values, column_sums
from ..slicing.slices import Slices
from .solution import HIGHEST_FOS, LOWEST_FOS, MOST_STEPS, Options, Solution
from .status import NO_CONVERGENCE, NOT_DRIVEN, OK, Status

# The iteration converges quadratically, so a step this small leaves an error of its square.
_LAST_STEP = 1e-4
_ROUNDING = 1e-6
_CREDIBLE = 0.8, 1.5  # empirical: see `is_credible`
# Under this multiple of the F at which m_α is zero, m_α is below 0.2: 1 / (1 - 0.2), rounded down.
_ABOVE_POLE = 1.24


def bishop(slices: Slices, options: Options) -> Solution:
    return balance(slices, slices.pivot[1] - slices.base_level, options)


def janbu(slices: Slices, options: Options) -> Solution:
    return balance(slices, None, options)


def janbu_corrected(slices: Slices, options: Options) -> Solution:
    """Janbu's factor times f0 = 1 + b1 (d/L - 1.4 (d/L)²), with d the depth below the chord L."""
    plain = janbu(slices, options)
    run, rise = slices.x - slices.x[0], slices.z - slices.z[0]
    below = (run * rise[-1] - rise * run[-1]) * slices.direction
    ratio = below.max(axis=0) / (run[-1] ** 2 + rise[-1] ** 2)
    padding = slices.width == 0
    frictionless = (padding | (slices.tan_friction == 0)).all(axis=0)
    cohesionless = (padding | (slices.cohesion == 0)).all(axis=0)
    b1 = np.where(frictionless, 0.69, np.where(cohesionless, 0.31, 0.50))
    # The fit falls again past its peak, where Janbu's curves do not.
    ratio = np.minimum(ratio, 1 / 2.8)
    correction = 1 + b1 * (ratio - 1.4 * ratio * ratio)
    return dataclasses.replace(plain, fos=plain.fos * correction, correction=correction)


def estimate(by_bishop: Solution) -> Array:
    return np.where(by_bishop.status == Status.OK, by_bishop.fos, np.inf)


def is_credible(
    slices: Slices, fos: Array, has_root: Array, by_bishop: Solution, options: Options
) -> Array:
    """Whether a rigorous method found a root, and it lies near the factors that need no side shear.

    Side shear shifts the answer by tens of percent at most. A root further off is one at which
    huge side forces cancel each other, and it belongs to the algebra, not to the slope.
    """
    low, high = _CREDIBLE
    credible = has_root & (by_bishop.status == OK) & (fos > low * by_bishop.fos)
    credible &= fos < high * by_bishop.fos
    doubtful = np.flatnonzero(has_root & ~credible)
    if len(doubtful):
        simple = by_bishop.take(doubtful), janbu(slices.take(doubtful), options)
        both = [np.where(solution.status == OK, solution.fos, np.nan) for solution in simple]
        root = fos[doubtful]
        credible[doubtful] = (root > low * np.fmin(*both)) & (root < high * np.fmax(*both))
    return np.asarray(credible)


def balance(slices: Slices, lever: Array | None, options: Options) -> Solution:
    """Solve Σ (ΔE lever + M) = 0, or Σ ΔE = 0 if there is no lever.

    Newton's method runs on 1 / resisting(F), which is almost a straight line.
    """
    slope, resistance = slices.friction_slope, slices.resistance
    if lever is None:
        driving = slices.drive.sum(axis=0)
    else:
        driving = column_sums(slices.drive, lever)
        resistance = resistance * lever
        if slices.loads.moment is not None:
            driving += slices.loads.moment.sum(axis=0)
    total = resistance.sum(axis=0)
    driven = driving * HIGHEST_FOS > np.maximum(total, 0.0)
    if (total <= 0).any():  # with no strength, the rounding of level ground would drive a slip
        weight = slices.weight.sum(axis=0) if lever is None else column_sums(slices.weight, lever)
        driven &= driving > _ROUNDING * np.abs(weight)
    pole = np.maximum(-slope.min(axis=0), 0.0)  # the F at which some m_α is zero
    least = np.maximum(pole * (1.0 if options.thorough else _ABOVE_POLE), LOWEST_FOS)
    fos = total / driving - column_sums(resistance, slope) / (total + 1e-300)
    fos = np.where(driven, np.maximum(fos, _ABOVE_POLE * pole + LOWEST_FOS), 1.0 + pole)
    history, settled = [fos], ~driven
    share = np.empty_like(resistance)
    for _ in range(MOST_STEPS):
        inverse = np.reciprocal(slope + fos)
        np.multiply(resistance, inverse, out=share)
        resisting = share.sum(axis=0)
        falling = column_sums(share, inverse)
        if slices.passive:
            held, weakening = _passive(slices, lever, fos, inverse)
            resisting, falling = resisting + held, falling + weakening
        step = resisting * (resisting / driving - 1) / (falling + 1e-300)
        step[resisting <= 0] = -np.inf
        room = fos - pole
        step = np.maximum(step, np.maximum(-0.75 * room, least - fos))
        step[settled] = 0.0
        settled |= np.abs(step) <= _LAST_STEP * room
        fos = np.maximum(fos + step, LOWEST_FOS)
        history.append(fos)
        if settled.all():
            break
    status = np.where(driven, np.where(settled, OK, NO_CONVERGENCE), NOT_DRIVEN)
    return Solution(fos, status, history)


def _passive(
    slices: Slices, lever: Array | None, fos: Array, inverse: Array
) -> tuple[Values, Values]:
    """What passive supports add to the resistance, and how fast that falls as F grows."""
    forces = slices.passive
    if forces is None or forces.horizontal is None or forces.moment is None:
        return 0.0, 0.0
    tan_excess = (fos * slices.tan_base - slices.tan_friction) * inverse
    push = forces.horizontal + forces.vertical * tan_excess
    turning = forces.vertical * slices.tan_friction * slices.secant_squared * inverse * inverse
    if lever is not None:
        push, turning = push * lever + forces.moment, turning * lever
    held = -push.sum(axis=0) / fos
    return held, (held + turning.sum(axis=0)) / fos
