"""What a section's strata and water rest on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...solver.arrays import Array
from .spatial.trace import Trace


@dataclass(frozen=True, eq=False)
class Evidence:
    sources: tuple[str, ...]
    trace: Trace
    distance: Array  # to the nearest observation, which is infinite if there is none

    def nearest(self, x: float) -> float | None:
        apart = float(np.interp(x, self.trace.x, self.distance))
        return apart if np.isfinite(apart) else None


@dataclass(frozen=True)
class Provenance:
    """Distances are from the middle of the critical slip."""

    strata: str
    strata_distance: float | None
    water: str
    water_distance: float | None
