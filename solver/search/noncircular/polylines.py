"""Trial polylines checked against the ground and the limits, and solved."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Array
from ...geometry.surfaces import Polylines
from ...slicing.edges import Slicing
from ..entry_exit import EntryExit, spread
from ..trials import Trials
from .shapes import Shape

# Steeper ends lock the mass, and the methods' roots there belong to the algebra.
_STEEPEST_HEAD = math.tan(math.radians(80))
_STEEPEST_TOE = math.tan(math.radians(55))
_FLATTEST = 0.002  # depth over width. In clean sand this is within 0.1% of the skin's factor
_COARSE_VERTICES = 80


class PolylineTrials:
    """For one target, and one direction of sliding: +1 towards +x, or -1."""

    def __init__(self, trials: Trials, target: int, direction: float, shape: Shape) -> None:
        self.trials, self.target, self.direction, self.shape = trials, target, direction, shape

    def solve(self, numbers: Array, slicing: Slicing) -> Array:
        """The factor of each column. The numbers are corrected in place."""
        lines, possible = self.polylines(numbers, slicing)
        fos = np.full(len(possible), np.inf)
        chosen = np.flatnonzero(possible)
        admitted = np.zeros((len(self.trials.space.targets), len(chosen)), bool)
        admitted[self.target] = True
        fos[chosen] = self.trials.factors(lines.take(chosen), admitted, slicing)[self.target]
        return fos

    def admit_ends(self, numbers: Array, usual: Array) -> None:
        """Where the target refuses a column's ends, put one or both back to the usual ones.

        A minimum often lies on the bound of a road's threat, where half the trials would be lost.
        """
        space, way = self.trials.space, self.direction
        if space.targets[self.target].road is None:
            return
        entry = np.array([numbers[0], numbers[0], usual[0], usual[0]])
        exit_ = np.array([numbers[1], usual[1], numbers[1], usual[1]])
        chords = space.chords(*space.clip(way * entry.ravel(), way * exit_.ravel()))
        first = space.admitted(chords)[self.target].reshape(entry.shape).argmax(axis=0)
        columns = np.arange(len(first))
        numbers[:2] = entry[first, columns], exit_[first, columns]

    def polylines(self, numbers: Array, slicing: Slicing) -> tuple[Polylines, Array]:
        """The surfaces, and which of them may be tried."""
        space, way = self.trials.space, self.direction
        entry, exit_ = space.clip(way * numbers[0], way * numbers[1])
        numbers[0], numbers[1] = way * entry, way * exit_
        ends = space.chords(entry, exit_)
        width = way * (ends.exit_x - ends.entry_x)
        slope = (ends.exit_z - ends.entry_z) / width
        fraction, sag = self.shape.outline(numbers[2:], slope)
        least, most = self._stretch(ends, fraction, sag, slicing)
        sag = sag * np.minimum(np.maximum(least, 1.0), most)
        rise = fraction * slope - sag
        steps = np.diff(fraction, axis=0)
        head, toe = np.diff(rise, axis=0)[[0, -1]] / steps[[0, -1]]
        possible = space.admitted(ends)[self.target] & (width > 0) & (steps > 0).all(axis=0)
        possible &= (least <= most) & np.isfinite(least)
        possible &= (head >= -_STEEPEST_HEAD) & (toe <= _STEEPEST_TOE)
        x, z = ends.entry_x + fraction * (way * width), ends.entry_z + rise * width
        x[-1], z[-1] = ends.exit_x, ends.exit_z
        order = slice(None, None, int(way))
        return Polylines(x[order], z[order], ends.entry_x, ends.exit_x), possible

    def _stretch(
        self, ends: EntryExit, fraction: Array, sag: Array, slicing: Slicing
    ) -> tuple[Array, Array]:
        """The least and most that the sags may be multiplied by, to stay under the ground and
        within the limits on depth. Stretching loses no trial, and lands on a limit exactly."""
        space = self.trials.space
        model, (left, right) = space.model, ends.span
        nodes = space.nodes
        first = nodes.searchsorted(left, "right")
        last = nodes.searchsorted(right) - 1
        rows = len(nodes) if slicing.at_vertices else _COARSE_VERTICES
        inner = nodes.take(spread(first, np.maximum(first, last), rows), mode="clip")
        run = ends.exit_x - ends.entry_x
        at = np.vstack([((inner - ends.entry_x) / run).clip(1e-6, 1 - 1e-6), fraction[1:-1]])
        if len(model.ground.steps):  # a mass may be deep only beside a vertical face at its end
            at = np.vstack([at, np.outer([1e-6, 1 - 1e-6], np.ones(len(run)))])
        hang = np.full(at.shape, np.inf)
        slopes = np.diff(sag, axis=0) / np.diff(fraction, axis=0)
        for start, level, slope in zip(fraction, sag, slopes):
            np.minimum(hang, level + slope * (at - start), out=hang)
        hang = np.maximum(hang * np.abs(run), 1e-300)
        x, chord = ends.entry_x + at * run, ends.entry_z + at * (ends.exit_z - ends.entry_z)
        x = np.clip(np.nan_to_num(x), nodes[0], nodes[-1])
        ground = model.ground.sides(x)[0]
        floor = model.floor.level(x)
        tiny = model.strips.tiny
        above = chord - ground - 10 * tiny
        least = np.where(above > 0, 1.001 * above / hang, 0.0).max(axis=0)
        most = np.full(len(least), 1e3)
        thinnest = np.maximum(space.least_depth, _FLATTEST * np.abs(run))
        is_soil = floor <= ground - (space.least_depth or -1) + tiny
        short = np.where(is_soil, chord - ground + thinnest, np.inf)
        least = np.maximum(least, (short / hang).min(axis=0) * (1 + 1e-9))
        if depth := space.limits.max_depth or 0.0:
            room = np.where(floor <= ground - depth + tiny, chord - ground + depth, np.inf)
            most = np.minimum(most, (room / hang).min(axis=0))
        return least, most
