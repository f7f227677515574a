"""Ground, strata and water, put together as the solver's section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...solver import Layer, Material, Section, Water
from ...solver.arrays import Array
from ...solver.values import Point
from ..journal import some
from .geology import Geology, Unit
from .ground import Ground, ranges
from .lines import SectionLine
from .polygons import Reach
from .soils import PRESUMED
from .terrain import TerrainSource
from .water import WaterTable

# Ground with no soil data holds no slip, and is drawn under this name.
UNKNOWN = "no soil data"


@dataclass(frozen=True)
class Site:
    terrain: TerrainSource
    geology: Geology
    water: WaterTable | None


@dataclass(frozen=True)
class Cut:
    section: Section
    unknown: tuple[Reach[Unit], ...]  # where there is no soil data
    has_water: bool
    notes: tuple[str, ...]


def describe_unknown(reach: Reach[Unit], geology: Geology) -> str:
    if reach.value is None:
        return f"{geology.name} has no polygon"
    return f'the unit "{reach.value.name}" has no soil'


def build_section(
    geology: Geology, water: WaterTable | None, line: SectionLine, ground: Ground, title: str
) -> Cut:
    start, end = float(ground.x[0]), float(ground.x[-1])
    units = geology.along(line, start, end)
    unknown = tuple(reach for reach in units if not (reach.value and reach.value.column))
    notes = [
        f"Not analysed at {ranges([(r.start, r.end)])}: {describe_unknown(r, geology)} there."
        for r in unknown
    ]
    depths = water.along(line, start, end) if water else []
    dry = [(reach.start, reach.end) for reach in depths if reach.value is None]
    if dry:
        notes.append(f"No water depth is given at {ranges(dry)}, so the ground is dry there.")
    has_water = len(dry) < len(depths)
    materials, layers = _strata(ground, units)
    presumed = [name.replace(PRESUMED, "") for name in materials if PRESUMED in name]
    if presumed:
        notes.append(f"The values for {some(presumed)} are presumed, not measured.")
    section = Section(
        ground=tuple(zip(ground.x.tolist(), ground.z.tolist())),
        materials=materials,
        layers=tuple(layers),
        water=Water(_below_ground(ground, depths)) if has_water else None,
        title=title,
    )
    return Cut(section, unknown, has_water, tuple(notes))


def _strata(
    ground: Ground, units: Sequence[Reach[Unit]]
) -> tuple[dict[str, Material], list[Layer]]:
    """Each unit adds its layers, whose tops drop out of reach where the unit is absent."""
    materials: dict[str, Material] = {}
    layers: list[Layer] = []
    for unit in dict.fromkeys(reach.value for reach in units):
        soils = [(soil.name, soil.material, soil.thickness) for soil in unit.column] if unit else []
        depth = 0.0
        for name, material, thickness in soils or [(UNKNOWN, Material(impenetrable=True), None)]:
            stem, copy = name, 1
            while materials.setdefault(name, material) != material:
                name, copy = f"{stem} ({unit.name if unit and copy == 1 else copy})", copy + 1
            depths = [Reach(r.start, r.end, depth if r.value == unit else None) for r in units]
            layers.append(Layer(name, _below_ground(ground, depths) if layers else None))
            depth += thickness or 0.0
    return materials, layers


def _below_ground(ground: Ground, depths: Sequence[Reach[float]]) -> tuple[Point, ...]:
    """A line at these depths below the ground, and out of any slip's reach where there is none."""
    out_of_reach = round(ground.z.min() - 2 * (np.ptp(ground.x) + np.ptp(ground.z)))
    parts: list[Array] = []
    for reach in depths:
        if reach.value is None:
            parts.append(np.array([[reach.start, out_of_reach], [reach.end, out_of_reach]]))
        else:
            inner = (ground.x >= reach.start) & (ground.x <= reach.end)
            ends = np.setdiff1d([reach.start, reach.end], ground.x)
            x = np.append(ground.x[inner], ends)
            z = np.append(ground.z[inner], np.interp(ends, ground.x, ground.z)) - reach.value
            x, z = np.sort(x), z[np.argsort(x, kind="stable")]
            parts.append(np.column_stack([x, z.round(9)]))
    return tuple(map(tuple, np.concatenate(parts).tolist()))
