"""How much of the road each layer covers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solver.arrays import Array
from .sections import Site, Subsurface
from .spatial.lines import SectionLine
from .spatial.nearby import LineSet, PointSet
from .spatial.polygons import PolygonMap
from .strata.beds import Beds
from .strata.columns import Unit
from .terrain.samplers import RasterSampler, ground_grid
from .water.sources import PolygonWater, RasterWater

_SAMPLES = 2000


@dataclass(frozen=True)
class Source:
    role: str
    name: str
    shapes: PolygonMap[Any] | RasterSampler | PointSet | LineSet | Beds
    reach: float = 0.0  # of points and lines

    def covers(self, points: Array, scales: Array) -> Array:
        shapes = self.shapes
        if isinstance(shapes, RasterSampler):
            return np.asarray(np.isfinite(shapes.values(points)))
        if isinstance(shapes, PolygonMap):
            return np.array([shapes.at(point) is not None for point in points])
        if isinstance(shapes, Beds):
            return np.array([shapes.covers(*pair) for pair in zip(points, scales)])
        return np.array([shapes.distance(*pair) <= self.reach for pair in zip(points, scales)])


@dataclass(frozen=True)
class Coverage:
    length: float  # metres of road
    shares: list[tuple[Source, float]]
    units: list[tuple[Unit, float]]  # of the polygons that the road crosses


def sources(below: Subsurface) -> list[Source]:
    """Every layer that has an extent of its own."""
    geology, water, listed = below.geology, below.water, []
    if geology.cover:
        listed.append(Source("Superficial deposits", geology.cover_name, geology.cover))
    if isinstance(geology.units, PolygonMap):
        listed.append(Source("Geology", geology.name, geology.units))
    listed += [Source("Layer base", base.grid.name, base.grid) for base in geology.bases]
    if holes := below.boreholes:
        listed.append(Source("Boreholes", holes.name, holes.holes, holes.reach))
    if below.beds:
        listed.append(Source("Dipping beds", below.beds.name, below.beds))
    if water:
        if isinstance(water.area, PolygonWater):
            listed.append(Source("Water", water.area.name, water.area.polygons))
        if isinstance(water.area, RasterWater):
            listed.append(Source("Water", water.area.name, water.area.raster.grid))
        listed += [
            Source("Water", layer.name, layer.places, water.reach) for layer in water.observed
        ]
        if water.reservoirs:
            listed.append(Source("Reservoirs", water.reservoirs.name, water.reservoirs.polygons))
    mapped = [
        Source(layer.role, layer.name, layer.extent) for layer in below.layers if layer.extent
    ]
    return listed + mapped


def measure_coverage(site: Site, lines: Sequence[SectionLine]) -> Coverage:
    """By points at even steps along the lines."""
    ends = np.cumsum([line.length for line in lines])
    chainages = (np.arange(_SAMPLES) + 0.5) * ends[-1] / _SAMPLES
    owners = ends.searchsorted(chainages).tolist()
    points = np.vstack(
        [
            lines[owner].map_points(np.array([lines[owner].x[-1] - ends[owner] + chainage]))
            for owner, chainage in zip(owners, chainages)
        ]
    )
    scales = np.array([lines[owner].scale for owner in owners])
    layers = [Source("Terrain", site.terrain.path, ground_grid(site.terrain)), *sources(site.below)]
    units: Counter[tuple[str, bool]] = Counter()
    examples = {}
    for polygons in (site.below.geology.cover, site.below.geology.units):
        for unit in map(polygons.at, points) if isinstance(polygons, PolygonMap) else ():
            if unit:
                units[unit.name, bool(unit.column)] += 1
                examples[unit.name, bool(unit.column)] = unit
    return Coverage(
        float(ends[-1]),
        [(layer, float(layer.covers(points, scales).mean())) for layer in layers],
        [(examples[key], count / _SAMPLES) for key, count in units.most_common()],
    )
