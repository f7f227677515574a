"""A multi-section batch: several sections laid side by side as one model, and searched together.

One section has so few pattern searches that numpy's overhead costs more than the arithmetic.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...angles import tan_degrees
from ...arrays import Array
from ...geometry.model import Model
from ...geometry.strata import Stratum
from ...geometry.strips import Profile, Strips
from ...geometry.variation import RowValues, Variation
from ...inputs.analysis import Analysis, Limits
from ...inputs.loads import Surcharge
from ...inputs.materials import Material, Water
from ...inputs.section import Layer, Section
from ..entry_exit import EntryExit
from ..space import Space, snapped
from ..target import admitted

_GAP = 1e-3  # of a section's width
_MOST_SURCHARGES = 20  # so that a whole batch stays within the limit on loads of a Section


# What a batch does with each field of a Section. A field that is in neither list keeps its section
# out of batches whenever it is set, so that no section can take a value from its neighbour.
JOINED_FIELDS = (  # each section keeps its own, in the joined model
    *("ground", "layers", "base", "zones", "surcharges"),
    *("title", "boreholes"),  # these take no part in the analysis
)
KEYED_FIELDS = (  # the batch key holds all that matters of these, or else `RowValues` does
    *("materials", "water", "units", "water_unit_weight", "seismic", "tension_crack", "rain"),
)
_UNBATCHED = [f for f in dataclasses.fields(Section) if f.name not in JOINED_FIELDS + KEYED_FIELDS]


def batch_key(space: Space, analysis: Analysis) -> Hashable:
    """What sections must share to be searched together, or None if this one cannot be."""
    model, section, limits = space.model, space.model.section, space.limits
    if any(getattr(section, field.name) != field.default for field in _UNBATCHED):
        return None
    if limits.entry or limits.exit or limits.of_circles:
        return None
    if model.before or any(material.water for material in section.materials.values()):
        return None
    if section.rain and any(zone.wall for zone in section.zones):
        return None
    if len(section.surcharges) > _MOST_SURCHARGES:
        return None
    return (
        dataclasses.replace(analysis, limits=_shared(limits)),
        tuple(_kind(stratum.material) for stratum in model.strata),
        (section.water and section.water.kind, section.water_weight, section.units),
        (section.seismic and (section.seismic.kh > 0, section.seismic.kv),),
        (section.tension_crack, section.rain, model.has_floor, len(space.lines)),
        (space.is_dense, space.is_deep),
    )


@lru_cache(maxsize=1024)
def _kind(soil: Material) -> Material:
    """What soils must share to take one place in a batch.

    A plain Mohr-Coulomb soil gives a unit soil, which `RowValues` scales to each section's own.
    """
    if soil.impenetrable or soil.strength_model.is_curved:
        return soil
    if soil.cohesion_gradient or soil.anisotropy or soil.saturated_unit_weight:
        return soil
    unused: dict[str, Any] = {"deviations": None, "undrained_strength": None}
    return dataclasses.replace(soil, unit_weight=1.0, cohesion=0.0, friction_angle=45.0, **unused)


def _shared(limits: Limits) -> Limits:
    return dataclasses.replace(limits, min_length=0.0, avoid=())


class MultiSectionSpace(Space):
    """Its targets are those of all its sections, in order."""

    def __init__(self, spaces: Sequence[Space], analysis: Analysis) -> None:
        model, shifts = _joined([space.model for space in spaces])
        shared = dataclasses.replace(analysis, limits=_shared(spaces[0].limits))
        super().__init__(model, shared, [target for s in spaces for target in s.targets])
        self.is_dense, self.is_deep = spaces[0].is_dense, spaces[0].is_deep
        self.barred = np.vstack([s.barred + shift for s, shift in zip(spaces, shifts)])
        part = np.repeat(np.arange(len(spaces)), [len(space.targets) for space in spaces])
        starts = np.array([s.model.strips.nodes[0] + shift for s, shift in zip(spaces, shifts)])
        # Each of these has one value for each target.
        self.shift, self.start = shifts[part], np.interp(starts, self._x, self._along)[part]
        self.mass_ranges = self.mass_ranges + self.shift
        self._end = self.start + np.array([space.length for space in spaces])[part]
        self._numbers = np.array([target.numbers for target in self.targets]).T
        self._has_roads = any(target.road for target in self.targets)
        self._shortest = np.array([space.limits.min_length for space in spaces])[part]
        most = max(1, *(len(space.corners) for space in spaces))
        corners, sharpness = np.full((len(spaces), most), np.inf), np.zeros((len(spaces), most))
        for row, space in enumerate(spaces):
            corners[row, : len(space.corners)] = space.corners
            sharpness[row, : len(space.corners)] = space.sharpness
        self._corners, self._sharpness = corners[part] + self.start[:, None], sharpness[part]

    def _find_corners(self) -> tuple[Array, Array]:
        return np.empty(0), np.empty(0)

    def snap_each(self, along: Array, reach: Array, target: Array) -> Array:
        return snapped(along, reach, self._corners[target], self._sharpness[target])

    def clip_each(self, entry: Array, exit_: Array, target: Array) -> tuple[Array, Array]:
        start, end = self.start[target], self._end[target]
        return np.minimum(np.maximum(entry, start), end), np.minimum(np.maximum(exit_, start), end)

    def admitted_each(self, chords: EntryExit, target: Array) -> Array:
        (left, right), (low, high), shift = (
            chords.span,
            self.mass_ranges[:, target],
            self.shift[target],
        )
        allowed = self._allowed(chords, self._shortest[target], (self._end - self.start)[target])
        ends = chords.entry_x - shift, chords.entry_z, chords.exit_x - shift
        if self._has_roads:
            allowed &= admitted(self._numbers.take(target, axis=1), *ends)
        return np.asarray(allowed & (right > low) & (left < high))


def _joined(models: Sequence[Model]) -> tuple[Model, Array]:
    """The models in a row, and how far each has been moved along x."""
    extents = np.array([model.strips.extent for model in models]) * (1 + _GAP)
    shifts = np.cumsum(extents) - extents - [model.strips.nodes[0] for model in models]
    strips = Strips(np.concatenate([m.strips.nodes + shift for m, shift in zip(models, shifts)]))
    strips.tiny = max(model.strips.tiny for model in models)

    def line(parts: Sequence[Profile]) -> Profile:
        """With one more strip across each gap, so that it has no step there."""
        left = np.concatenate([np.append(part.left, part.right[-1]) for part in parts])
        right = np.concatenate([np.append(part.left[0], part.right) for part in parts])
        return Profile(strips, left[:-1], right[1:])

    first, ground = models[0], line([model.ground for model in models])
    section = _outline(models, shifts, strips)
    row = _row_values(models, np.cumsum(extents)[:-1] - extents[:-1] * _GAP / 2)
    strata = [
        Stratum(
            stratum.name,
            _kind(stratum.material) if row.soils else stratum.material,
            line([m.strata[index].top for m in models]),
        )
        for index, stratum in enumerate(first.strata)
    ]
    waters = {section.water: line([m.water for m in models if m.water])} if section.water else {}
    floor, deeps = line([model.floor for model in models]), [model.deep for model in models]
    deep = min(deeps) if first.has_floor else max(deeps)
    joined = Model(
        section, strips, ground, floor, floor, deep, strata, strata, waters, None, row=row
    )
    return joined, shifts


def _row_values(models: Sequence[Model], starts: Array) -> RowValues:
    def scaled(soil: Material) -> tuple[float, ...]:
        if _kind(soil) == soil:
            return 1.0, 0.0, 1.0, 1.0
        friction = tan_degrees(soil.friction_angle or 0.0) / tan_degrees(45.0)
        return 1.0, soil.cohesion or 0.0, friction, soil.unit_weight or 0.0

    soils = [[stratum.material for stratum in model.strata] for model in models]
    variation = None
    if any(each != soils[0] for each in soils):
        scale, cohesion, friction, weight = np.array([list(map(scaled, each)) for each in soils]).T
        variation = Variation(scale, cohesion, friction, weight, rise=np.zeros(len(models)))
    kh = [model.section.seismic.kh if model.section.seismic else 0.0 for model in models]
    return RowValues(starts, variation, np.array(kh) if len(set(kh)) > 1 else None)


def _outline(models: Sequence[Model], shifts: Array, strips: Strips) -> Section:
    """A section with the row's loads. Its lines are in the model, and not here."""
    first, span = models[0].section, ((strips.nodes[0], 0.0), (strips.nodes[-1], 0.0))
    surcharges = []
    for model, shift in zip(models, shifts.tolist()):
        for load in model.section.surcharges:
            ends = np.clip([load.start, load.end], *model.strips.nodes[[0, -1]])
            pressures = np.interp(ends, [load.start, load.end], load.pressures).tolist()
            if ends[0] < ends[1]:
                surcharges.append(Surcharge(ends[0] + shift, ends[1] + shift, tuple(pressures)))
    return dataclasses.replace(
        first,
        ground=span,
        layers=(Layer(first.layers[0].material),),
        base=None,
        zones=(),
        water=first.water and Water(span, first.water.kind),
        surcharges=tuple(surcharges),
    )
