"""Pore pressure from the head of a water line."""

from __future__ import annotations

from dataclasses import dataclass

from .. import values
from ..arrays import Array
from ..record import Record, optional, required
from ..units import LENGTH, Units
from ..values import Points
from .base import KernelFormula, PressurePlaces, PressureSource


@dataclass(frozen=True)
class Water(Record, PressureSource):
    """A water line.

    Attributes:
        line: Its [x, z] points from left to right, in m or ft. It continues level past its ends.
        kind: "piezometric" takes the vertical head. "phreatic" multiplies that by cos² of its
            slope.
    """

    line: Points = required(values.line, dimension=LENGTH)
    kind: str = optional(values.choice(("piezometric", "phreatic")), "piezometric")

    noun = "a water line"
    follows_table = True

    def __hash__(self) -> int:
        """By its ends alone. A model looks its lines up by this, and they can be long."""
        return hash((self.line[0], self.line[-1], len(self.line), self.kind))

    def pressure(self, places: PressurePlaces) -> Array:
        model = places.model
        pressure: Array = (places.waters[self] - places.level) * model.section.water_weight
        if self.kind == "phreatic":
            slope = model.waters[self].slope.take(model.strips.locate(places.x).strip)
            pressure /= 1 + slope * slope
        return pressure

    def description(self, units: Units) -> str:
        return f"{self.kind} line"

    def kernel_formula(self) -> tuple[KernelFormula, float]:
        return KernelFormula[self.kind.upper()], 0.0
