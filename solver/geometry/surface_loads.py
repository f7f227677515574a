"""Pressure on the ground surface: surcharges and ponded water, integrated exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..inputs.loads import Surcharge
from .strips import Profile, RunningIntegral


@dataclass(frozen=True)
class SurfaceLoads:
    """Running totals of the downward force, of the force towards +x, and of their
    anticlockwise moment about `origin`."""

    downward: RunningIntegral
    rightward: RunningIntegral
    moment: RunningIntegral
    origin: tuple[float, float]


def surface_loads(
    surcharges: Sequence[Surcharge], water_weight: float, ground: Profile, water: Profile | None
) -> SurfaceLoads | None:
    """The running integrals along x of the force and moment of surcharges and ponded water.

    None if there is neither.
    """
    strips = ground.strips
    ponded = water.above(ground) if water else np.zeros(len(strips.widths), bool)
    if not (surcharges or ponded.any()):
        return None
    # Each pressure is its value at a strip's left edge, and its gradient.
    pond = np.zeros((2, len(strips.widths)))
    if water:
        pond += water_weight * np.where(
            ponded, [water.left - ground.left, water.slope - ground.slope], 0.0
        )
    down = pond.copy()
    start, middle = strips.nodes[:-1], strips.middles
    for load in surcharges:
        first, last = load.pressures
        gradient = (last - first) / (load.end - load.start)
        under = slice(*middle.searchsorted((load.start, load.end)))
        down[0, under] += first + gradient * (start[under] - load.start)
        down[1, under] += gradient
    right = pond * ground.slope
    origin = float(strips.nodes[0]), float(ground.left[0])
    moment = -_product(down, start - origin[0], np.ones_like(start))
    moment -= _product(right, ground.left - origin[1], ground.slope)
    downward, rightward, turning = (RunningIntegral(strips, list(p)) for p in (down, right, moment))
    return SurfaceLoads(downward, rightward, turning, origin)


def _product(pressure: Array, arm: Array, arm_gradient: Array) -> Array:
    value, gradient = pressure
    return np.array([value * arm, value * arm_gradient + gradient * arm, gradient * arm_gradient])
