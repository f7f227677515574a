"""Layers and zones resolved into one stack of strata that never cross."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..inputs.materials import Material
from ..inputs.section import Section
from ..values import Points
from .strips import Profile


@dataclass(frozen=True)
class Stratum:
    """Ground from `top` down to the next stratum's top. Where it is absent the two coincide."""

    name: str
    material: Material
    top: Profile


@dataclass(frozen=True)
class Lens:
    """A part of a zone that a vertical line cuts only once."""

    name: str
    top: Array
    bottom: Array


def lenses(name: str, polygon: Points, deep: float) -> list[Lens]:
    """Split a polygon into lenses. Beyond a lens, its top and bottom both lie at `deep`."""
    start = np.array(polygon)
    end = np.roll(start, -1, axis=0)
    cuts = np.unique(start[:, 0])
    low = np.minimum(start[:, 0], end[:, 0])
    high = np.maximum(start[:, 0], end[:, 0])
    # One entry for each side of the polygon in each column that it crosses.
    first = cuts.searchsorted(low)
    counts = cuts.searchsorted(high) - first
    side = np.repeat(np.arange(len(start)), counts)
    column = first[side] + np.arange(len(side)) - side.searchsorted(side)
    (x0, z0), (x1, z1) = start[side].T, end[side].T
    levels = z0 + (z1 - z0) / (x1 - x0) * (np.array([cuts[column], cuts[column + 1]]) - x0)
    order = np.lexsort((-levels.sum(axis=0), column))
    column, levels = column[order], levels.T[order]
    from_top = np.arange(len(column)) - column.searchsorted(column)
    lines = np.full((from_top.max(initial=-1) + 1, len(cuts) + 1, 2), deep)
    lines[from_top, column + 1] = levels
    if not len(lines) or (lines[::2] - lines[1::2]).max() <= 0:
        raise InputError("polygon", "it has no area", "Give three or more corners, not in line.")
    if np.diff(lines, axis=0).max() > 1e-6 * (cuts[-1] - cuts[0]):
        raise InputError("polygon", "its outline crosses itself", "List the corners in order.")
    x = np.concatenate([[cuts[0] - 1], np.repeat(cuts, 2), [cuts[-1] + 1]])
    outlines = [np.column_stack([x, line.ravel()]) for line in lines]
    return [Lens(name, top, bottom) for top, bottom in zip(outlines[::2], outlines[1::2])]


def stack(
    section: Section, tops: Sequence[Profile], zones: Sequence[Lens], bottom: Profile
) -> list[Stratum]:
    """The strata between the ground, which is `tops[0]`, and `bottom`."""
    ground, strips = tops[0], bottom.strips
    bodies = _resolve(list(zip((layer.material for layer in section.layers), tops)), ground, bottom)
    for lens in zones:
        # A lens is one more layer, followed by whatever lay beneath it before.
        underside = strips.trace(lens.bottom)
        beneath = [(name, top.lowest(underside)) for name, top in bodies]
        lens_layer = (lens.name, strips.trace(lens.top))
        bodies = _resolve([*bodies, lens_layer, *beneath], ground, bottom)
    return [Stratum(name, section.materials[name], top) for name, top in bodies]


def _resolve(
    layers: Sequence[tuple[str, Profile]], ground: Profile, bottom: Profile
) -> list[tuple[str, Profile]]:
    """Apply "the last layer whose top is above", and drop the layers that are left empty."""
    result: list[tuple[str, Profile]] = []
    below = bottom
    for name, top in reversed(layers):
        clipped = top.lowest(ground).highest(below)
        if clipped.is_anywhere_above(below):
            if result and result[-1][0] == name:
                result.pop()
            result.append((name, clipped))
            below = clipped
    return result[::-1] or [(layers[0][0], ground)]


def rockhead(strata: Sequence[Stratum], bottom: Profile) -> Profile:
    """The top of the impenetrable ground that a surface cannot pass beneath.

    That is ground which goes on down to `bottom`, or which spans the whole section.
    """
    floor = below = bottom
    for stratum in reversed(strata):
        if stratum.material.impenetrable:
            present = stratum.top.above(below)
            floor = stratum.top.where(present.all() | ~below.above(floor), floor)
        below = stratum.top
    return floor


def above_floor(strata: Sequence[Stratum], floor: Profile) -> list[Stratum]:
    """The strata that a sliding mass can hold."""
    by_name = {stratum.name: stratum.material for stratum in strata}
    kept = _resolve([(stratum.name, stratum.top) for stratum in strata], strata[0].top, floor)
    for name, top in kept:
        if by_name[name].unit_weight is None and top.is_anywhere_above(floor):
            raise InputError(
                f"materials.{name}.unit_weight",
                "this impenetrable body lies on soil, so a slip may carry it",
                "Give its unit weight.",
            )
    return [Stratum(name, by_name[name], top) for name, top in kept]
