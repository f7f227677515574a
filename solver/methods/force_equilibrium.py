"""Methods that assume the side forces' inclination, and balance forces but not moments.

These are the Corps of Engineers (modified Swedish) methods and that of Lowe and Karafiath. Sources:
Favaretti; USACE EM 1110-2-1902, as given by Lakehal.
"""

from __future__ import annotations

import dataclasses

import numpy as np

from ..arrays import Array
from ..slicing.sides import still_water
from ..slicing.slices import Forces, Slices
from .interslice_forces import IntersliceForces, SliceEquations
from .root_finding import find_fos
from .simplified import bishop, estimate
from .solution import Options, Solution


def corps_1(slices: Slices, options: Options) -> Solution:
    """Parallel to the line that joins the two ends of the slip, at the ground."""
    head = slices.z[0] + (0.0 if slices.crack is None else slices.crack)
    return _solve(slices, ((head - slices.z[-1]) / np.abs(slices.x[-1] - slices.x[0]))[None])


def corps_2(slices: Slices, options: Options) -> Solution:
    """Parallel to the ground."""
    return _solve(slices, np.tan(slices.at_edges(_ground_angle(slices))))


def lowe_karafiath(slices: Slices, options: Options) -> Solution:
    """At the mean of the inclinations of the ground and the base."""
    angle = (_ground_angle(slices) + np.arctan(slices.tan_base)) / 2
    return _solve(slices, np.tan(slices.at_edges(angle)))


def _ground_angle(slices: Slices) -> Array:
    ground, inset = slices.model.ground, np.diff(slices.x, axis=0) / 1000
    fall = ground.level(slices.x[:-1] + inset) - ground.level(slices.x[1:] - inset)
    return np.asarray(np.arctan(fall / (0.998 * slices.width + 1e-300)))


def force_balance(equations: SliceEquations, ratio: Array, start: Array) -> Solution:
    def imbalance(fos: Array) -> tuple[Array, Array]:
        if len(ratio) == 1:
            return equations.parallel_imbalance(fos, ratio)
        forces = IntersliceForces(equations, fos, ratio)
        return forces.force, forces.by_fos()[0]

    return find_fos(imbalance, start, equations.pole(ratio))


def _solve(slices: Slices, ratio: Array) -> Solution:
    guess = bishop(slices, Options())
    # Still water carries no shear. Inclining its thrust too would overestimate F by up to 45%.
    still = still_water(slices)
    relief = ratio * still[0] if still else np.zeros_like(slices.x)
    if still:
        loads = slices.loads.plus(Forces(np.diff(relief, axis=0)))
        slices = dataclasses.replace(slices, loads=loads)
    equations = SliceEquations.of(slices)
    solution = force_balance(equations, ratio, guess.fos)
    shear = IntersliceForces(equations, solution.fos, ratio).side_shear - relief
    return dataclasses.replace(
        solution, side_shear=shear, side_ratio=ratio, estimate=estimate(guess)
    )
