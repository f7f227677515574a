"""Circle searches sorted into the groups that can share a multi-section batch."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ..minima import Minima
from ..space import Space
from ..tasks import CircleTask
from ..trials import Trials
from .centre_grid import search_grid
from .multi_section import batch_key
from .search import search_batch, search_circles

_BATCH_SIZE = 64  # sections. Empirical


def search_tasks(tasks: Sequence[CircleTask]) -> list[list[Minima]]:
    """The same as a search of each alone, to within rounding, and quicker."""
    if len(tasks) == 1:
        return [_alone(tasks[0])]
    minima: dict[int, list[Minima]] = {}
    groups: dict[Hashable, dict[int, Trials]] = {}
    for index, task in enumerate(tasks):
        space = Space(task.model, task.analysis, task.targets)
        if key := batch_key(space, task.analysis):
            groups.setdefault((key, task.every_minimum), {})[index] = Trials(space, task.analysis)
        else:
            minima[index] = _alone(task)
    for group in groups.values():
        for start in range(0, len(group), _BATCH_SIZE):
            members = list(group)[start : start + _BATCH_SIZE]
            first, sections = tasks[members[0]], [group[index] for index in members]
            minima.update(zip(members, search_batch(sections, first.analysis, first.every_minimum)))
    return [minima[index] for index in range(len(tasks))]


def _alone(task: CircleTask) -> list[Minima]:
    model, analysis = task.model, task.analysis
    if analysis.limits and analysis.limits.grid:
        return search_grid(model, analysis, task.targets, analysis.limits.grid)
    return search_circles(model, analysis, task.targets, every_minimum=task.every_minimum)
