"""The lowest circle by brute force: a reference for the search, with none of its short cuts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..solver import Analysis
from ..solver.arrays import Array
from ..solver.geometry.model import Model
from ..solver.search.seeds import distinct
from ..solver.search.space import Space
from ..solver.search.target import Target
from ..solver.search.trials import Trials
from ..solver.slicing.edges import Slicing, fine

_DEPTHS = np.array([0.0, 0.04, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 0.97])[:, None]
_SLICING = Slicing(16, at_crossings=True, thin_toe=True)
_PAIRS = 1500  # at a time
_KEPT, _CLOUD, _ROUNDS = 10, 60, 14


def brute_force(
    model: Model, analysis: Analysis, targets: Sequence[Target], surfaces: int
) -> tuple[list[float], int]:
    """Random ends at every scale, until so many surfaces are solved. Then clouds of random
    neighbours close in on the best few, with the slicing of a reported number.

    Returns each target's lowest factor, and how many surfaces were solved.
    """
    space = Space(model, analysis, targets)
    trials = Trials(space, analysis)
    random = np.random.RandomState(0)
    shortest = np.log(max(space.shortest_seed, space.length / 300))
    total = space.length
    best = [(np.empty((3, 0)), np.empty(0)) for _ in targets]
    with np.errstate(all="ignore"):
        for _ in range(surfaces // 20):
            length = np.exp(random.uniform(shortest, np.log(1.2 * total), _PAIRS))
            ends = random.uniform(0, total, _PAIRS) + np.outer([-0.5, 0.5], length)
            entry, exit_ = space.clip(*ends)
            chords = space.chords(entry, exit_)
            turned = (chords.exit_z > chords.entry_z) ^ (random.uniform(size=_PAIRS) < 0.1)
            entry, exit_ = np.where(turned, [exit_, entry], [entry, exit_])
            wanted = space.admitted(space.chords(entry, exit_)).any(axis=0)
            if not wanted.any():
                continue
            entry, exit_ = entry[wanted], exit_[wanted]
            arc_range = space.arc_range(entry, exit_, 60)
            depth = np.vstack([np.repeat(_DEPTHS, len(entry), 1), arc_range.tangents])
            trial_fos = trials.solve(arc_range, depth, space.admitted(arc_range.chords), _SLICING)
            place = np.array(
                [np.tile(entry, len(depth)), np.tile(exit_, len(depth)), depth.ravel()]
            )
            for index, fos in enumerate(trial_fos.reshape(len(targets), -1)):
                places = np.hstack([best[index][0], place])
                factors = np.append(best[index][1], fos)
                kept = np.argpartition(factors, min(3000, len(factors) - 1))[:3000]
                best[index] = places[:, kept], factors[kept]
            if trials.tally.by_status.sum() >= surfaces:
                break
        lowest = [
            _closed_in(trials, index, places[:, distinct([(places, factors)], _KEPT)[0]], random)
            for index, (places, factors) in enumerate(best)
        ]
    return lowest, int(trials.tally.by_status.sum())


def _closed_in(trials: Trials, target: int, place: Array, random: np.random.RandomState) -> float:
    space = trials.space
    lowest = np.full(place.shape[1], np.inf)
    for round_ in range(_ROUNDS if len(lowest) else 0):
        length = np.abs(place[1] - place[0])
        spread = 0.7**round_ * np.array([length / 12, length / 12, np.full(len(length), 0.1)])
        moves = random.normal(size=(3, _CLOUD, len(length))) * (random.rand(3, _CLOUD, 1) < 0.8)
        cloud = (place[:, None] + spread[:, None] * moves).reshape(3, -1)
        cloud[0], cloud[1], cloud[2] = *space.clip(cloud[0], cloud[1]), cloud[2].clip(0, 1)
        arc_range = space.arc_range(cloud[0], cloud[1], 20_000)
        if len(arc_range.tangents):
            nearest = np.fmin(np.abs(arc_range.tangents - cloud[2]), 9).argmin(axis=0)
            tangent = arc_range.tangents[nearest, np.arange(len(nearest))]
            cloud[2] = np.where(np.abs(tangent - cloud[2]) < 0.03 * 0.7**round_, tangent, cloud[2])
        admitted = space.admitted(arc_range.chords)
        admitted[np.arange(len(admitted)) != target] = False
        fos = trials.solve(arc_range, cloud[2:], admitted, fine())[target].reshape(_CLOUD, -1)
        columns = np.arange(len(length))
        row = fos.argmin(axis=0)
        moved = cloud.reshape(3, _CLOUD, -1)[:, row, columns]
        place = np.where(fos[row, columns] < lowest, moved, place)
        lowest = np.minimum(lowest, fos[row, columns])
        ahead = lowest <= lowest.min() * (1 + 0.15 * 0.75**round_)
        place, lowest = place[:, ahead], lowest[ahead]
    return float(lowest.min(initial=np.inf))
