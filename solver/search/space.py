"""The search space: the trial circles that a section and its limits allow.

A trial's `place` is three numbers: the distances along the ground to its entry and to its exit,
and a `depth` from 0 (the shallowest arc that is allowed between them) to 1 (the deepest).
Distance along the ground, unlike x, can also address the points of a vertical face.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis import Analysis, Limits
from ..arrays import Array, Values
from ..geometry.model import Model
from ..geometry.strips import common_profiles
from ..values import MOST_POINTS, Point, Points
from .entry_exit import EntryExit, spread
from .target import Target

_FLATTEST = 0.02  # half-angle in radians. In clean sand this is within 0.1% of the plane's factor
# Empirical. Ends snap to the sharpest corner in reach, where sharpness is the turn in radians.
_MOST_CORNERS = 40
_CREST_DIVISOR = 3  # a critical slip ends at a toe more often than at a crest
_MARK_SHARPNESS = 0.4  # given to the edges of loads, outcrops, contacts and targets
_MARGIN = 20  # times the rounding of a length


@dataclass(frozen=True)
class ArcRange:
    """The allowed arcs between pairs of ends."""

    chords: EntryExit
    low: Array  # the half-angle at depth 0
    high: Array  # the half-angle at depth 1. No arc is allowed where it is under `low`
    tangents: Array  # the depth at which each pair's arc touches each boundary (rows)

    def angle(self, pair: Array, depth: Array) -> Array:
        return np.asarray(self.low[pair] + depth * (self.high - self.low)[pair])


def snapped(along: Array, reach: Array, corners: Array, sharpness: Array) -> Array:
    """`corners` has one row, or one for each column of `along`."""
    apart = along[..., None] - corners
    np.abs(apart, out=apart)
    apart *= 1 / reach[..., None]
    score = np.where(apart < 1, 2 - apart, 0.0)
    score *= sharpness
    nearest = corners[np.arange(len(corners)), score.argmax(axis=-1)]
    return np.where(np.abs(along - nearest) < reach, nearest, along)


class Space:
    """Converts places to arcs, and says which ends the limits and each target admit."""

    def __init__(self, model: Model, analysis: Analysis, targets: Sequence[Target]) -> None:
        limits = analysis.limits or Limits()
        self.model, self.limits, self.targets = model, limits, targets
        self.mass_ranges = np.array([target.mass_range for target in targets]).T
        self._whole = analysis.search == "circular"
        self._x, self._z = model.ground.points.T.copy()
        self._points = self._x + 1j * self._z  # so that one interpolation gives both
        steps = np.abs(np.diff(self._points))
        self._along = np.append(0.0, np.cumsum(steps))
        self.length = float(self._along[-1])
        self._entry, self._exit = self._range(limits.entry), self._range(limits.exit)
        self._pinned = self._on_ground(limits.through) if limits.through else None
        self.barred = np.vstack([model.outcrops, np.reshape(limits.avoid, (-1, 2))])

        self.least_depth = max(limits.min_depth, model.crack_depth * (1 + 1e-3))
        self.shortest_seed = max(limits.min_length, 1.5 * self.least_depth)
        # Dense ground has about three vertices under the shortest slip, and deep soil is thicker
        # than the minimum depth everywhere. Coarse stages may then bound arcs by vertices alone.
        self.is_dense = bool(np.diff(self._x).max() <= self.shortest_seed / 2.9)
        self.is_deep = bool((model.ground.middle - model.floor.middle).min() > self.least_depth > 0)
        self._depth_line = self._at_depth(self.least_depth)
        self._deepest_line = self._at_depth(limits.max_depth or 0.0)
        # The margin lets an arc end on the floor, and keeps a tangent arc out of the stratum.
        margin = _MARGIN * model.strips.tiny
        self.lines = [line.shifted(margin).points for line in model.boundaries]
        self.lines += [model.floor.shifted(-margin / 4).points] if model.has_floor else []
        self.corners, self.sharpness = self._find_corners()

    @cached_property
    def nodes(self) -> Array:
        """Every x at which the ground, the floor or a limit on depth bends."""
        limiting = [
            line[:, 0] for line in (self._depth_line, self._deepest_line) if line is not None
        ]
        return np.unique(np.concatenate([self.model.strips.nodes, *limiting]))

    def _at_depth(self, depth: float) -> Array | None:
        """The line at this depth, which is out of reach where the floor lies above it."""
        if not depth:
            return None
        ground, floor = self.model.ground, self.model.floor
        gaps = np.array([ground.left - floor.left, ground.right - floor.right]) - depth
        if (gaps[0] * gaps[1] < -1e-9).any():  # the floor passes this depth within a strip
            lines = [ground.shifted(-depth).points, floor.points]
            strips = common_profiles(lines, *ground.strips.nodes[[0, -1]])[0].strips
            ground = strips.trace(ground.points)
            floor = strips.trace(floor.points)
        line = ground.shifted(-depth)
        beyond_reach = ground.shifted(-4 * (self.length + depth))
        return line.where(~floor.above(line), beyond_reach).points

    def _on_ground(self, point: Point) -> float | None:
        """The distance along the ground to a point, if it lies there to three or four figures."""
        place = self.place_of(point)
        apart = abs(np.interp(place, self._along, self._points) - complex(*point))
        return place if apart <= 2e-4 * self.length else None

    def _range(self, span: Point | None) -> Point:
        """An x range as distances along the ground, taking in a vertical face at either end."""
        if span is None:
            return 0.0, self.length
        low = -np.interp(-span[0], -self._x[::-1], -self._along[::-1])
        return float(low), float(np.interp(span[1], self._x, self._along))

    def _find_corners(self) -> tuple[Array, Array]:
        """The places where a minimum tends to end: toes, crests, outcrops, loads and limits."""
        section, model = self.model.section, self.model
        turn = np.diff(np.arctan2(np.diff(self._z), np.diff(self._x)))
        sharpness = np.where(turn > 0, turn, -turn / _CREST_DIVISOR)
        sharp = np.argsort(-sharpness)[:_MOST_CORNERS]
        sharp = sharp[sharpness[sharp] > 1e-3]
        marks = [x for target in self.targets for x in target.marks]
        marks += [*self.barred.ravel(), *model.contacts, *(load.x for load in section.line_loads)]
        marks += [x for load in section.surcharges for x in (load.start, load.end)]
        for line in model.boundaries:
            marks += list(model.strips.nodes[1:-1][np.diff(model.ground.above(line))])
        marked = np.interp(np.unique(marks), self._x, self._along)
        return (
            np.append(self._along[1:-1][sharp], marked),
            np.append(sharpness[sharp], np.full(len(marked), _MARK_SHARPNESS)),
        )

    def snap(self, along: Array, reach: Array) -> Array:
        """Move each place to the sharpest corner within reach, if there is one."""
        if not len(self.corners):
            return along
        return snapped(along, reach, self.corners[None], self.sharpness[None])

    def snap_each(self, along: Array, reach: Array, target: Array) -> Array:
        """The `_each` methods take one target for each column. Subclasses use that."""
        return self.snap(along, reach)

    def clip_each(self, entry: Array, exit_: Array, target: Array) -> tuple[Array, Array]:
        return self.clip(entry, exit_)

    def admitted_each(self, chords: EntryExit, target: Array) -> Array:
        return np.asarray(self.admitted(chords)[target, np.arange(len(target))])

    def clip(self, entry: Array, exit_: Array) -> tuple[Array, Array]:
        """The ends, moved within the limits on entry and exit."""
        entry = np.minimum(np.maximum(entry, self._entry[0]), self._entry[1])
        exit_ = np.minimum(np.maximum(exit_, self._exit[0]), self._exit[1])
        if self._pinned is None:
            return entry, exit_
        at_entry = np.abs(entry - self._pinned) < np.abs(exit_ - self._pinned)
        return np.where(at_entry, self._pinned, entry), np.where(at_entry, exit_, self._pinned)

    def along(self, x: Array) -> Array:
        """The distance along the ground to each x."""
        return np.asarray(np.interp(x, self._x, self._along))

    def place_of(self, point: Point) -> float:
        """The distance along the ground to its nearest point."""
        dx = point[0] - self._x[:-1]
        dz = point[1] - self._z[:-1]
        steps = np.diff(self._along)
        run, rise = np.diff(self._x) / steps, np.diff(self._z) / steps
        along = np.clip(dx * run + dz * rise, 0, steps)
        nearest = np.hypot(dx - along * run, dz - along * rise).argmin()
        return float(self._along[nearest] + along[nearest])

    def chords(self, entry: Array, exit_: Array) -> EntryExit:
        head, toe = (np.interp(end, self._along, self._points) for end in (entry, exit_))
        return EntryExit(head.real, head.imag, toe.real, toe.imag)

    def _allowed(self, chords: EntryExit, shortest: Values, length: Values) -> Array:
        """By the limits. `length` is that of the section's ground."""
        left, right = chords.span
        tiny = 100 * self.model.strips.tiny
        chord = np.hypot(right - left, chords.entry_z - chords.exit_z)
        allowed = (chord >= shortest) & (right - left > 1e-5 * length)
        if self.limits.max_length:
            allowed &= chord <= self.limits.max_length
        for x, span in ((chords.entry_x, self.limits.entry), (chords.exit_x, self.limits.exit)):
            if span:
                allowed &= (x >= span[0] - tiny) & (x <= span[1] + tiny)
        if len(self.barred):
            start, end = self.barred.T[:, :, None]
            allowed &= ~((start < right - tiny) & (end > left + tiny)).any(axis=0)
        return np.asarray(allowed)

    def admitted(self, chords: EntryExit) -> Array:
        """For each target (rows), the pairs of ends that it and the limits allow."""
        left, right = chords.span
        allowed = self._allowed(chords, self.limits.min_length, self.length)
        rows = np.empty((len(self.targets), len(left)), bool)
        key, admits = None, allowed
        for row, target in zip(rows, self.targets):
            if key != target.numbers:
                key = target.numbers
                admits = allowed & target.admits(chords.entry_x, chords.entry_z, chords.exit_x)
            row[:] = admits & (right > target.mass_range[0]) & (left < target.mass_range[1])
        return rows

    def deep_enough(self, chords: EntryExit, most_vertices: int) -> Array:
        """The least angle that the limit on depth and the tension crack allow."""
        if self._depth_line is None:
            return np.zeros(1)
        return self._touching(chords, self._depth_line, most_vertices) + 1e-9

    def _touching(self, chords: EntryExit, line: Array, most_vertices: int) -> Array:
        is_dense = self.is_dense and len(line) >= len(self._x) and most_vertices < MOST_POINTS
        return chords.touching(line, most_vertices, is_dense)

    def arc_range(self, entry: Array, exit_: Array, most_vertices: int) -> ArcRange:
        """The bounds on the arc of each pair of ends, from at most so many points of each line."""
        chords = self.chords(entry, exit_)
        margin = 1e-6 * np.abs(exit_ - entry)
        first = self._along.searchsorted(np.minimum(entry, exit_) + margin)
        last = self._along.searchsorted(np.maximum(entry, exit_) - margin) - 1
        index = spread(first, np.maximum(first, last), most_vertices)
        x = self._x.take(index, mode="clip")
        z = self._z.take(index, mode="clip")
        if self.is_dense and self.is_deep and most_vertices < MOST_POINTS:
            under, deep_enough = chords.under_and_at_depth(x, z, self.least_depth)
        else:
            under = chords.under(x, z)
            deep_enough = self.deep_enough(chords, most_vertices)
        low = np.maximum(np.where(last >= first, under + _FLATTEST / 4, 0.0), _FLATTEST)
        low = np.maximum(low, deep_enough)
        high = chords.steepest - 1e-3
        angles = np.array([self._touching(chords, line, most_vertices) for line in self.lines])
        if self.model.has_floor and self._whole:
            high = np.minimum(high, angles[-1])
        if self._deepest_line is not None:
            high = np.minimum(
                high, self._touching(chords, self._deepest_line, most_vertices) - 1e-9
            )
        if (fixed := self._fixed(chords)) is not None:
            low, high = fixed, np.where((fixed >= low) & (fixed <= high), fixed, -np.inf)
        tangents = (angles - low) / (high - low) if self.lines else np.empty((0, len(low)))
        return ArcRange(chords, low, high, tangents)

    def _fixed(self, chords: EntryExit) -> Array | None:
        """The one angle that a radius, a point or a tangent leaves to each pair of ends."""
        limits = self.limits
        if limits.radius:
            return chords.angle_of_radius(limits.radius)
        if limits.tangent is not None:
            return chords.touching(self.line_of(limits.tangent), MOST_POINTS)
        if limits.through and self._pinned is None:
            (left, right), (x, z) = chords.span, np.array(limits.through)[:, None, None]
            return np.where((left < x[0]) & (x[0] < right), chords.under(x, z), np.nan)
        return None

    def line_of(self, given: float | Points) -> Array:
        """A level or a line, lifted by a hair so that an arc that touches it stays above it."""
        points = [(self._x[0], given), (self._x[-1], given)] if isinstance(given, float) else given
        return np.asarray(np.add(points, [0, _MARGIN * self.model.strips.tiny]))

    def masses(self, circles: Array) -> tuple[Array, Array, Array]:
        """Every mass that the lower half of a circle cuts: the circle's column, entry and exit."""
        x, z, radius = circles[:, :, None]
        steps = np.diff(self._along)
        run, rise = np.diff(self._x) / steps, np.diff(self._z) / steps
        dx, dz = self._x[:-1] - x, self._z[:-1] - z
        half = np.sqrt(radius**2 - (dx * rise - dz * run) ** 2)
        along = -(dx * run + dz * rise)[..., None] + half[..., None] * [-1, 1]
        circle, segment, leaves = np.nonzero((along >= 0) & (along < steps[:, None]))
        along = along[circle, segment, leaves]
        is_low = self._z[segment] + along * rise[segment] <= circles[1, circle]
        along += self._along[segment]
        whole = (circle[:-1] == circle[1:]) & (leaves[:-1] < leaves[1:]) & is_low[:-1] & is_low[1:]
        circle, first, second = circle[:-1][whole], along[:-1][whole], along[1:][whole]
        return np.tile(circle, 2), np.append(first, second), np.append(second, first)
