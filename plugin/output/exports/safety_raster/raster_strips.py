"""Each stored section searched again, as a strip of ground with a factor at every x."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .....solver import Analysis
from .....solver.analysis import CIRCLE_SEARCHES
from .....solver.arrays import Array
from .....solver.search.circular.safety_profile import SafetyProfile, safety_profile
from .....solver.section_file import loads
from ....site.alignment.stations import stretch
from ....site.spatial.lines import SectionLine
from ...geopackage.reading.result_file import StoredRow
from ...geopackage.reading.section_plan import PlannedSection

_MOST_PLACES = 400  # on one section, at which a circle is made to end
_ONLY_STORED = "only their critical slips are drawn, and other ground there may be weaker"
NOT_RECORDED = f"the file does not record their search, so {_ONLY_STORED}. Screen again"
UNREADABLE = f"the stored section cannot be read, so {_ONLY_STORED}"
ONLY_CIRCLES = (
    "the run tried surfaces that are not circles. Beyond its critical slips the raster tries "
    "circles alone, which can miss a weak seam"
)


@dataclass(frozen=True, eq=False)
class Strip:
    line: SectionLine
    aside: tuple[float, float]  # its edges, in metres to the left of the line
    profile: SafetyProfile

    def bounds(self) -> Array:
        """The least and the greatest corner, in the CRS."""
        profile = self.profile
        return line_bounds(self.line, self.aside, profile.left.min(), profile.right.max())

    def x_of(self, points: Array) -> Array:
        """The section's x opposite each point. NaN for one that is beside the strip.

        Past an end of the line, x runs on.
        """
        line = self.line
        places = line.local(points)
        corners = line.local(line.points)
        nearest = np.full(len(points), np.inf)
        x = np.full(len(points), np.nan)
        last = len(corners) - 2
        for index, (start, step) in enumerate(zip(corners, np.diff(corners, axis=0))):
            east, north = (places - start).T
            length = np.hypot(*step)
            share = (east * step[0] + north * step[1]) / length**2
            left = (north * step[0] - east * step[1]) / length
            within = share.clip(0, 1)
            apart = np.hypot(left, (share - within) * length)
            within = share.clip(0 if index else -np.inf, 1 if index < last else np.inf)
            aside = np.hypot(left, (share - within) * length)
            is_on = aside <= np.where(left > 0, self.aside[1], -self.aside[0])
            along = line.x[index] + within * (line.x[index + 1] - line.x[index])
            x = np.where(apart < nearest, np.where(is_on, along, np.nan), x)
            nearest = np.minimum(nearest, apart)
        return x


def line_bounds(line: SectionLine, aside: tuple[float, float], start: float, end: float) -> Array:
    path = line.between(start, end)
    margin = max(map(abs, aside)) * np.hypot(*np.linalg.inv(line.scale).T)
    return np.array([path.min(axis=0) - margin, path.max(axis=0) + margin])


def edges(planned: PlannedSection, slip: StoredRow | None, cell: float) -> tuple[float, float]:
    """A route's first and last stations are not in the middle of their pieces."""
    behind = ahead = planned.width_of(slip) / 2
    if planned.road is not None:
        longer = stretch((slip or planned.row)["turn_deg"] or 0.0)
        chainage = planned.row["chainage_m"]
        behind = (chainage - planned.road["from_m"]) / longer
        ahead = (planned.road["to_m"] - chainage) / longer
    # Chainages are stored to the centimetre, which must not open a crack between two strips.
    return -max(behind + 0.01, 0.75 * cell), max(ahead + 0.01, 0.75 * cell)


def strips_of(planned: PlannedSection, cell: float, doubts: Counter[str]) -> Iterator[Strip]:
    """One strip, or in a fan one for each section that holds a critical slip."""
    files: dict[str, list[StoredRow]] = {} if planned.slips else {planned.row["section_file"]: []}
    for slip in planned.slips:
        files.setdefault(planned.file_of(slip), []).append(slip)
    here: set[str] = set()
    for text, slips in files.items():
        first = slips[0] if slips else None
        line = planned.line_of(first) if first else planned.line
        if line is None or not (text or slips):
            continue
        profile = _stored(slips).joined(_searched(text, slips, cell, here))
        if len(profile.fos):
            yield Strip(line, edges(planned, first, cell), profile)
    doubts.update(here)


def _stored(slips: list[StoredRow]) -> SafetyProfile:
    rows = [
        (*sorted((slip["entry_x_m"], slip["exit_x_m"])), slip["fos"], slip["depth_m"])
        for slip in slips
    ]
    return SafetyProfile(*np.array(rows, float).reshape(-1, 4).T)


def _searched(text: str, slips: list[StoredRow], cell: float, doubts: set[str]) -> SafetyProfile:
    try:
        section, analyses = loads(text)
        # A section with no slip by the road keeps its search, and may have one further off.
        searches = [analysis for analysis in analyses if analysis.search]
        searches += [Analysis.from_dict(json.loads(s["search"])) for s in slips if s["search"]]
    except ValueError:
        doubts.add(UNREADABLE)
        return SafetyProfile.empty()
    if not searches:
        doubts.add(NOT_RECORDED)
        return SafetyProfile.empty()
    if searches[0].search not in CIRCLE_SEARCHES or any(s["shape"] == "polyline" for s in slips):
        doubts.add(ONLY_CIRCLES)
    start, end = section.ground[0][0], section.ground[-1][0]
    count = min(max(round((end - start) / cell), 1), _MOST_PLACES)
    return safety_profile(section, searches[0], np.linspace(start, end, count + 1))
