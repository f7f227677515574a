"""How near to the road a slip must come to threaten it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...solver.search.target import Road
from ..settings import DEFAULTS, Settings


@dataclass(frozen=True)
class ThreatRules:
    set_back: float = DEFAULTS.set_back  # metres from the road's edge
    toe_distance: float = 10.0  # metres from the road's edge
    travel_angle: float = DEFAULTS.travel_angle  # degrees, from a slip's head to the road's edge

    @classmethod
    def of(cls, settings: Settings) -> ThreatRules:
        return cls(set_back=settings.set_back, travel_angle=settings.travel_angle)

    def stretched(self, longer: float) -> ThreatRules:
        """For a section that crosses the road obliquely."""
        return ThreatRules(self.set_back * longer, self.toe_distance * longer, self.travel_angle)

    def road(self, width: float, level: float) -> Road:
        return Road(
            edge=width / 2,
            level=level,
            set_back=self.set_back,
            toe_distance=self.toe_distance,
            travel_slope=math.tan(math.radians(self.travel_angle)),
        )
