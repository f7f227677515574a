"""Pore pressure as a share of the weight of the soil above: Bishop and Morgenstern's r_u."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Values
from ..units import Units
from .base import KernelFormula, PressurePlaces, PressureSource


@dataclass(frozen=True)
class PressureRatio(PressureSource):
    """A soil's `ru`: its pore pressure over the total vertical stress."""

    ratio: float

    noun = "ru of the soil"
    follows_table = False

    def pressure(self, places: PressurePlaces) -> Values:
        return self.ratio * places.weight / (places.width + 1e-300)

    def description(self, units: Units) -> str:
        return f"ru {self.ratio:g}"

    def kernel_formula(self) -> tuple[KernelFormula, float]:
        return KernelFormula.RU, self.ratio

    def is_drier_than_saturated(self, unit_weight: float, water_weight: float) -> bool:
        return self.ratio * unit_weight < water_weight
