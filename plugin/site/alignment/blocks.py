"""An area as a grid of cells, in square blocks that each make one station."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from shapely.geometry import Point, box
from shapely.ops import unary_union
from shapely.prepared import prep

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.phrases import metres, phrase
from ...journal import Journal
from ...tables.table import Table
from ..spatial.geodesy import ground_scale
from ..terrain.elevation import Terrain, TerrainSource
from ..terrain.landform import Lattice, lattice
from .stations import Block, Plan, Station

SIDE = 16  # cells
USUAL_CELL = 5.0  # metres, unless the terrain is coarser
MOST_CELLS = 50_000_000
_BAND = 12  # blocks taken down a column before moving across, so that windows of terrain are reused


def plan_area(
    source: TerrainSource, within: Table, cell: float | None, journal: Journal
) -> tuple[Plan, Lattice]:
    """`within` has no rows for the whole terrain."""
    terrain = Terrain(source)
    grid = lattice(terrain, cell or USUAL_CELL)
    first = np.zeros(2, int)
    last = np.array(grid.size)
    outline = None
    if within.name:
        shapes = [row.geometry for row in within.rows if row.geometry]
        if not shapes:
            raise InputError(within.name, "it has no polygons", "Draw or select some.")
        outline = unary_union(shapes)
        ends = np.sort(grid.places(np.reshape(outline.bounds, (2, 2))), axis=0)
        first, last = np.clip([np.floor(ends[0]), np.ceil(ends[1]) + 1], 0, last).astype(int)
    if (count := int(np.prod(last - first))) > MOST_CELLS:
        cause = f"{grid.cell:.3g} m gives {count:,} cells, over {MOST_CELLS:,}"
        raise InputError("cell-size", cause, "Use larger cells, or a smaller area.")
    inside = outline and prep(outline)
    columns, rows = (
        range(a // SIDE * SIDE, b, SIDE) for a, b in zip(first.tolist(), last.tolist())
    )
    corners = sorted(
        ((c, r) for r in rows for c in columns), key=lambda at: (at[1] // SIDE // _BAND, *at)
    )
    corners = [at for at in corners if _is_wanted(terrain, _centres(grid, at), inside)]
    if not corners:
        remedy = "Check that they cover the same place, and the CRS that each declares."
        raise InputError(within.name or source.name, "no part of it has terrain", remedy)
    middles = grid.centres(*(np.array(corners).T + SIDE / 2))
    journal.assume(
        phrase(
            "Each cell is {cell:.3g}, and has a section down its own fall line.",
            cell=metres(grid.cell),
        )
    )

    def stations() -> Iterator[Station]:
        """A station for each block. A cell whose centre is outside the area has NaN there."""
        for at, scale in zip(corners, ground_scale(source.wkt, middles)):
            centres = _centres(grid, at)
            if inside and not inside.contains(_box(centres)):
                centres[~np.array([inside.intersects(Point(*centre)) for centre in centres])] = (
                    np.nan
                )
            block = Block(at, centres.reshape(SIDE, SIDE, 2), grid.cell, scale)
            yield Station(
                "Block {}, {}".format(*(place // SIDE + 1 for place in at)), None, block=block
            )

    return Plan(len(corners), stations()), grid


def _centres(grid: Lattice, first: tuple[int, int]) -> Array:
    span = np.arange(SIDE)
    return grid.centres(first[0] + span, first[1] + span[:, None]).reshape(-1, 2)


def _box(points: Array) -> Any:
    return box(*points.min(axis=0), *points.max(axis=0))


def _is_wanted(terrain: Terrain, centres: Array, inside: Any) -> bool:
    if inside and not inside.intersects(_box(centres)):
        return False
    return bool(np.isfinite(terrain.levels(centres)).any())
