"""The factor of safety at which one imbalance vanishes."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..arrays import Array
from .solution import HIGHEST_FOS, LOWEST_FOS, MOST_STEPS, TOLERANCE, Solution
from .status import Status


def find_fos(
    imbalance: Callable[[Array], tuple[Array, Array]], start: Array, pole: Array
) -> Solution:
    """Newton's method in 1 / F, kept above the pole and inside what is known of the root.

    `imbalance` gives a value that is positive when the mass would slide, and its gradient in F.
    """
    possible = np.isfinite(pole)
    low = np.where(possible, pole, 0.0)
    high = np.full_like(low, np.inf)
    fos = np.maximum(start, 1.2 * low + LOWEST_FOS)
    history = [fos]
    settled = ~possible
    balanced = np.zeros_like(possible)
    for _ in range(MOST_STEPS):
        value, gradient = imbalance(fos)
        low = np.where(value < 0, fos, low)
        high = np.where(value > 0, fos, high)
        newton = fos / (1 + value / (fos * gradient))
        close = np.abs(newton - fos) <= TOLERANCE * fos
        inside = close | ((newton > low) & (newton < high))
        following = np.where(inside, newton, np.minimum((low + high) / 2, 8 * fos))
        following = np.clip(following, LOWEST_FOS, HIGHEST_FOS)
        bounded = (following == fos) & ~close
        balanced |= ~settled & (close | bounded)
        fos = np.where(settled, fos, following)
        settled = settled | close | bounded | ~np.isfinite(value)
        history.append(fos)
        if settled.all():
            break
    status = np.select(
        [~possible, fos >= HIGHEST_FOS, ~balanced],
        [Status.LOW_M_ALPHA, Status.NOT_DRIVEN, Status.NO_CONVERGENCE],
        Status.OK,
    )
    return Solution(fos, status, history)
