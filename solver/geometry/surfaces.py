"""Batches of trial surfaces. Each slides from its entry (the head) to its exit (the toe)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Union

import numpy as np

from ..arrays import Array, Values

_FEW_VERTICES = 12  # up to this many, counting those passed is quicker than bisection
_TOUCHING = 1e-9  # of a polyline's width: a line this near it lies on it, and does not cross


@dataclass(frozen=True)
class Arcs:
    """The lower halves of circles. Where one goes below the floor, the surface follows that."""

    centre_x: Array
    centre_z: Array
    radius: Array
    entry: Array
    exit: Array

    @property
    def centre(self) -> Array:
        return np.array([self.centre_x, self.centre_z])

    @classmethod
    def from_rows(cls, rows: Array) -> Arcs:
        centre_x, centre_z, radius, entry, exit_ = rows
        return cls(centre_x=centre_x, centre_z=centre_z, radius=radius, entry=entry, exit=exit_)

    def as_rows(self) -> Array:
        """One array, for code that keeps arcs beside other values in columns."""
        return np.array([self.centre_x, self.centre_z, self.radius, self.entry, self.exit])

    def take(self, chosen: Any) -> Arcs:
        return Arcs(**{name: values[chosen] for name, values in vars(self).items()})

    def shifted(self, along: Values) -> Arcs:
        return replace(
            self, centre_x=self.centre_x + along, entry=self.entry + along, exit=self.exit + along
        )

    def level(self, x: Array) -> Array:
        across = x - self.centre_x
        below = np.sqrt(np.maximum((self.radius - across) * (self.radius + across), 0.0))
        return np.asarray(self.centre_z - below)

    def spaced(self, fractions: Array) -> tuple[Array, Array]:
        """Points at fractions of the way along, nearly even in angle.

        They are even in tan(angle / 2), which needs no sine, cosine or root for each point.
        """
        ends = np.array([self.entry, self.exit])
        first, last = (ends - self.centre_x) / (self.radius + self.centre_z - self.level(ends))
        tangent = fractions[:, None] * (last - first)
        tangent += first
        chord = tangent * tangent
        chord += 1.0
        np.divide(2 * self.radius, chord, out=chord)
        x = np.multiply(tangent, chord, out=tangent)
        x += self.centre_x
        x[0], x[-1] = ends
        return x, np.subtract(self.centre_z + self.radius, chord, out=chord)

    def corners(self) -> Array:
        """The x at which a fine slicing must break: here, the deepest point."""
        return self.centre_x[None]

    def sag(self, x: Array, z: Array) -> Array:
        """A bound on how far the surface hangs below the chords between these points."""
        run, fall = x[1:] - x[:-1], z[1:] - z[:-1]
        chord = run * run + fall * fall
        return np.asarray(chord * np.sqrt(chord) / (4 * self.radius * np.abs(run) + 1e-300))

    def meets(self, column: Array, x: Array, z: Array, run: Array, rise: Array) -> Array:
        """Where arcs meet the segments from (x, z) to (x + run, z + rise), as fractions of them.

        The third row is the bottom of a dip that both enters and leaves within one segment.
        """
        dx, dz = x - self.centre_x[column], z - self.centre_z[column]
        length = run * run + rise * rise
        nearest = -(dx * run + dz * rise) / length
        apart = (dx * rise - dz * run) ** 2 / length
        half = np.sqrt((self.radius[column] ** 2 - apart) / length)
        dips = (nearest - half > 0) & (nearest + half < 1)
        found = np.array([nearest - half, nearest + half, np.where(dips, nearest, np.nan)])
        return np.where(dz + found * rise <= 0, found, np.nan)


@dataclass(frozen=True)
class Polylines:
    """Vertices down the rows, with x rising. `entry` and `exit` may lie between vertices."""

    x: Array
    z: Array
    entry: Array
    exit: Array

    @property
    def centre(self) -> None:
        return None

    def take(self, chosen: Any) -> Polylines:
        return Polylines(
            self.x[:, chosen], self.z[:, chosen], self.entry[chosen], self.exit[chosen]
        )

    def shifted(self, along: Values) -> Polylines:
        return Polylines(self.x + along, self.z, self.entry + along, self.exit + along)

    def _level(self, x: Array, column: Array) -> Array:
        start = self._segment(x, column)
        level: Array = x - self.x.take(start)
        level *= self._slopes.take(start)
        level += self.z.take(start)
        return level

    @cached_property
    def _slopes(self) -> Array:
        return np.asarray((self.z[1:] - self.z[:-1]) / (self.x[1:] - self.x[:-1]))

    def _segment(self, x: Array, column: Array) -> Array:
        """The flat index of the vertex that starts the segment at each x."""
        vertices, count = self.x.shape
        if count == 1:
            return np.asarray(self.x[1:-1, 0].searchsorted(x))
        if vertices <= _FEW_VERTICES:
            passed = np.zeros(x.shape, np.int8)
            for vertex in self.x[1:-1]:
                passed += x > vertex[column]
            return np.asarray(passed.astype(np.intp) * count + column)
        flat = self.x.ravel()
        start = np.zeros(x.shape, np.intp) + column
        segments = vertices - 1  # that may still hold x, counted from `start`
        while segments > 1:
            step = segments // 2 * count
            start += step * (x > flat[step:].take(start))
            segments -= segments // 2
        return np.asarray(start)

    def level(self, x: Array) -> Array:
        return self._level(x, np.arange(len(self.entry)))

    def spaced(self, fractions: Array) -> tuple[Array, Array]:
        x = self.entry + fractions[:, None] * (self.exit - self.entry)
        return x, self.level(x)

    def corners(self) -> Array:
        return self.x

    def sag(self, x: Array, z: Array) -> float:
        return 0.0

    def meets(self, column: Array, x: Array, z: Array, run: Array, rise: Array) -> Array:
        before = self._level(x, column) - z
        after = self._level(x + run, column) - z - rise
        near = _TOUCHING * np.abs(self.exit - self.entry)[column]
        is_clear = np.minimum(np.abs(before), np.abs(after)) > near
        return np.where(is_clear, before / (before - after), np.nan)[None]


Surfaces = Union[Arcs, Polylines]


def stacked(surfaces: Sequence[Any]) -> Surfaces:
    """Batches of one, all of one kind, as one batch.

    A polyline with fewer vertices than the rest runs on level, beyond where it is sliced.
    """
    if len(surfaces) == 1:
        only: Surfaces = surfaces[0]
        return only
    entry = np.concatenate([surface.entry for surface in surfaces])
    exit_ = np.concatenate([surface.exit for surface in surfaces])
    if isinstance(surfaces[0], Arcs):
        return Arcs(
            centre_x=np.concatenate([arc.centre_x for arc in surfaces]),
            centre_z=np.concatenate([arc.centre_z for arc in surfaces]),
            radius=np.concatenate([arc.radius for arc in surfaces]),
            entry=entry,
            exit=exit_,
        )
    counts = np.array([len(line.x) for line in surfaces])
    rows = np.arange(counts.max())[:, None]
    beyond = np.maximum(rows - (counts - 1), 0)
    vertex = np.cumsum(counts) - counts + rows - beyond
    x = np.concatenate([line.x for line in surfaces]).take(vertex)
    z = np.concatenate([line.z for line in surfaces]).take(vertex)
    return Polylines(x + beyond * (x[-1] - x[0]), z, entry, exit_)
