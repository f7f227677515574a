"""The pattern search for the lowest circle that starts at each of many places."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...methods.status import Status
from ...slicing.edges import Slicing
from ..entry_exit import EntryExit
from ..space import Space
from ..target import Target
from ..tasks import CellCircles, CellTask
from ..trials import Trials
from .pattern_search import PatternSearches, step
from .search import COARSE_SLICING

# All of these are empirical.
_VERTICES, _ROUNDS = 12, 2
_SEED_DEPTHS, _SEED_LENGTHS = (0.1, 0.35, 0.7), 6


class _CellSpace(Space):
    """Each target is one place, whose slips stay on its own fall line."""

    def __init__(self, task: CellTask) -> None:
        super().__init__(task.model, task.analysis, [Target()] * len(task.x))
        first_toe = np.minimum(task.x + task.cell / 2, task.last_toe)
        self.heads = self.along(task.first_head), self.along(task.x)
        self.toes = self.along(first_toe), self.along(task.last_toe)

    def _find_corners(self) -> tuple[Array, Array]:
        return np.empty(0), np.empty(0)

    def clip_each(self, entry: Array, exit_: Array, target: Array) -> tuple[Array, Array]:
        return (
            np.clip(entry, self.heads[0][target], self.heads[1][target]),
            np.clip(exit_, self.toes[0][target], self.toes[1][target]),
        )

    def admitted_each(self, chords: EntryExit, target: Array) -> Array:
        return self._allowed(chords, self.limits.min_length, 0.0)


def search_cells(task: CellTask) -> CellCircles:
    """One pattern search for each place, from the lowest of a few seeds."""
    space = _CellSpace(task)
    count = len(task.x)
    trials = Trials(space, task.analysis)
    searches = _seeded(trials, space, task)
    for _ in range(_ROUNDS if len(searches.fos) else 0):
        searches = step(trials, searches, COARSE_SLICING, _VERTICES)
    searches = searches.take(np.isfinite(searches.fos))
    fos = np.full(count, np.inf)
    arcs = np.zeros((5, count))
    fos[searches.target], arcs[:, searches.target] = searches.fos, searches.arc
    tried = trials.tally.by_status
    is_level = (tried[:, Status.NOT_DRIVEN] > 0) & (tried[:, Status.OK] == 0)
    return CellCircles(fos=fos, arcs=arcs, is_level=is_level)


def _seeded(trials: Trials, space: _CellSpace, task: CellTask) -> PatternSearches:
    cell = task.cell
    count = len(task.x)
    # Each place has the same shares of its own reach, whatever its neighbours are.
    shares = np.linspace(0, 1, _SEED_LENGTHS)[:, None]
    toes = cell / 2 * (np.maximum(task.last_toe - task.x, cell) / (cell / 2)) ** shares
    target = np.tile(np.arange(count), len(toes))
    x = task.x[target]
    entry, exit_ = space.clip_each(
        space.along(x - 0.75 * cell), space.along(x + toes.ravel()), target
    )
    ranges = space.arc_range(entry, exit_, _VERTICES)
    depths = np.repeat(np.array(_SEED_DEPTHS)[:, None], len(entry), 1)
    admitted = space.admitted_each(ranges.chords, target)
    fos = trials.solve_each(ranges, depths, admitted, target, Slicing(10))[0].reshape(-1, count)
    best = fos.argmin(axis=0)
    pair = best % len(toes) * count + np.arange(count)
    place = np.array([entry[pair], exit_[pair], depths[best // len(toes), 0]])
    searches = PatternSearches.starting_at(place, np.arange(count), fos.min(axis=0), 1.5)
    return searches.take(np.isfinite(searches.fos))
