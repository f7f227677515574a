"""Trial surfaces solved in batches that fit the processor's cache, and counted by status."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from ..analysis import Analysis
from ..arrays import Array
from ..evaluation.evaluate import evaluate
from ..geometry.surfaces import Arcs, Surfaces
from ..methods.status import Status
from ..slicing.edges import Slicing, fine
from .space import ArcRange, Space

_CELLS = 30_000  # slices in one batch. Empirical
_STATUSES = list(Status)
_IS_UNSOLVED = np.isin(_STATUSES, [Status.NO_CONVERGENCE, Status.NO_ROOT, Status.LOW_M_ALPHA])


class Tally:
    """Each array has one row a target. Only the totals of `by_status` are reported."""

    def __init__(self, targets: int) -> None:
        self.by_status = np.zeros((targets, len(Status)), int)
        self.lowest_unsolved = np.full(targets, np.inf)

    @property
    def counts(self) -> Counter[Status]:
        totals = self.by_status.sum(axis=0).tolist()
        return Counter({status: count for status, count in zip(_STATUSES, totals) if count})

    def count(self, target: Array | int, status: Array) -> None:
        found = np.bincount(target * len(Status) + status, minlength=self.by_status.size)
        self.by_status += found.reshape(self.by_status.shape)

    def add(self, other: Tally, rows: slice) -> None:
        self.by_status += other.by_status[rows]
        self.lowest_unsolved = np.minimum(self.lowest_unsolved, other.lowest_unsolved[rows])


class Trials:
    def __init__(
        self,
        space: Space,
        analysis: Analysis,
        tally: Tally | None = None,
        on_weak_layer: bool = False,
    ) -> None:
        self.space = space
        self._analysis = analysis
        self.exact = fine(analysis.slices)
        self.tally = tally or Tally(len(space.targets))
        self._on_weak_layer = on_weak_layer

    def solve(self, arc_range: ArcRange, depth: Array, admitted: Array, slicing: Slicing) -> Array:
        """The factor for each target, depth and pair. A depth outside 0 to 1 is skipped."""
        fos = np.full((len(admitted), *depth.shape), np.inf)
        possible = admitted.any(axis=0) & (arc_range.low <= arc_range.high)
        pairs, rows = np.nonzero(((depth >= 0) & (depth <= 1) & possible).T)
        arcs = arc_range.chords.arcs(pairs, arc_range.angle(pairs, depth[rows, pairs]))
        fos[:, rows, pairs] = self.factors(arcs, admitted[:, pairs], slicing)
        return fos

    def solve_each(
        self, arc_range: ArcRange, depth: Array, admitted: Array, target: Array, slicing: Slicing
    ) -> tuple[Array, Array]:
        """For each depth and pair, where each pair has one target: the factor, and how far the
        centre of mass lies beyond that target's range."""
        fos = np.full(depth.shape, np.inf)
        beyond = np.zeros(depth.shape)
        possible = admitted & (arc_range.low <= arc_range.high)
        pairs, rows = np.nonzero(((depth >= 0) & (depth <= 1) & possible).T)
        arcs = arc_range.chords.arcs(pairs, arc_range.angle(pairs, depth[rows, pairs]))
        solved_fos, centre, status, unsolved = self._evaluated(arcs, slicing)
        owner = target[pairs]
        low, high = self.space.mass_ranges[:, owner]
        outside = np.maximum(low - centre, centre - high)
        fos[rows, pairs], beyond[rows, pairs] = solved_fos, outside
        self.tally.count(owner, status)
        counted = (unsolved < np.inf) & (outside <= 0)
        np.minimum.at(self.tally.lowest_unsolved, owner[counted], unsolved[counted])
        return fos, beyond

    def factors(self, surfaces: Surfaces, admitted: Array, slicing: Slicing) -> Array:
        """For each target (rows) and surface: infinite if it is refused, or is not the target's."""
        fos, centre, status, unsolved = self._evaluated(surfaces, slicing)
        (low, high), tally = self.space.mass_ranges[:, :, None], self.tally
        belongs = admitted & (centre >= low) & (centre <= high)
        tally.count(0, status)
        lowest = np.where(belongs, unsolved, np.inf).min(axis=1, initial=np.inf)
        tally.lowest_unsolved = np.minimum(tally.lowest_unsolved, lowest)
        return np.where(belongs, fos, np.inf)

    def _has_estimate(self, surfaces: Surfaces) -> bool:
        """Whether Bishop's factor is a fair estimate of a surface that has no solution."""
        return isinstance(surfaces, Arcs) and not self._on_weak_layer

    def _evaluated(self, surfaces: Surfaces, slicing: Slicing) -> tuple[Array, Array, Array, Array]:
        """Each one's factor, centre of mass and status, and its estimate if it is unsolved."""
        model = self.space.model
        limits = self.space.limits
        count = len(surfaces.entry)
        fos, centre, unsolved = np.full((3, count), np.inf)
        status = np.empty(count, int)
        for part in self._batches(surfaces, slicing):
            batch = evaluate(model, surfaces.take(part), self._analysis, slicing)
            if limits.min_area or limits.max_area:
                area = batch.slices.area
                outside = (area < limits.min_area) | (area > (limits.max_area or np.inf))
                batch.status[outside] = Status.OUTSIDE_LIMITS
            fos[part], centre[part], status[part] = (
                batch.fos,
                batch.slices.centre_of_mass,
                batch.status,
            )
            if batch.solution.estimate is not None and self._has_estimate(surfaces):
                unsolved[part] = np.where(
                    _IS_UNSOLVED[batch.status], batch.solution.estimate, np.inf
                )
        return fos, centre, status, unsolved

    def _batches(self, surfaces: Surfaces, slicing: Slicing) -> list[Any]:
        """A batch is padded to its longest surface, so on fine slices they are sorted by length."""
        count = len(surfaces.entry)
        if not slicing.at_vertices:
            size = _CELLS // slicing.count
            return [slice(start, start + size) for start in range(0, count, size)]
        nodes = self.space.model.strips.nodes
        rows = np.abs(nodes.searchsorted(surfaces.entry) - nodes.searchsorted(surfaces.exit))
        order = rows.argsort(kind="stable")
        batch = np.cumsum(np.minimum(rows[order] + slicing.count, _CELLS // 16)) // _CELLS
        return list(np.split(order, np.flatnonzero(np.diff(batch)) + 1)) if count else []
