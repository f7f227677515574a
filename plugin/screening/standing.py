"""A check of the inputs: a road that stands has a factor of safety of at least 1.

The factor of safety is the number by which c and tan φ may be divided. So a slip with F under 1
gives the least strength with which it could stand: c / F and tan φ / F.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from ...solver.notes import Note, cautious
from ...solver.phrases import Amount, join_phrases, phrase
from .priority import ASSUMED
from .sides import MainSoil, RatedSlip, ScreenedSide

STANDING = "standing_road_fails"
_TOO_MANY = 0.1  # of the sides. A few slopes on any road are close to failing
_FEWEST = 3  # failing sides
_STOOD = 0.95  # the share of a soil's sides that the implied strength would hold up
_SOILS_NAMED = 2


class StandingCheck:
    """Counts the sides whose lowest slip, as given and with no earthquake, has F under 1."""

    def __init__(self) -> None:
        self._counts: Counter[MainSoil | None] = Counter()
        self._failing: list[tuple[ScreenedSide, RatedSlip]] = []

    def add(self, sides: Sequence[ScreenedSide]) -> None:
        for side in sides:
            if side.lowest is None or not side.is_static:
                continue
            self._counts[side.soil] += 1
            if side.lowest.fos < 1:
                self._failing.append((side, side.lowest))

    def warning(self) -> Note | None:
        """A note with the likely cause, if too many of the road's sides have a factor under 1."""
        failing = self._failing
        total = sum(self._counts.values())
        if len(failing) < max(_TOO_MANY * total, _FEWEST):
            return None
        if 2 * sum(slip.ground == ASSUMED for _, slip in failing) >= len(failing):
            cause = (
                "there is no depth to rock, so slips go deep into ground that no data describe. "
                "Give a soil thickness, a depth raster or boreholes"
            )
        elif 2 * sum(side.is_wet for side, _ in failing) >= len(failing):
            cause = "the water is too high for fair weather, or the soil is too weak or too thick"
        else:
            cause = "the soil is too weak, or the steep faces are in rock"
        text = (
            f"Check the inputs first: {len(failing) / total:.0%} of the road's sides have F under "
            f"1 with no earthquake. If the road stands, the likely cause is that {cause}."
        )
        return cautious(STANDING, text + self._implied())

    def _implied(self) -> str:
        soils = Counter(side.soil for side, _ in self._failing if side.soil)
        strengths = []
        for soil, _ in soils.most_common(_SOILS_NAMED):
            factors = sorted(slip.fos for side, slip in self._failing if side.soil == soil)
            place = int((1 - _STOOD) * self._counts[soil])
            if place < len(factors):
                (name, cohesion, friction), fos = soil, factors[place]
                least = math.degrees(math.atan(math.tan(math.radians(friction)) / fos))
                strengths.append(
                    phrase(
                        "c = {needed:.0f} and φ = {least:.0f}° in {name} "
                        "(given {cohesion} and {friction:g}°)",
                        needed=Amount(cohesion / fos, "kPa"),
                        least=least,
                        name=name,
                        cohesion=Amount(cohesion, "kPa"),
                        friction=friction,
                    )
                )
        if not strengths:
            return ""
        return phrase(
            " For {share:.0%} to stand as modelled, the strength must be at least {strengths}.",
            share=_STOOD,
            strengths=join_phrases("; ", strengths),
        )
