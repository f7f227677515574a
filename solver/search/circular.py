"""The search for the critical circle, whole or following the rock. It needs no starting guess.

Seeds at every scale are solved with a few slices. The lowest distinct ones then descend side by
side, each trying its neighbours and halving its stride, and the survivors finish on the fine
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
from .space import Family, Space
from .target import Target

_SEED_DEPTHS = np.array([0.0, 0.2, 0.5, 0.8])
_NEIGHBOURS = np.array([0.0, -1.0, 1.0])  # the present place first, so that it wins a tie
_CELLS = 30_000  # slices in one batch: more leaves the processor's cache
_STARTS = 8


@dataclass(frozen=True)
class _Stage:
    slicing: Slicing
    vertices: int  # of each line, in bounding the arcs
    margins: tuple[float, ...] = ()  # each round keeps the descents within this of the lowest


_SEEDING = _Stage(Slicing(10), 12)
_COARSE = _Stage(
    Slicing(14, at_crossings=True, thin_ends=True), 48, (0.4, 0.2, 0.12, 0.08, 0.06, 0.04, 0.03)
)
_FINE_MARGINS = (0.01, 0.003, 0.0)


@dataclass(frozen=True)
class Found:
    """What the search found for one target: its minima, lowest first."""

    arcs: Arcs
    fos: Array
    tried: Counter[Status]  # over the whole search
    lowest_unsolved: float  # the lowest first estimate among surfaces that did not converge


@dataclass(frozen=True)
class _Descents:
    entry: Array
    exit: Array
    depth: Array
    target: Array
    fos: Array
    stride: Array
    depth_stride: Array

    def take(self, chosen: Any) -> _Descents:
        return _Descents(*(getattr(self, f.name)[chosen] for f in dataclasses.fields(self)))


def search_circles(
    model: Model, analysis: Analysis, targets: Sequence[Target], density: float = 1.0
) -> list[Found]:
    """Minimise within each target. `density` multiplies the number of seeds along each axis."""
    space = Space(model, analysis.limits or Limits(), analysis.search == "circular", targets)
    search = _Search(space, analysis)
    finish = _Stage(fine(analysis.slices), MOST_POINTS, _FINE_MARGINS)
    with np.errstate(all="ignore"):
        descents = search.seed(density)
        for stage in (_COARSE, finish):
            for margin in stage.margins:
                if len(descents.fos):
                    descents = _leaders(search.step(descents, stage), margin)
        return [search.found(descents, index, finish) for index in range(len(targets))]


class _Search:
    def __init__(self, space: Space, analysis: Analysis) -> None:
        self._space, self._analysis = space, analysis
        self._tried = np.zeros(len(Status), int)
        self._unsolved = np.full(len(space.targets), np.inf)
        self._ranges = np.array([target.mass_range for target in space.targets]).T[:, :, None]

    def _solve(self, family: Family, depth: Array, admitted: Array, slicing: Slicing) -> Array:
        """The factor for each target, depth and pair. NaN depths are skipped."""
        fos = np.full((len(admitted), *depth.shape), np.inf)
        possible = admitted.any(axis=0) & (family.low < family.high)
        rows, pairs = np.nonzero((depth >= 0) & (depth <= 1) & possible)
        arcs = family.pencil.arcs(pairs, family.angle(pairs, depth[rows, pairs]))
        model = self._space.model
        count = slicing.count + (len(model.strips.nodes) // 4 if slicing.at_vertices else 0)
        size = max(_CELLS // count, 16)
        for start in range(0, len(pairs), size):
            part = slice(start, start + size)
            batch = evaluate(model, arcs.take(part), self._analysis, slicing)
            self._tried += np.bincount(batch.status, minlength=len(Status))
            centre = batch.slices.centre_of_mass
            own = (
                admitted[:, pairs[part]] & (centre >= self._ranges[0]) & (centre <= self._ranges[1])
            )
            fos[:, rows[part], pairs[part]] = np.where(own, batch.fos, np.inf)
            unsolved = own & (batch.status == Status.NO_ROOT)
            if slicing.at_crossings and unsolved.any():
                estimates = np.where(unsolved, batch.solution.history[0], np.inf)
                self._unsolved = np.minimum(self._unsolved, estimates.min(axis=1))
        return fos

    def seed(self, density: float) -> _Descents:
        space = self._space
        entry, exit_ = seed_ends(space, density)
        admitted = space.admitted(space.pencil(entry, exit_))
        wanted = admitted.any(axis=0)
        entry, exit_, admitted = entry[wanted], exit_[wanted], admitted[:, wanted]
        if not len(entry):
            return _Descents(*np.empty((7, 0)))
        family = space.family(entry, exit_, _SEEDING.vertices)
        depth = np.vstack([np.repeat(_SEED_DEPTHS[:, None], len(entry), 1), family.tangents])
        fos = self._solve(family, depth, admitted, _SEEDING.slicing).reshape(len(admitted), -1)
        entry, exit_ = np.tile(entry, len(depth)), np.tile(exit_, len(depth))
        depth = depth.ravel()
        picks = [distinct(entry, exit_, depth, own, round(_STARTS * density)) for own in fos]
        pick = np.concatenate(picks)
        return _Descents(
            entry[pick],
            exit_[pick],
            depth[pick],
            np.repeat(np.arange(len(picks)), list(map(len, picks))),
            fos.min(axis=0)[pick],
            np.abs(exit_ - entry)[pick] / 7,
            np.full(len(pick), 0.15),
        )

    def step(self, now: _Descents, stage: _Stage) -> _Descents:
        """Move each descent to the lowest of its neighbours."""
        space, count = self._space, len(now.fos)
        offsets = _NEIGHBOURS[:, None] * now.stride * np.sign(now.exit - now.entry)
        ends = np.array([now.entry + offsets, now.exit + offsets])
        ends[:, 1:] = space.snap(ends[:, 1:], 0.5 * now.stride)
        entry, exit_ = space.clip(
            np.repeat(ends[0], 3, 0).ravel(), np.tile(ends[1], (3, 1)).ravel()
        )
        family = space.family(entry, exit_, stage.vertices)
        target, present = np.tile(now.target, 9), np.tile(now.depth, 9)
        depth = np.clip(present + _NEIGHBOURS[:, None] * np.tile(now.depth_stride, 9), 0, 1)
        depth[1:][depth[1:] == present] = np.nan
        if len(family.tangents):
            nearest = np.argmin(np.nan_to_num(np.abs(family.tangents - present), nan=9), axis=0)
            depth = np.vstack([depth, family.tangents[nearest, np.arange(len(entry))]])
        own = space.admitted(family.pencil) & (np.arange(len(space.targets))[:, None] == target)
        fos = self._solve(family, depth, own, stage.slicing).min(axis=0).reshape(-1, count)
        best = fos.argmin(axis=0)
        column = np.arange(count)
        row, pair = best // 9, best % 9 * count + column
        lowest = fos[best, column]
        stuck = ~np.isfinite(lowest)  # finer slices refused it: look more widely
        return _Descents(
            entry[pair],
            exit_[pair],
            np.where(stuck, now.depth, depth[row, pair]),
            now.target,
            lowest,
            now.stride * np.where(stuck, 3.0, np.where(best % 9 == 0, 0.45, 0.8)),
            now.depth_stride * np.where(stuck, 3.0, np.where(row % 3 == 0, 0.5, 0.85)),
        )

    def found(self, descents: _Descents, target: int, stage: _Stage) -> Found:
        tried = Counter(
            {status: int(self._tried[status]) for status in Status if self._tried[status]}
        )
        own = descents.take((descents.target == target) & np.isfinite(descents.fos))
        if not len(own.fos):
            return Found(Arcs(*np.empty((5, 0))), own.fos, tried, float(self._unsolved[target]))
        own = own.take(np.argsort(own.fos, kind="stable"))
        family, pair = (
            self._space.family(own.entry, own.exit, stage.vertices),
            np.arange(len(own.fos)),
        )
        return Found(
            family.pencil.arcs(pair, family.angle(pair, own.depth)),
            own.fos,
            tried,
            float(self._unsolved[target]),
        )


def _leaders(descents: _Descents, margin: float) -> _Descents:
    """Drop the descents that are far behind their target's lowest, or have met a lower one."""
    fos = descents.fos
    rival = descents.target[:, None] == descents.target
    lowest = np.where(rival, fos, np.inf).min(axis=1)
    apart = np.abs(descents.entry[:, None] - descents.entry)
    apart += np.abs(descents.exit[:, None] - descents.exit)
    same = (apart <= descents.stride) & (np.abs(descents.depth[:, None] - descents.depth) < 0.1)
    rank = np.argsort(np.argsort(fos, kind="stable"))
    overtaken = (rival & same & (rank < rank[:, None])).any(axis=1)
    return descents.take((fos <= lowest * (1 + margin)) & ~overtaken)
