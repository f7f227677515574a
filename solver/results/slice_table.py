"""One solved surface, slice by slice, in the terms of a hand calculation."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..evaluation.evaluate import Evaluation
from ..methods.janbu_generalised import from_head, thrust_moments
from ..methods.solution import Method, effective_normal, m_alpha
from ..slicing.sides import sides
from ..slicing.slices import Forces

_SLIGHT = 1e-3  # of the largest thrust: below this its line of action is rounding


def _column(title: str, unit: str = "") -> Any:
    """`unit` names a field of `Units`, or is the unit itself."""
    return dataclasses.field(metadata={"title": title, "unit": unit})


@dataclass(frozen=True, eq=False)
class SliceTable:
    """One value a slice, from left to right.

    Angles and horizontal loads are positive in the direction of sliding. The loads are all
    that acts on the slice but its weight and its neighbours, with passive forces divided by F.
    Their moment is about the middle of the base, positive in the sense that the mass turns.
    """

    x_left: Array = _column("x left", "length")
    x_right: Array = _column("x right", "length")
    base_level: Array = _column("base level", "length")
    width: Array = _column("width", "length")
    height: Array = _column("height", "length")
    weight: Array = _column("weight", "force")
    base_angle: Array = _column("base angle", "°")
    base_length: Array = _column("base length", "length")
    material: Array = _column("material")
    cohesion: Array = _column("cohesion", "stress")
    friction_angle: Array = _column("friction angle", "°")
    pore_pressure: Array = _column("pore pressure", "stress")
    vertical_load: Array = _column("vertical load", "force")
    horizontal_load: Array = _column("horizontal load", "force")
    load_moment: Array = _column("load moment", "moment")
    normal_force: Array = _column("normal force", "force")
    effective_normal_force: Array = _column("effective normal force", "force")
    shear_force: Array = _column("shear force", "force")
    shear_strength: Array = _column("available shear", "stress")
    shear_stress: Array = _column("mobilised shear", "stress")
    m_alpha: Array = _column("m_alpha")


@dataclass(frozen=True, eq=False)
class SideForces:
    """One value an edge, from left to right, in total stress. NaN where there is no value.

    `normal` is positive in compression, and `shear` where the slice behind pushes down on the
    slice ahead. Only a rigorous method has a line of thrust.
    """

    x: Array = _column("x", "length")
    base_level: Array = _column("base level", "length")
    height: Array = _column("height", "length")
    normal: Array = _column("side normal force", "force")
    shear: Array = _column("side shear force", "force")
    inclination: Array = _column("side force inclination", "°")
    shear_strength: Array = _column("side shear strength", "force")
    thrust_level: Array = _column("thrust line level", "length")


@dataclass(frozen=True)
class BaseForces:
    """The forces on the bases of a solved batch, and the thrust on the sides that they leave."""

    loads: Forces  # with passive forces divided by F
    effective_normal: Array
    normal: Array
    strength: Array  # the available shear force
    thrust: Array  # on each edge

    @classmethod
    def of(cls, solved: Evaluation) -> BaseForces:
        """The forces at the factor that balances each surface, for a unit length of slope."""
        slices, fos = solved.slices, solved.solution.balanced_fos
        loads = slices.forces_at(fos)
        effective = effective_normal(slices, solved.solution)
        normal = effective + slices.pore_pressure * slices.base_length
        strength = slices.cohesion * slices.base_length + effective * slices.tan_friction
        push = (normal * slices.tan_base - strength / fos) / np.sqrt(slices.secant_squared)
        if loads.horizontal is not None:
            push += loads.horizontal
        return cls(
            loads=loads,
            effective_normal=effective,
            normal=normal,
            strength=strength,
            thrust=from_head(push),
        )


def tabulate(solved: Evaluation, method: Method) -> tuple[SliceTable, SideForces | None]:
    """The tables of a batch of one. The ordinary method has no side forces."""
    slices, solution = solved.slices, solved.solution
    fos, length = solution.balanced_fos, slices.base_length
    bases = BaseForces.of(solved)
    forces, strength = bases.loads, bases.strength
    horizontal = 0.0 if forces.horizontal is None else forces.horizontal
    moment = 0.0 if forces.moment is None else forces.moment
    step = int(slices.direction[0])
    rows = np.flatnonzero(slices.width[:, 0])
    shown = rows[::step]
    edge_rows = np.append(0, rows + 1)[::step]

    def column(values: Any) -> Array:
        if getattr(values, "ndim", 0) == 2:
            return np.asarray(values[shown, 0])
        return np.full(len(shown), values)

    names = np.array([stratum.name for stratum in slices.model.strata])
    table = SliceTable(
        x_left=slices.x[edge_rows[:-1], 0],
        x_right=slices.x[edge_rows[1:], 0],
        base_level=column(slices.base_level),
        width=column(slices.width),
        height=column(np.maximum(slices.ground_level - slices.base_level, 0.0)),
        weight=column(slices.weight),
        base_angle=column(np.degrees(np.arctan(slices.tan_base))),
        base_length=column(length),
        material=names[column(slices.stratum)],
        cohesion=column(slices.cohesion),
        friction_angle=column(np.degrees(np.arctan(slices.tan_friction))),
        pore_pressure=column(slices.pore_pressure),
        vertical_load=column(forces.vertical - slices.weight),
        horizontal_load=column(horizontal),
        load_moment=column(moment),
        normal_force=column(bases.normal),
        effective_normal_force=column(bases.effective_normal),
        shear_force=column(strength / fos),
        shear_strength=column(strength / length),
        shear_stress=column(strength / length / fos),
        m_alpha=column(m_alpha(slices, solution) if method.has_m_alpha else np.nan),
    )
    if solution.effective_normal is not None:
        return table, None
    side_forces = _side_forces(solved, method, bases.thrust, moment)
    return table, SideForces(*(values[edge_rows, 0] for values in side_forces))


def _side_forces(solved: Evaluation, method: Method, thrust: Array, moment: Any) -> list[Array]:
    slices, shear = solved.slices, solved.solution.side_shear
    nothing = np.full_like(thrust, np.nan)
    loaded = np.abs(thrust) > _SLIGHT * np.abs(thrust).max() + 1e-9 * slices.weight.sum()
    level, strength = nothing, nothing
    if shear is None:
        shear = np.zeros_like(thrust)
    else:
        soil = sides(slices)
        friction = soil.stressed_friction / (soil.stress + 1e-300)
        strength = soil.cohesion + np.maximum(thrust - soil.water_thrust, 0.0) * friction
    if method.rigorous:
        height = thrust_moments(slices, thrust, shear, moment) / thrust
        level = np.where(loaded, slices.z + height, np.nan)
    inclination = np.where(loaded, np.degrees(np.arctan(shear / thrust)), np.nan)
    return [slices.x, slices.z, slices.side_height, thrust, shear, inclination, strength, level]
