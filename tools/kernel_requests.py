"""Real tasks for the kernel, as bytes: every kind of search, on many kinds of ground and load."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

import numpy as np

from ..solver import Analysis, Section
from ..solver.geometry.model import Model, prepare
from ..solver.kernel.coverage import NotCovered
from ..solver.search import compiled
from ..solver.search.engine import find_circles
from ..solver.search.target import Road, Target
from ..solver.search.tasks import CellTask, CircleTask, PolylineEffort, PolylineTask
from .cases import checks
from .layered_sections import LIMITS, layered_section

_METHODS = "bishop", "spencer", "janbu", "morgenstern_price", "bishop"
_EFFORTS = PolylineEffort.QUICK, PolylineEffort.QUICK, PolylineEffort.THOROUGH
_ROAD = Road(edge=3.0, level=0.0, set_back=1.0, toe_distance=2.0, travel_slope=0.5)


def real_tasks(generated: int) -> Iterator[bytes]:
    """Those of the published problems, and then of so many generated sections."""
    published = {check.case: check.problem["section"] for check in checks()}
    sections = [
        *map(Section.from_dict, published.values()),
        *map(layered_section, range(generated)),
    ]
    for section, method, effort in zip(sections, cycle(_METHODS), cycle(_EFFORTS)):
        analysis = Analysis(method, search="composite", limits=LIMITS)
        with suppress(NotCovered):
            yield from _tasks(prepare(section), analysis, effort)


def _tasks(model: Model, analysis: Analysis, effort: PolylineEffort) -> Iterator[bytes]:
    targets = [Target(), Target(road=_ROAD)]
    circles = CircleTask(model, analysis, targets, every_minimum=True)
    yield compiled.pack_circles(circles)
    method = "spencer" if analysis.method == "bishop" else analysis.method  # Bishop needs a centre
    any_shape = replace(analysis, method=method, search="noncircular")
    circle = find_circles([circles])[0][0].circle
    yield compiled.pack_polylines(PolylineTask(model, any_shape, Target(), circle, effort))
    if not (model.ground.right < model.ground.left).any():
        return  # the slips of cells move towards +x
    left, right = model.strips.nodes[[0, -1]]
    x = np.linspace(left, right, 8)[1:-1]
    yield compiled.pack_cells(
        CellTask(
            model=model,
            analysis=analysis,
            x=x,
            cell=x[1] - x[0],
            first_head=np.full_like(x, left),
            last_toe=np.full_like(x, right),
        )
    )
