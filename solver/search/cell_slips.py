"""The lowest slip that starts at each of many places: found by the engine, and solved by numpy."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..analysis import Analysis
from ..arrays import Array
from ..evaluation.evaluate import evaluate
from ..geometry.model import Model
from ..geometry.surfaces import Arcs
from ..methods import METHODS
from ..slicing.edges import fine
from .engine import find_cell_circles
from .engine_choice import searching_by
from .minima import NUMPY
from .tasks import CellCircles, CellTask

SAFEST = 10.0  # the factor of level ground and of bare rock, and the most that any cell has
_THINNEST_SOIL = 0.01  # metres


@dataclass(frozen=True, eq=False)
class CellSlips:
    """One value for each place."""

    fos: Array  # NaN where there is no answer
    depth: Array  # NaN where there is no slip
    arcs: Array  # as rows
    analyses: list[Analysis]  # that gave each factor
    model: Model


def cell_slips(task: CellTask) -> CellSlips:
    """The factor of each place's lowest circle."""
    model = task.model
    circles = find_cell_circles(task)
    slips = _solved(task, circles)
    refused = np.flatnonzero(np.isfinite(circles.fos) & np.isnan(slips.fos))
    if len(refused) and circles.engine != NUMPY:
        _search_by_numpy(task, refused, slips)
    else:  # the fine slices have no solution, so the search's own factor stands
        slips.fos[refused] = np.minimum(circles.fos[refused], SAFEST)
    is_rock = model.ground.level(task.x) - model.floor.level(task.x) < _THINNEST_SOIL
    slips.fos[np.isnan(slips.fos) & (is_rock | circles.is_level)] = SAFEST
    return slips


def _search_by_numpy(task: CellTask, places: Array, slips: CellSlips) -> None:
    """Replace the slips of the places where numpy refuses the kernel's circle."""
    rest = replace(
        task, x=task.x[places], first_head=task.first_head[places], last_toe=task.last_toe[places]
    )
    with searching_by(NUMPY):
        again = cell_slips(rest)
    slips.fos[places] = again.fos
    slips.depth[places] = again.depth
    slips.arcs[:, places] = again.arcs
    for place, analysis in zip(places.tolist(), again.analyses):
        slips.analyses[place] = analysis


def _solved(task: CellTask, circles: CellCircles) -> CellSlips:
    """Each circle on fine slices. The factor is NaN where there is none, or it is refused."""
    model = task.model
    analysis = task.analysis
    count = len(task.x)
    fos, depth = np.full((2, count), np.nan)
    analyses = [analysis] * count
    finals = [analysis]
    if model.has_floor and METHODS[analysis.method].needs_centre:
        # Moments about a centre mean little where a circle follows the rock.
        finals.insert(0, replace(analysis, method="spencer"))
    waiting = np.flatnonzero(np.isfinite(circles.fos))
    for final in finals:
        if not len(waiting):
            break
        arcs = Arcs.from_rows(circles.arcs[:, waiting])
        solved = evaluate(model, arcs, final, fine(final.slices))
        is_solved = np.isfinite(solved.fos)
        done, waiting = waiting[is_solved], waiting[~is_solved]
        fos[done] = np.minimum(solved.fos[is_solved], SAFEST)
        depth[done] = solved.slices.side_height.max(axis=0)[is_solved]
        for place in done.tolist():
            analyses[place] = final
    return CellSlips(fos=fos, depth=depth, arcs=circles.arcs.copy(), analyses=analyses, model=model)
