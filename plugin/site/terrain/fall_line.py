"""A section down the slope through one point, from behind its crest to beyond its toe."""

from __future__ import annotations

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ..spatial.geodesy import ground_scale
from .elevation import Terrain

_LONGEST = 150.0  # metres each way, unless the grid is coarse
_FLATTENED = 0.3  # of the slope at the point: the slope ends where it is this gentle


def fall_line(terrain: Terrain, point: Array) -> Array:
    """The two ends, uphill first, in the terrain's CRS."""
    scale = ground_scale(terrain.source.wkt, point[None])[0]
    if not np.isfinite(scale).all() or np.isnan(terrain.levels(point[None])[0]):
        raise InputError("fall line", "there is no terrain at that point", "Click on the terrain.")
    to_map = np.linalg.inv(scale).T
    cell = terrain.cell_size(scale)
    reach = max(2 * cell, 6.0)
    grid = np.mgrid[-3:4, -3:4].reshape(2, -1).T * reach / 3
    levels = terrain.levels(point + grid @ to_map)
    known = np.isfinite(levels)
    plane = np.column_stack([grid, np.ones(len(grid))])[known]
    gradient = np.linalg.lstsq(plane, levels[known], rcond=None)[0][:2]
    steepness = float(np.hypot(*gradient))
    if steepness < 0.01:
        raise InputError(
            "fall line", "the ground is level there", "Click on a slope, or draw a line."
        )
    uphill = gradient / steepness @ to_map
    steps = np.arange(0, max(_LONGEST, 20 * cell), reach)
    lengths = []
    for sign in (1, -1):
        slopes = sign * np.diff(terrain.levels(point + sign * steps[:, None] * uphill)) / reach
        ended = ~(slopes > _FLATTENED * steepness)
        ended[:-1] &= ended[1:]  # a road bench does not end a hillside
        lengths.append(steps[ended.argmax()] if ended.any() else steps[-1])
    margin = max(0.3 * sum(lengths), 3 * reach)
    return np.array(
        [point + (lengths[0] + margin) * uphill, point - (lengths[1] + margin) * uphill]
    )
