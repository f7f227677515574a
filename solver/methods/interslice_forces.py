"""The interslice force recursion, for side forces of known inclination: X = τ E on each edge.

With k = F tan α - tan φ, force equilibrium carries the thrust from one edge to the next:

    E₁ (F + tan φ tan α + τ₁ k) = E₀ (F + tan φ tan α + τ₀ k)
                                  + (F + tan φ tan α)(V tan α + H) - [c b + (V - u b) tan φ] sec² α

The mass is in force equilibrium when no thrust is left at the toe, and in moment equilibrium
when Σ (ΔE d + ΔX a + M) = 0, with d and a the distances of a base below and behind any pivot.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Values, column_sums, columns
from ..slicing.slices import Slices


@dataclass(frozen=True)
class SliceEquations:
    """The terms of those equations that do not depend on F or τ."""

    tan_base: Array
    tan_friction: Values
    friction_slope: Array
    drive: Array
    constant: Array  # the right-hand side is F × drive + constant + passive / F
    passive: Array | None
    drop: Array  # the moment is Σ E (drop + τ run) + moment + passive_moment / F
    run: Array
    moment: Values
    passive_moment: Values

    @classmethod
    def of(cls, slices: Slices) -> SliceEquations:
        """The terms for a batch of slices, with moments about its pivot."""
        slope, held = slices.friction_slope, slices.passive
        constant = slope * slices.drive - slices.resistance
        passive, passive_moment = None, 0.0
        if held and held.horizontal is not None and held.moment is not None:
            constant += held.horizontal + held.vertical * slices.tan_base
            passive = held.horizontal * slope - held.vertical * slices.tan_friction
            passive_moment = held.moment.sum(axis=0)
        run, drop = slices.arms(*slices.pivot)
        run[:-1] -= run[1:].copy()
        drop[:-1] -= drop[1:].copy()
        moment = 0.0 if slices.loads.moment is None else slices.loads.moment.sum(axis=0)
        return cls(
            tan_base=slices.tan_base,
            tan_friction=slices.tan_friction,
            friction_slope=slope,
            drive=slices.drive,
            constant=constant,
            passive=passive,
            drop=drop,
            run=run,
            moment=moment,
            passive_moment=passive_moment,
        )

    def take(self, chosen: Any) -> SliceEquations:
        return SliceEquations(**{name: columns(v, chosen) for name, v in vars(self).items()})

    def pole(self, ratio: Array) -> Array:
        """The F below which some m_α is negative; infinite if no F will do."""
        pole = np.zeros(self.drive.shape[1])
        for side in [ratio] if len(ratio) == 1 else [ratio[:-1], ratio[1:]]:
            square = 1 + side * self.tan_base
            least = (side * self.tan_friction - self.friction_slope) / square
            pole = np.maximum(pole, np.where(square > 0, least, np.inf).max(axis=0))
        return pole

    def parallel_imbalance(self, fos: Array, ratio: Array) -> tuple[Array, Array]:
        """The thrust left at the toe, and its gradient in F, where τ is the same on every edge.

        The recursion is then a plain sum over the slices.
        """
        square = 1 + ratio * self.tan_base
        gain = 1 / (fos * square + self.friction_slope - ratio * self.tan_friction)
        source, source_gradient = self.drive * fos + self.constant, self.drive
        if self.passive is not None:
            source += self.passive / fos
            source_gradient = source_gradient - self.passive / fos**2
        steps = source * gain
        return steps.sum(axis=0), column_sums(source_gradient - steps * square, gain)


class IntersliceForces:
    """The thrusts at one F and τ, and how the two imbalances change with F and with τ's scale."""

    def __init__(self, equations: SliceEquations, fos: Array, ratio: Array) -> None:
        self._equations, self._fos, self._ratio = equations, fos, ratio
        self._shear_effect = equations.tan_base * fos
        self._shear_effect -= equations.tan_friction
        upright = equations.friction_slope + fos
        ahead = _ahead(ratio) * self._shear_effect
        ahead += upright
        least = ahead.min(axis=0)
        self._carry: Array | None = None
        if len(ratio) > 1:
            behind = ratio[:-1] * self._shear_effect
            behind += upright
            least = np.minimum(least, behind.min(axis=0))
            behind /= ahead
            self._carry = _running(np.multiply, behind)
            ahead *= self._carry
        self._gain = np.reciprocal(ahead, out=ahead)
        self._arm = _ahead(ratio) * equations.run
        self._arm += equations.drop
        self.admissible: Array = least > 0
        source = equations.drive * fos
        source += equations.constant
        if equations.passive is not None:
            source += equations.passive / fos
        self.thrust = self._march(source)  # on the toe side of each slice
        self.force = self.thrust[-1]
        self.moment = (
            column_sums(self.thrust, self._arm) + equations.moment + equations.passive_moment / fos
        )

    def _march(self, source: Array) -> Array:
        source *= self._gain
        thrust = _running(np.add, source)
        if self._carry is not None:
            thrust *= self._carry
        return thrust

    def by_fos(self) -> tuple[Array, Array]:
        equations = self._equations
        source = _across(self.thrust * _ahead(self._ratio))
        source *= equations.tan_base
        source += _across(self.thrust)
        np.subtract(equations.drive, source, out=source)
        if equations.passive is not None:
            source -= equations.passive / self._fos**2
        change = self._march(source)
        return change[-1], column_sums(change, self._arm) - equations.passive_moment / self._fos**2

    def by_scale(self, shape: Array) -> tuple[Array, Array]:
        shear = self.thrust * _ahead(shape)
        source = _across(shear)
        source *= self._shear_effect
        change = self._march(source)
        return -change[-1], column_sums(shear, self._equations.run) - column_sums(change, self._arm)

    @property
    def side_shear(self) -> Array:
        return np.vstack([np.zeros_like(self.force), self.thrust * _ahead(self._ratio)])


def _ahead(on_edges: Array) -> Array:
    return on_edges if len(on_edges) == 1 else on_edges[1:]


def _across(on_toe_sides: Array) -> Array:
    """The change across each slice of something that is zero at the head."""
    change = np.empty_like(on_toe_sides)
    change[0] = on_toe_sides[0]
    np.subtract(on_toe_sides[1:], on_toe_sides[:-1], out=change[1:])
    return change


def _running(operation: np.ufunc, rows: Array) -> Array:
    """Accumulate down the rows, in place. For a wide batch a loop beats numpy's own."""
    if rows.shape[1] < 300:
        return np.asarray(operation.accumulate(rows, axis=0, out=rows))
    for previous, row in zip(rows, rows[1:]):
        operation(previous, row, out=row)
    return rows
