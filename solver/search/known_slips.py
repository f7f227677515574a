"""A search held against a slip that is known already, such as the one that a study starts from.

A side of a road may have several minima, and one search can end on the wrong one. The known slip
shows that it has, and says where to look.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis import AUTO
from ..evaluation.batches import SurfaceOnModel, factors_of_all
from ..geometry.surfaces import Arcs
from ..results.result import Result, Slip
from .auto import polyline_search
from .dispatch import Search
from .entry_exit import EntryExit
from .found import Found, find, solved
from .minima import Minima
from .tasks import PolylineEffort

_MISSED = 0.01  # a known slip that is this much lower than an answer shows a miss
_FLATTEST, _STEEPEST = 0.02, 0.95  # an arc's half-angle: in radians, and as a share of the greatest


def no_higher_than_known(
    searches: Sequence[Search],
    results: Sequence[Result],
    known: Sequence[Result | None],
    *,
    brief: bool,
) -> list[Result]:
    """Each result, or a lower one at or near the known slip. That must lie on the same ground."""
    rivals: list[tuple[int, Found]] = []
    nearby: dict[int, Search] = {}
    for index, slip, rival in _known_slips(searches, known):
        if rival.fos >= _comparable_factor(results[index]) * (1 - _MISSED):
            continue
        rivals.append((index, rival))
        search = searches[index]
        if search.analysis.search in (AUTO, "noncircular"):
            nearby[index] = replace(
                search,
                analysis=polyline_search(search.analysis),
                circle=_arc_like(slip),
                effort=PolylineEffort.QUICK,
            )
    rivals += zip(nearby, find(list(nearby.values())))
    answers = solved([rival for _, rival in rivals], brief=brief)
    lowest = list(results)
    for index, rival in rivals:
        if (answers[rival].fos or math.inf) < (lowest[index].fos or math.inf):
            lowest[index] = replace(answers[rival], tried=results[index].tried)
    return lowest


def _known_slips(
    searches: Sequence[Search], known: Sequence[Result | None]
) -> list[tuple[int, Slip, Found]]:
    """Each one with the index of its search, and as if that search had found it."""
    places, members = [], []
    for index, (search, earlier) in enumerate(zip(searches, known)):
        if earlier and earlier.surface and earlier.analysis.search:
            analysis = replace(earlier.analysis, limits=search.analysis.limits)
            places.append((index, earlier.surface))
            members.append(SurfaceOnModel(search.model, analysis, earlier.surface.batch))
    factors = factors_of_all(members)[0].tolist()
    slips = []
    for (index, slip), member, fos in zip(places, members, factors):
        minima = Minima(((fos, slip.batch),), Counter(), math.inf)
        slips.append(
            (index, slip, Found(replace(searches[index], analysis=member.analysis), minima))
        )
    return slips


def _comparable_factor(result: Result) -> float:
    """Under a storm, a surface is first solved for a bound on its factor."""
    return (result.storm.bound if result.storm else result.fos) or math.inf


def _arc_like(slip: Slip) -> Arcs:
    """The arc with a slip's ends, and about its depth."""
    ends = EntryExit(*np.array([*slip.entry, *slip.exit])[:, None])
    x, z = slip.xz
    sag = (np.interp(x, x[[0, -1]], z[[0, -1]]) - z).max()
    angle = max(2 * math.atan(2 * sag / math.dist(slip.entry, slip.exit)), _FLATTEST)
    return ends.arcs(np.zeros(1, np.intp), np.minimum(angle, _STEEPEST * ends.steepest))
