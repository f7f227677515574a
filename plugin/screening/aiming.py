"""Which way, and how far, a side's section should run to meet its weakest slope.

Searching every direction at full length costs about twenty square sections. So the terrain is
sampled along each direction, and every stretch that threatens the road is given a rough factor of
safety: that of an infinite slope, with an allowance for the ends of the slip. Only the direction
with the lowest is searched. The rough factor is never reported.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...solver.arrays import Array
from ...solver.inputs.materials import Material
from ...solver.search.target import threats
from ...solver.units import UNITS
from ..site.alignment.lines import SectionLine
from ..site.alignment.stations import stretch
from ..site.sections import Subsurface
from ..site.terrain.elevation import Terrain
from ..site.trace import Trace
from .problem import Problem

FURTHEST_SCAN = 300.0  # metres
_STEP = 4.0  # metres between samples, or a cell if that is longer
_LENGTHS = np.array([3, 4, 6, 8, 12, 17, 24, 34, 48, 68, 96, 136])  # of a stretch, in steps
# The mean thickness of a critical circle is about a tenth of its length, and its ends add to its
# resistance in proportion to that. Both are empirical: `make bench ONLY=aiming` checks them.
_THICKNESS, _END_EFFECT = 0.1, 2.5
_WORTH_A_SECTION = 0.98  # of the rough factor on the square section
_HIGHEST_ROUGH = 4.0  # ground that is safer than this is not worth a second section
_MARGIN, _LEAST_MARGIN = 0.3, 20.0  # past the stretch: a share of its length, and metres
_STRESS = 100.0  # kPa at which a curved envelope is made straight
_WATER_WEIGHT = UNITS["si"].water_unit_weight


@dataclass(frozen=True)
class Aim:
    turn: float
    start: float  # the x of the section's ends
    end: float


@dataclass(frozen=True, eq=False)
class _Soil:
    """One value for each direction and place."""

    cohesion: Array
    tan_friction: Array
    unit_weight: Array
    thickness: Array


class Scan:
    """The ground along each direction through a station. `turns` starts with 0."""

    def __init__(
        self,
        terrain: Terrain,
        below: Subsurface,
        square: Problem,
        line: SectionLine,
        turns: Sequence[float],
        reach: float,
    ) -> None:
        step = max(_STEP, square.ground.cell)
        x = self._x = step * np.arange(-max(int(reach / step), 2), max(int(reach / step), 2) + 1)
        lengths = _LENGTHS[len(x) > _LENGTHS]
        lines = [line.spanning(x[0], x[-1]).turned(turn) for turn in turns]
        z = terrain.levels(np.vstack([each.map_points(x) for each in lines]))
        z = self._z = z.reshape(len(turns), -1)
        self._soil, self._water = _soil(below, square, lines, x, z), _water(square)
        first = np.concatenate([np.arange(len(x) - length) for length in lengths])
        last = first + np.repeat(lengths, len(x) - lengths)
        self._first, self._last, self._turns, self._square = first, last, turns, line.x
        falls = z[:, first] > z[:, last]
        entry, exit_ = np.where(falls, x[first], x[last]), np.where(falls, x[last], x[first])
        road = np.array(next(t.road.numbers for t in square.targets.values() if t.road))
        longer = np.array([stretch(turn) for turn in turns])[:, None]
        is_across = np.array([True, False, True, True, False])[:, None, None]
        roads = road[:, None, None] * np.where(is_across, longer, 1.0)
        self._edges, heads = roads[0, :, 0], np.fmax(z[:, first], z[:, last])
        self._threatens = np.logical_or(*threats(roads, entry, heads, exit_))

    def aim(self, side: str, deepest: float = math.inf) -> Aim | None:
        """None if the side's weakest stretch is on the square section."""
        x, way = self._x, -1 if side == "left" else 1
        of_side = (way * (x[self._first] + x[self._last]) >= 0) & self._threatens.any(axis=0)
        first, last = self._first[of_side], self._last[of_side]
        if not len(first):
            return None
        soil = replace(self._soil, thickness=np.minimum(self._soil.thickness, deepest))
        fos = _rough_factors(x, self._z, first, last, soil, self._water)
        fos[~self._threatens[:, of_side]] = np.inf
        row, best = np.unravel_index(np.log(fos).round(4).argmin(), fos.shape)
        on_square = (x[first] >= self._square[0]) & (x[last] <= self._square[-1])
        to_beat = _WORTH_A_SECTION * fos[0, on_square].min(initial=np.inf)
        if fos[row, best] >= min(to_beat, _HIGHEST_ROUGH):
            return None
        start, end = x[first[best]], x[last[best]]
        margin = max(_MARGIN * (end - start), _LEAST_MARGIN) + self._edges[row]
        return Aim(self._turns[row], round(min(start, 0) - margin), round(max(end, 0) + margin))


def _rough_factors(
    x: Array, z: Array, first: Array, last: Array, soil: _Soil, water_depth: float
) -> Array:
    """For each direction, and each stretch from `first` to `last`. Infinite where none slips."""

    def mean(values: Array) -> Array:
        total = np.cumsum(values, axis=1)
        return np.asarray((total[:, last] - total[:, first]) / (last - first))

    run = x[last] - x[first]
    tan_slope = np.abs(z[:, last] - z[:, first]) / run
    secant_squared = 1 + tan_slope * tan_slope
    free, soil_depth = _THICKNESS * run * np.sqrt(secant_squared), mean(soil.thickness)
    depth = np.minimum(free, soil_depth * run / (run + _END_EFFECT * soil_depth))
    weight = mean(soil.unit_weight) * depth
    # On a circle the water stands over the deep middle, more than the mean depth suggests.
    wet = (
        np.maximum(np.minimum(1.2 * depth, soil_depth) - water_depth, 0)
        * depth
        / np.minimum(1.2 * depth, soil_depth)
    )
    friction = np.maximum(weight / secant_squared - _WATER_WEIGHT * wet, 0) * mean(
        soil.tan_friction
    )
    fos = (mean(soil.cohesion) + friction) * secant_squared / (weight * tan_slope)
    fos *= 1 + _END_EFFECT * depth / run / secant_squared
    barred = mean(~(soil.thickness > 0) | np.isnan(z)) > 0
    return np.where(barred | np.isnan(fos), np.inf, fos)


def _soil(
    below: Subsurface, square: Problem, lines: Sequence[SectionLine], x: Array, z: Array
) -> _Soil:
    """The weakest mapped soil at each place. Without a map, the square section's stands in."""
    at_road = [m for m in square.cut.section.materials.values() if not m.impenetrable]
    values = np.zeros((4, *z.shape))
    for row, line in enumerate(lines):
        mapped = below.geology.along(Trace(line, x, np.nan_to_num(z[row], nan=np.nanmean(z))))
        stack, at = mapped.stack, Trace(line, x, z[row]).same_as(mapped.trace)
        soils = [(soil.material, here[at]) for soil, here in zip(stack.soils, stack.present)]
        values[3, row] = np.minimum(stack.rockhead[at], FURTHEST_SCAN)
        if below.boreholes and not stack.known.any():
            soils, values[3, row] = [(m, np.ones(len(x), bool)) for m in at_road], FURTHEST_SCAN
        for material, here in sorted(soils, key=lambda pair: -_strength(pair[0], _STRESS)):
            if not material.impenetrable:
                cohesion = _strength(material, 0.0)
                friction = (_strength(material, _STRESS) - cohesion) / _STRESS
                values[:3, row, here] = np.c_[[cohesion, friction, material.unit_weight]]
    return _Soil(
        cohesion=values[0], tan_friction=values[1], unit_weight=values[2], thickness=values[3]
    )


def _strength(material: Material, stress: float) -> float:
    return material.strength_model.shear_strength(stress * (1 - material.ru))


def _water(square: Problem) -> float:
    """The typical depth to water on the square section."""
    water, ground = square.cut.section.water, square.ground
    if water is None:
        return math.inf
    return max(float(np.median(ground.z - np.interp(ground.x, *np.array(water.line).T))), 0.0)
