"""Trial circles solved in batches that fit the processor's cache, with a tally of their fates."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..analysis import Analysis
from ..arrays import Array
from ..edges import Slicing
from ..evaluate import evaluate
from ..status import Status
from .space import Family, Space

_CELLS = 30_000  # slices in one batch
_UNSOLVED = [Status.NO_CONVERGENCE.value, Status.NO_ROOT.value, Status.LOW_M_ALPHA.value]


class Trials:
    def __init__(self, space: Space, analysis: Analysis) -> None:
        self.space, self._analysis = space, analysis
        self.lowest_unsolved = np.full(len(space.targets), np.inf)
        self._counts = np.zeros(len(Status), int)
        self._low, self._high = np.array([t.mass_range for t in space.targets]).T[:, :, None]

    @property
    def tally(self) -> Counter[Status]:
        return Counter({status: int(n) for status, n in zip(Status, self._counts) if n})

    def solve(self, family: Family, depth: Array, admitted: Array, slicing: Slicing) -> Array:
        """The factor for each target, depth and pair. A depth outside 0 to 1 is skipped."""
        fos = np.full((len(admitted), *depth.shape), np.inf)
        possible = admitted.any(axis=0) & (family.low < family.high)
        pairs, rows = np.nonzero(((depth >= 0) & (depth <= 1) & possible).T)
        arcs = family.pencil.arcs(pairs, family.angle(pairs, depth[rows, pairs]))
        model = self.space.model
        count = slicing.count + (len(model.strips.nodes) // 4 if slicing.at_vertices else 0)
        size = max(_CELLS // count, 16)
        for start in range(0, len(pairs), size):
            part = slice(start, start + size)
            batch = evaluate(model, arcs.take(part), self._analysis, slicing)
            self._counts += np.bincount(batch.status, minlength=len(Status))
            centre = batch.slices.centre_of_mass
            own = admitted[:, pairs[part]] & (centre >= self._low) & (centre <= self._high)
            fos[:, rows[part], pairs[part]] = np.where(own, batch.fos, np.inf)
            if batch.solution.estimate is not None:
                unsolved = own & np.isin(batch.status, _UNSOLVED)
                estimates = np.where(unsolved, batch.solution.estimate, np.inf)
                self.lowest_unsolved = np.minimum(self.lowest_unsolved, estimates.min(axis=1))
        return fos
