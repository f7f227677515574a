"""The lowest slip that starts at each of many places: found by the engine, and solved by numpy."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..evaluation.evaluate import evaluate
from ..geometry.model import Model
from ..geometry.surfaces import Arcs
from ..inputs.analysis import ANY_SURFACE, Analysis
from ..methods import METHODS
from ..slicing.edges import fine
from .engine import find_cell_circles
from .tasks import CellTask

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
    model, analysis, count = task.model, task.analysis, len(task.x)
    found = find_cell_circles(task)
    fos, depth, analyses = np.full(count, np.nan), np.full(count, np.nan), [analysis] * count
    # The rules for a given surface are less strict, so they are the last resort.
    finals = [analysis, analysis.on_surface(ANY_SURFACE)]
    if model.has_floor and METHODS[analysis.method].needs_centre:
        # Moments about a centre mean little where a circle follows the rock.
        finals.insert(0, replace(analysis, method="spencer"))
    waiting = np.flatnonzero(np.isfinite(found.fos))
    for final in finals:
        if not len(waiting):
            break
        solved = evaluate(model, Arcs.from_rows(found.arcs[:, waiting]), final, fine(final.slices))
        is_solved = np.isfinite(solved.fos)
        done, waiting = waiting[is_solved], waiting[~is_solved]
        fos[done] = np.minimum(solved.fos[is_solved], SAFEST)
        depth[done] = solved.slices.side_height.max(axis=0)[is_solved]
        for place in done.tolist():
            analyses[place] = final if final.search else analysis
    is_rock = model.ground.level(task.x) - model.floor.level(task.x) < _THINNEST_SOIL
    fos[np.isnan(fos) & (is_rock | found.is_level)] = SAFEST
    return CellSlips(fos=fos, depth=depth, arcs=found.arcs, analyses=analyses, model=model)
