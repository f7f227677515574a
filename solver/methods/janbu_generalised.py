"""Janbu's generalised method: the line of thrust is assumed, a third of the way up each side.

Moments on one slice carry E h, the thrust times its height above the slip surface, across it:

    E₁ h₁ = E₀ h₀ + (E₀ + E₁) b tan α / 2 - (X₀ + X₁) b / 2 - M

Janbu found X from this by differencing E, which diverges as the slices get thin. Here X is a
short sine series, fitted so that h is as near the assumed line as least squares allows and no
moment is left at the toe. The answer then does not depend on the number of slices.

Source of the method: Janbu (1954, 1973), as given by Favaretti. The sine series is our own.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Values
from ..slicing.sides import pond_pressure
from ..slicing.slices import Slices
from .prescribed_shear import Unsheared, pinned, solve_with_shear
from .solution import Options, Solution

_TERMS = 6
# Some patterns of side shear hardly move the line of thrust. This keeps them from growing.
_RESTRAINT = 1e-4


def thrust_moments(slices: Slices, thrust: Array, side_shear: Array, moment: Values) -> Array:
    """E h on each edge. The arrays may have further axes in front."""

    def mean(on_edges: Array) -> Array:
        return np.asarray((on_edges[..., 1:, :] + on_edges[..., :-1, :]) / 2)

    return from_head((mean(thrust) * slices.tan_base - mean(side_shear)) * slices.width - moment)


def from_head(across_slices: Array) -> Array:
    """The running total on each edge, starting from zero at the head."""
    start = np.zeros_like(across_slices[..., :1, :])
    return np.concatenate([start, np.cumsum(across_slices, axis=-2)], axis=-2)


def janbu_generalised(slices: Slices, options: Options) -> Solution:
    order = np.arange(1, _TERMS + 1)[:, None, None]
    terms = pinned(slices, np.sin(order * np.pi * slices.fraction))
    assumed = _assumed_height(slices)
    span = slices.width.sum(axis=0)
    share = np.diff(slices.fraction, axis=0)

    def misfit(thrust: Array, shear: Array, moment: Values) -> Array:
        return np.asarray((thrust_moments(slices, thrust, shear, moment) - thrust * assumed) / span)

    def side_shear(state: Unsheared, fos: Array) -> tuple[Array, None]:
        plain = misfit(from_head(state.thrust), np.zeros_like(slices.x), state.moment)
        effects = misfit(from_head(-state.tan_excess * np.diff(terms, axis=1)), terms, 0.0)
        weighted = effects[:, 1:] * share
        system = np.zeros((len(span), _TERMS + 1, _TERMS + 1))
        system[:, :-1, :-1] = np.einsum("jis,kis->sjk", weighted, effects[:, 1:])
        system[:, :-1, :-1] += _RESTRAINT * np.eye(_TERMS)
        system[:, -1, :-1] = system[:, :-1, -1] = effects[:, -1].T
        wanted = -np.column_stack([np.einsum("jis,is->sj", weighted, plain[1:]), plain[-1]])
        solvable = np.isfinite(system).all(axis=(1, 2)) & system[:, -1].any(axis=1)
        system[~solvable] = np.eye(_TERMS + 1)
        wanted[~solvable] = np.nan
        sizes = _solved(system, wanted)[:, :-1]
        return np.einsum("jis,sj->is", terms, sizes), None

    return solve_with_shear(slices, side_shear)


def _solved(systems: Array, wanted: Array) -> Array:
    """NaN for a singular system. LAPACK refuses the whole batch, so that is halved to find it."""
    try:
        return np.asarray(np.linalg.solve(systems, wanted[..., None])[..., 0])
    except np.linalg.LinAlgError:
        if len(systems) == 1:
            return np.full(wanted.shape, np.nan)
        half = len(systems) // 2
        parts = slice(half), slice(half, None)
        return np.concatenate([_solved(systems[part], wanted[part]) for part in parts])


def _assumed_height(slices: Slices) -> Array:
    """The centre of a pressure that grows with depth. Standing water lifts it towards a half."""
    pond = pond_pressure(slices)
    height = slices.side_height
    soil = slices.at_edges(slices.weight / (slices.width + 1e-300))
    return np.asarray(height / 3 * (1 + pond / (2 * pond + soil + 1e-300)))
