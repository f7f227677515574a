"""The cells of an area, which a result file keeps a block at a time."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Iterator

import numpy as np

from .....solver import InputError
from .....solver.arrays import Array
from ....schema import ResultRow, make_row
from ....screening.area.block import BANDS
from ....site.alignment.blocks import SIDE
from ....site.alignment.stations import Block
from ....site.terrain.landform import Lattice
from ..tables import AREA, AREA_GRID
from .result_file import ResultFile


def block_row(section_id: int, block: Block, values: Array) -> ResultRow:
    stored = values.astype("<f4")
    # Rounded down, so that no cell falls in a safer class than its slip.
    np.copyto(stored[0], np.nextafter(stored[0], np.float32(0)), where=stored[0] > values[0])
    text = base64.b64encode(zlib.compress(stored.tobytes())).decode()
    cells = {"section_id": section_id, "first_column": block.first[0], "first_row": block.first[1]}
    return make_row(AREA, None, {**cells, "cells": text})


def stored_grid(results: ResultFile) -> Lattice:
    given = results.settings[AREA_GRID]
    return Lattice(**{**given, **{key: tuple(given[key]) for key in ("corner", "step", "size")}})


def stored_cells(results: ResultFile, bands: slice) -> tuple[Array, Array]:
    """The first column and row that were screened, and those bands from there on."""
    firsts = np.array([first for first, _ in _blocks(results)]).reshape(-1, 2)
    if not len(firsts):
        raise InputError(results.path, "it has no cells", "Screen again.")
    start = firsts.min(axis=0)
    cells = np.full(
        (len(BANDS[bands]), *(firsts.max(axis=0) + SIDE - start)[::-1]), np.nan, "float32"
    )
    for first, values in _blocks(results):
        left, top = first - start
        cells[:, top : top + SIDE, left : left + SIDE] = values[bands]
    columns, rows = stored_grid(results).size - start
    return start, cells[:, :rows, :columns]


def _blocks(results: ResultFile) -> Iterator[tuple[Array, Array]]:
    for row in results.rows(AREA):
        try:
            data = zlib.decompressobj().decompress(base64.b64decode(row["cells"]), 1 << 20)
            values = np.frombuffer(data, "<f4").reshape(len(BANDS), SIDE, SIDE)
        except (ValueError, TypeError, zlib.error):
            raise InputError(
                results.path, "a block of its cells is damaged", "Screen again."
            ) from None
        yield np.array([row["first_column"], row["first_row"]]), values
