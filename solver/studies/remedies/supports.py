"""Anchors, piles and drains: the remedies that leave the ground's shape alone."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...geometry.model import prepare
from ...inputs.section import Section
from ...phrases import Amount, phrase
from ...results.result import Slip
from ...supports.anchors import Anchor
from ...supports.piles import Pile
from ...units import UNITS
from ..changes.water import can_move_table, out_of_reach, raised, traced
from .place import Place
from .steps import LENGTH
from .works import Works

_DIP = math.radians(15.0)
_ROW_SPACING, _BOND, _SOCKET = 2.0, 4.0, 3.0  # metres
_MOST_ROWS = 12


def lower_water(place: Place, section: Section, share: float) -> Works | None:
    if not can_move_table(section):
        return None
    fall = share * out_of_reach(place.section, place.slips[0])
    lowered = raised(section, -fall)
    drained = 0.0
    if section.water and lowered.water:
        floor = prepare(section).floor.points
        ends = [[x, 0.0] for x in place.span]
        _, old, new, rock, _ = traced(
            section.ground, section.water.line, lowered.water.line, floor, ends
        )
        strips = old.strips
        depth = np.maximum(old.middle - new.highest(rock).middle, 0)
        middle = strips.middles
        drained = float(
            depth @ (strips.widths * (middle > place.span[0]) * (middle < place.span[1]))
        )
    words = phrase(
        "Lower the water by {fall}", fall=Amount(round(fall, 2), UNITS[section.units].length)
    )
    return Works(lowered, fall, drained, words, place.span)


def _heaviest(place: Place) -> float:
    """No remedy is tried that needs more force than the slip weighs."""
    weights = (soil.unit_weight or 0.0 for soil in place.section.materials.values())
    return max(weights) * max(slip.area for slip in place.slips)


def anchors(place: Place, section: Section, share: float) -> Works | None:
    """Rows of equal, active force, evenly up the face, and bonded well behind the slips."""
    if not (face := place.face):
        return None
    units, force = UNITS[section.units], share * _heaviest(place)
    rows = min(max(round(face.height / (_ROW_SPACING * units.metre)), 2), _MOST_ROWS)
    levels = face.z[face.toe] + face.height * (np.arange(rows) + 0.5) / rows
    heads = [(face.at_level(z) * face.direction, z) for z in levels.tolist()]
    inward = np.array([-face.direction * math.cos(_DIP), -math.sin(_DIP)])
    through = max(_through(slip, np.array(heads), inward) for slip in place.slips)
    bond = _BOND * units.metre
    length = LENGTH.up(1.3 * through + bond, section.units)
    added = [Anchor(h, tuple(h + length * inward), force / rows, "active", bond) for h in heads]
    words = phrase(
        "{rows} rows of anchors, {length} long, at 15° below level",
        rows=rows,
        length=Amount(length, units.length),
    )
    span = min(heads)[0], max(heads)[0]
    return Works(replace(section, anchors=(*section.anchors, *added)), force, force, words, span)


def _through(slip: Slip, heads: Array, inward: Array) -> float:
    """The furthest that any anchor runs inside a sliding mass."""
    x, z = slip.xz
    reach = np.linspace(0, 2 * math.dist(slip.entry, slip.exit), 200)
    at_x, at_z = heads[:, :1] + inward[0] * reach, heads[:, 1:] + inward[1] * reach
    is_inside = (at_x >= x[0]) & (at_x <= x[-1]) & (at_z >= np.interp(at_x, x, z))
    return float((reach * is_inside).max())


def piles(place: Place, section: Section, share: float) -> Works | None:
    """A row through the middle of each slip that no earlier row holds."""
    units = UNITS[section.units]
    rows: dict[float, float] = {}  # the length at each x
    ground = np.array(section.ground).T
    for slip in place.slips:
        x, z = slip.xz
        margin = 0.1 * (x[-1] - x[0])
        low, high = x[0] + margin, x[-1] - margin
        rooms = [(max(a, low), min(b, high)) for a, b in place.free if a < high and b > low]
        places = [row for row in rows if low <= row <= high]
        places = places or [float(np.clip(slip.centre_of_mass, *room)) for room in rooms]
        if places:
            at = min(places, key=lambda row: abs(row - slip.centre_of_mass))
            depth = float(np.interp(at, *ground) - np.interp(at, x, z))
            length = LENGTH.up(max(2 * depth, depth + _SOCKET * units.metre), section.units)
            rows[at] = max(rows.get(at, 0), length)
    if not rows:
        return None
    force, added = share * _heaviest(place), []
    for at, length in rows.items():
        top = float(np.interp(at, *ground))
        added.append(Pile((at, top), (at, top - length), force / len(rows)))
    template = "{rows} rows of piles, up to {length} long"
    if len(rows) == 1:
        template = "One row of piles, {length} long"
    words = phrase(template, rows=len(rows), length=Amount(max(rows.values()), units.length))
    return Works(
        replace(section, piles=(*section.piles, *added)),
        force,
        force,
        words,
        (min(rows), max(rows)),
    )
