"""Trial polylines, as numbers that do not depend on which way the slope faces.

A trial is a column: the distances along the ground to its entry and exit, counted in the
direction of sliding, and then the numbers of its shape. A shape gives each vertex's `fraction` of
the way from head to toe, and its `sag` below the chord, over the slip's width. Every shape is
concave upward, so the mass can slide on it.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ...arrays import Array

_CLOSEST = 2e-3  # between vertices, as a fraction of the width
_SPIRAL_SEGMENTS = 24


class Shape(Protocol):
    def outline(self, numbers: Array, chord_slope: Array) -> tuple[Array, Array]:
        """The fractions and sags of the vertices. `numbers` are corrected in place."""

    def covariance(self, numbers: Array) -> Array:
        """How widely to look round one trial."""


class Vertices:
    """Any polyline: the inner vertices' fractions, then their sags."""

    def outline(self, numbers: Array, chord_slope: Array) -> tuple[Array, Array]:
        count = len(numbers) // 2
        room = _CLOSEST * np.arange(1, count + 1)[:, None]
        inner = np.maximum.accumulate(np.maximum(numbers[:count] - room, 0), axis=0)
        numbers[:count] = np.minimum(inner, 1 - _CLOSEST * (count + 1)) + room
        zero = np.zeros((1, numbers.shape[1]))
        fraction = np.vstack([zero, numbers[:count], zero + 1])
        sag = _taut(fraction, np.vstack([zero, numbers[count:], zero]))
        numbers[count:] = sag[1:-1]
        return fraction, sag

    def covariance(self, numbers: Array) -> Array:
        count = len(numbers) // 2
        at = numbers[:count]
        deepest = numbers[count:].max(initial=0.0)
        bridge = 4 * (np.minimum.outer(at, at) - np.outer(at, at))  # neighbours move together
        gaps = np.diff(at, prepend=0.0, append=1.0)
        both = np.zeros((2 * count, 2 * count))
        both[:count, :count] = np.diag((0.3 * np.minimum(gaps[1:], gaps[:-1])) ** 2)
        both[count:, count:] = (
            (0.2 * deepest + 0.003) ** 2 * (bridge + bridge @ bridge / max(count, 1)) / 2
        )
        # A vertex moves along the surface, which changes the shape far less than moving level.
        sags = np.concatenate([[0], numbers[count:], [0]])
        along = np.eye(2 * count)
        along[count:, :count] = np.diag((sags[2:] - sags[:-2]) / (gaps[1:] + gaps[:-1]))
        return np.asarray(along @ both @ along.T)


class Spiral:
    """r = r₀ exp(θ k), widening towards the toe: the angle that it sweeps, then k.

    The classic spiral has k = tan φ / F, and the circle has k = 0.
    """

    def outline(self, numbers: Array, chord_slope: Array) -> tuple[Array, Array]:
        numbers[0], numbers[1] = numbers[0].clip(0.04, 2.6), numbers[1].clip(0.0, 1.8)
        angle = np.linspace(0, 1, _SPIRAL_SEGMENTS + 1)[:, None] * numbers[0]
        curve = np.exp(angle * (numbers[1] + 1j)) - 1
        points = curve / curve[-1] * (1 + 1j * chord_slope)
        points[-1] = 1 + 1j * chord_slope
        return points.real, points.real * chord_slope - points.imag

    def covariance(self, numbers: Array) -> Array:
        return np.diag([(0.2 * numbers[0]) ** 2, 0.2**2])


def _taut(fraction: Array, sag: Array) -> Array:
    """The sags of a string drawn tight under the vertices, which leaves none bulging upward."""
    run = fraction[None, 1:] - fraction[:-1, None]
    slopes = np.where(run > 0, (sag[None, 1:] - sag[:-1, None]) / run, -np.inf)
    steepest_on = np.maximum.accumulate(slopes[:, ::-1], axis=1)[:, ::-1]
    from_before = np.triu(np.ones(slopes.shape[:2], bool))[:, :, None]
    slope = np.where(from_before, steepest_on, np.inf).min(axis=0)
    taut = np.vstack([sag[:1], np.cumsum(slope * np.diff(fraction, axis=0), axis=0)])
    taut[-1] = 0.0
    return taut


def main_bends(x: Array, z: Array, most: int, least_bend: float) -> Array:
    """The numbers of `Vertices` for the greatest bends of a line that runs from head to toe.

    It is the Douglas-Peucker simplification. `least_bend` is a fraction of the width.
    """
    fraction = (x - x[0]) / (x[-1] - x[0])
    sag = (z[0] + fraction * (z[-1] - z[0]) - z) / np.ptp(x)
    kept = [0, len(x) - 1]
    while len(kept) < min(most + 2, len(x)):
        off = np.abs(sag - np.interp(fraction, fraction[kept], sag[kept]))
        off[kept] = -1.0
        if len(kept) > 2 and off.max() < least_bend:
            break
        kept = sorted([*kept, int(off.round(9).argmax())])
    return np.concatenate([fraction[kept[1:-1]], sag[kept[1:-1]]])


def with_vertices_at(trial: Array, fractions: Array) -> Array:
    """The same polyline, with more vertices."""
    ends = trial[:2]
    fraction, sag = trial[2:].reshape(2, -1)
    apart = np.abs(fractions[:, None] - np.concatenate([[0], fraction, [1]])).min(axis=1)
    finer = np.union1d(fraction, fractions[apart > 3 * _CLOSEST])
    return np.concatenate([ends, finer, np.interp(finer, [0, *fraction, 1], [0, *sag, 0])])
