"""Cells that hold a number and are no ground: untagged zeros, and edges blended with no data."""

from __future__ import annotations

import numpy as np

from ....solver.arrays import Array

# Judgements, in metres. Real ground at level 0 is reached by slopes and quays, not by such steps.
FAR_FROM_ZERO = 20.0
_SEAM_DEPTH = 2.0
_LEAST_BLEND = 5.0
_WIDEST_BLEND = 4  # cells. Cubic and Lanczos resampling reach two and three


def _neighbours(cells: Array, fill: float, away: int = 1) -> Array:
    """West, east, north and south of each cell."""
    wide = np.pad(cells, away, constant_values=fill)
    rows, columns = cells.shape
    shifts = ((away, 0), (away, 2 * away), (0, away), (2 * away, away))
    return np.array([wide[top : top + rows, left : left + columns] for top, left in shifts])


def false_zeros(metres: Array, is_zero: Array, is_high_ground: bool) -> Array:
    """Which zeros stand for no data. `is_high_ground` settles cells with nothing else in sight."""
    if not is_zero.any():
        return is_zero
    ground = np.where(is_zero, np.nan, np.abs(metres))
    near = _neighbours(ground, np.nan)
    beside = near[:, is_zero][np.isfinite(near[:, is_zero])]
    if (np.median(beside) > FAR_FROM_ZERO) if len(beside) else is_high_ground:
        return is_zero
    is_high = np.where(np.isnan(near), _neighbours(ground, np.nan, 2), near) > _SEAM_DEPTH
    return np.asarray(is_zero & ((is_high[0] & is_high[1]) | (is_high[2] & is_high[3])))


def without_blends(metres: Array) -> Array:
    """Resampling mixes an untagged hole's value into the cells round it, which makes a cliff."""
    if not np.isnan(metres).any():
        return metres
    steps = np.abs(np.diff(metres))
    steps = steps[np.isfinite(steps)]
    cliff = max(_LEAST_BLEND, 10 * float(np.median(steps))) if len(steps) else np.inf
    for _ in range(_WIDEST_BLEND):
        beside = _neighbours(np.isnan(metres), False)
        is_rim = beside.any(axis=0) | _neighbours(beside[:2].any(axis=0), False)[2:].any(axis=0)
        is_blend = is_rim & (np.abs(_neighbours(metres, np.nan) - metres) > cliff).any(axis=0)
        if not is_blend.any():
            break
        metres = np.where(is_blend, np.nan, metres)
    return metres
