"""Which vertices of many lines are needed, by Douglas and Peucker's method, all at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...solver.arrays import Array

_TIE = 1e-9  # metres. Distances that differ by less are the same


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines that share their x, and that keep or lose a vertex together."""

    x: Array
    levels: Sequence[Array]  # of each line
    tolerance: float
    fixed: Sequence[float] = ()  # the x of vertices that stay. So do the ends, and any step


def needed_vertices(bundles: Sequence[Lines], *, is_square: bool = False) -> list[Array]:
    """For each bundle, the indices of vertices that leave no other further than the tolerance.

    That distance is vertical, or with `is_square` it is square to the chord. Lines that are
    reversed keep the same vertices.
    """
    needed: dict[int, Array] = {}
    for count in {len(lines.levels) for lines in bundles}:
        alike = {i: lines for i, lines in enumerate(bundles) if len(lines.levels) == count}
        needed.update(zip(alike, _needed_of_alike(list(alike.values()), is_square)))
    return [needed[index] for index in range(len(bundles))]


def _needed_of_alike(bundles: Sequence[Lines], is_square: bool) -> list[Array]:
    """The bundles have the same number of lines, so they can be laid end to end."""
    sizes = np.array([len(lines.x) for lines in bundles])
    ends = sizes.cumsum()
    starts = (ends - sizes).tolist()
    x = np.concatenate([lines.x for lines in bundles])
    levels = [np.concatenate(rows) for rows in zip(*(lines.levels for lines in bundles))]
    tolerance = np.repeat([lines.tolerance + _TIE for lines in bundles], sizes)

    is_kept = np.zeros(len(x), bool)
    steps = (x[1:] == x[:-1]).nonzero()[0]
    is_kept[np.concatenate([starts, ends - 1, steps, steps + 1])] = True
    for start, lines in zip(starts, bundles):
        for fixed in lines.fixed:
            is_kept[start + lines.x.searchsorted(fixed)] = True

    kept = is_kept.nonzero()[0]
    first, last = kept[:-1], kept[1:]
    while (is_open := last - first > 1).any():
        first, last = first[is_open], last[is_open]
        distance, left, right = _furthest(x, levels, first, last, is_square)
        is_split = distance > tolerance[first]
        left, right = left[is_split], right[is_split]
        is_kept[left] = is_kept[right] = True
        first = np.concatenate([first[is_split], left, right])
        last = np.concatenate([left, right, last[is_split]])
    return [is_kept[start:end].nonzero()[0] for start, end in zip(starts, ends.tolist())]


def _furthest(
    x: Array, levels: Sequence[Array], first: Array, last: Array, is_square: bool
) -> tuple[Array, Array, Array]:
    """For each chord: the greatest distance from it, and the first and last vertex that far off."""
    counts = last - first - 1
    starts = counts.cumsum() - counts
    chord = np.arange(len(first)).repeat(counts)
    inner = np.arange(len(chord)) + (first + 1 - starts).take(chord)
    run, along = x[last] - x[first], x.take(inner) - x[first].take(chord)
    distance = np.zeros(len(chord))
    for z in levels:
        slope = (z[last] - z[first]) / run
        off = np.abs(z.take(inner) - z[first].take(chord) - slope.take(chord) * along)
        if is_square:
            off /= np.hypot(1, slope).take(chord)
        np.maximum(distance, off, out=distance)
    greatest = np.maximum.reduceat(distance, starts)
    tied = (distance >= (greatest - _TIE).take(chord)).nonzero()[0]
    bounds = np.bincount(chord[tied]).cumsum()
    left = tied[np.concatenate([[0], bounds[:-1]])]
    return greatest, inner[left], inner[tied[bounds - 1]]
