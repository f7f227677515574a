"""Flow over a grid of levels: the area upslope of each cell, for each metre of contour.

Pits are filled by priority-flood, with a slight fall so that flats drain. Each cell then shares
its flow among all its lower neighbours, in proportion to the gradient (multiple flow directions).
"""

from __future__ import annotations

import heapq

import numpy as np

from ....solver.arrays import Array

_STEPS = np.array([(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c])
_FALL = 1e-6  # metres from one cell of a flat to the next


def _neighbours(grid: Array, beyond: float) -> Array:
    padded = np.pad(grid, 1, constant_values=beyond)
    rows, columns = grid.shape
    return np.array([padded[1 + r : 1 + r + rows, 1 + c : 1 + c + columns] for r, c in _STEPS])


def _rim(levels: Array) -> Array:
    return np.asarray(np.isfinite(levels) & np.isnan(_neighbours(levels, np.nan)).any(axis=0))


def filled(levels: Array) -> Array:
    """Every cell has a way down to the grid's edge, or to a hole in it."""
    padded = np.pad(levels, 1, constant_values=np.nan)
    rim = np.pad(_rim(levels), 1)
    steps = (_STEPS @ [padded.shape[1], 1]).tolist()
    z = padded.ravel().tolist()
    is_open = (np.isfinite(padded) & ~rim).ravel().tolist()
    waiting = [(z[cell], cell) for cell in np.flatnonzero(rim).tolist()]
    heapq.heapify(waiting)
    while waiting:
        level, cell = heapq.heappop(waiting)
        for step in steps:
            other = cell + step
            if is_open[other]:
                is_open[other] = False
                z[other] = max(z[other], level + _FALL)
                heapq.heappush(waiting, (z[other], other))
    return np.reshape(z, padded.shape)[1:-1, 1:-1]


def upslope(levels: Array, cell: float) -> tuple[Array, Array]:
    """The specific catchment area in metres, and how many cells of the grid's rim drain there.

    The catchment of a cell that the rim drains to may go on beyond the grid.
    """
    z = filled(levels)
    count = levels.size
    gradients = (z - _neighbours(z, np.nan)) / np.hypot(*_STEPS.T)[:, None, None]
    shares = np.fmax(gradients, 0.0).reshape(8, count)
    total = shares.sum(axis=0)
    shares /= np.where(total > 0, total, 1.0)
    targets = np.arange(count) + (_STEPS @ [levels.shape[1], 1])[:, None]
    donors = np.bincount(targets[shares > 0], minlength=count)
    # The real part counts every cell, and the imaginary part the rim's. Two arrays are 10% slower.
    flow = np.isfinite(z).ravel() + 1j * _rim(z).ravel()
    ready = np.flatnonzero(donors == 0)
    while len(ready):
        way, which = np.nonzero(shares[:, ready])
        source = ready[which]
        below = targets[way, source]
        np.add.at(flow, below, flow[source] * shares[way, source])
        np.subtract.at(donors, below, 1)
        ready = np.unique(below[donors[below] == 0])
    # Flow that moves further in one step passes a narrower width of contour.
    advance = np.where(total > 0, np.hypot(*(_STEPS.T @ shares)), 1.0)
    area = np.where(np.isnan(z).ravel(), np.nan, (flow.real * advance - advance / 2) * cell)
    return area.reshape(z.shape), flow.imag.reshape(z.shape)
