"""One block of an area: a factor for each cell, and the section of the weakest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....solver import InputError, Limits
from ....solver.arrays import Array
from ....solver.evaluation.evaluate import evaluate
from ....solver.geometry.surfaces import Arcs
from ....solver.notes import Note, unsafe
from ....solver.results.describing import describe
from ....solver.search.cell_slips import SAFEST
from ....solver.search.reporting import LEVEL_GROUND
from ....solver.search.slip_search import SlipSearch
from ....solver.slicing.edges import fine
from ...settings import Settings
from ...site.alignment.stations import Block, Station
from ...site.sections import Subsurface
from ...site.terrain.elevation import Terrain
from ..outcome import NO_SOIL, NO_TERRAIN, Cancelled
from ..placing import Solved
from ..problem import Problem
from .fall_lines import can_share_a_section, cut_fall_lines, gradients, longest_slip, lowest_slips

BANDS = ("fos", "depth", "angle", "level")
_MOST_POINTS = 12_000  # in one joined section


@dataclass(frozen=True, eq=False)
class ScreenedBlock:
    values: Array  # BANDS, by row and column
    used: frozenset[str]
    weakest: Solved | Note  # or why no cell has a slip


def screen_block(
    terrain: Terrain,
    below: Subsurface,
    settings: Settings,
    station: Station,
    block: Block,
    is_cancelled: Callable[[], bool],
) -> ScreenedBlock:
    """Search the fall line of each cell of a block: the cells' values, and the weakest of them."""
    centres = block.centres.reshape(-1, 2)
    shape = (len(BANDS), *block.centres.shape[:2])
    values = np.full((len(BANDS), len(centres)), np.nan)
    used = frozenset[str]()
    wanted = np.flatnonzero(np.isfinite(centres[:, 0]))
    values[3, wanted], rise = gradients(terrain, centres[wanted], block.cell, block.scale)
    values[2, wanted] = np.degrees(np.arctan(np.hypot(*rise.T))) + 0 * values[3, wanted]
    wanted = np.flatnonzero(np.isfinite(values[3]))
    if not len(wanted):
        return ScreenedBlock(
            values.reshape(shape), used, unsafe(NO_TERRAIN, "no terrain in the block")
        )
    longest = longest_slip(below, centres[wanted], values[3, wanted], block.cell, block.scale)
    size = int(_MOST_POINTS / (longest / block.cell + 6)) if can_share_a_section(below) else 1
    groups, fault = [wanted[start : start + size] for start in range(0, len(wanted), size)], None
    while groups:
        if is_cancelled():
            raise Cancelled
        group = groups.pop()
        try:
            lines = cut_fall_lines(
                terrain, below, settings, centres[group], block.cell, block.scale, longest
            )
            slips = lowest_slips(lines, settings)
            values[:2, group], used = (slips.fos, slips.depth), used | lines.cut.used
        except InputError as error:  # one cell's fault leaves the others
            groups, fault = (
                groups + (np.array_split(group, min(len(group), 4)) if len(group) > 1 else []),
                error,
            )
    has_slip = np.flatnonzero(np.isfinite(values[1]) & (values[0] < SAFEST))
    if not len(has_slip):
        if fault and np.isnan(values[0]).all():
            raise fault
        status = (
            LEVEL_GROUND
            if np.isfinite(values[0]).any()
            else unsafe(NO_SOIL, "no soil data, or no slip fits in it")
        )
        return ScreenedBlock(values.reshape(shape), used, status)
    weakest = centres[has_slip[values[0, has_slip].argmin()]]
    return ScreenedBlock(
        values.reshape(shape),
        used,
        _section(terrain, below, settings, station, block, weakest, longest),
    )


def _section(
    terrain: Terrain,
    below: Subsurface,
    settings: Settings,
    station: Station,
    block: Block,
    point: Array,
    longest: float,
) -> Solved | Note:
    lines = cut_fall_lines(terrain, below, settings, point[None], block.cell, block.scale, longest)
    slips = lowest_slips(lines, settings)
    if np.isnan(slips.depth[0]):
        return unsafe("no_surface", "no admissible surface: its weakest cell cannot be opened")
    analysis = slips.analyses[0]
    arc = Arcs.from_rows(slips.arcs)
    result = describe(analysis, arc, evaluate(slips.model, arc, analysis, fine(analysis.slices)))
    search = replace(
        analysis, limits=replace(analysis.limits or Limits(), entry=(-block.cell, 0.0))
    )
    station = replace(station, line=lines.line)
    problem = Problem(station, lines.line, lines.ground, lines.cut, SlipSearch(search))
    return Solved(problem, problem.search, result)
