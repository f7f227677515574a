"""The one seam to whatever finds surfaces. Every search goes through it, in batches.

The factors that come back are estimates. They may steer a decision, but are never reported.
With `by_numpy`, no other engine is used.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .circular.batches import search_tasks
from .circular.cells import search_cells
from .minima import Minima
from .noncircular.search import search_polylines
from .tasks import CellCircles, CellTask, CircleTask, PolylineTask


def find_circles(tasks: Sequence[CircleTask], *, by_numpy: bool = False) -> list[list[Minima]]:
    """For each task, the minima of each of its targets."""
    with np.errstate(all="ignore"):  # a hopeless trial ends as a status
        return search_tasks(tasks)


def find_polylines(tasks: Sequence[PolylineTask], *, by_numpy: bool = False) -> list[Minima]:
    """For each task, explicit and admissible polylines on the true model.

    Those of a quick search are steadied: moved just clear of any contact that they follow.
    """
    with np.errstate(all="ignore"):
        return [search_polylines(task) for task in tasks]


def find_cell_circles(task: CellTask, *, by_numpy: bool = False) -> CellCircles:
    """The lowest circle that starts at each place."""
    with np.errstate(all="ignore"):
        return search_cells(task)
