"""A piecewise linear strength envelope, given as points."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import values
from ..arrays import Array
from ..errors import InputError
from ..units import Units
from ..values import Point
from .base import Reduction, StrengthModel


class Envelope(tuple[Point, ...], StrengthModel):
    """Pairs of effective normal stress and shear strength. The last piece is extended."""

    @classmethod
    def read(cls, value: Any) -> Envelope:
        """The envelope through these points. It must start at no normal stress, and never fall."""
        points = values.points(value)
        if points[0][0] != 0 or points[0][1] < 0:
            cause = "the envelope starts in the wrong place"
            raise InputError("[0]", cause, "Start it at [0, cohesion].")
        for index, (before, point) in enumerate(zip(points, points[1:]), start=1):
            if point[0] <= before[0] or point[1] < before[1]:
                remedy = "List [normal stress, shear strength] pairs in rising order."
                raise InputError(f"[{index}]", "the envelope turns back or falls", remedy)
        return cls(points)

    def shear_strength(self, stress: float) -> float:
        return float(np.interp(stress, *np.array(self).T))

    def tangent(self, stress: Array) -> tuple[Array, Array]:
        normal, shear = np.array(self).T
        piece = normal[1:-1].searchsorted(stress)
        slope = (np.diff(shear) / np.diff(normal))[piece]
        return shear[piece] - slope * normal[piece], slope

    def factored(self, reduction: Reduction) -> Envelope:
        """All the strength above that at zero stress counts as friction."""
        start = self[0][1]
        return Envelope(
            (normal, start * reduction.cohesion + (shear - start) * reduction.friction)
            for normal, shear in self
        )

    def description(self, units: Units) -> str:
        return f"envelope of {len(self)} points"
