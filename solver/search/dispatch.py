"""The search that an analysis asks for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..geometry.model import Model
from ..geometry.surfaces import Arcs
from ..inputs.analysis import CIRCLE_SEARCHES, Analysis
from .engine import find_circles, find_polylines
from .minima import Minima
from .target import Target
from .tasks import CircleTask, PolylineTask


def search(
    model: Model, analysis: Analysis, targets: Sequence[Target], every_minimum: bool = False
) -> list[Minima]:
    return search_all([(model, analysis, targets)], every_minimum)[0]


def search_all(
    problems: Sequence[tuple[Model, Analysis, Sequence[Target]]], every_minimum: bool = False
) -> list[list[Minima]]:
    tasks = [CircleTask(*p, every_minimum) for p in problems if p[1].search in CIRCLE_SEARCHES]
    circles = iter(find_circles(tasks))
    return [
        next(circles)
        if analysis.search in CIRCLE_SEARCHES
        else [_polylines(model, analysis, target) for target in targets]
        for model, analysis, targets in problems
    ]


def _polylines(model: Model, analysis: Analysis, target: Target) -> Minima:
    if analysis.search != "noncircular":
        return find_polylines([PolylineTask(model, analysis, target)])[0]
    ((circles,),) = find_circles(
        [CircleTask(model, replace(analysis, search="composite"), [target])]
    )
    circle = circles.surface if isinstance(circles.surface, Arcs) else None
    return find_polylines([PolylineTask(model, analysis, target, circle)])[0].joined(circles)
