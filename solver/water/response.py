"""The pressure head that rain adds in a level column of soil. Metres and hours.

It is the linear diffusion of Iverson (2000), with an impermeable base as in TRIGRS 2.1. Under a
slope θ the head is that of a level column with depths times cos θ, divided by cos θ.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..arrays import Array, Values

Pulses = tuple[tuple[float, float], ...]  # hours, and the infiltration over the conductivity
NO_BASE = 1e6  # metres
LONGEST_WAIT = 8760.0  # hours after the rain, within which the worst moment is sought
_FOURIER = 0.3  # D t / L², past which a Fourier series takes the place of the images
_STEP, _LAST = 1 / 800, 6.0
_IERFC = np.array(
    [math.exp(-x * x) / math.sqrt(math.pi) - x * math.erfc(x) for x in np.arange(4802) * _STEP]
)
# A table's nodes lie evenly in log(1 + length / _NEAR): for depth, and for height above the base.
_NEAR, _DEPTH_STEP, _GAP_STEP, _DEPTHS, _GAPS = 0.05, 0.1, 0.2, 85, 48
_MOST_ENDS = 24


def _ierfc(x: Array) -> Array:
    place = np.minimum(x, _LAST) * (1 / _STEP)
    index = place.astype(np.intp)
    low = _IERFC.take(index)
    return np.asarray(low + (place - index) * (_IERFC.take(index + 1) - low))


def _unit_head(depth: Array, base: Values, spread: Values) -> Array:
    """From an endless flux equal to the conductivity. `spread` is D t."""
    spread = np.maximum(spread, 1e-24)
    reach = 2 * np.sqrt(spread)
    if np.min(base) >= NO_BASE:
        return np.asarray(reach * _ierfc(depth / reach))
    images = (depth, 2 * base - depth, 2 * base + depth, 4 * base - depth)
    early = reach * sum(_ierfc(apart / reach) for apart in images)
    age, share = spread / base**2, depth / base
    decay = np.exp(-(np.pi**2) * age)
    wave = np.cos(np.pi * share)
    waves = wave * decay + (2 * wave * wave - 1) * decay**4 / 4
    late = base * (age + 1 / 3 - share + share * share / 2 - 2 / np.pi**2 * waves)
    return np.where(age < _FOURIER, early, late)


def head(pulses: Pulses, diffusivity: float, depth: Array, base: Values, time: Values) -> Array:
    """`diffusivity` is in m² an hour."""
    total = np.zeros(np.broadcast(depth, base, time).shape)
    start = 0.0
    before = 0.0
    base = np.maximum(base, np.maximum(depth, 1e-6))
    for hours, rate in (*pulses, (0.0, 0.0)):
        if rate != before and np.max(time) > start:
            total += (rate - before) * _unit_head(depth, base, diffusivity * (time - start))
        start, before = start + hours, rate
    return total


@lru_cache(maxsize=32)
def moments(storm: Pulses) -> Array:
    """The hours at which to look for the worst: through the storm, then ever further apart."""
    hours, rates = np.array(storm).T
    ends = np.cumsum(hours)
    falls = rates - np.append(rates[1:], 0.0)
    easing = np.argsort(-falls, kind="stable")[: min(_MOST_ENDS, int((falls > 0).sum()))]
    waits = LONGEST_WAIT / 2.0 ** np.arange(18)
    return np.unique(np.concatenate([np.linspace(0, ends[-1], 9), ends[easing], ends[-1] + waits]))


@lru_cache(maxsize=64)
def _table(pulses: Pulses, diffusivity: float, time: float | None) -> Array:
    depth = _NEAR * np.expm1(_DEPTH_STEP * np.arange(_DEPTHS))[:, None]
    base = depth + _NEAR * np.expm1(_GAP_STEP * np.arange(_GAPS))
    times = moments(pulses).tolist() if time is None else [time]
    return np.asarray(np.max([head(pulses, diffusivity, depth, base, at) for at in times], axis=0))


def tabled_head(
    pulses: Pulses, diffusivity: float, depth: Array, base: Values, time: float | None
) -> Array:
    """Quicker than `head`, and within about 1%. With no time, the highest that there ever is."""
    table = _table(pulses, diffusivity, time).ravel()
    down = np.minimum(np.log1p(depth * (1 / _NEAR)) * (1 / _DEPTH_STEP), _DEPTHS - 1.001)
    gap = np.log1p(np.maximum(base - depth, 0.0) * (1 / _NEAR)) * (1 / _GAP_STEP)
    gap = np.minimum(gap, _GAPS - 1.001)
    row = down.astype(np.intp)
    column = gap.astype(np.intp)
    down, gap, index = down - row, gap - column, row * _GAPS + column

    def along(at: Array) -> Array:
        low = table.take(at, mode="clip")
        return np.asarray(low + gap * (table.take(at + 1, mode="clip") - low))

    upper = along(index)
    return np.asarray(upper + down * (along(index + _GAPS) - upper))
