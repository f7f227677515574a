"""What else a search found, on the cross-section figure: other minima, and a grid of centres."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ....solver import Result
from ....solver.results.result import CentreGrid, format_fos
from ...formatting import INK
from ...screening.classes import colour_of

_MOST_MINIMA = 5


def draw_search(axes: Any, result: Result, breaks: tuple[float, ...]) -> None:
    for index, other in enumerate(result.minima[1 : 1 + _MOST_MINIMA]):
        points = np.array(other.surface.points)
        colour = colour_of(other.fos, breaks)
        axes.plot(*points.T, color=INK, linewidth=1.7, alpha=0.5, zorder=3)
        label = None if index else "other local minima"
        axes.plot(*points.T, color=colour, linewidth=1.1, zorder=3, label=label)
        style = {"fontsize": 6.5, "color": INK, "ha": "center", "va": "top", "zorder": 8}
        place = points[len(points) // 2]
        axes.annotate(format_fos(other.fos), place, (0, -2), textcoords="offset points", **style)
    if result.grid:
        _draw_grid(axes, result.grid, result)


def _draw_grid(axes: Any, grid: CentreGrid, result: Result) -> None:
    x, z = np.meshgrid(grid.x, grid.z)
    axes.plot(x.ravel(), z.ravel(), ".", color="#999999", markersize=1.2, label="grid of centres")
    known = grid.fos[np.isfinite(grid.fos)]
    if len(known) > 3 and np.ptp(known) > 0:
        lowest = known.min()
        steps = lowest * (1 + np.array([0.02, 0.05, 0.1, 0.2, 0.35, 0.6, 1.0]))
        rounded = MaxNLocator(100).tick_values(lowest, 2 * lowest)
        levels = np.unique(rounded[rounded.searchsorted(steps).clip(0, len(rounded) - 1)])
        levels = levels[levels < known.max()]
        if len(levels):
            lines = axes.contour(x, z, grid.fos, levels, colors="#555555", linewidths=0.7)
            axes.clabel(lines, fontsize=7, fmt="%.3g")
    if result.surface and (circle := result.surface.given.circle or result.surface.given.composite):
        ends = np.array([result.surface.entry, circle[:2], result.surface.exit])
        axes.plot(*ends.T, color=INK, linewidth=0.5, linestyle=":", zorder=6)
        axes.plot(*circle[:2], "+", color=INK, markersize=9, zorder=8)
