"""A layer of known slides, and of places that stood."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from osgeo import osr
from shapely.geometry import Point
from shapely.prepared import prep

from ...solver import InputError
from ...solver.arrays import Array
from ...solver.notes import unsafe
from ..formatting import counted
from ..journal import Journal
from ..site.located import coordinate_columns, is_coordinate_header
from ..site.spatial.crs import transformation, transformed
from ..tables.table import Row, Table, is_blank, simplified, text

MOST_PLACES = 50_000
FEW = 30  # slides, under which no figure can be relied on
_FLAGS = ("slide", "landslide", "is_slide", "failed", "failure", "lslpts", "presence")
_NAMES = ("name", "id", "slide_id", "label")
_ACROSS = 12  # samples, each way, of a polygon
_WORDS = {"slide": True, "landslide": True, "failed": True, "stable": False}


@dataclass(frozen=True, eq=False)
class KnownPlace:
    name: str
    has_slid: bool
    points: Array  # one, or samples all over a polygon


def is_inventory_header(name: str) -> bool:
    return is_coordinate_header(name) or simplified(name) in map(simplified, (*_FLAGS, *_NAMES))


def read_inventory(
    slides: Table, stable: Table | None, field: str, wkt: str, journal: Journal
) -> list[KnownPlace]:
    """`field` tells slides from stable places within the first layer. Points come in `wkt`."""
    column = slides.column(_FLAGS, field)
    places = _places(slides, column, True, wkt, journal)
    places += _places(stable, None, False, wkt, journal) if stable else []
    count = sum(place.has_slid for place in places)
    if not count:
        raise InputError(slides.name, "it holds no slide", "Check the layer, and its slide field.")
    told = f', told apart by "{column}"' if column else ""
    journal.assume(
        f"{slides.name}: {counted(count, 'slide')} and "
        f"{counted(len(places) - count, 'stable place')}{told}."
    )
    return places


def say_if_few(count: int, journal: Journal) -> None:
    if count < FEW:
        words = f"There are too few slides to rely on: {count}, where {FEW} or more are wanted."
        journal.warn(unsafe("few_slides", words))


def _places(
    table: Table, column: str | None, has_slid: bool, wkt: str, journal: Journal
) -> list[KnownPlace]:
    if len(table.rows) > MOST_PLACES:
        raise InputError(table.name, f"it has over {MOST_PLACES:,} rows", "Clip it to the site.")
    name = table.first_column(_NAMES)
    places = []
    for row, points in zip(table.rows, _points(table, wkt, journal)):
        if np.isfinite(points).all() and len(points):
            label = text(row.cells[name]) if name else ""
            places.append(
                KnownPlace(
                    label or row.place, _flag(table, row, column) if column else has_slid, points
                )
            )
    if lost := len(table.rows) - len(places):
        journal.warn(
            unsafe("unplaced", f"{table.name}: {counted(lost, 'row')} with no place left out.")
        )
    return places


def _flag(table: Table, row: Row, column: str) -> bool:
    if is_blank(row.cells[column]):
        raise table.refuse(
            row, column, "the cell is blank", "Give 1 for a slide, and 0 for stable."
        )
    word = _WORDS.get(text(row.cells[column]).casefold())
    return table.flag(row, column) if word is None else word


def _points(table: Table, wkt: str, journal: Journal) -> list[Array]:
    if any(row.geometry for row in table.rows):
        return [_samples(row.geometry) if row.geometry else np.empty((0, 2)) for row in table.rows]
    columns, degrees = coordinate_columns(table, {})
    given = np.array(
        [[table.number(row, c) for c in columns] for row in table.rows], float
    ).reshape(-1, 2)
    if degrees:
        given = transformed(given, transformation(osr.SRS_WKT_WGS84_LAT_LONG, wkt))
    crs = "WGS 84" if degrees else "the terrain's CRS"
    journal.assume(f'{table.name}: placed by "{columns[0]}" and "{columns[1]}", in {crs}.')
    return list(given[:, None])


def _samples(shape: Any) -> Array:
    middle = shape.representative_point()
    if not shape.area:
        return np.array([[middle.x, middle.y]])
    low, high = np.reshape(shape.bounds, (2, 2))
    grid = low + (np.indices((_ACROSS, _ACROSS)).reshape(2, -1).T + 0.5) / _ACROSS * (high - low)
    inside = prep(shape)
    return np.array(
        [(middle.x, middle.y), *(point for point in grid if inside.contains(Point(*point)))]
    )


def source_of(place: KnownPlace, levels: Array) -> int:
    """Which of its points a slide started at: the middle of its highest third."""
    known = np.flatnonzero(np.isfinite(levels))
    if not len(known):
        return 0
    high = known[levels[known] >= np.quantile(levels[known], 2 / 3)] if place.has_slid else known
    return int(high[np.hypot(*(place.points[high] - place.points[high].mean(axis=0)).T).argmin()])
