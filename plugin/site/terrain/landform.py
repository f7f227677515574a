"""The shape of the natural ground, on a grid of about 10 m that is worked out a window at a time.

At that size a road's own bench is smoothed away: it neither catches the flow nor thins the soil.
"""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ....solver.arrays import Array
from ..spatial.geodesy import ground_scale
from .elevation import Terrain, TerrainSource
from .flow import upslope

CELL = 10.0  # metres, unless the terrain is coarser
_WINDOW, MARGIN = 200, 100  # cells: those that are kept, and those round them that drain in
_ROUGH = 0.25, 0.5  # metres off a cell's own plane: from natural ground, to an earthwork


@dataclass(frozen=True)
class Lattice:
    """Square cells on the ground, along the axes of the terrain's CRS. Rows run south."""

    corner: tuple[float, float]
    step: tuple[float, float]
    size: tuple[int, int]  # columns and rows
    cell: float  # in metres
    finer: float  # how many of the terrain's cells cross one

    def centres(self, columns: Array, rows: Array) -> Array:
        places = np.stack(np.broadcast_arrays(columns, rows), axis=-1) + 0.5
        return np.asarray(self.corner + places * self.step)

    def places(self, points: Array) -> Array:
        """Column and row, which are whole numbers at the centre of a cell."""
        return np.asarray((points - self.corner) / self.step - 0.5)


def lattice(terrain: Terrain, wanted: float) -> Lattice:
    """With cells about that size, and no finer than the terrain's. Where it can, it keeps those."""
    corners = terrain.corners()
    low = corners.min(axis=0)
    high = corners.max(axis=0)
    scale = ground_scale(terrain.source.wkt, corners.mean(axis=0)[None])[0]
    native = terrain.cell_size(scale)
    finer = max(round(wanted / native), 1)
    step, whole_cells = native * finer / np.hypot(*scale), finer * terrain.cell_steps
    step = np.where(np.abs(step / whole_cells - 1) < 0.02, whole_cells, step)
    columns, rows = np.ceil((high - low) / step - 1e-6).astype(int).tolist()
    corner = float(low[0]), float(high[1])
    return Lattice(
        corner, (float(step[0]), -float(step[1])), (columns, rows), native * finer, finer
    )


@dataclass(frozen=True)
class Landform:
    """Each method gives NaN where there is no terrain."""

    source: TerrainSource
    grid: Lattice
    changed: float  # when the file was, so that a window of an older one is not used

    @classmethod
    def of(cls, source: TerrainSource) -> Landform:
        changed = os.path.getmtime(source.path) if os.path.isfile(source.path) else 0.0
        return cls(source, lattice(Terrain(source), CELL), changed)

    def concavity(self, points: Array) -> Array:
        """The Laplacian of the level, in 1/m. It is not negative beside an earthwork."""
        return np.asarray(self._sampled(points, is_flow=False)[0])

    def catchment(self, points: Array) -> tuple[Array, Array]:
        """The specific catchment area over sin θ cos θ, and whether that area is cut short."""
        index, rim = self._sampled(points, is_flow=True)
        return np.exp(index), rim > 0.25

    def _sampled(self, points: Array, *, is_flow: bool) -> Array:
        last = np.array(self.grid.size) - 1
        place = np.clip(np.nan_to_num(self.grid.places(points)), 0, last)
        corner = place.astype(np.intp)
        across, down = (place - corner).T
        window, within = np.divmod(corner, _WINDOW)
        samples = np.empty((2, len(points)))
        for key in np.unique(window[:, 0] + 1j * window[:, 1]).tolist():
            here = (window == (key.real, key.imag)).all(axis=1)
            cells = (_flow if is_flow else _shape)(self, int(key.real), int(key.imag))
            column, row = within[here].T
            values = np.array([cells[:, row + r, column + c] for r in (0, 1) for c in (0, 1)])
            weights = [
                v * u
                for v in (1 - down[here], down[here])
                for u in (1 - across[here], across[here])
            ]
            known = np.isfinite(values) * (np.array(weights)[:, None] + 1e-9)
            with np.errstate(invalid="ignore"):
                samples[:, here] = (np.nan_to_num(values) * known).sum(axis=0) / known.sum(axis=0)
        return samples


def _levels(form: Landform, column: int, row: int, margin: int) -> tuple[Array, Array]:
    """Of a window and its margin: each cell's mean, and how far it is from being a plane."""
    terrain = Terrain(form.source)
    span = np.arange(-margin, _WINDOW + 1 + margin)
    columns, rows = column * _WINDOW + span, (row * _WINDOW + span)[:, None]
    parts = (-1 / 3, 0.0, 1 / 3) if form.grid.finer > 1 else (0.0,)
    places = [form.grid.centres(columns + c, rows + r) for r in parts for c in parts]
    z = np.array([terrain.levels(centres.reshape(-1, 2), to_edge=True) for centres in places])
    z = z.reshape(-1, len(span), len(span))
    return z.mean(axis=0), np.abs((z + z[::-1]) / 2 - z[len(z) // 2]).max(axis=0)


@lru_cache(maxsize=64)
def _shape(form: Landform, column: int, row: int) -> Array:
    z, rough = _levels(form, column, row, 1)
    middle = z[1:-1, 1:-1]
    bends = z[:-2, 1:-1] + z[2:, 1:-1] - 2 * middle, z[1:-1, :-2] + z[1:-1, 2:] - 2 * middle
    concavity = np.nansum(bends, axis=0) / form.grid.cell**2
    size = len(middle)
    beside = np.fmax.reduce([rough[r : r + size, c : c + size] for r in range(3) for c in range(3)])
    natural = np.interp(beside, _ROUGH, (1.0, 0.0))
    concavity = np.where(concavity < 0, concavity * natural, concavity) + 0 * middle
    return np.array([concavity, middle], "float32")


@lru_cache(maxsize=64)
def _flow(form: Landform, column: int, row: int) -> Array:
    z, cell = _levels(form, column, row, MARGIN)[0], form.grid.cell
    area, rim = upslope(z, cell)
    steps = [np.diff(z, axis=axis, prepend=np.nan, append=np.nan) / cell for axis in (0, 1)]
    pairs = (steps[0][:-1], steps[0][1:]), (steps[1][:, :-1], steps[1][:, 1:])
    tangent = np.hypot(*((np.fmin(*pair) + np.fmax(*pair)) / 2 for pair in pairs))
    tangent = np.fmax(tangent, 0.005)
    index = np.log(np.maximum(area, cell / 4) * (1 + tangent**2) / tangent)
    return np.array([index, rim], "float32")[:, MARGIN:-MARGIN, MARGIN:-MARGIN].copy()
