"""The fall lines of many places, cut as one section in which they lie side by side."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....solver import Analysis, Limits, Section
from ....solver.arrays import Array
from ....solver.geometry.model import prepare
from ....solver.search.cell_slips import CellSlips, cell_slips
from ....solver.search.tasks import CellTask
from ...settings import Settings
from ...site.sections import BuiltSection, Subsurface, build_section
from ...site.spatial.lines import JoinedLine, SectionLine
from ...site.spatial.trace import Trace
from ...site.terrain.design import DesignedTerrain
from ...site.terrain.elevation import Terrain
from ...site.terrain.profile import Ground
from ..loads import with_loads

LONGEST = 120.0  # metres of slip, in plan, or four cells if that is more
# A slip is at most this many times as long as the soil at its cell is deep, or else two cells.
# A longer sheet is a little weaker, but speaks of the ground further down and not of the cell.
SLENDEREST = 10.0
_SLICES = 24
_FINE_CELLS, _GAP = 3, 2.0  # near the head there are two points to a cell. The gap is in cells


@dataclass(frozen=True, eq=False)
class FallLines:
    """One value for each place. x runs downhill."""

    ground: Ground
    cut: BuiltSection
    line: SectionLine
    x: Array  # of the place itself
    room: Array  # two rows: how far up and down from there the terrain is known


def gradients(terrain: Terrain, points: Array, cell: float, scale: Array) -> tuple[Array, Array]:
    """The level, and the rise for each metre east and north."""
    steps = cell * np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]]) @ np.linalg.inv(scale).T
    z = terrain.levels((points + steps[:, None]).reshape(-1, 2)).reshape(5, -1)
    ahead, behind = z[1:3] - z[0], z[0] - z[3:]
    return z[0], np.nan_to_num((np.fmin(ahead, behind) + np.fmax(ahead, behind)) / (2 * cell)).T


def longest_slip(
    below: Subsurface, points: Array, levels: Array, cell: float, scale: Array
) -> float:
    """The length in metres of the longest slip to try at these points, a whole number of cells.

    It grows with the greatest depth to rock, up to a limit. With boreholes it is that limit.
    """
    deepest = np.inf
    if below.boreholes is None:
        x = np.arange(2.0 * len(points))
        places = np.repeat(points, 2, axis=0)
        places[1::2] += np.linalg.inv(scale)[:, 0]
        trace = Trace(JoinedLine(places, x, scale), x, np.repeat(levels, 2))
        deepest = below.geology.along(trace).stack.rockhead.max()
    cells = np.clip(SLENDEREST * deepest / cell - 1, 1, max(LONGEST / cell, 4))
    return float(np.ceil(cells - 1e-6) * cell)


def cut_fall_lines(
    terrain: Terrain,
    below: Subsurface,
    settings: Settings,
    points: Array,
    cell: float,
    scale: Array,
    longest: float,
) -> FallLines:
    """Every point must have terrain."""
    rise = gradients(terrain, points, cell, scale)[1]
    rise[~rise.any(axis=1)] = 1.0, 0.0
    downhill = -rise / np.hypot(*rise.T)[:, None] @ np.linalg.inv(scale).T
    near = np.arange(-1, min(_FINE_CELLS, longest / cell + 0.25), 0.5)
    offsets = (cell * np.append(near, np.arange(_FINE_CELLS, round(longest / cell) + 1))).round(3)
    places = points[:, None] + offsets[:, None] * downhill[:, None]
    z = terrain.levels(places.reshape(-1, 2)).reshape(len(points), -1)
    middle = int(np.flatnonzero(offsets == 0)[0])
    index = np.arange(len(offsets))
    lost = np.isnan(z)
    first = np.where(lost & (index < middle), index + 1, 0).max(axis=1)
    last = np.where(lost & (index > middle), index - 1, index[-1]).min(axis=1)
    held = np.clip(
        index, first[:, None], last[:, None]
    )  # the ground runs on level past the terrain
    z = np.take_along_axis(z, held, axis=1).round(3)
    origins = np.arange(len(points)) * np.ceil(np.ptp(offsets) + _GAP * cell)
    x = origins[:, None] + offsets
    kind = JoinedLine if len(points) > 1 else SectionLine
    line = kind(places[:, [0, -1]].reshape(-1, 2), x[:, [0, -1]].ravel(), scale)
    ground = Ground(x.ravel(), z.ravel(), cell, (), ())
    if isinstance(terrain, DesignedTerrain):
        natural = terrain.natural_levels(places.reshape(-1, 2)).reshape(z.shape)
        natural = np.take_along_axis(natural, held, axis=1).round(3).ravel()
        ground = replace(ground, natural=natural if (natural != ground.z).any() else None)
    cut = build_section(below, line, ground, "")
    cut = replace(cut, section=with_loads(cut.section, settings, None))
    return FallLines(ground, cut, line, origins, offsets[np.array([first, last])])


def lowest_slips(lines: FallLines, settings: Settings, section: Section | None = None) -> CellSlips:
    """The lowest slip whose head lies within one cell uphill of each place.

    `section` is that of the lines, with other soils.
    """
    model = prepare(section or lines.cut.section)
    cell = lines.ground.cell
    limits = Limits(min_depth=settings.least_depth, max_depth=settings.max_depth, min_length=cell)
    soil = model.ground.level(lines.x) - model.floor.level(lines.x)
    reach = np.minimum(lines.room[1], np.maximum(SLENDEREST * soil - cell, cell))
    task = CellTask(
        model=model,
        analysis=Analysis(settings.method, search="composite", limits=limits, slices=_SLICES),
        x=lines.x,
        cell=cell,
        first_head=lines.x + lines.room[0],
        last_toe=lines.x + reach,
    )
    slips = cell_slips(task)
    for unknown in lines.cut.unknown:
        slips.fos[(lines.x >= unknown.start) & (lines.x <= unknown.end)] = np.nan
    return slips


def can_share_a_section(below: Subsurface) -> bool:
    """These are laid out along one straight line."""
    is_bedded = below.beds or any(soil.bedding for soil in below.geology.soils.all)
    return not (is_bedded or any(layer.needs_straight_line for layer in below.layers))
