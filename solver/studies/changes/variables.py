"""The uncertain inputs of a section, and the section at other values of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...angles import scaled_angle, tan_degrees
from ...arrays import Array
from ...geometry.model import Model
from ...geometry.variation import Variation
from ...inputs.materials import Deviations, Material
from ...inputs.section import Section
from ...inputs.study_options import Studies
from .water import can_move_table, raised

WATER = "water_level"
PROFILE = "cohesion_profile"  # a factor on a cohesion that changes with depth
_STEEPEST = 60.0  # degrees
_DENSEST = 3.5  # times water


@dataclass(frozen=True)
class Variable:
    soil: str | None  # None for the water, whose mean is a rise of 0
    key: str
    mean: float
    deviation: float
    low: float
    high: float
    correlation: float = 0.0  # with the variable before it

    @property
    def name(self) -> str:
        words = self.key.replace("_", " ")
        return f"{words} of {self.soil}" if self.soil is not None else words


def variables(model: Model, options: Studies) -> list[Variable]:
    section = model.section
    soils = model.soils
    inputs = [v for name, soil in soils.items() for v in _of_soil(name, soil, section, options)]
    if options.water_deviation and can_move_table(section):
        inputs.append(
            Variable(
                soil=None,
                key=WATER,
                mean=0.0,
                deviation=options.water_deviation,
                low=-np.inf,
                high=np.inf,
            )
        )
    return inputs


def _of_soil(name: str, soil: Material, section: Section, options: Studies) -> list[Variable]:
    spread, water = soil.deviations or Deviations(), section.water_weight
    weight, friction = soil.unit_weight or 0.0, soil.friction_angle or 0.0
    bounds = {
        "cohesion": (options.cohesion_variation, 0.0, np.inf),
        "friction_angle": (options.friction_variation, 0.0, max(_STEEPEST, friction)),
        "unit_weight": (
            options.weight_variation,
            min(water, weight / 2),
            max(_DENSEST * water, weight),
        ),
    }
    found: list[Variable] = []
    if soil.cohesion_gradient and options.cohesion_variation and not spread.cohesion:
        found.append(Variable(name, PROFILE, 1.0, *bounds.pop("cohesion")))
    for key, (share, low, high) in bounds.items():
        mean = getattr(soil, key) or 0.0
        deviation = getattr(spread, key) or share * mean
        if deviation and (mean or key == "cohesion"):  # a clay with φ = 0 has no friction to vary
            paired = key == "friction_angle" and bool(found)
            correlation = options.correlation if spread.correlation is None else spread.correlation
            found.append(Variable(name, key, mean, deviation, low, high, correlation * paired))
    return found


def variation(model: Model, inputs: Sequence[Variable], values: Array) -> Variation:
    """`values` has one row a variable, and one column a sample."""
    shape = len(model.strata), values.shape[1]
    varied = Variation(
        np.ones(shape), np.zeros(shape), np.ones(shape), np.ones(shape), np.zeros(shape[1])
    )
    for variable, row in zip(inputs, values):
        strata = [stratum.name == variable.soil for stratum in model.strata]
        if variable.key == "cohesion":
            varied.cohesion[strata] = row - variable.mean
        elif variable.key == PROFILE:
            varied.scale[strata] = row
        elif variable.key == "friction_angle":
            varied.friction[strata] = np.tan(np.radians(row)) / tan_degrees(variable.mean)
        elif variable.key == "unit_weight":
            varied.weight[strata] = row / variable.mean
        else:
            varied.rise[:] = row
    return varied


def varied_section(section: Section, inputs: Sequence[Variable], sample: Array) -> Section:
    """What `variation` does to one sample, as a section that can be searched."""
    soils = dict(section.materials)
    rise = 0.0
    for variable, value in zip(inputs, sample.tolist()):
        if variable.soil is None:
            rise = value
        else:
            soils[variable.soil] = _changed(soils[variable.soil], variable, value)
    section = replace(section, materials=soils)
    return raised(section, rise) if rise else section


def _changed(soil: Material, variable: Variable, value: float) -> Material:
    across = soil.anisotropy
    if variable.key == PROFILE:
        across = across and replace(across, cohesion=across.cohesion * value)
        gradient = soil.cohesion_gradient * value
        return replace(
            soil,
            cohesion=(soil.cohesion or 0) * value,
            cohesion_gradient=gradient,
            anisotropy=across,
        )
    changes: dict[str, Any] = {variable.key: value}
    if variable.key == "unit_weight" and soil.saturated_unit_weight:
        changes["saturated_unit_weight"] = value * (soil.saturated_unit_weight / variable.mean)
    elif variable.key == "cohesion" and across:
        changes["anisotropy"] = replace(
            across, cohesion=max(across.cohesion + value - variable.mean, 0)
        )
    elif variable.key == "friction_angle" and across:
        angle = scaled_angle(across.friction_angle, tan_degrees(value) / tan_degrees(variable.mean))
        changes["anisotropy"] = replace(across, friction_angle=angle)
    return replace(soil, **changes)
