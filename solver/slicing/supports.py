"""The force of each support, where the slip surface cuts it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product
from operator import attrgetter
from typing import TypeVar

import numpy as np

from ..arrays import Array, Values
from ..geometry.model import Model
from ..inputs.supports import Support
from ..push import Push, within
from .edges import Edges
from .soil_resistance import limit_pressure, sheet_forces

_AT_ONCE = 12  # members. More would not fit the processor's cache
M = TypeVar("M", bound=Support)


def support_forces(model: Model, edges: Edges) -> Iterator[Push]:
    if not model.section.supports:
        return
    for source in (_anchors, _reinforcement, _piles, _nails, _geosynthetics, _pile_rows):
        yield from source(model, edges)


@dataclass(frozen=True)
class _Crossing:
    """Where straight members, followed from their starts, first leave the sliding mass.

    Each array has one row a member, and one column a surface.
    """

    x: Array
    z: Array
    before: Array  # the member's length up to there
    beyond: Array
    found: Array
    rightward: Array  # the member's direction
    upward: Array


def alike(members: Sequence[M]) -> Iterator[tuple[M, ...]]:
    """In groups of one kind, which are worked out together."""
    for _, group in groupby(members, attrgetter("kind")):
        same = tuple(group)
        yield from (same[start : start + _AT_ONCE] for start in range(0, len(same), _AT_ONCE))


def _each(members: Sequence[Support], name: str) -> Array:
    return np.array([[getattr(member, name) or 0.0] for member in members])


def _leaves(edges: Edges, members: Sequence[Support], *, backwards: bool = False) -> _Crossing:
    ends = np.array([member.ends for member in members]).transpose(1, 2, 0)[..., None]
    (x, z), step = ends[int(backwards)], (ends[1] - ends[0]) * (-1 if backwards else 1)
    length = np.hypot(*step)
    ex, ez = step / length
    dx, dz = edges.x - x[..., None], edges.z - z[..., None]
    aside = (dz * ex[..., None] - dx * ez[..., None]) * edges.direction
    # Going from entry to exit, the surface passes to this side only where the member leaves.
    member, row, column = ((aside[:, :-1] < 0) & (aside[:, 1:] >= 0)).nonzero()
    at = member, np.array([row, row + 1]), column
    (first, second), (before, after) = dx[at] * ex[member, 0] + dz[at] * ez[member, 0], aside[at]
    along = first + (second - first) * before / (before - after)
    fits = (along >= 0) & (along <= length[member, 0])
    reach = np.full((len(members), edges.x.shape[1]), np.inf)
    np.minimum.at(reach, (member[fits], column[fits]), along[fits])
    found = np.isfinite(reach)
    reach[~found] = 0.0
    return _Crossing(x + reach * ex, z + reach * ez, reach, length - reach, found, ex, ez)


def _slice_under(edges: Edges, x: Array) -> tuple[Array, Array, Array, Array]:
    """The start, run and rise of the base under each x, where x has one row a member."""
    passed = (edges.x[1:] * edges.direction < (x * edges.direction)[:, None]).sum(axis=1)
    row, column = np.minimum(passed, len(edges.x) - 2), np.arange(edges.x.shape[1])
    start, level = edges.x[row, column], edges.z[row, column]
    return start, level, edges.x[row + 1, column] - start, edges.z[row + 1, column] - level


def _heads_on_mass(model: Model, edges: Edges, members: Sequence[Support]) -> Array:
    x, z = np.array([member.ends[0] for member in members]).T[..., None]
    start, level, run, rise = _slice_under(edges, x)
    share = np.minimum(np.maximum((x - start) / np.where(run == 0, 1.0, run), 0), 1)
    return np.asarray(within(edges.x, x, 1e-5 * model.strips.extent) & (z >= level + share * rise))


def _pull(crossing: _Crossing, force: Values, kind: str) -> Push:
    force = force * crossing.found
    pull = force * crossing.rightward, -force * crossing.upward
    return Push(crossing.x, crossing.z, *pull, passive=kind == "passive")


def _anchors(model: Model, edges: Edges) -> Iterator[Push]:
    for anchors in alike(model.section.anchors):
        crossing, bond = _leaves(edges, anchors), _each(anchors, "bond_length")
        force = _each(anchors, "force") * _heads_on_mass(model, edges, anchors)
        bonded = np.where(crossing.beyond < bond, crossing.beyond / (bond + 1e-300), 1.0)
        yield _pull(crossing, force * bonded, anchors[0].kind)


def _nails(model: Model, edges: Edges) -> Iterator[Push]:
    """The least of the bar, the bond behind the slip, and the plate with the bond in front."""
    for nails in alike(model.section.nails):
        crossing, entry = _leaves(edges, nails), _leaves(edges, nails, backwards=True)
        # A nail that enters the mass from stable ground holds it by bond alone.
        passing = np.maximum(crossing.before - entry.beyond, 0.0) * entry.found
        bond = _each(nails, "bond_per_length")
        in_front = np.where(
            _heads_on_mass(model, edges, nails),
            _each(nails, "plate_capacity") + bond * crossing.before,
            bond * passing,
        )
        force = np.minimum(in_front, bond * crossing.beyond)
        force = np.minimum(force, _each(nails, "tensile_capacity")) / _each(nails, "spacing")
        force *= _in_tension(crossing, edges)
        is_tangent = np.array([[nail.force_direction == "tangent_to_slip"] for nail in nails])
        if is_tangent.any():
            crossing = _up_the_slip(crossing, edges, is_tangent)
        yield _pull(crossing, force, nails[0].kind)


def _in_tension(crossing: _Crossing, edges: Edges) -> Array:
    return np.asarray(crossing.rightward * edges.direction <= 0)


def _up_the_slip(crossing: _Crossing, edges: Edges, chosen: Array) -> _Crossing:
    _, _, run, rise = _slice_under(edges, crossing.x)
    length = np.hypot(run, rise) + 1e-300
    return replace(
        crossing,
        rightward=np.where(chosen, -run / length, crossing.rightward),
        upward=np.where(chosen, -rise / length, crossing.upward),
    )


def idle_supports(model: Model, edges: Edges) -> Iterator[str]:
    """For a batch of one: the anchors and nails that cross the surface with their head off it."""
    for key in ("anchors", "nails"):
        if members := getattr(model.section, key):
            holds, enters = (_leaves(edges, members, backwards=way).found for way in (False, True))
            acts = holds & (_heads_on_mass(model, edges, members) | (enters & (key == "nails")))
            yield from (f"{key}[{index}]" for index in np.flatnonzero((holds | enters) & ~acts))


def _geosynthetics(model: Model, edges: Edges) -> Iterator[Push]:
    for sheets, backwards in product(alike(model.section.geosynthetics), (False, True)):
        runs = np.array([[sheet.end[0] - sheet.start[0]] for sheet in sheets])
        if (runs * edges.direction * (-1 if backwards else 1) > 0).all():  # none is in tension
            continue
        crossing = _leaves(edges, sheets, backwards=backwards)
        force = sheet_forces(model, sheets, crossing.beyond if backwards else crossing.before)
        yield _pull(crossing, force * _in_tension(crossing, edges), sheets[0].kind)


def _reinforcement(model: Model, edges: Edges) -> Iterator[Push]:
    for sheets, backwards in product(alike(model.section.reinforcement), (False, True)):
        crossing, grip = _leaves(edges, sheets, backwards=backwards), _each(sheets, "pullout")
        held = np.where(grip > 0, grip * np.minimum(crossing.before, crossing.beyond), np.inf)
        force = np.minimum(_each(sheets, "force"), held)
        yield _pull(crossing, force * _in_tension(crossing, edges), sheets[0].kind)


def _shear(crossing: _Crossing, edges: Edges, force: Values, kind: str) -> Push:
    shear = force * crossing.found * edges.direction
    across = shear * crossing.upward, shear * crossing.rightward
    return Push(crossing.x, crossing.z, *across, passive=kind == "passive")


def _piles(model: Model, edges: Edges) -> Iterator[Push]:
    for piles in alike(model.section.piles):
        yield _shear(_leaves(edges, piles), edges, _each(piles, "shear"), piles[0].kind)


def _pile_rows(model: Model, edges: Edges) -> Iterator[Push]:
    for row in model.section.pile_rows:
        crossing = _leaves(edges, [row])
        force = limit_pressure(model, row).up_to(crossing.before)
        force = np.minimum(force, row.shear_capacity or np.inf)
        yield _shear(crossing, edges, force / row.spacing, row.kind)
