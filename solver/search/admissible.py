"""Searched polylines held to the test that a given one must pass, so that each solves again.

Slicing lifts a surface that dips under the floor, and says nothing. That suits a trial, but a given
surface that does so is refused. So a polyline is first redrawn as it would be sliced.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..analysis import Surface
from ..evaluation.specified_surface import Unusable, is_plainly_admissible, masses
from ..geometry.model import Model, prepare
from ..geometry.surfaces import Arcs, Polylines, Surfaces
from ..inputs.section import Section
from ..slicing.edges import cut, fine
from .minima import Minima

_SAME_END = 2e-3  # of the slip's width


def as_sliced(model: Model, line: Polylines) -> Polylines:
    """The surface with a vertex at every bend that it takes from the floor."""
    if model.crack_depth:
        model = replace(model, section=replace(model.section, tension_crack=None))
    edges = cut(model, line, fine(4))
    x, first = np.unique(edges.x[:, 0], return_index=True)
    z = edges.z[first, 0]
    bends = np.abs(np.diff(np.diff(z) / np.diff(x))) > 1e-9
    kept = np.concatenate([[True], bends, [True]])
    return Polylines(x[kept, None], z[kept, None], line.entry, line.exit)


def admissible(model: Model, surface: Surfaces) -> Surfaces | None:
    """The surface as it can be given, or None if it would not cut this one mass.

    A circle is given with its ends, and as a composite where it is lifted, so it always can be.
    """
    if isinstance(surface, Arcs) or is_plainly_admissible(model, surface):
        return surface
    line = as_sliced(model, surface)
    try:
        given = masses(model, Surface(polyline=tuple(zip(line.x[:, 0], line.z[:, 0]))))
    except Unusable:
        return None
    apart = np.abs(given.entry - line.entry) + np.abs(given.exit - line.exit)
    return line if apart.min() <= _SAME_END * np.ptp(line.x) else None


def lifted_on_to_floor(section: Section, given: Surface) -> Surface:
    """A polyline as a search would have sliced it, if it cannot be solved as it stands."""
    model = prepare(section)
    try:
        masses(model, given)
    except Unusable:
        x, z = np.array(given.polyline).T[:, :, None]
        line = as_sliced(model, Polylines(x, z, x[0], x[-1]))
        return replace(given, polyline=tuple(zip(line.x[:, 0].tolist(), line.z[:, 0].tolist())))
    return given


def admissible_minima(model: Model, searched: Minima) -> Minima:
    """With each surface as it can be given, and without any that cannot."""
    surfaces = [admissible(model, surface) for _, surface in searched.minima]
    if all(surface is before for surface, (_, before) in zip(surfaces, searched.minima)):
        return searched
    kept = [(fos, surface) for (fos, _), surface in zip(searched.minima, surfaces) if surface]
    return replace(searched, minima=tuple(kept))
