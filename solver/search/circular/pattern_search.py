"""Pattern search (direct search) on the entry, exit and depth of a circle.

Each round polls the full 3 × 3 × 3 grid of neighbours, and moves to the lowest. The method needs
no gradient, which suits a factor of safety with kinks at strata and at corners of the ground. It
differs from the textbook form (MathWorks, "How Pattern Search Polling Works") in two ways: steps
shrink after a successful poll too, and each coordinate has a step of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...slicing.edges import Slicing
from ..space import ArcRange, Space
from ..trials import Trials

# The poll: no move, a step back and a step forward. No move is first, so that it wins a tie.
_POLL = np.array([0.0, -1.0, 1.0])[:, None]
_ENTRY_MOVE, _EXIT_MOVE = np.divmod(np.arange(9), 3)  # the 3 × 3 combinations for the two ends

# All of these are empirical.
_FIRST_STEPS_A_LENGTH = 7  # an end's first step is this part of the slip's length
_FIRST_DEPTH_STEP = 0.15
_SHRINK_IF_MOVED, _SHRINK_IF_STILL = 0.85, 0.45  # of each coordinate's step, after a round
_GROW_IF_REFUSED = 3  # when no polled circle has a factor
_SNAP_REACH = 0.5  # of a step: an end this near a corner of the ground is put on the corner
_TANGENT_REACH = 0.3  # in depth: an arc this near that touches a stratum is polled too
_SAME_DEPTH = 0.1  # two searches this near in depth, and within a step, have met
_ROUNDS_OF_CREDIT, _MOST_CREDIT = 2, 0.1  # pruning expects a search's last gain to recur
_TOWARDS_BOUND = 0.85  # of the way to the bound on the centre of mass, so as to stay inside it
_LONG_MOVE, _SHRINK_ON_BOUND = 0.4, 0.5  # along that bound, a shorter move halves the step


@dataclass(frozen=True)
class PatternSearches:
    """Independent local searches, one in each column.

    The rows of `place` and `step_size` are the entry, the exit and the depth of ../space.py.
    """

    place: Array  # the centre of the next poll
    step_size: Array
    target: Array  # the index of the target whose minimum it seeks
    fos: Array  # the lowest factor in the last poll
    arc: Array  # the circle with that factor, as `Arcs.as_rows` gives it
    predicted: Array  # the factor at `place`. It differs from `fos` only after `_towards_bound`
    gain: Array  # the fraction by which the last round lowered the factor

    @classmethod
    def starting_at(cls, place: Array, target: Array, fos: Array, scale: float) -> PatternSearches:
        """`scale` multiplies the first steps."""
        count = len(fos)
        searches = cls(
            place=place,
            step_size=np.zeros_like(place),
            target=target,
            fos=fos,
            arc=np.zeros((5, count)),
            predicted=fos,
            gain=np.zeros(count),
        )
        return searches.restarted(scale)

    @classmethod
    def joined(cls, parts: Sequence[PatternSearches]) -> PatternSearches:
        return cls(
            **{
                name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
                for name in vars(parts[0])
            }
        )

    def take(self, chosen: Any) -> PatternSearches:
        return PatternSearches(**{name: rows[..., chosen] for name, rows in vars(self).items()})

    def restarted(self, scale: float) -> PatternSearches:
        """With new steps, in proportion to the length of each slip."""
        along = np.abs(self.place[1] - self.place[0]) / _FIRST_STEPS_A_LENGTH
        steps = np.array([along, along, np.full(len(along), _FIRST_DEPTH_STEP)])
        return replace(self, step_size=scale * steps)

    def pruned(self, margin: float) -> PatternSearches:
        """Drop each search that has met a lower one, or is unlikely to become the lowest.

        That is one whose factor, less a credit for its recent gain, is more than the fraction
        `margin` above the lowest for the same target.
        """
        fos = self.predicted
        if len(fos) < 2:
            return self
        # In this order, each search need only be compared with a few before it.
        order = np.lexsort((fos, self.target))
        target = self.target[order]
        first = target.searchsorted(target)
        rank = np.arange(len(fos)) - first
        lower = order[first + np.minimum(np.arange(rank.max())[:, None], rank - 1).clip(0)]
        apart = np.abs(self.place[:, None, order] - self.place[:, lower])
        met = apart[0] + apart[1] <= self.step_size[:2].max(axis=0)[lower]
        lowest = np.empty(len(fos))
        duplicate = np.empty(len(fos), bool)
        lowest[order] = fos[order[first]]
        duplicate[order] = (met & (apart[2] < _SAME_DEPTH)).any(axis=0) & (rank > 0)
        credit = _ROUNDS_OF_CREDIT * np.fmin(self.gain, _MOST_CREDIT)
        return self.take((fos * (1 - credit) <= lowest * (1 + margin)) & ~duplicate)


def step(trials: Trials, now: PatternSearches, slicing: Slicing, vertices: int) -> PatternSearches:
    """One round: poll the neighbours of each search, move to the lowest, and shrink the steps.

    `vertices` is how many points of the ground and of each stratum are used to bound the arcs.
    """
    space = trials.space
    count = len(now.fos)
    entry, exit_ = _polled_ends(space, now)
    pairs = np.arange(9 * count)  # pair k belongs to search k % count
    search = pairs % count
    arc_range = space.arc_range(entry, exit_, vertices)
    target = now.target[search]
    depth = _polled_depths(arc_range, now.place[2, search], now.step_size[2, search])
    admitted = space.admitted_each(arc_range.chords, target)

    # From here on there is a column for each search. Row 9 d + p holds depth d of pair p.
    unbounded, beyond = (
        solved.reshape(-1, count)
        for solved in trials.solve_each(arc_range, depth, admitted, target, slicing)
    )
    fos = np.where(beyond > 0, np.inf, unbounded)
    best = fos.argmin(axis=0)
    lowest = fos.min(axis=0)
    row, pair = best // 9, best % 9 * count + pairs[:count]
    moved = np.array([best % 9 // 3, best % 3, row % 3]) > 0  # a tangent, in row 3, is no move
    step_size = now.step_size * np.where(moved, _SHRINK_IF_MOVED, _SHRINK_IF_STILL)
    refused = np.isinf(lowest)  # as when finer slices reject a circle that coarse ones allowed
    step_size[:, refused] = _GROW_IF_REFUSED * now.step_size[:, refused]
    place = np.array([entry[pair], exit_[pair], depth[row, pair]])
    arc = arc_range.chords.arcs(pair, arc_range.angle(pair, place[2]))

    predicted = lowest.copy()
    bounded = ((unbounded.min(axis=0) < lowest) & ~refused).nonzero()[0]
    if len(bounded):
        places = np.empty((3, *depth.shape))
        places[0], places[1], places[2] = entry, exit_, depth
        predicted[bounded], place[:, bounded] = _towards_bound(
            places.reshape(3, -1, count)[..., bounded], unbounded[:, bounded], beyond[:, bounded]
        )
        went_far = (np.abs(place - now.place) > _LONG_MOVE * now.step_size).any(axis=0)
        kept = now.step_size * np.where(went_far, 1.0, _SHRINK_ON_BOUND)
        step_size[:, bounded] = kept[:, bounded]
    return PatternSearches(
        place=place,
        step_size=step_size,
        target=now.target,
        fos=lowest,
        arc=arc.as_rows(),
        predicted=predicted,
        gain=1 - predicted / fos[0],
    )


def _polled_ends(space: Space, now: PatternSearches) -> tuple[Array, Array]:
    """Nine pairs of entry and exit for each search.

    Steps are taken in the direction of sliding, so that a mirrored section breaks ties alike.
    """
    forward = np.sign(now.place[1] - now.place[0])
    steps = now.step_size[:2, None]
    ends = now.place[:2, None] + _POLL * (steps * forward)
    ends[:, 1:] = space.snap_each(ends[:, 1:], _SNAP_REACH * steps, now.target)
    ends[0], ends[1] = space.clip_each(ends[0], ends[1], now.target)
    return ends[0, _ENTRY_MOVE].ravel(), ends[1, _EXIT_MOVE].ravel()


def _polled_depths(arc_range: ArcRange, present: Array, step_size: Array) -> Array:
    """Rows for the present depth, one step each way, and the nearest tangent. NaN is skipped."""
    depth = np.minimum(np.maximum(present + _POLL * step_size, 0), 1)
    depth[1:][depth[1:] == present] = np.nan
    if not len(arc_range.tangents):
        return depth
    apart = np.fmin(np.abs(arc_range.tangents - present), np.inf)  # fmin turns NaN to infinity
    tangent = arc_range.tangents[apart.argmin(axis=0), np.arange(len(present))]
    return np.vstack([depth, np.where(apart.min(axis=0) < _TANGENT_REACH, tangent, np.nan)])


def _towards_bound(places: Array, fos: Array, beyond: Array) -> tuple[Array, Array]:
    """The predicted factor and the place of the best point near the bound on the centre of mass.

    A target may limit the x of the centre of mass, as one side of a road does. That bound is
    oblique to the three coordinates, so a plain poll would stall against it. The factor is
    therefore interpolated from each polled circle inside the bound to each lower one outside it.
    """
    inner = np.where(beyond <= 0, fos, np.inf)[:, None]
    share = _TOWARDS_BOUND * beyond[:, None] / (beyond[:, None] - beyond)
    share = np.where((beyond > 0) & (fos < inner), share, 0.0)
    expected = np.fmin(inner + share * (fos - inner), inner)
    column = np.arange(fos.shape[1])
    i, j = np.divmod(expected.reshape(-1, len(column)).argmin(axis=0), len(fos))
    start, share = places[:, i, column], share[i, j, column]
    place = np.where(share > 0, start + share * (places[:, j, column] - start), start)
    return expected[i, j, column], place
