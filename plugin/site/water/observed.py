"""Water that was seen at points or drawn as lines, and the table between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array
from ..spatial.kriging import Kriging, distances, distinct, weighed
from ..spatial.nearby import LineSet, Near, PointSet
from ..spatial.trace import Trace
from ..terrain.samplers import RasterSampler


@dataclass(frozen=True, eq=False)
class Observations:
    """The observations of one layer that bear on one section."""

    near: Near
    levels: Array
    depths: Array


@dataclass(frozen=True, eq=False)
class Observed:
    """A level or a depth for each point or line. The terrain gives whichever is NaN."""

    name: str
    places: PointSet | LineSet
    levels: Array
    depths: Array
    by_level: bool
    ground: RasterSampler

    def near(self, trace: Trace) -> Observations:
        near = self.places.near(trace)
        levels, depths = self.levels[near.index], self.depths[near.index]
        if np.isnan(levels + depths).any():
            ground = self.ground.values(near.points)
            levels = np.where(np.isnan(levels), ground - depths, levels)
            depths = np.where(np.isnan(depths), ground - levels, depths)
        return Observations(near, levels, depths)

    def distances(self, trace: Trace, seen: Observations) -> Array:
        if isinstance(self.places, LineSet):
            return self.places.distances(trace.points, trace.line.scale)
        return np.asarray(distances(trace.metres, trace.line.local(seen.near.points)).min(axis=1))


def between(trace: Trace, seen: list[Observations], by_level: bool) -> Array:
    """The depth to water at each place. Where two observations coincide, the higher counts."""
    places = trace.line.local(np.concatenate([layer.near.points for layer in seen]))
    heights = np.concatenate([layer.levels if by_level else -layer.depths for layer in seen])
    places, heights = places[np.isfinite(heights)], heights[np.isfinite(heights)]
    if not len(heights):
        return np.full(len(trace.x), np.nan)
    kept = distinct(places, heights)
    found = weighed(Kriging(places[kept]).weights(trace.metres), heights[kept])
    return trace.z - found if by_level else -found
