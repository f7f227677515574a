"""What slopes and hot spots have in common: a row of stations on one side of a road."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array
from ..sides import ScreenedSide


@dataclass(frozen=True, eq=False)
class Stretch:
    """Neighbouring stations on one side of one route. Chainages are in metres."""

    samples: Sequence[ScreenedSide]  # in order along the road

    @property
    def route(self) -> str:
        return self.samples[0].route

    @property
    def side(self) -> str:
        return self.samples[0].side

    @property
    def start(self) -> float:
        return self.samples[0].start

    @property
    def end(self) -> float:
        return self.samples[-1].end

    @property
    def points(self) -> Array:
        """Its centreline on the map."""
        first, *rest = (sample.points for sample in self.samples)
        return np.concatenate([first, *(piece[1:] for piece in rest)])

    @property
    def likeliest(self) -> ScreenedSide | None:
        """The station with the highest probability of failure, if any has one."""
        sampled = [sample for sample in self.samples if sample.probability is not None]
        if not sampled:
            return None
        return min(sampled, key=lambda at: probability_order(at.probability, at.reliability_index))


def probability_order(probability: float | None, index: float | None) -> tuple[float, float]:
    """A sort key: the likeliest failure first, and then the lowest reliability index.

    A missing probability comes before all, since it may be the highest.
    """
    if probability is None:
        return -math.inf, -math.inf
    return -probability, index or 0.0
