"""Equilibrium of slices whose side shear has a known shape: X = λ g(x). Bishop's rigorous method.

Each slice's force equilibrium gives ΔE = ΔE₀ - ΔX tan(α - φm), where ΔE₀ is the value with no
side shear (see simplified.py) and tan φm = tan φ / F. For any F the moment equation is then
linear in λ, and F is the value that leaves no thrust at the toe.

Source: Bishop (1955), as given by Sarma (1973) and by Favaretti.
"""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Array, Values, column_sums
from ..slicing.slices import Slices
from .root_finding import find_fos
from .side_functions import shape as side_shape
from .simplified import bishop, estimate, is_credible
from .solution import Options, Solution
from .status import Status

_NUDGE = 1e-6


@dataclass(frozen=True)
class Unsheared:
    """Each slice's imbalance at a trial F, before any side shear."""

    thrust: Array  # ΔE₀
    tan_excess: Array  # tan(α - φm)
    moment: Values

    @classmethod
    def at(cls, slices: Slices, fos: Array) -> Unsheared:
        inverse = 1 / (fos + slices.friction_slope)
        tan_excess = (fos * slices.tan_base - slices.tan_friction) * inverse
        thrust = slices.drive - slices.resistance * inverse
        if slices.passive:
            thrust += (slices.passive.vertical * tan_excess + slices.passive.horizontal) / fos
        moment = slices.forces_at(fos).moment
        return cls(thrust, tan_excess, 0.0 if moment is None else moment)

    def toe_thrust(self, side_shear: Array) -> Array:
        return np.asarray((self.thrust - self.tan_excess * np.diff(side_shear, axis=0)).sum(axis=0))


def scaled_to_balance(slices: Slices, state: Unsheared, shape: Array, level: Array) -> Array:
    """The λ that balances moments about a pivot at `level`. The shape is zero at both ends."""
    behind, below = slices.arms(slices.x[-1], level)
    unbalanced = (state.thrust * below + state.moment).sum(axis=0)
    effect = column_sums(np.diff(shape, axis=0), behind - state.tan_excess * below)
    return np.where(effect == 0, 0.0, -unbalanced / effect)


def pinned(slices: Slices, shape: Array) -> Array:
    """The shape with no shear on the two ends, where there is no neighbour."""
    return np.asarray(shape * ((slices.fraction > 0) & (slices.fraction < 1)))


def solve_with_shear(
    slices: Slices, side_shear: Callable[[Unsheared, Array], tuple[Array, Array | None]]
) -> Solution:
    """Find F, given the side shear (and its λ) that balances moments at any trial F."""

    def toe_thrust(fos: Array) -> Array:
        state = Unsheared.at(slices, fos)
        return state.toe_thrust(side_shear(state, fos)[0])

    def imbalance(fos: Array) -> tuple[Array, Array]:
        thrust = toe_thrust(fos)
        return thrust, (toe_thrust(fos * (1 + _NUDGE)) - thrust) / (fos * _NUDGE)

    pole = np.maximum(-slices.friction_slope.min(axis=0), 0.0)
    guess = bishop(slices, Options())
    solution = find_fos(imbalance, guess.fos, pole)
    shear, scale = side_shear(Unsheared.at(slices, solution.fos), solution.fos)
    # Near a pole of λ the equations balance only with side forces that no soil could carry.
    wild = ~(np.abs(shear).max(axis=0) <= np.abs(slices.loads.vertical).sum(axis=0))
    has_root = solution.status == Status.OK
    wild |= ~is_credible(slices, solution.fos, has_root, guess, Options())
    status = np.where(has_root & wild, Status.NO_ROOT, solution.status)
    return dataclasses.replace(
        solution, status=status, side_shear=shear, scale=scale, estimate=estimate(guess)
    )


def mean_base_level(slices: Slices) -> Array:
    return np.asarray(column_sums(slices.base_level, slices.width) / slices.width.sum(axis=0))


def bishop_rigorous(slices: Slices, options: Options) -> Solution:
    shape = pinned(slices, side_shape(slices, options.side_function))
    level = mean_base_level(slices)

    def side_shear(state: Unsheared, fos: Array) -> tuple[Array, Array]:
        scale = scaled_to_balance(slices, state, shape, level)
        return shape * scale, scale

    return solve_with_shear(slices, side_shear)
