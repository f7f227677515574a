"""The water table along a section, put together from all its sources.

Water given for an area comes first, and modelled wetness fills in.
 Wells and contours overrule it near themselves, strikes in
boreholes may raise it, streams draw it up to the ground, and reservoirs flood it.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.notes import Note, unsafe
from ....solver.phrases import metres
from ...settings.ground import DEEPEST
from ..spatial.nearby import PointSet, distance_weight
from ..spatial.polygons import Reach
from ..spatial.trace import Trace
from ..strata.stack import Stack
from ..terrain.profile import ranges
from .observed import Observations, Observed, between
from .reservoirs import Reservoirs
from .sources import AreaWater, PolygonWater, RasterWater
from .wetness import Wetness

STREAM_REACH = 20.0  # metres, over which a table given by depth rises to a stream
_PLUNGE = 10.0  # metres in all, at over 45° to the ground
_ARTESIAN = 0.5  # metres above the ground


@dataclass(frozen=True, eq=False)
class WaterCut:
    trace: Trace
    depths: Array  # NaN where it is dry, and negative under a pond
    distance: Array  # to the nearest observation
    sources: tuple[str, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class WaterTable:
    area: AreaWater | None = None
    measured: tuple[Observed, ...] = ()
    strikes: Observed | None = None
    streams: Observed | None = None
    reservoirs: Reservoirs | None = None
    reach: float = 0.0
    wetness: Wetness | None = None

    @property
    def observed(self) -> list[Observed]:
        return [layer for layer in (*self.measured, self.strikes, self.streams) if layer]

    @property
    def name(self) -> str:
        """Of the source that should give every section some water, or "" if none need."""
        return (
            self.area.name
            if self.area and not (self.observed or self.reservoirs or self.wetness)
            else ""
        )

    def along(self, trace: Trace, stack: Stack) -> WaterCut:
        """The water table's depth along a trace, in metres, from all of its sources together."""
        soil_depth = stack.soil_depth
        seen = {layer: layer.near(trace) for layer in self.observed}
        flooded = self.reservoirs.flooded(trace) if self.reservoirs else []
        banks = [Reach(r.start - self.reach, r.end + self.reach, r.value) for r in flooded]
        marks = [x for observed in seen.values() for x in observed.near.marks]
        fine = trace.refined([*flooded, *banks], marks)
        depths = np.full(len(fine.x), np.nan)
        sources = []
        notes: list[Note] = []
        if self.area:
            fine, depths = self.area.depths(fine, fine.carried(trace, soil_depth))
            sources += [self.area.name] if (~np.isnan(depths)).any() else []
        if self.wetness:
            soils = fine.carried(trace, soil_depth), stack.conductivity[fine.same_as(trace)]
            modelled, notes = self.wetness.depths(fine, *soils)
            if np.isnan(modelled).all() and not (self.area or seen):
                cause = "the soil has no base for the water to flow on"
                raise InputError("antecedent-rain", cause, "Give soil-depth, or a thickness.")
            # A mapped table overrules the model. One value for the whole site is only a floor.
            is_mapped = isinstance(self.area, (PolygonWater, RasterWater))
            taken = np.isnan(depths) | ((modelled < depths) & (not is_mapped))
            depths = np.where(taken, modelled, depths)
            notes = notes if taken.any() else []
            sources += [self.wetness.name] if np.isfinite(modelled[taken]).any() else []
        apart = {layer: layer.distances(fine, observed) for layer, observed in seen.items()}
        if seen:
            had_none = np.isnan(depths).any()
            depths = self._with_observations(fine, depths, seen, apart)
            sources += [o.name for o in seen if had_none or apart[o].min() < self.reach]
        distance = functools.reduce(np.minimum, apart.values(), np.full(len(fine.x), np.inf))
        above, odd = depths < -_ARTESIAN, np.isfinite(depths) & (depths > DEEPEST)
        depths = np.maximum(depths, 0.0)
        if self.reservoirs and flooded:
            levels, of_pools = self.reservoirs.levels(fine, flooded)
            notes += of_pools
            depths = np.fmin(depths, fine.z - levels)
            above = above & ~(levels > fine.z)
            sources.append(self.reservoirs.name)
        notes += _warnings(
            fine, depths, above, odd, is_expected=bool(self.area or seen or self.wetness)
        )
        return WaterCut(fine, depths, distance, tuple(sources), tuple(notes))

    def _with_observations(
        self,
        trace: Trace,
        depths: Array,
        seen: dict[Observed, Observations],
        apart: dict[Observed, Array],
    ) -> Array:
        def overruled(depths: Array, layers: list[Observed]) -> Array:
            by_level = any(layer.by_level for layer in layers)
            measured = between(trace, [seen[layer] for layer in layers], by_level)
            # A level is no guide to ground far from its well, where a depth is a better one.
            if by_level and all(isinstance(layer.places, PointSet) for layer in layers):
                far = between(trace, [seen[layer] for layer in layers], False)
                depths = np.where(np.isnan(depths), far, depths)
            weight = distance_weight(np.min([apart[layer] for layer in layers], axis=0), self.reach)
            mixed = weight * measured + (1 - weight) * np.minimum(
                depths, trace.z - trace.out_of_reach
            )
            return np.where(np.isnan(depths), measured, np.where(np.isnan(measured), depths, mixed))

        layers = list(self.measured)
        streams = self.streams
        alone = not (self.area or self.measured or self.strikes)
        if streams and (alone or (not self.area and any(layer.by_level for layer in layers))):
            layers, streams = [*layers, streams], None  # its level joins the other levels
        if layers:
            depths = overruled(depths, layers)
        if self.strikes:  # water stands at least as high as it was struck
            depths = np.fmin(depths, overruled(depths, [self.strikes]))
        if streams:
            share = np.minimum(apart[streams] / STREAM_REACH, 1)
            drawn_up = np.minimum(depths, trace.z - trace.out_of_reach) * share
            beside = np.where(share < 1, between(trace, [seen[streams]], True), np.nan)
            depths = np.fmin(drawn_up, beside)
        return depths


def _warnings(
    trace: Trace, depths: Array, above: Array, odd: Array, is_expected: bool
) -> list[Note]:
    notes = []
    if is_expected and np.isnan(depths).any():
        where = ranges(trace.spans(np.isnan(depths)))
        notes.append(
            unsafe(
                "partly_dry",
                "No water depth is given at {where}, so the ground is dry there.",
                where=where,
            )
        )
    if above.any():
        notes.append(
            unsafe(
                "water_above_ground",
                "The water level given lies above the ground at {where}, "
                "and is lowered to it. Give standing water as a reservoir.",
                where=ranges(trace.spans(above)),
            )
        )
    capped = np.minimum(depths, DEEPEST)
    x = trace.x
    z = trace.z
    falls = np.abs(capped[1:] - capped[:-1])
    plunging = falls > np.maximum(x[1:] - x[:-1], np.abs(z[1:] - z[:-1])) + 0.01
    if falls[plunging].sum() > _PLUNGE:
        where = ranges(trace.spans(np.append(plunging, False)))
        notes.append(
            unsafe(
                "water_plunges",
                "The water table plunges at {where}: check the readings there.",
                where=where,
            )
        )
    if odd.any():
        notes.append(
            unsafe(
                "depth_or_level",
                "The water is over {depth} down at {where}: "
                "check that no depth was given as a level.",
                depth=metres(DEEPEST),
                where=ranges(trace.spans(odd)),
            )
        )
    return notes
