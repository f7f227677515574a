"""Where the search looks first: pairs of ends at every scale that the section holds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .space import Space

# All of these are empirical.
_GROWTH = 1.4  # from one length of slip to the next
_LONGEST_STEP = 0.06  # of the section, from one length to the next
_OVERLAP = 4  # slips of one length start this many times within that length
_SMALLEST = 1 / 150  # of the section: the shortest seed, unless the limits allow none so short
_UPHILL = 0.05  # a seed's exit may be above its entry by this fraction of its width
_LEAST_PLACES = 20  # seeds of one length start at least this often within the section's length
_SNAP_REACH = 0.6  # of the spacing of seeds: an end this near a corner is put on the corner
STARTS_APART = 0.55
# `distinct` looks among this many of the lowest trials for each that it picks, times apart⁴:
# the further apart the picks must be, the more trials each one rules out.
_CANDIDATES = 400


def seed_ends(space: Space, density: float) -> tuple[Array, Array]:
    """Entries and exits, as distances along the ground. The set is its own mirror image.

    Lengths grow geometrically from the shortest slip allowed to the whole section. Each length is
    placed at even intervals along the ground, and its ends are snapped to nearby corners. Unless
    the user has limited both ends, pairs that would slide uphill are left out.
    """
    total = space.length
    limits = space.limits
    longest = min(total, limits.max_length or total, 2 * (limits.radius or total))
    shortest = min(max(1.05 * space.shortest_seed, min(total * _SMALLEST, longest / 4)), longest)
    shortest = max(shortest, total * _SMALLEST / 20)
    count = int(np.ceil(density * np.log(max(longest / shortest, 1)) / np.log(_GROWTH))) + 1
    lengths = shortest * (longest / shortest) ** (np.arange(count) / max(count - 1, 1))
    # Long slips are few, so they can afford more lengths, and to start more often.
    for _ in range(2):
        wide = np.diff(lengths) > total * _LONGEST_STEP / density
        lengths = np.union1d(lengths, ((lengths[1:] + lengths[:-1]) / 2)[wide])
    spacings = np.minimum(lengths / _OVERLAP, total / _LEAST_PLACES) / density
    places = np.ceil((total - lengths) / spacings - 1e-9).astype(int) + 1
    length = np.repeat(lengths, places)
    spacing = np.repeat(spacings, places)
    order = np.arange(places.sum()) - np.repeat(np.cumsum(places) - places, places)
    start = (total - length) * order / np.maximum(np.repeat(places, places) - 1, 1)
    first, second = space.snap(np.array([start, start + length]), _SNAP_REACH * spacing)
    small_first, small_second = _round_corners(space, shortest)
    marked, beyond = _from_set_backs(space, lengths)
    first = np.concatenate([first, small_first, marked])
    second = np.concatenate([second, small_second, beyond])

    entry, exit_ = space.clip(np.append(first, second), np.append(second, first))
    unique = np.unique(entry + 1j * exit_)
    entry, exit_ = unique.real, unique.imag
    if space.limits.entry and space.limits.exit:
        return entry, exit_
    ends = space.chords(entry, exit_)
    downhill = ends.exit_z - ends.entry_z <= _UPHILL * np.abs(ends.exit_x - ends.entry_x)
    return entry[downhill], exit_[downhill]


def _from_set_backs(space: Space, lengths: Array) -> tuple[Array, Array]:
    """Slips that run away from a road, from the furthest place at which they undermine it.

    Where the weakest ground is clear of the road, the minimum lies on that bound.
    """
    marks = sorted({x for target in space.targets for x in target.set_backs})
    lengths = np.union1d(lengths, (lengths[1:] + lengths[:-1]) / 2)
    starts = space.along(np.array(marks))[:, None]
    ends = starts + np.sign(marks)[:, None] * lengths
    fits = (ends >= 0) & (ends <= space.length)
    return np.broadcast_to(starts, ends.shape)[fits], ends[fits]


def _round_corners(space: Space, shortest: float) -> tuple[Array, Array]:
    """Slips from each corner to just past its neighbour, for features smaller than the rest."""
    corners = np.unique(space.corners)
    gap = np.diff(corners)
    small = (gap < 2 * shortest) & (2 * gap > space.shortest_seed)
    left, right, gap = corners[:-1][small], corners[1:][small], gap[small]
    first = [left, left, left - 0.3 * gap, left - gap]
    return np.concatenate(first), np.concatenate([right + 0.3 * gap, right + gap, right, right])


def distinct(
    trials: Sequence[tuple[Array, Array]], most: int, apart: float = STARTS_APART
) -> list[Array]:
    """For each set of places and factors, the columns of up to `most` low trials, each more than
    `apart` from every lower one.

    The distance is the shift of the two ends over the shorter length, plus the difference in depth.
    """
    width = max(int(_CANDIDATES * most * apart**4), 1)
    order = np.zeros((len(trials), width), np.intp)
    places = np.ones((3, len(trials), width))
    left = np.zeros(order.shape, bool)
    for row, (place, fos) in enumerate(trials):
        solved = np.isfinite(fos).nonzero()[0]
        lowest = solved[fos[solved].argsort(kind="stable")[:width]]
        filled = slice(len(lowest))
        order[row, filled], places[:, row, filled], left[row, filled] = (
            lowest,
            place[:, lowest],
            True,
        )
    entry, exit_, depth = places
    rows = np.arange(len(trials))
    length = np.abs(exit_ - entry)
    chosen = np.zeros(order.shape, bool)
    for _ in range(most):
        best = left.argmax(axis=1)
        chosen[rows, best] |= left[rows, best]
        at = rows[:, None], best[:, None]
        shift = np.abs(entry - entry[at]) + np.abs(exit_ - exit_[at])
        left &= shift / np.minimum(length, length[at]) + np.abs(depth - depth[at]) > apart
    return [columns[picked] for columns, picked in zip(order, chosen)]
