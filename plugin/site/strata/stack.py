"""The strata along a section, as the depth of each one's top at every place of a trace."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....solver.arrays import Array
from .order import merge_order
from .soils import Soil

_THINNEST = 0.002  # metres


@dataclass(frozen=True, eq=False)
class Stack:
    """A soil that is absent has the top of the next, or an infinite one if none follows.

    Where the ground is unknown, every top is infinite.
    """

    soils: tuple[Soil, ...]
    tops: Array  # one row a soil

    @cached_property
    def known(self) -> Array:
        return np.asarray(np.isfinite(self.tops).any(axis=0))

    @cached_property
    def bases(self) -> Array:
        return np.vstack([self.tops, np.full(self.tops.shape[1], np.inf)])[1:]

    @cached_property
    def present(self) -> Array:
        return np.asarray(self.bases > self.tops + _THINNEST)

    @cached_property
    def rockhead(self) -> Array:
        """The depth of the highest impenetrable ground, which is 0 where the ground is unknown."""
        rock = np.array([soil.material.impenetrable for soil in self.soils], bool)
        tops = np.where(self.present & rock[:, None], self.tops, np.inf)
        return np.where(self.known, tops.min(axis=0, initial=np.inf), 0.0)

    @cached_property
    def soil_depth(self) -> Array:
        """The depth of the rockhead, else of the lowest contact. Infinite if there is neither."""
        lowest = np.where(self.present, self.tops, 0.0).max(axis=0, initial=0.0)
        rockhead = self.rockhead
        return np.where(np.isinf(rockhead) & (lowest > _THINNEST), lowest, rockhead)

    @cached_property
    def conductivity(self) -> Array:
        """Of the uppermost soil, or NaN."""
        given = np.array([soil.material.conductivity for soil in self.soils] + [None], float)
        uppermost = np.vstack([self.present, np.ones(self.tops.shape[1], bool)]).argmax(axis=0)
        return np.asarray(given[uppermost])

    @cached_property
    def first_base(self) -> Array:
        """The depth of the uppermost stratum's base. Infinite if it has none."""
        return np.asarray(np.where(self.present, self.bases, np.inf).min(axis=0, initial=np.inf))

    def tidied(self) -> Stack:
        """Without the soils that are nowhere, and with each run of one soil as one stratum."""
        return self._tidied

    @cached_property
    def _tidied(self) -> Stack:
        kept = np.flatnonzero(self.present.any(axis=1)).tolist()
        kept = [k for k, up in zip(kept, [-1, *kept]) if up < 0 or self.soils[k] != self.soils[up]]
        tops = self.tops[kept]
        tops[:1] = np.where(self.known, 0.0, np.inf)
        return Stack(tuple(self.soils[k] for k in kept), tops)

    def _usual_tops(self) -> list[float]:
        present = self.present
        totals = np.where(present, self.tops, 0.0).sum(axis=1)
        return list((totals / np.maximum(present.sum(axis=1), 1)).round(3).tolist())


@dataclass(frozen=True, eq=False)
class RepeatedStack(Stack):
    """A stack whose places share a few columns. All is worked out once, on those."""

    columns: Stack
    which: Array  # the column at each place

    @classmethod
    def of(cls, columns: Stack, which: Array) -> RepeatedStack:
        return cls(columns.soils, columns.tops.take(which, axis=1), columns, which)

    @cached_property
    def known(self) -> Array:
        return np.asarray(self.columns.known[self.which])

    @cached_property
    def rockhead(self) -> Array:
        return np.asarray(self.columns.rockhead[self.which])

    @cached_property
    def soil_depth(self) -> Array:
        return np.asarray(self.columns.soil_depth[self.which])

    @cached_property
    def first_base(self) -> Array:
        return np.asarray(self.columns.first_base[self.which])

    def tidied(self) -> Stack:
        return RepeatedStack.of(self.columns.tidied(), self.which)


def in_order(tops: Array) -> Array:
    """Contacts that cross or rise out of the ground are clipped. The lower soil wins."""
    return np.asarray(np.maximum(np.minimum.accumulate(tops[::-1])[::-1], 0.0))


def aligned(first: Stack, second: Stack) -> tuple[Stack, Stack]:
    """The two stacks, unchanged, on one list of soils. Impenetrable ground goes last."""
    keys = [
        [
            (soil.material.impenetrable, top, soil.name)
            for soil, top in zip(s.soils, s._usual_tops())
        ]
        for s in (first, second)
    ]

    def likeness(i: int, j: int) -> float:
        same = first.soils[i] == second.soils[j]
        return 1 + 1 / (1 + abs(keys[0][i][1] - keys[1][j][1])) if same else 0.0

    counts = len(first.soils), len(second.soils)
    pairs = merge_order(counts, likeness, lambda i, j: keys[0][i] <= keys[1][j])
    soils = tuple(second.soils[j or 0] if i is None else first.soils[i] for i, j in pairs)
    return (
        Stack(soils, _spread(first.tops, [i for i, _ in pairs])),
        Stack(soils, _spread(second.tops, [j for _, j in pairs])),
    )


def _spread(tops: Array, rows: Sequence[int | None]) -> Array:
    padded = np.vstack([tops, np.full(tops.shape[1], np.inf)])
    return in_order(padded[[-1 if row is None else row for row in rows]])
