"""The lowest factor of safety among the circles that pass under each place on a section.

Away from a local minimum, the lowest circle under a place is one that only just reaches it. So
some pattern searches are constrained to pass under a few stations, and others look for small
slips in the bays between them. Their circles are then stretched to each place nearby.
Every factor is that of a real circle on the fine slicing: none is interpolated.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...analysis import CIRCLE_SEARCHES, Analysis
from ...arrays import Array
from ...evaluation.evaluate import evaluate
from ...geometry.model import Model, prepare
from ...inputs.section import Section
from ...values import MOST_POINTS
from ..entry_exit import EntryExit
from ..seeds import distinct, seed_ends
from ..space import Space
from ..target import Target
from ..trials import Trials
from .pattern_search import PatternSearches, step
from .search import COARSE_SLICING

# All of these are empirical.
_STATIONS = 25
_STARTS = 3  # pattern searches for each station
_SMALL = 2.5  # bays: the longest seed for a pattern search in a bay
_DEPTHS = (0.0, 0.2, 0.5, 0.8)
_VERTICES = 32
# After each round, a pattern search goes on if it is within this fraction of its station's lowest.
_FIRST, _SECOND = (0.25, 0.1, 0.04), (0.08, 0.02, 0.0)
_AT_ONCE = 128  # circles on the fine slicing


@dataclass(frozen=True, eq=False)
class SafetyProfile:
    """Slips, one a column. `depth` is each one's greatest vertical thickness."""

    left: Array
    right: Array
    fos: Array
    depth: Array

    @classmethod
    def empty(cls) -> SafetyProfile:
        return cls(*np.empty((4, 0)))

    def joined(self, other: SafetyProfile) -> SafetyProfile:
        return SafetyProfile(
            **{name: np.append(values, getattr(other, name)) for name, values in vars(self).items()}
        )

    def under(self, x: Array, reach: float = 0.0) -> tuple[Array, Array]:
        """The factor and depth of the lowest slip within `reach` of each x. NaN under none."""
        covers = (self.left - reach <= x[:, None]) & (x[:, None] <= self.right + reach)
        covers = np.column_stack([covers, np.ones(len(x), bool)])
        order = np.append(self.fos.argsort(kind="stable"), len(self.fos))
        lowest = order[covers[:, order].argmax(axis=1)]
        return np.append(self.fos, np.nan)[lowest], np.append(self.depth, np.nan)[lowest]


class _Covering(Space):
    """Each target's circles must pass under part of its range of distance along the ground.

    The even targets are the stations, whose ranges have no width. The odd ones are the bays.
    """

    def __init__(self, model: Model, analysis: Analysis) -> None:
        targets = np.arange(2 * _STATIONS - 1)
        super().__init__(model, analysis, [Target()] * len(targets))
        self.bay = self.length / (_STATIONS - 1)
        self.ranges = self.bay * np.array([targets // 2, (targets + 1) // 2])

    def clip_each(self, entry: Array, exit_: Array, target: Array) -> tuple[Array, Array]:
        # The first row is the present place, which says which way the slip runs.
        return self._reaching(entry, exit_, entry[0] < exit_[0], self.ranges[:, target])

    def admitted_each(self, chords: EntryExit, target: Array) -> Array:
        return self._allowed(chords, self.limits.min_length, self.length)

    def stretched(self, place: Array, ranges: Array) -> Array:
        return np.array(
            [*self._reaching(place[0], place[1], place[0] < place[1], ranges), place[2]]
        )

    def _reaching(
        self, entry: Array, exit_: Array, forward: Array, ranges: Array
    ) -> tuple[Array, Array]:
        """The ends, with whichever falls short of its range moved out to it."""
        low, high = ranges
        return self.clip(
            np.where(forward, np.minimum(entry, high), np.maximum(entry, low)),
            np.where(forward, np.maximum(exit_, low), np.minimum(exit_, high)),
        )


def safety_profile(section: Section, analysis: Analysis, x: Array) -> SafetyProfile:
    """Circles by the analysis's method and limits, the lowest under each x among them."""
    if analysis.search not in CIRCLE_SEARCHES:
        analysis = replace(analysis, search="composite", surface=None)
    with np.errstate(all="ignore"):
        space = _Covering(prepare(section), analysis)
        trials = Trials(space, analysis)
        searches = _improve(trials, *_starts(trials, space), 1.0, _FIRST)
        searches = _improve(trials, *_shared(space, searches), 0.5, _SECOND)
        if not len(searches.fos):
            return SafetyProfile.empty()
        at = space.along(x)
        low, high = space.ranges[:, searches.target, None]
        which, near = np.nonzero((at >= high - space.bay) & (at <= low + space.bay))
        # A hair further, so that rounding leaves no x just beyond the circle that is meant for it.
        hair = 1e-9 * space.length * np.array([[1], [-1]])
        wanted = space.stretched(searches.place[:, which], at[near] + hair)
        return _finely(trials, analysis, np.unique(np.hstack([searches.place, wanted]), axis=1))


def _coarsely(trials: Trials, place: Array, depth: Array) -> Array:
    arc_range = trials.space.arc_range(place[0], place[1], _VERTICES)
    target = np.zeros(len(place.T), int)
    admitted = trials.space.admitted_each(arc_range.chords, target)
    return trials.solve_each(arc_range, depth, admitted, target, COARSE_SLICING)[0]


def _starts(trials: Trials, space: _Covering) -> tuple[Array, Array]:
    """The places of the lowest distinct seeds for each station and bay, and their targets."""
    ends = np.array(seed_ends(space, 1.0))
    if not ends.size:
        return np.empty((3, 0)), np.empty(0, int)
    tangents = space.arc_range(ends[0], ends[1], _VERTICES).tangents
    depth = np.vstack([np.repeat(np.array(_DEPTHS)[:, None], len(ends.T), 1), tangents])
    fos = _coarsely(trials, ends, depth).ravel()
    place = np.vstack([np.tile(ends, len(depth)), depth.ravel()])
    left, right = np.sort(place[:2], axis=0)
    slack = 0.05 * (right - left)  # one that stops just short will be stretched
    small = np.where(right - left < _SMALL * space.bay, fos, np.inf)
    picks = []
    for low, high in space.ranges.T:
        seed_fos, most = (fos, _STARTS) if low == high else (small, 1)
        is_under = (left - slack <= high) & (low <= right + slack)
        picks += distinct([(place, np.where(is_under, seed_fos, np.inf))], most)
    target = np.repeat(np.arange(len(picks)), list(map(len, picks)))
    return space.stretched(place[:, np.concatenate(picks)], space.ranges[:, target]), target


def _shared(space: _Covering, searches: PatternSearches) -> tuple[Array, Array]:
    """Each station also tries its neighbours' circles, which may be of a better family."""
    away = 2 - searches.target % 2
    target = (searches.target + away * np.array([[0], [-1], [1]])).ravel()
    target = target.clip(0, len(space.targets) - 1)
    return space.stretched(np.tile(searches.place, 3), space.ranges[:, target]), target


def _improve(
    trials: Trials, place: Array, target: Array, step_size: float, margins: tuple[float, ...]
) -> PatternSearches:
    fos = _coarsely(trials, place, place[2:])[0] if len(target) else np.empty(0)
    now = PatternSearches.starting_at(place, target, fos, step_size).pruned(3 * margins[0])
    for margin in margins:
        if len(now.fos):
            now = step(trials, now, COARSE_SLICING, _VERTICES)
            now = now.take(np.isfinite(now.fos)).pruned(margin)
    return now


def _finely(trials: Trials, analysis: Analysis, place: Array) -> SafetyProfile:
    space = trials.space
    profile = SafetyProfile.empty()
    place = place[:, np.abs(place[1] - place[0]).argsort()]  # a batch is padded to its longest
    for start in range(0, len(place.T), _AT_ONCE):
        entry, exit_, depth = place[:, start : start + _AT_ONCE]
        arc_range = space.arc_range(entry, exit_, MOST_POINTS)
        allowed = space.admitted_each(arc_range.chords, np.zeros(len(entry), int))
        pairs = np.flatnonzero(allowed & (arc_range.low <= arc_range.high))
        if not len(pairs):
            continue
        arcs = arc_range.chords.arcs(pairs, arc_range.angle(pairs, depth[pairs]))
        batch = evaluate(space.model, arcs, analysis, trials.exact)
        x, z, area, limits = batch.slices.x, batch.slices.z, batch.slices.area, space.limits
        thickness = (space.model.ground.sides(x)[1] - z).max(axis=0)
        kept = np.isfinite(batch.fos) & (area >= limits.min_area)
        kept &= area <= (limits.max_area or np.inf)
        columns = np.array([x.min(axis=0), x.max(axis=0), batch.fos, thickness])
        profile = profile.joined(SafetyProfile(*columns[:, kept]))
    return profile
