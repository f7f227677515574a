"""Two local searches on a polyline: an evolution strategy, and a coordinate search.

The first is a reduced CMA-ES (covariance matrix adaptation evolution strategy): weighted
recombination, the rank-μ update and mirrored sampling, with no rank-one update. The update is as
in the documentation of pycma's `RecombinationWeights`, with positive weights alone.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...slicing.edges import Slicing
from .polylines import PolylineTrials

# All of these are empirical.
_LEARNING = 0.55  # the learning rate of the covariance, c_μ
_LENGTHS = 0.25 * 1.8 ** np.arange(8)  # of a step downhill, in step sizes
_SETTLED = 2e-4  # it stops when the factors of the parents differ by less than this fraction
_FIRST_END_SPREAD = 0.06  # the standard deviation of each end, over the slip's length
_WIDEN = 2.5  # multiplies the covariance when no trial is admissible
_MEMORY = 0.7  # the share of the mean's path that the next generation keeps
_STRIDES = np.array([0.0, 0.5, 1.2, 2.5])  # from the best trial, along that path
_FIRST_STEP = 0.04  # of the coordinate search, in standard deviations


@dataclass
class Population:
    """The state of one evolution strategy.

    Its draws are seeded, and it uses only the ranks of the factors, so a mirrored section takes the
    same path.
    """

    trials: PolylineTrials
    best: Array
    fos: float = np.inf

    def spread(self, width: float) -> None:
        """Start afresh round the best trial."""
        self._random = np.random.RandomState(len(self.best))
        self._mean = self.best
        self._covariance = np.zeros((len(self.best),) * 2)
        self._covariance[:2, :2] = (
            np.eye(2) * (_FIRST_END_SPREAD * (self.best[1] - self.best[0])) ** 2
        )
        self._covariance[2:, 2:] = self.trials.shape.covariance(self.best[2:])
        self._covariance *= width**2
        self._path = np.zeros(len(self.best))
        self.fos = np.inf

    def evolve(self, generations: int, size: int, slicing: Slicing) -> None:
        evolve_together([self], generations, size, slicing)

    def sampled(self, size: int) -> Array:
        """A generation, one trial a column. The first is the best so far.

        The next go on from it the way that the mean last went, down any long valley.
        """
        covariance = self._covariance
        root = np.linalg.cholesky(covariance + np.diag(1e-6 * covariance.diagonal() + 1e-18))
        draws = root @ self._random.normal(size=(len(root), size // 2))
        drawn = self._mean[:, None] + np.hstack([draws, -draws])
        reach = np.sqrt(covariance.diagonal()[:2, None])
        drawn[:2, 1::4] = self._snapped(drawn[:2, 1::4], reach)
        return np.hstack([self.best[:, None] + np.outer(self._path, _STRIDES), drawn])

    def selected(self, generation: Array, fos: Array) -> bool:
        """Move to the best quarter of a generation. Returns whether it has settled."""
        parents = len(fos) // 4
        weights = np.log(parents + 0.5) - np.log(np.arange(1, parents + 1))
        # Factors that differ only by rounding keep the order in which they were drawn.
        ranked = np.argsort(np.log(fos).round(8), kind="stable")[:parents]
        ranked = ranked[np.isfinite(fos[ranked])]
        if not len(ranked):
            self._covariance *= _WIDEN
            return False
        self.best = generation[:, ranked[0]]
        self.fos = float(fos[ranked[0]])
        share = weights[: len(ranked)] / weights[: len(ranked)].sum()
        moves = generation[:, ranked] - self._mean[:, None]
        self._mean = self._mean + moves @ share
        self._path = _MEMORY * self._path + moves @ share
        self._covariance += _LEARNING * ((moves * share) @ moves.T - self._covariance)
        return bool(len(ranked) == parents and fos[ranked[-1]] < self.fos * (1 + _SETTLED))

    def move_vertices(self, rounds: int, slicing: Slicing) -> None:
        """Try each number up and down, and then go down the slope that they show together."""
        self.spread(1.0)
        step_size = _FIRST_STEP * np.sqrt(self._covariance.diagonal())
        count = len(self.best)
        for _ in range(rounds):
            moves = np.column_stack([np.zeros(count), np.diag(step_size), -np.diag(step_size)])
            tried = self.best[:, None] + moves
            tried[:2, 1:] = self._snapped(tried[:2, 1:], 4 * step_size[:2, None])
            fos = self.trials.solve(tried, slicing)
            now = fos[0]
            up, down = fos[1:].reshape(2, count)
            gained = np.minimum(up, down) < now * (1 - 1e-8)
            if np.isfinite(now) and gained.any():
                fall = gained * np.where(np.isinf(up + down), 0.0, (down - up) / step_size)
                smooth = self._covariance @ fall * np.append(gained[:2], np.ones(count - 2))
                plain = gained * np.where(up < down, step_size, -step_size)
                smooth /= np.abs(smooth / step_size).max() + 1e-300
                further = self.best[:, None] + np.hstack(
                    [np.outer(smooth, _LENGTHS), np.outer(plain, _LENGTHS[:4])]
                )
                fos = np.append(fos, self.trials.solve(further, slicing))
                tried = np.hstack([tried, further])
            step_size = step_size * (4.0 if np.isinf(fos).all() else np.where(gained, 1.0, 0.6))
            lowest = int(np.log(fos).round(8).argmin())
            self.best = tried[:, lowest]
            self.fos = float(fos[lowest])
            if self.fos > now * (1 - _SETTLED / 4):
                break

    def _snapped(self, ends: Array, reach: Array) -> Array:
        way = self.trials.direction
        moved = ends != self.best[:2, None]
        return np.where(moved, way * self.trials.trials.space.snap(way * ends, reach), ends)


def evolve_together(
    populations: Sequence[Population], generations: int, size: int, slicing: Slicing
) -> None:
    """Those with the same floor, target, direction and vertices share each batch."""
    groups: dict[Hashable, list[Population]] = {}
    for population in populations:
        key = (
            id(population.trials.trials),
            population.trials.target,
            population.trials.direction,
            len(population.best),
        )
        groups.setdefault(key, []).append(population)
    for group in groups.values():
        for _ in range(generations):
            numbers = np.hstack([population.sampled(size) for population in group])
            best_ends = np.column_stack([population.best[:2] for population in group])
            group[0].trials.admit_ends(numbers, best_ends.repeat(numbers.shape[1] // len(group), 1))
            fos = group[0].trials.solve(numbers, slicing)
            parts = zip(group, np.hsplit(numbers, len(group)), np.split(fos, len(group)))
            group[:] = [
                population
                for population, *generation in parts
                if not population.selected(*generation)
            ]
            if not group:
                break
