"""The soil round a buried member, and what it can put on that member, summed along it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ..arrays import Array, Values

PIECES = 200  # of a member
_MIDDLES = (np.arange(PIECES) + 0.5) / PIECES


@dataclass(frozen=True)
class SoilAtPoints:
    """The soil at some points: one row a point, and one column a sample of a study."""

    stress: Array  # σ'v, in kPa or psf
    is_buried: Array
    strength: Callable[[], tuple[Values, Values]]  # gives c and tan φ at that stress


# From columns of x and z. It is hashable, so that sums along members can be kept.
SurroundingSoil = Callable[[Array, Array], SoilAtPoints]


def soil_along(soil: SurroundingSoil, members: Sequence[Any]) -> SoilAtPoints:
    """The soil at the middle of each piece, of one member after another."""
    start, end = np.array([member.ends for member in members]).transpose(1, 2, 0)[..., None]
    return soil(*(start + _MIDDLES * (end - start)).reshape(2, -1, 1))


@dataclass(frozen=True)
class RunningSum:
    """An integral along each of several members. Its results have one row a member."""

    sums: Array  # by member, by end of a piece, and by sample of a study
    lengths: Array  # as a column

    @classmethod
    def of(cls, per_length: Array, members: Sequence[Any]) -> RunningSum:
        """From one row for each piece, as `soil_along` gives them."""
        lengths = np.array([[math.dist(*member.ends)] for member in members])
        sums = np.zeros((len(members), PIECES + 1, per_length.shape[1]))
        np.cumsum(per_length.reshape(len(members), PIECES, -1), axis=1, out=sums[:, 1:])
        sums *= lengths[..., None] / PIECES
        return cls(sums, lengths)

    @property
    def whole(self) -> Array:
        """The sum from end to end."""
        return np.asarray(self.sums[:, -1])

    def up_to(self, distance: Array) -> Array:
        """The sum from the first end. With samples, each column of `distance` takes its own."""
        place = distance * (PIECES / self.lengths)
        piece = np.minimum(place.astype(np.intp), PIECES - 1)
        member = np.arange(len(self.sums))[:, None]
        sample = np.arange(place.shape[1]) % self.sums.shape[2]
        low, high = self.sums[member, piece, sample], self.sums[member, piece + 1, sample]
        return np.asarray(low + (place - piece) * (high - low))
