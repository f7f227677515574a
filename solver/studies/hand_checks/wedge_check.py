"""The wedge method, on three straight lines drawn between points of the slip."""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np

from ...arrays import Array
from .check import DoesNotApply, measure
from .formulas.wedge import Wedge, wedge_fos
from .mass import Mass, measure_mass
from .site import CheckedSlip

_COLUMNS = 150
_SHARES = (0.12, 0.28, 0.5, 0.72, 0.88)  # of the slip's width, where a corner is tried
_SHARP = math.radians(8)
_LEAST_AREA = 0.7  # of the slip's. Less is another mechanism


def check_wedges(site: CheckedSlip) -> tuple[float, str]:
    """The lowest factor of safety of up to three wedges that follow the slip, and the working."""
    site.refuse_supports_across(site.outline)
    trials = []
    for outline in _outlines(site.outline):
        mass = measure_mass(site.mass.model, site.mass.direction, outline, _COLUMNS)
        if _stands_for(mass, site.mass):
            fos = wedge_fos(_wedges(mass, outline), float(mass.forces.forward.sum()))
            trials += [(fos, outline, mass)] if math.isfinite(fos) else []
    if not trials:
        raise DoesNotApply("no three wedges both follow the slip and balance")
    fos, outline, mass = min(trials, key=lambda trial: trial[0])
    site.refuse_supports_across(outline)
    weights = np.bincount(_piece(outline, mass.middle), mass.weight)
    parts = ", ".join(
        f"{measure(site.section, weight, 'force')} on {angle:.0f}°"
        for weight, angle in zip(weights, np.round(np.degrees(_dips(outline))) + 0.0)
    )
    return fos, (
        f"From the head, {parts}, each with the soil and water at its base"
        f"{site.loads_included()}. Horizontal forces between wedges read low and straight bases "
        "for a curve read high, so expect only rough agreement."
    )


def _dips(outline: Array) -> Array:
    run, rise = np.diff(outline, axis=0).T
    return np.asarray(np.arctan2(-rise, run))


def _piece(outline: Array, x: Array) -> Array:
    return np.asarray(outline[1:-1, 0].searchsorted(x))


def _outlines(slip: Array) -> list[Array]:
    """The slip itself if it has three parts or fewer. Otherwise, trials with corners on it."""
    turns = np.abs(np.diff(_dips(slip)))
    bends = np.flatnonzero(turns > 1e-5)
    if len(bends) <= 2:
        return [slip[[0, *(bends + 1), -1]]]
    sharpest = np.argsort(-turns.round(6), kind="stable")[:3]
    head, toe = slip[[0, -1], 0]
    x = [
        *(head + (toe - head) * np.array(_SHARES)),
        *slip[1:-1, 0][sharpest[turns[sharpest] > _SHARP]],
    ]
    corners = [(corner, np.interp(corner, *slip.T)) for corner in sorted(x)]
    return [
        np.array([slip[0], first, second, slip[-1]])
        for first, second in combinations(corners, 2)
        if second[0] - first[0] > 0.01 * (toe - head)
    ]


def _stands_for(trial: Mass, slip: Mass) -> bool:
    """Whether the trial is much the same body, and stays in soil that has a c and a φ."""
    slack = 0.02 * slip.height.max()
    rock = trial.model.floor.level(trial.middle * trial.direction)
    return bool(
        _LEAST_AREA <= trial.area / slip.area <= 1 / _LEAST_AREA
        and (trial.base <= trial.ground + slack).all()
        and (trial.base >= rock - 5 * slack).all()
        and not any(soil.impenetrable or soil.strength_model.is_curved for soil in trial.materials)
    )


def _wedges(mass: Mass, outline: Array) -> list[Wedge]:
    """One wedge for each soil on each straight base."""
    piece = _piece(outline, mass.middle)
    dips = np.degrees(_dips(outline))
    forces = mass.forces
    column = np.clip(mass.x.searchsorted(forces.x) - 1, 0, len(piece) - 1)
    downward = np.bincount(column, forces.downward, len(piece))
    wedges = []
    for index, stratum in sorted(set(zip(piece.tolist(), mass.stratum.tolist()))):
        part = (piece == index) & (mass.stratum == stratum)
        wedges.append(
            Wedge(
                weight=float(downward[part].sum()),
                base_angle=float(dips[index]),
                base_length=float(mass.length[part].sum()),
                cohesion=mass.mean_cohesion(part),
                friction_angle=mass.mean_friction(part),
                uplift=float(mass.pore_pressure[part] @ mass.length[part]),
            )
        )
    return wedges
