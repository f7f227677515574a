"""Entry and exit circles: those through two given points on the ground.

Such a circle is fixed by one more number, the half-angle that its arc subtends at the centre. The
depth limit, the ground and each stratum bound that angle in closed form. A search that moves
between the bounds wastes no trial, and can land exactly on a limit or on a tangent to a stratum.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..geometry.surfaces import Arcs


@dataclass(frozen=True)
class EntryExit:
    """A chord in each column, from the entry (head) of a slip to its exit (toe)."""

    entry_x: Array
    entry_z: Array
    exit_x: Array
    exit_z: Array

    @cached_property
    def _frame(self) -> tuple[Array, Array, Array, Array, Array]:
        """The chord's middle, its half-length, and its direction from left to right."""
        run, rise = self.exit_x - self.entry_x, self.exit_z - self.entry_z
        length = np.hypot(run, rise)
        middle_x, middle_z = self.entry_x + run / 2, self.entry_z + rise / 2
        return middle_x, middle_z, length / 2, np.abs(run) / length, rise * np.sign(run) / length

    @cached_property
    def span(self) -> tuple[Array, Array]:
        return np.minimum(self.entry_x, self.exit_x), np.maximum(self.entry_x, self.exit_x)

    @property
    def steepest(self) -> Array:
        """The angle at which the upper end is vertical."""
        return np.asarray(np.arccos(np.abs(self._frame[4])))

    def arcs(self, pair: Array, angle: Array) -> Arcs:
        middle_x, middle_z, half, cos, sin = (value[pair] for value in self._frame)
        out = half / np.tan(angle)
        radius = np.hypot(out, half)
        return Arcs(
            middle_x - out * sin,
            middle_z + out * cos,
            radius,
            self.entry_x[pair],
            self.exit_x[pair],
        )

    def _local(self, x: Array, z: Array) -> tuple[Array, Array]:
        """Distance along the chord from its middle, and depth below it, in half-lengths."""
        middle_x, middle_z, half, cos, sin = self._frame
        dx, dz = x - middle_x, z - middle_z
        cos, sin = cos / half, sin / half
        return dx * cos + dz * sin, dx * sin - dz * cos

    @staticmethod
    def _bulge(along: Array, below: Array) -> Array:
        """The tangent of the angle of the arc through a point."""
        return np.asarray(2 * below / np.maximum(1 - along * along - below * below, 1e-12))

    def under(self, x: Array, z: Array) -> Array:
        """The least angle at which the arc passes under all these points (rows)."""
        return np.asarray(np.arctan(self._bulge(*self._local(x, z)).max(axis=0)))

    def under_and_at_depth(self, x: Array, z: Array, depth: float) -> tuple[Array, Array]:
        """`under`, and the least angle at which the arc is this far below any one of them."""
        along, below = self._local(x, z)
        _, _, half, cos, sin = self._frame
        deep = self._bulge(along - depth * sin / half, below + depth * cos / half)
        return np.arctan(self._bulge(along, below).max(axis=0)), np.arctan(deep.min(axis=0))

    def angle_of_radius(self, radius: Array | float) -> Array:
        return np.asarray(np.arcsin(self._frame[2] / radius))

    def touching(self, line: Array, most_vertices: int, at_vertices: bool = False) -> Array:
        """The least angle at which the arc reaches a polyline, thinned if it is long.

        `at_vertices` is quicker, and near enough where they lie close together.
        """
        left, right = self.span
        hair = 1e-8 * (right - left)  # an end often lies on a vertex, but for rounding
        first = np.maximum(line[:, 0].searchsorted(left + hair) - 1, 0)
        last = np.minimum(line[:, 0].searchsorted(right - hair), len(line) - 1)
        index = spread(first, last, most_vertices)
        x = line[:, 0].take(index)
        z = line[:, 1].take(index)
        along, below = self._local(x, z)
        at_vertex = np.where(
            (x >= left - hair) & (x <= right + hair), self._bulge(along, below), np.inf
        )
        if at_vertices:
            return np.asarray(np.arctan(at_vertex.min(axis=0)))

        # A segment with unit direction (a, b), whose line passes `gap` below the chord's middle,
        # is tangent to the circle whose centre is `out` above it.
        a, b = along[1:] - along[:-1], below[1:] - below[:-1]
        length = np.sqrt(a * a + b * b)
        a /= length
        b /= length
        gap = below[:-1] * a - along[:-1] * b
        out = (1 - gap * gap) / (gap * a + np.sqrt(gap * gap - b * b))
        foot = -along[:-1] * a - (out + below[:-1]) * b
        foot_x = x[:-1] + foot / length * (x[1:] - x[:-1])
        meets = (foot >= 0) & (foot <= length) & (foot_x >= left) & (foot_x <= right)
        at_segment = np.where(meets & (out > 0) & (gap > 0), 1 / out, np.inf)
        # A segment that crosses the chord is reached by every arc.
        crossing = (below[:-1] * below[1:] <= 0) & (np.abs(gap) < np.abs(b) * (1 - 1e-9))
        at_segment[crossing] = 0.0
        return np.asarray(np.arctan(np.minimum(at_vertex.min(axis=0), at_segment.min(axis=0))))


def spread(first: Array, last: Array, most: int) -> Array:
    """Rows of indices from `first` to `last`: all of them, or an even choice of `most`."""
    rows = int(min(max((last - first).max() + 1, 2), most))
    # Counted out from the middle, so that a mirrored section gets the mirrored choice.
    middle = (first + last) / 2
    offset = (np.arange(rows) / (rows - 1) - 0.5)[:, None] * ((last - first) * (1 + 1e-9))
    return np.asarray(np.rint(middle + offset).astype(np.intp))
