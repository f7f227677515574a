"""A GeoTIFF of the lowest factor of safety under each cell, and the depth of that slip."""

from __future__ import annotations

import io
import os
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from .....solver.arrays import Array
from .....solver.notes import Note, unsafe
from .....solver.search.circular.safety_profile import SafetyProfile
from ....site.spatial.lines import SectionLine
from ...geopackage.reading.area_cells import stored_cells, stored_grid
from ...geopackage.reading.section_plan import planned_sections
from ...geopackage.tables import AREA, SECTIONS
from ...request import Format, Request
from .raster_file import write_tiles
from .raster_grid import NODATA, TILE, OutputGrid, nothing_to_draw, paint, plan_grid
from .raster_strips import Strip, strips_of
from .raster_styles import depth_style, factor_style

_SEARCHING = 0.9  # of the time
_MEANING = (
    "Each cell has the lowest factor of safety among the slips that pass under it on a section, "
    "for the slope as given. Nodata is ground that was not analysed or holds no slip: it is not "
    "known to be safe."
)
_ON_ROAD = (
    "Each section stands for a strip as wide as its piece of road. Slips that do not threaten "
    "the road are included, so a cell can be lower than the road beside it."
)
_OF_AREA = (
    "Each cell has the lowest factor of safety of a slip that starts there. Level ground and bare "
    "rock have 10. Nodata is ground that was not analysed: it is not known to be safe."
)
_ON_LINES = "Each section is drawn as a strip 5% as wide as it is long. That width is nominal."


def write(request: Request, path: str) -> None:
    (_of_area if AREA in request.results.tables else _of_sections)(request, path)
    stem = os.path.splitext(path)[0]
    Path(f"{stem}.qml").write_text(factor_style(request.results.breaks), encoding="utf-8")
    Path(f"{stem}.depth.qml").write_text(depth_style(), encoding="utf-8")
    request.progress(1.0)


def _of_area(request: Request, path: str) -> None:
    whole = stored_grid(request.results)
    start, cells = stored_cells(request.results, slice(2))
    size = (cells.shape[2], cells.shape[1])
    step = np.array(whole.step)
    tiles = (
        (
            (left // TILE, top // TILE),
            np.nan_to_num(cells[:, top : top + TILE, left : left + TILE], nan=NODATA),
        )
        for top in range(0, size[1], TILE)
        for left in range(0, size[0], TILE)
    )
    grid = OutputGrid(whole.cell, whole.corner + start * step, step, size)
    write_tiles(path, grid, request.results, _OF_AREA, tiles)


def _of_sections(request: Request, path: str) -> None:
    results = request.results
    grid = plan_grid(results, request.progress)
    notes = [_MEANING, _ON_ROAD if results.is_corridor else _ON_LINES]
    request.journal.assume(f"The raster has {grid.cell:g} m cells. {' '.join(notes)}")
    # Strips wait on disk, so that each tile is written once and memory does not grow with the road.
    spool = f"{path}.strips"
    try:
        with closing(sqlite3.connect(spool)) as waiting:
            notes += _search(request, grid, waiting)
            write_tiles(path, grid, results, " ".join(notes), _tiles(request, grid, waiting))
    except sqlite3.Error as error:
        raise OSError(str(error)) from None
    finally:
        Path(spool).unlink(missing_ok=True)


def _search(request: Request, grid: OutputGrid, waiting: sqlite3.Connection) -> list[Note]:
    """Stores every strip with the tiles that it touches, and returns the warnings."""
    waiting.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; CREATE TABLE strips (arrays);"
        "CREATE TABLE touches (down, across, strip, PRIMARY KEY (down, across, strip))"
    )
    doubts: Counter[str] = Counter()
    count = request.results.count(SECTIONS)
    drawn = 0
    for done, planned in enumerate(planned_sections(request.results)):
        request.progress(_SEARCHING * done / count)
        strips = list(strips_of(planned, grid.cell, doubts))
        drawn += bool(strips)
        for strip in strips:
            number = waiting.execute("INSERT INTO strips VALUES (?)", [_packed(strip)]).lastrowid
            touches = [(row, column, number) for column, row in grid.tiles(strip)]
            waiting.executemany("INSERT INTO touches VALUES (?, ?, ?)", touches)
    if not drawn:
        raise nothing_to_draw(request.results)
    if drawn < count:
        doubts["there is no slip, so the raster has no value from them"] = count - drawn
    warnings = [
        unsafe("raster_gaps", f"For {number:,} of {count:,} sections, {doubt}.")
        for doubt, number in doubts.items()
    ]
    warnings.append(
        unsafe(
            "raster_accuracy",
            "Away from the critical slips, about one cell in a hundred is over 7% too high.",
        )
    )
    for warning in warnings:
        request.journal.warn(warning)
    return warnings


def _packed(strip: Strip) -> bytes:
    stream = io.BytesIO()
    line = strip.line
    for array in (line.points, line.x, line.scale, strip.aside, [*vars(strip.profile).values()]):
        np.save(stream, array)
    return stream.getvalue()


def _unpacked(packed: bytes) -> Strip:
    stream = io.BytesIO(packed)
    points, x, scale, aside, slips = (np.load(stream) for _ in range(5))
    return Strip(SectionLine(points, x, scale), (aside[0], aside[1]), SafetyProfile(*slips))


def _tiles(
    request: Request, grid: OutputGrid, waiting: sqlite3.Connection
) -> Iterator[tuple[tuple[int, int], Array]]:
    (count,) = waiting.execute("SELECT count(*) FROM touches").fetchone()

    def strips(touching: Iterator[tuple[int, Any]]) -> Iterator[Strip]:
        for done, row in touching:
            request.progress(_SEARCHING + (1 - _SEARCHING) * done / count)
            yield _unpacked(row[2])

    rows = waiting.execute(
        "SELECT across, down, arrays FROM touches JOIN strips ON strips.rowid = strip "
        "ORDER BY down, across, strip"
    )
    for tile, touches in groupby(enumerate(rows), lambda pair: pair[1][:2]):
        yield tile, paint(grid, tile, strips(touches))


RASTER = Format("GeoTIFF of the lowest factor of safety", write)
