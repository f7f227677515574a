"""Soil nails and geogrids. Each is a usual product on a usual grid, and its length is sized."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...angles import scaled_angle
from ...geometry.model import prepare
from ...inputs.section import Section
from ...phrases import Amount, phrase
from ...supports.geosynthetics import Geosynthetic
from ...supports.nails import Nail
from ...units import UNITS
from ...values import Point
from .place import Place, SlopeFace
from .works import Works

# Presumed, in m and kN. The result states them.
NAIL_DIP, NAIL_GRID = 15.0, 1.5
NAIL_BAR, NAIL_PLATE, NAIL_BOND = 150.0, 100.0, 20.0
GRID_LIFT, GRID_STRENGTH = 0.6, 40.0
GRID_GRIP = 0.8  # of the soil's tan φ and cohesion
_LONGEST = 25.0
_MOST_ROWS = 40


def _on_face(face: SlopeFace, step: float) -> list[Point]:
    """Points up the face, evenly, and about `step` apart in height."""
    rows = min(max(round(face.height / step), 1), _MOST_ROWS)
    levels = face.z[face.toe] + face.height * (np.arange(rows) + 0.5) / rows
    return [(face.at_level(z) * face.direction, z) for z in levels.tolist()]


def _length(place: Place, face: SlopeFace, share: float) -> float:
    metre = UNITS[place.section.units].metre
    return share * min(max(3 * face.height, 8 * metre), _LONGEST * metre)


def nails(place: Place, section: Section, share: float) -> Works | None:
    """The section with rows of nails on its face, at a share of their greatest length.

    None if the place has no face.
    """
    if not (face := place.face):
        return None
    units = UNITS[section.units]
    length = _length(place, face, share)
    grid = NAIL_GRID * units.metre
    dip = math.radians(NAIL_DIP)
    kilonewton = units.kilonewton
    along = -face.direction * length * math.cos(dip), -length * math.sin(dip)
    bar, plate = NAIL_BAR * kilonewton, NAIL_PLATE * kilonewton
    bond = NAIL_BOND * kilonewton / units.metre
    heads = _on_face(face, grid)
    added = [
        Nail(
            head=(x, z),
            tip=(x + along[0], z + along[1]),
            spacing=grid,
            tensile_capacity=bar,
            plate_capacity=plate,
            bond_per_length=bond,
        )
        for x, z in heads
    ]
    words = phrase(
        "{rows} of nails, {length} long, {grid:.1f} apart "
        "(presumed: bar {bar:,.0f} and plate {plate:,.0f}, bond {bond:,.0f})",
        rows="1 row" if len(heads) == 1 else f"{len(heads)} rows",
        length=Amount(round(length, 1), units.length),
        grid=Amount(grid, units.length),
        bar=Amount(bar, units.whole_force, shows_unit=False),
        plate=Amount(plate, units.whole_force),
        bond=Amount(bond, units.force),
    )
    nailed = replace(section, nails=(*section.nails, *added))
    span = (min(heads)[0], max(heads)[0])
    return Works(nailed, length, length * len(heads) / grid, words, span)


def geogrids(place: Place, section: Section, share: float) -> Works | None:
    """The slope is dug out, and built again from the same soil."""
    if not (face := place.face):
        return None
    units = UNITS[section.units]
    length = _length(place, face, share)
    strength = GRID_STRENGTH * units.kilonewton / units.metre
    # From the unfactored section, so that every load case is given the same works.
    strata, added = prepare(place.section).all_strata, []
    heads = _on_face(face, GRID_LIFT * units.metre)
    inward = -face.direction * length
    head_x, levels = np.array(heads).T
    middles = np.clip(head_x + inward / 2, section.ground[0][0], section.ground[-1][0])
    tops_above = np.zeros(len(heads), int)
    for stratum in strata[1:]:
        tops_above += stratum.top.level(middles) > levels
    for (x, z), index in zip(heads, tops_above.tolist()):
        soil = strata[index].material
        friction = scaled_angle(soil.friction_angle or 0.0, GRID_GRIP)
        adhesion = GRID_GRIP * (soil.cohesion or 0.0)
        added.append(Geosynthetic((x, z), (x + inward, z), strength, friction, adhesion))
    words = phrase(
        "Rebuild with {count} geogrids, {length} long (presumed: {strength:,.0f})",
        count=len(added),
        length=Amount(round(length, 1), units.length),
        strength=Amount(strength, units.force),
    )
    reach = [x for sheet in added for x, _ in sheet.ends]
    rebuilt = replace(section, geosynthetics=(*section.geosynthetics, *added))
    return Works(rebuilt, length, length * len(added), words, (min(reach), max(reach)))
