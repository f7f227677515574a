"""What presses on the top of a sliding mass. x runs in the direction of sliding."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...geometry.model import Model


@dataclass(frozen=True, eq=False)
class PointForces:
    """Forces at points: forward is the direction of sliding."""

    x: Array
    z: Array
    forward: Array
    downward: Array

    @staticmethod
    def joined(*groups: PointForces) -> PointForces:
        return PointForces(
            *np.hstack([[group.x, group.z, group.forward, group.downward] for group in groups])
        )

    def overturning(self, centre_x: float, centre_z: float) -> float:
        return float(self.downward @ (centre_x - self.x) + self.forward @ (centre_z - self.z))


@dataclass(frozen=True, eq=False)
class LoadsOnMass:
    """`surcharge` and `pond_depth` have one value a column. `forces` holds every load."""

    surcharge: Array
    pond_depth: Array
    has_line_load: bool
    crack_depth: float
    crack_water: float  # the depth of the water in the crack
    forces: PointForces


def surface_loads(model: Model, direction: float, x: Array, z: Array) -> LoadsOnMass:
    """The loads on the columns whose bases have these edges."""
    section = model.section
    width = np.diff(x)
    middle = (x[1:] + x[:-1]) / 2
    place = model.strips.locate(middle * direction)
    ground = model.ground.at(place)
    surcharge = np.zeros_like(middle)
    for load in section.surcharges:
        surcharge += np.interp(middle * direction, (load.start, load.end), load.pressures, 0, 0)
    forces = [PointForces(middle, ground, np.zeros_like(middle), surcharge * width)]

    # The outline of the top: up the crack, over each column, and down any face to the toe.
    half_rise = model.ground.slope[place.strip] * direction * width / 2
    top_x = np.repeat(x, 2)
    top_z = np.r_[z[0], np.column_stack([ground - half_rise, ground + half_rise]).ravel(), z[-1]]
    crack = float(top_z[1] - z[0]) if section.tension_crack else 0.0
    water = np.full(len(top_x) - 1, min(z.min(), ground.min()) - 1.0)
    if model.water:
        # A vertical face has the water that stands on its open side.
        aside = 10 * model.strips.tiny * np.sign(-np.diff(top_z)) * (np.diff(top_x) == 0)
        water = model.water.level(((top_x[1:] + top_x[:-1]) / 2 + aside) * direction)
    if section.tension_crack:
        water[0] = max(water[0], z[0] + crack * section.tension_crack.water_fill)
    forces.append(_water_on(top_x, top_z, water, section.water_weight))
    pond = water[1::2] - ground

    lines = _line_loads(model, direction, x)
    return LoadsOnMass(
        surcharge=surcharge,
        pond_depth=np.where(pond > 100 * model.strips.tiny, pond, 0.0),
        has_line_load=bool(lines),
        crack_depth=crack,
        crack_water=float(np.clip(water[0] - z[0], 0.0, max(crack, 0.0))),
        forces=PointForces.joined(*forces, *lines),
    )


def _water_on(x: Array, z: Array, water: Array, unit_weight: float) -> PointForces:
    """The thrust of still water on each piece of an outline, square to it."""
    first = np.maximum(water - z[:-1], 0.0)
    last = np.maximum(water - z[1:], 0.0)
    head = (first + last) / 2
    level = water - 2 / 3 * (first**2 + first * last + last**2) / (first + last + 1e-300)
    pressure = unit_weight * head
    return PointForces(
        (x[1:] + x[:-1]) / 2, level, pressure * (first - last), pressure * np.diff(x)
    )


def _line_loads(model: Model, direction: float, x: Array) -> list[PointForces]:
    forces = []
    for load in model.section.line_loads:
        along = load.x * direction
        angle = math.radians(load.angle)
        if load.force and x[0] - model.strips.tiny <= along <= x[-1] + model.strips.tiny:
            level = model.ground.sides(np.array([load.x]))[1][0]
            push = load.force * math.sin(angle) * direction, load.force * math.cos(angle)
            forces.append(PointForces(*np.array([[along, level, *push]]).T))
    return forces
