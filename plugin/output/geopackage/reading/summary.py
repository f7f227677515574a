"""The figures that sum up a result file."""

from __future__ import annotations

import bisect

from .....solver.notes import OK, Note, info
from ....journal import NoteCounts
from ....screening.classes import NO_RESULT_COLOUR, fos_classes
from ..tables import ROAD, SECTIONS
from .result_file import ResultFile

NO_RESULT = "no result"


def class_keys(breaks: tuple[float, ...]) -> list[tuple[str, str]]:
    """Labels and colours, with the worst class first and "no result" last."""
    return [
        *((group.label, group.colour) for group in fos_classes(breaks)),
        (NO_RESULT, NO_RESULT_COLOUR),
    ]


def class_index(fos: float | None, breaks: tuple[float, ...]) -> int:
    """A place in `class_keys`. A factor on a break belongs to the class above it."""
    return len(breaks) + 1 if fos is None else bisect.bisect_right(breaks, fos)


def class_lengths(results: ResultFile) -> list[tuple[str, str, float]]:
    """Label, colour and metres of road in each class. With no road, a count of sections."""
    breaks, on_road = results.breaks, results.is_corridor
    totals = [0.0] * len(class_keys(breaks))
    for row in results.rows(ROAD if on_road else SECTIONS):
        totals[class_index(row["fos"], breaks)] += row["to_m"] - row["from_m"] if on_road else 1
    return [(*key, round(total, 2)) for key, total in zip(class_keys(breaks), totals)]


def status_counts(results: ResultFile) -> list[tuple[Note, int]]:
    """How many sections have each status: "ok" first, then the commonest."""
    counts = NoteCounts()
    for row in results.rows(ROAD if results.is_corridor else SECTIONS):  # the road's are lighter
        counts.add(info(row["status_code"], row["status"]))
    return sorted(counts.most_common(), key=lambda pair: pair[0].code != OK.code)
