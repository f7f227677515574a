"""How well a hazard ranks slides over stable ground: the ROC curve, and the area under it.

The interval is DeLong's. It takes places as independent, so it is too narrow for clusters.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...solver.arrays import Array

_NORMAL_95 = 1.96


@dataclass(frozen=True, eq=False)
class Skill:
    auc: float
    interval: tuple[float, float]
    curve: Array  # two rows: the shares of stable ground and of slides that are flagged
    placements: tuple[Array, Array]  # of each slide among the stable, and the reverse


def _above(values: Array, among: Array) -> tuple[Array, Array]:
    """How many are above each value, and how many are above or level with it."""
    ordered = np.sort(among)
    count = len(among)
    return count - ordered.searchsorted(values, "right"), count - ordered.searchsorted(values)


def share_below(values: Array, among: Array) -> Array:
    """A tie counts half."""
    return np.asarray(1 - np.add(*_above(values, among)) / (2 * len(among)))


def _margin(first: Array, second: Array) -> float:
    if min(len(first), len(second)) < 2:
        return 1.0
    return _NORMAL_95 * math.sqrt(sum(part.var(ddof=1) / len(part) for part in (first, second)))


def skill(slides: Array, stable: Array) -> Skill:
    """A higher value is a greater hazard."""
    placements = share_below(slides, stable), 1 - share_below(stable, slides)
    auc = float(placements[0].mean())
    # Perfect separation has no variance, though a few slides prove little.
    margin = max(_margin(*placements), 1 / min(len(slides), len(stable)))
    cuts = np.unique(slides)[::-1]
    shares = [np.column_stack(_above(cuts, of)).ravel() / len(of) for of in (stable, slides)]
    curve = np.array([[0.0, *flagged, 1.0] for flagged in shares])
    return Skill(auc, (max(auc - margin, 0.0), min(auc + margin, 1.0)), curve, placements)


def advantage(first: Skill, second: Skill) -> tuple[float, float]:
    """The 95% interval of the first AUC less the second, on the same places."""
    margin = _margin(*(a - b for a, b in zip(first.placements, second.placements)))
    return first.auc - second.auc - margin, first.auc - second.auc + margin


def caught(slides: Array, everywhere: Array, part: float) -> Array:
    """How much of each slide lies in that worst part of the ground. A tie is shared out."""
    worse, tied = _above(slides, everywhere)
    room = part * len(everywhere) - worse
    return np.asarray(np.clip(room / np.maximum(tied - worse, 1), 0, 1))
