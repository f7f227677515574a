"""The trial circles that a section and its limits allow.

A trial is three numbers: the distances along the ground to its entry and to its exit, and a
`depth` from 0 (the shallowest arc that is allowed between them) to 1 (the deepest).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis import Limits
from ..arrays import Array
from ..model import Model
from ..values import Point
from .pencil import Pencil, spread
from .target import Target

_FLATTEST = 0.02  # half-angle in radians. In clean sand this is within 0.1% of the plane's factor
_MOST_CORNERS = 40


@dataclass(frozen=True)
class Family:
    """The allowed arcs between pairs of ends."""

    pencil: Pencil
    low: Array
    high: Array
    tangents: Array  # the depth at which each pair's arc touches each boundary (rows)

    def angle(self, pair: Array, depth: Array) -> Array:
        return np.asarray(self.low[pair] + depth * (self.high - self.low)[pair])


class Space:
    def __init__(
        self, model: Model, limits: Limits, whole: bool, targets: Sequence[Target]
    ) -> None:
        self.model, self.limits, self.targets, self._whole = model, limits, targets, whole
        self._x, self._z = model.ground.points.T.copy()
        steps = np.hypot(np.diff(self._x), np.diff(self._z))
        self._along = np.append(0.0, np.cumsum(steps))
        self.length = float(self._along[-1])
        self._entry, self._exit = self._range(limits.entry), self._range(limits.exit)
        self._barred = np.vstack([model.outcrops, np.reshape(limits.avoid, (-1, 2))])

        depth = max(limits.min_depth, model.crack_depth * (1 + 1e-3))
        self.shortest = max(limits.min_length, 1.5 * depth)
        self._depth_line = None
        if depth:
            line = model.ground.shifted(-depth)
            beyond_reach = model.ground.shifted(-4 * (self.length + depth))
            self._depth_line = line.where(~model.floor.above(line), beyond_reach).points
        # The margin lets an arc end on the floor, and keeps a tangent arc out of the stratum.
        margin = 20 * model.strips.tiny
        self._floor = model.floor.shifted(-margin / 4).points if model.has_floor else None
        self._boundaries = [line.shifted(margin).points for line in model.boundaries]
        self.corners, self._sharpness = self._find_corners()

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
        sharpness = np.where(turn > 0, turn, -turn / 3)
        sharp = np.argsort(-sharpness)[:_MOST_CORNERS]
        sharp = sharp[sharpness[sharp] > 1e-3]
        marks = [x for target in self.targets for x in target.marks]
        marks += [*self._barred.ravel(), *model.contacts, *(load.x for load in section.line_loads)]
        marks += [x for load in section.surcharges for x in (load.start, load.end)]
        for line in model.boundaries:
            marks += list(model.strips.nodes[1:-1][np.diff(model.ground.above(line))])
        marked = np.interp(np.unique(marks), self._x, self._along)
        return (
            np.append(self._along[1:-1][sharp], marked),
            np.append(sharpness[sharp], np.full(len(marked), 0.4)),
        )

    def snap(self, along: Array, reach: Array) -> Array:
        """Move each place to the sharpest corner within reach, if there is one."""
        if not len(self.corners):
            return along
        apart = np.abs(along[..., None] - self.corners) / reach[..., None]
        score = self._sharpness * (2 - apart) * (apart < 1)
        return np.where(score.max(axis=-1) > 0, self.corners[score.argmax(axis=-1)], along)

    def clip(self, entry: Array, exit_: Array) -> tuple[Array, Array]:
        return np.clip(entry, *self._entry), np.clip(exit_, *self._exit)

    def pencil(self, entry: Array, exit_: Array) -> Pencil:
        return Pencil(
            *(
                np.interp(end, self._along, axis)
                for end in (entry, exit_)
                for axis in (self._x, self._z)
            )
        )

    def admitted(self, pencil: Pencil) -> Array:
        """For each target (rows), the pairs of ends that it and the limits allow."""
        left, right = pencil.span
        tiny = 100 * self.model.strips.tiny
        chord = np.hypot(right - left, pencil.entry_z - pencil.exit_z)
        allowed = (chord >= self.limits.min_length) & (right - left > 1e-5 * self.length)
        for x, span in ((pencil.entry_x, self.limits.entry), (pencil.exit_x, self.limits.exit)):
            if span:
                allowed &= (x >= span[0] - tiny) & (x <= span[1] + tiny)
        if len(self._barred):
            start, end = self._barred.T[:, :, None]
            allowed &= ~((start < right - tiny) & (end > left + tiny)).any(axis=0)
        return np.array(
            [
                allowed
                & (right > target.mass_range[0])
                & (left < target.mass_range[1])
                & target.admits(pencil.entry_x, pencil.entry_z, pencil.exit_x)
                for target in self.targets
            ]
        )

    def family(self, entry: Array, exit_: Array, most_vertices: int) -> Family:
        pencil = self.pencil(entry, exit_)
        margin = 1e-6 * np.abs(exit_ - entry)
        first = self._along.searchsorted(np.minimum(entry, exit_) + margin)
        last = self._along.searchsorted(np.maximum(entry, exit_) - margin) - 1
        index = spread(first, np.maximum(first, last), most_vertices)
        under = pencil.under(self._x.take(index, mode="clip"), self._z.take(index, mode="clip"))
        low = np.maximum(np.where(last >= first, under + _FLATTEST / 4, 0.0), _FLATTEST)
        high = pencil.steepest - 1e-3
        if self._depth_line is not None:
            low = np.maximum(low, pencil.touching(self._depth_line, most_vertices) + 1e-9)
        lines = self._boundaries + ([] if self._floor is None else [self._floor])
        angles = np.array([pencil.touching(line, most_vertices) for line in lines])
        if self._floor is not None and self._whole:
            high = np.minimum(high, angles[-1])
        return Family(pencil, low, high, (angles.reshape(-1, len(low)) - low) / (high - low))
