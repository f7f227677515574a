"""Slip surfaces with fewer points, for the map. Their section files keep the exact surfaces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .....solver.arrays import Array

TOLERANCE = 0.05  # in the terrain's unit of height


def thinned(slips: Sequence[Array]) -> list[Array]:
    """Each slip with its ends, and enough of its points to stay within `TOLERANCE` in height.

    This is the Douglas-Peucker algorithm. Each round splits every chord of every slip that is too
    far from the points that it passes over.

    Args:
        slips: Each has map x, map y and height, and is straight in plan.
    """
    if not slips:
        return []
    x, y, z = np.concatenate(slips).T
    counts = np.array([len(slip) for slip in slips])
    stops = counts.cumsum()
    starts = stops - counts
    along = np.abs(x - x[starts].repeat(counts)) + np.abs(y - y[starts].repeat(counts))
    is_kept = np.zeros(len(z), bool)
    is_kept[starts] = is_kept[stops - 1] = True
    first, last = starts, stops - 1
    while (has_points := last - first > 1).any():
        first, last = first[has_points], last[has_points]
        furthest, gap = _furthest_from_chords(along, z, first, last)
        is_split = gap > TOLERANCE
        middle = furthest[is_split]
        is_kept[middle] = True
        first = np.append(first[is_split], middle)
        last = np.append(middle, last[is_split])
    points = np.column_stack([x[is_kept], y[is_kept], z[is_kept]])
    ends = is_kept.cumsum()[stops - 1].tolist()
    return [points[start:stop] for start, stop in zip([0, *ends], ends)]


def _furthest_from_chords(along: Array, z: Array, first: Array, last: Array) -> tuple[Array, Array]:
    """For each chord, the index of the point between its ends that is furthest off, and how far."""
    counts = last - first - 1
    offsets = counts.cumsum() - counts
    inner = np.arange(counts.sum()) + (first + 1 - offsets).repeat(counts)
    run = along[last] - along[first]
    slope = np.divide(z[last] - z[first], run, out=np.zeros_like(run), where=run != 0)
    intercept = z[first] - slope * along[first]
    gaps = np.abs(z[inner] - slope.repeat(counts) * along[inner] - intercept.repeat(counts))
    greatest = np.maximum.reduceat(gaps, offsets)
    furthest = np.maximum.reduceat(inner * (gaps == greatest.repeat(counts)), offsets)
    return furthest, greatest
