"""What a result says at any place: its factor, and the slope angle that it must beat."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...solver.arrays import Array
from ...solver.search.cell_slips import SAFEST
from ..output.geopackage.reading.area_cells import stored_cells, stored_grid
from ..output.geopackage.reading.result_file import ResultFile
from ..output.geopackage.reading.section_plan import PlannedSection, planned_sections
from ..output.geopackage.tables import AREA
from ..site.spatial.lines import SectionLine
from .inventory import KnownPlace, source_of

_RUN, _BESIDE = 10.0, 50.0  # metres: over which an angle is taken, and how far from a road


@dataclass(frozen=True, eq=False)
class ScreenedGround:
    """Its units are the cells of an area, the sides of a road's sections, or whole sections."""

    noun: str
    fos: Array  # NaN where there is no result
    angle: Array
    matched: Array  # the unit of each place, or -1
    sources: Array  # the point of each place that was used


def screened(results: ResultFile, places: Sequence[KnownPlace], reach: float) -> ScreenedGround:
    """A place takes the nearest section within `reach` metres."""
    return _cells(results, places) if AREA in results.tables else _sections(results, places, reach)


def _cells(results: ResultFile, places: Sequence[KnownPlace]) -> ScreenedGround:
    grid = stored_grid(results)
    start, cells = stored_cells(results, slice(None))
    fos, _, angle, level = cells.reshape(4, -1)
    size = np.array(cells.shape[:0:-1])
    matched = []
    sources = []
    for place in places:
        at = np.floor(grid.places(place.points) + 0.5) - start
        inside = ((at >= 0) & (at < size)).all(axis=1)
        index = np.where(inside, at[:, 1] * size[0] + at[:, 0], -1).astype(int)
        chosen = source_of(place, np.where(inside & np.isfinite(fos[index]), level[index], np.nan))
        matched.append(index[chosen])
        sources.append(place.points[chosen])
    return ScreenedGround("cells", fos, angle, np.array(matched), np.array(sources))


def _sections(results: ResultFile, places: Sequence[KnownPlace], reach: float) -> ScreenedGround:
    points = np.vstack([place.points for place in places])
    nearest = np.full(len(points), reach)
    unit = np.full(len(points), -1)
    units: list[tuple[float | None, float]] = []
    for planned in planned_sections(results):
        row, line = planned.row, planned.line
        if line is None:
            continue
        path = (
            planned.road.points if planned.road and planned.road.points is not None else line.points
        )
        near = np.flatnonzero(
            np.hypot(*line.local(points).T) <= line.length + reach + planned.width_of()
        )
        apart = _distances(path, line, points[near])
        closer = near[apart < nearest[near]]
        nearest[near] = np.minimum(nearest[near], apart)
        sides = ("left", "right") if planned.road else (None,)
        unit[closer] = len(units) + (line.nearest(points[closer]) > 0) * (len(sides) - 1)
        is_safe = row["status_code"] in ("ok", "level_ground", "all_rock")
        for side in sides:
            fos = row[f"fos_{side}" if side else "fos"]
            units.append((fos or (SAFEST if is_safe else None), _steepest(planned, side)))
    ends = np.cumsum([len(place.points) for place in places])
    chosen = [
        end - len(part) + int(part.argmin())
        for end, part in zip(ends, np.split(nearest, ends[:-1]))
    ]
    fos, angle = np.array(units, float).reshape(-1, 2).T
    return ScreenedGround(
        "sides of sections" if results.is_corridor else "sections",
        fos,
        angle,
        unit[chosen],
        points[chosen],
    )


def _distances(path: Array, line: SectionLine, points: Array) -> Array:
    corners = line.local(path)
    places = line.local(points)
    steps = np.diff(corners, axis=0)
    offsets = places[:, None] - corners[:-1]
    share = np.clip((offsets * steps).sum(axis=2) / ((steps * steps).sum(axis=1) + 1e-12), 0, 1)
    return np.asarray(np.linalg.norm(offsets - share[..., None] * steps, axis=2).min(axis=1))


def _steepest(planned: PlannedSection, side: str | None) -> float:
    if not planned.row["section_file"]:
        return np.nan
    x, z = np.array(json.loads(planned.row["section_file"])["ground"], float).T
    start = max(x[0], {"left": -_BESIDE, "right": 0.0}.get(side or "", -np.inf))
    end = min(x[-1], {"left": 0.0, "right": _BESIDE}.get(side or "", np.inf))
    starts = np.linspace(start, max(end - _RUN, start), 100)
    rises = np.interp(starts + _RUN, x, z) - np.interp(starts, x, z)
    return float(np.degrees(np.arctan(np.abs(rises).max() / _RUN)))
