"""The search for the critical circle, whole or following the rock. It needs no starting guess.

Seeds at every scale are solved with a few slices. The lowest distinct ones then descend side by
side, each trying its neighbours and shortening its stride, and the survivors finish on the fine
slicing that gives the reported number.
"""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis import Analysis, Limits
from ..arrays import Array
from ..edges import Slicing, fine
from ..evaluate import evaluate
from ..model import Model
from ..status import Status
from ..surfaces import Arcs
from ..values import MOST_POINTS
from .seeds import distinct, seed_ends
from .space import Space
from .target import Target
from .trials import Trials

_NEIGHBOURS = np.array([0.0, -1.0, 1.0])[:, None]  # the present place first, so that it wins a tie
_SEED_SLICING = Slicing(10)
_COARSE_SLICING = Slicing(14, at_crossings=True, thin_toe=True)
_SEED_VERTICES, _COARSE_VERTICES = 12, 48  # of each line, in bounding the arcs


@dataclass(frozen=True)
class Effort:
    """The defaults serve every analysis. Larger values are for checking them."""

    density: float = 1.0  # multiplies the number of seeds along each axis
    depths: tuple[float, ...] = (0.0, 0.2, 0.5, 0.8)
    starts: int = 8  # descents for each target
    # After each round, a descent goes on if it is within this fraction of its target's lowest.
    coarse: tuple[float, ...] = (0.4, 0.2, 0.12, 0.08, 0.06, 0.04)
    fine: tuple[float, ...] = (0.01, 0.003)
    further: int = 12  # more fine rounds, for as long as each gains
    gain: float = 5e-4


@dataclass(frozen=True)
class Found:
    """What the search found for one target."""

    arc: Arcs | None  # a batch of one
    fos: float
    tried: Counter[Status]  # over the whole search
    lowest_unsolved: float  # the lowest first estimate among surfaces that did not converge


@dataclass(frozen=True)
class _Descents:
    """One column a descent. The rows of `place` and `stride` are entry, exit and depth."""

    place: Array
    stride: Array
    target: Array
    fos: Array
    arc: Array  # the rows are the fields of Arcs

    def take(self, chosen: Any) -> _Descents:
        return _Descents(*(getattr(self, f.name)[..., chosen] for f in dataclasses.fields(self)))


def search_circles(
    model: Model, analysis: Analysis, targets: Sequence[Target], effort: Effort | None = None
) -> list[Found]:
    """Minimise within each target."""
    effort = effort or Effort()
    space = Space(model, analysis.limits or Limits(), analysis.search == "circular", targets)
    trials, exact = Trials(space, analysis), fine(analysis.slices)
    best: dict[int, tuple[Arcs | None, float]] = {}
    with np.errstate(all="ignore"):
        descents = _seed(trials, effort)
        for margin in effort.coarse:
            descents = _leaders(_step(trials, descents, _COARSE_SLICING, _COARSE_VERTICES), margin)
        for index, margin in enumerate(effort.fine + effort.fine[-1:] * effort.further):
            moved = _step(trials, descents, exact, MOST_POINTS)
            for column, (target, fos) in enumerate(zip(moved.target.tolist(), moved.fos.tolist())):
                if fos < best.get(target, (None, np.inf))[1]:
                    best[target] = Arcs(*moved.arc[:, [column]]), fos
            if index + 1 >= len(effort.fine):
                moved = moved.take(
                    ~(moved.fos >= descents.fos * (1 - effort.gain)) | _lost(moved, best)
                )
            descents = _leaders(moved, margin)
    return [
        Found(*best.get(index, (None, np.inf)), trials.tally, float(trials.lowest_unsolved[index]))
        for index in range(len(targets))
    ]


def runners_up(model: Model, analysis: Analysis, count: int) -> list[tuple[float, Array]]:
    """Other low, distinct circles, for showing: each one's factor and its points."""
    space = Space(model, analysis.limits or Limits(), analysis.search == "circular", [Target()])
    trials, exact = Trials(space, analysis), fine(analysis.slices)
    with np.errstate(all="ignore"):
        seeds = _seed(trials, Effort(starts=count))
        still = dataclasses.replace(seeds, stride=seeds.stride / 8)
        solved = _step(trials, still, _COARSE_SLICING, MOST_POINTS)
        solved = solved.take(np.isfinite(solved.fos))
        if not len(solved.fos):
            return []
        batch = evaluate(model, Arcs(*solved.arc), analysis, exact)
    points = np.stack([batch.slices.x.T, batch.slices.z.T], axis=2)
    return [(float(fos), line) for fos, line in zip(batch.fos, points) if np.isfinite(fos)]


def _lost(descents: _Descents, best: dict[int, Any]) -> Array:
    """The descents whose target has no answer yet, and which can still look further."""
    unanswered = np.array([target not in best for target in descents.target.tolist()], bool)
    return np.asarray(unanswered & (descents.stride[2] < 1))


def _seed(trials: Trials, effort: Effort) -> _Descents:
    space = trials.space
    entry, exit_ = seed_ends(space, effort.density)
    admitted = space.admitted(space.pencil(entry, exit_))
    wanted = admitted.any(axis=0)
    entry, exit_, admitted = entry[wanted], exit_[wanted], admitted[:, wanted]
    if not len(entry):
        return _Descents(
            np.empty((3, 0)), np.empty((3, 0)), np.empty(0, int), entry, np.empty((5, 0))
        )
    family = space.family(entry, exit_, _SEED_VERTICES)
    depth = np.vstack([np.repeat(np.array(effort.depths)[:, None], len(entry), 1), family.tangents])
    fos = trials.solve(family, depth, admitted, _SEED_SLICING).reshape(len(admitted), -1)
    place = np.array([np.tile(entry, len(depth)), np.tile(exit_, len(depth)), depth.ravel()])
    picks = [distinct(place, own, effort.starts) for own in fos]
    target, pick = np.repeat(np.arange(len(picks)), list(map(len, picks))), np.concatenate(picks)
    place = place[:, pick]
    reach = np.abs(place[1] - place[0]) / 7
    stride = np.array([reach, reach, np.full(len(pick), 0.15)]) / effort.density
    return _Descents(place, stride, target, fos[target, pick], np.zeros((5, len(pick))))


def _step(trials: Trials, now: _Descents, slicing: Slicing, vertices: int) -> _Descents:
    """Move each descent to the lowest of its neighbours."""
    space, count = trials.space, len(now.fos)
    if not count:
        return now
    forward = np.sign(now.place[1] - now.place[0])
    ends = now.place[:2, None] + _NEIGHBOURS * (now.stride[:2, None] * forward)
    ends[:, 1:] = space.snap(ends[:, 1:], 0.5 * now.stride[:2, None])
    entry, exit_ = space.clip(ends[0].repeat(3, 0).ravel(), np.concatenate([ends[1].ravel()] * 3))
    family, pairs = space.family(entry, exit_, vertices), np.arange(9 * count)
    descent = pairs % count
    present = now.place[2, descent]
    depth = (present + _NEIGHBOURS * now.stride[2, descent]).clip(0, 1)
    depth[1:][depth[1:] == present] = np.nan
    if len(family.tangents):
        apart = np.fmin(np.abs(family.tangents - present), 9.0)
        tangent = family.tangents[apart.argmin(axis=0), pairs]
        depth = np.vstack([depth, np.where(apart.min(axis=0) < 0.3, tangent, np.nan)])
    own = np.arange(len(space.targets))[:, None] == now.target[descent]
    fos = trials.solve(family, depth, own & space.admitted(family.pencil), slicing)

    fos = fos.min(axis=0).reshape(-1, count)
    best, lowest = fos.argmin(axis=0), fos.min(axis=0)
    row, pair = best // 9, best % 9 * count + pairs[:count]
    moved = np.array([best % 9 // 3, best % 3, row % 3]) > 0
    stride = now.stride * np.where(moved, 0.85, 0.45)
    stuck = ~np.isfinite(lowest)  # finer slices refused it, so it looks more widely
    stride[:, stuck] = 3 * now.stride[:, stuck]
    place = np.array([entry[pair], exit_[pair], depth[row, pair]])
    arc = family.pencil.arcs(pair, family.angle(pair, place[2]))
    fields = [arc.centre_x, arc.centre_z, arc.radius, arc.entry, arc.exit]
    return _Descents(place, stride, now.target, lowest, np.array(fields))


def _leaders(descents: _Descents, margin: float) -> _Descents:
    """Drop the descents that are far behind their target's lowest, or have met a lower one."""
    fos = descents.fos
    rival = descents.target[:, None] == descents.target
    lowest = np.where(rival, fos, np.inf).min(axis=1, initial=np.inf)
    apart = np.abs(descents.place[:, :, None] - descents.place[:, None])
    same = (apart[0] + apart[1] <= descents.stride[:2].max(axis=0)) & (apart[2] < 0.1)
    rank = fos.argsort(kind="stable").argsort()
    overtaken = (rival & same & (rank < rank[:, None])).any(axis=1)
    return descents.take((fos <= lowest * (1 + margin)) & ~overtaken)
