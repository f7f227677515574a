"""A surface through scattered values: kriging with a linear variogram and a plane as its trend.

It passes through every value, is a straight line between points in a row, gives back a plane
exactly, and is never let outside the range of the values. It has nothing to tune.
"""

from __future__ import annotations

import numpy as np

from ....solver.arrays import Array

_IN_A_ROW = 0.2  # points this narrow for their length say nothing of the slope across them
_MOST_COMPARED = 400
_SAME_PLACE = 0.02  # metres


def distances(first: Array, second: Array) -> Array:
    return np.asarray(np.hypot(first[:, :1] - second[:, 0], first[:, 1:] - second[:, 1]))


class Kriging:
    """`known` places are in metres, and all differ."""

    def __init__(self, known: Array) -> None:
        self._known = known
        self._centre = known.mean(axis=0)
        _, spread, axes = np.linalg.svd(known - self._centre, full_matrices=False)
        self._axes = axes[spread > max(_IN_A_ROW * spread[0], 1e-6)].T

    def _terms(self, places: Array, trend: bool = True) -> Array:
        slopes = [(places - self._centre) @ self._axes] * trend
        return np.hstack([distances(places, self._known), np.ones((len(places), 1)), *slopes])

    def _system(self, trend: bool = True) -> Array:
        terms = self._terms(self._known, trend)
        count, size = terms.shape
        system = np.zeros((size, size))
        system[:count], system[:, :count] = terms, terms.T
        return system

    def weights(self, places: Array) -> Array:
        """One row for each place, with the share of each known value."""
        return np.asarray(
            self._terms(places) @ np.linalg.inv(self._system())[:, : len(self._known)]
        )

    def cross_validation_error(self, values: Array) -> float:
        """Mean absolute leave-one-out error, in the unit of the values."""
        count = len(values)
        inverse = np.linalg.inv(self._system(count > self._axes.shape[1] + 2))[:count, :count]
        return float(np.abs(inverse @ values / np.diag(inverse)).mean())


def weighed(weights: Array, values: Array) -> Array:
    return np.asarray(np.clip(weights @ values, values.min(), values.max()))


def distinct(places: Array, merit: Array) -> Array:
    """The index of each place, or of the one with most merit among those that coincide."""
    order = np.argsort(-merit, kind="stable")
    first = np.unique((places[order] / _SAME_PLACE).round(), axis=0, return_index=True)[1]
    return np.sort(order[first])


def is_better_by_level(places: Array, levels: Array, depths: Array) -> bool | None:
    """Whether levels predict one another better than depths do. None if they cannot tell."""
    if len(places) < 2:
        return None
    central = np.argsort(distances(np.median(places, axis=0)[None], places)[0])[:_MOST_COMPARED]
    kriging = Kriging(places[central])
    by_level = kriging.cross_validation_error(levels[central])
    by_depth = kriging.cross_validation_error(depths[central])
    if abs(by_level - by_depth) > 0.01 + 0.1 * min(by_level, by_depth):
        return by_level < by_depth
    # Both may be planes, and then the one that does not slope is the simpler.
    level_range = np.ptp(levels)
    depth_range = np.ptp(depths)
    is_clear = abs(level_range - depth_range) > 0.05 + min(level_range, depth_range)
    return bool(level_range < depth_range) if is_clear else None
