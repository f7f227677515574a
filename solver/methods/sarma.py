"""Sarma (1973): the side shear follows the strength of each side, X = λ f(x) Q.

Q = ∫ (σ'x tan φ + c) dz up the side (his equation 48), with the horizontal stress

    σ'x = [σ'v (1 - sin β sin φ) - 2 c cos φ sin β] / (1 + sin β sin φ),  β = 2α - φ,

taken from the strength of the slip surface below. With moments taken about the centre of
gravity a horizontal acceleration drops out of them, so λ and then the critical acceleration
follow with no iteration. The static factor is the F that brings that acceleration to zero.

Source: Sarma (1973), "Stability analysis of embankments and slopes".
"""

from __future__ import annotations

import dataclasses

import numpy as np

from ..arrays import Array, column_sums
from ..slicing.sides import sides
from ..slicing.slices import Slices
from .prescribed_shear import Unsheared, pinned, scaled_to_balance, solve_with_shear
from .side_functions import shape as side_shape
from .solution import Options, Solution


def sarma(slices: Slices, options: Options) -> Solution:
    soil = sides(slices)
    function = pinned(slices, side_shape(slices, options.side_function))
    twice_base_angle = 2 * slices.at_edges(np.arctan(slices.tan_base))
    cohesion = slices.at_edges(slices.cohesion)
    tan_friction = slices.at_edges(slices.tan_friction)
    weight = slices.weight.sum(axis=0)
    raised = 0.0 if slices.weight_moment is None else slices.weight_moment.sum(axis=0)
    centre_of_gravity = (column_sums(slices.weight, slices.base_level) + raised) / weight

    def side_shear(state: Unsheared, fos: Array) -> tuple[Array, Array]:
        friction = np.arctan(tan_friction / fos)
        sin_beta = np.sin(twice_base_angle - friction)
        both = sin_beta * np.sin(friction)
        frictional = soil.stressed_friction * (1 - both)
        frictional -= soil.friction * 2 * cohesion / fos * np.cos(friction) * sin_beta
        shape = function * np.maximum(frictional / (1 + both) + soil.cohesion, 0.0) / fos
        scale = scaled_to_balance(slices, state, shape, centre_of_gravity)
        return shape * scale, scale

    at_failure = np.ones_like(weight)
    state = Unsheared.at(slices, at_failure)
    spare = -state.toe_thrust(side_shear(state, at_failure)[0]) / weight
    kh = slices.model.kh_at(slices.x[0])
    acceleration = np.where(slices.friction_slope.min(axis=0) > -1, spare + kh, np.nan)
    solution = solve_with_shear(slices, side_shear)
    return dataclasses.replace(solution, critical_acceleration=acceleration)
