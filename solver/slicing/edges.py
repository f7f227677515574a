"""Where a batch of surfaces is cut into slices.

Surfaces need different numbers of slices, so the shorter columns are padded with slices of no
width, which carry no force.
"""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array, columns
from ..geometry.model import Model
from ..geometry.surfaces import Surfaces

_NARROWEST = 1e-5  # of the span: closer edges merge, because a sliver's base angle is rounding
_END_SLICE = 2e-3


@dataclass(frozen=True)
class Slicing:
    """`count` even slices, broken further as the flags ask."""

    count: int
    at_crossings: bool = False  # where the base meets a stratum, the water or the floor
    at_vertices: bool = False  # at every vertex of every line, which makes each slice exact
    thin_toe: bool = False  # so that a few slices still see how steeply the surface comes out

    @cached_property
    def fractions(self) -> Array:
        even = np.linspace(0.0, 1.0, self.count + 1)
        return np.insert(even, -1, 1 - _END_SLICE) if self.thin_toe else even


@lru_cache(maxsize=16)
def fine(count: int = 50) -> Slicing:
    """The slicing behind every reported number."""
    return Slicing(count, at_crossings=True, at_vertices=True)


@dataclass(frozen=True)
class Edges:
    """Points on the surfaces, one row an edge, from entry to exit."""

    x: Array
    z: Array
    direction: Array  # +1 where the mass slides towards +x, else -1
    padded: bool
    on_floor: Array | None  # for each slice, where any follows the floor
    crack: Array | None  # for each surface, the depth of the crack at its head

    def take(self, chosen: Array) -> Edges:
        return Edges(**{name: columns(value, chosen) for name, value in vars(self).items()})


def cut(model: Model, surfaces: Surfaces, slicing: Slicing) -> Edges:
    crack = None
    if model.crack_depth:
        surfaces, crack = _below_crack(model, surfaces, slicing)
    x, z, padded = _points(model, surfaces, slicing)
    on_floor = None
    if model.has_floor and z.min() <= max(model.floor.left.max(), model.floor.right.max()):
        low, high = model.floor.sides(x)
        at_end = (x == x[0]) | (x == x[-1])
        floor = np.where(at_end, low, high)
        touching = z <= floor + 10 * model.strips.tiny_at(x[0])
        on_floor = touching[1:] & touching[:-1]
        z = np.maximum(z, floor)
    return Edges(x, z, np.sign(surfaces.exit - surfaces.entry), padded, on_floor, crack)


def _points(model: Model, surfaces: Surfaces, slicing: Slicing) -> tuple[Array, Array, bool]:
    x, z = surfaces.spaced(slicing.fractions)
    if not slicing.at_crossings:
        return x, z, False
    nodes = model.strips.nodes if slicing.at_vertices else model.contacts
    extra = [_nodes_within(nodes, surfaces)] if len(nodes) else []
    if slicing.at_vertices or len(surfaces.corners()) > 1:
        extra.append(surfaces.corners())
    padded = any(len(rows) for rows in extra)
    if padded:
        x = _merged(x, extra, slicing)
        z = surfaces.level(x)
    crossings = _crossings(model, surfaces, x, z)
    if len(crossings):
        x = _merged(x, [crossings], slicing)
        z = surfaces.level(x)
        padded = True
    return x, z, padded


def _nodes_within(nodes: Array, surfaces: Surfaces) -> Array:
    first = nodes.searchsorted(np.minimum(surfaces.entry, surfaces.exit), "right")
    last = nodes.searchsorted(np.maximum(surfaces.entry, surfaces.exit), "left")
    rows = np.arange((last - first).max(initial=0))[:, None]
    return np.asarray(nodes.take(first + rows, mode="clip"))


def _merged(even: Array, extra: list[Array], slicing: Slicing) -> Array:
    """All the edges in order, with near neighbours made one."""
    direction = np.sign(even[-1] - even[0])
    entry, exit_ = even[0] * direction, even[-1] * direction
    narrowest = _NARROWEST * (exit_ - entry)
    along = np.concatenate([even, *extra]) * direction
    along = np.where((along >= entry) & (along < exit_ - narrowest), along, exit_)
    along.sort(axis=0)
    is_repeat = along[1:] - along[:-1] < narrowest
    if slicing.at_vertices:  # there are many repeats, so they are worth moving into the padding
        np.copyto(along[1:], exit_, where=is_repeat)
        along.sort(axis=0)
    else:
        np.copyto(along[1:], -np.inf, where=is_repeat)
        along = np.maximum.accumulate(along, axis=0)
    used = int((along < exit_).sum(axis=0).max()) + 1
    return np.asarray(along[:used] * direction)


def _crossings(model: Model, surfaces: Surfaces, x: Array, z: Array) -> Array:
    """The x at which each surface meets the break lines, padded with NaN."""
    if not model.break_lines:
        return x[:0]
    run = x[1:] - x[:-1]
    if len(model.contacts):
        nudge = np.sign(run) * model.strips.tiny
        starts = model.strips.beside(x[:-1], nudge)
        ends = model.strips.beside(x[1:], -nudge)
        before = np.array([line.at(starts) for line in model.break_lines])
        after = np.array([line.at(ends) for line in model.break_lines])
    else:
        places = model.strips.locate(x)
        levels = np.array([line.at(places) for line in model.break_lines])
        before, after = levels[:, :-1], levels[:, 1:]
    gap_before, gap_after = z[:-1] - before, z[1:] - after
    near = (np.minimum(gap_before, gap_after) < surfaces.sag(x, z)) & (run != 0)
    near &= np.maximum(gap_before, gap_after) > -model.strips.tiny
    column, line, row = np.nonzero(near.transpose(2, 0, 1))
    level, start, width = before[line, row, column], x[row, column], run[row, column]
    fraction = surfaces.meets(column, start, level, width, after[line, row, column] - level)
    segment, root = np.nonzero(((fraction > 0) & (fraction < 1)).T)
    column = column[segment]
    rank = np.arange(len(column)) - column.searchsorted(column)
    found = np.full((rank.max(initial=-1) + 1, x.shape[1]), np.nan)
    found[rank, column] = start[segment] + fraction[root, segment] * width[segment]
    return found


def _below_crack(model: Model, surfaces: Surfaces, slicing: Slicing) -> tuple[Surfaces, Array]:
    """Start each surface where it first reaches the crack's depth. One that never does is whole."""

    def excess(x: Array) -> Array:
        level = np.maximum(surfaces.level(x), model.floor.level(x))
        inside = np.clip(x, low + tiny, high - tiny)
        return np.asarray(model.ground.level(inside) - level - model.crack_depth)

    low = np.minimum(surfaces.entry, surfaces.exit)
    high = np.maximum(surfaces.entry, surfaces.exit)
    tiny = model.strips.tiny_at(low)
    x = _points(model, surfaces, slicing)[0]
    column = np.arange(x.shape[1])
    deep_enough = -1e-6 * model.crack_depth
    cracked = (excess(x)[:-1] >= deep_enough).any(axis=0)
    for _ in range(4 if slicing.at_vertices else 2):
        over = excess(x)
        reached = np.argmax(over >= deep_enough, axis=0)
        short = np.maximum(reached - 1, 0)
        x0, x1 = x[short, column], x[reached, column]
        over0, over1 = over[short, column], over[reached, column]
        x = x0 + np.linspace(0, 1, 9)[:, None] * (x1 - x0)
    share = np.clip(np.where(over1 > over0, over0 / (over0 - over1), 0.0), 0, 1)
    entry = x0 + share * (x1 - x0)
    cracked &= np.abs(surfaces.exit - entry) > 1e-3 * (high - low)
    trimmed = dataclasses.replace(surfaces, entry=np.where(cracked, entry, surfaces.entry))
    return trimmed, np.where(cracked, model.crack_depth, 0.0)
