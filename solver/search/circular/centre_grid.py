"""Grid and radius search: a grid of centres, with the lowest factor among each centre's circles."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

from ...analysis import Analysis, Grid
from ...arrays import Array
from ...geometry.model import Model
from ...geometry.surfaces import Arcs
from ...results.result import CentreGrid
from ...slicing.edges import Slicing
from ...values import MOST_POINTS
from ..minima import Minima
from ..space import Space
from ..target import Target
from ..trials import Trials
from .search import COARSE_SLICING

_RADII = 24  # for each centre, besides the tangents and the corners
_ZOOMS, _ZOOM = 7, 0.55  # empirical: the finer grids round the lowest centre, and their ratio
_CELLS = 400_000  # circles × segments of the ground, at a time


def search_grid(
    model: Model, analysis: Analysis, targets: Sequence[Target], grid: Grid
) -> list[Minima]:
    """The grid's lowest centre is then improved, without leaving the grid."""
    x, z = (np.linspace(*span, count) for span, count in zip((grid.x, grid.z), grid.count))
    centres = np.array([axis.ravel() for axis in np.meshgrid(x, z)])
    minima = []
    for target in targets:
        limits = analysis.limits and dataclasses.replace(
            analysis.limits, through=None, tangent=None, radius=None
        )
        free = dataclasses.replace(analysis, limits=limits)
        trials = Trials(Space(model, free, [target]), free)
        with np.errstate(all="ignore"):
            fos, arcs = _lowest(trials, centres, _radii(trials, analysis, centres), COARSE_SLICING)
            solved = (
                _zoomed(trials, analysis, grid, arcs[:, fos.argmin()]) if fos.min() < np.inf else []
            )
        table = CentreGrid(x, z, np.where(np.isfinite(fos), fos, np.nan).reshape(len(z), len(x)))
        minima.append(dataclasses.replace(Minima.of(solved, trials.tally, 0), grid=table))
    return minima


def _zoomed(trials: Trials, analysis: Analysis, grid: Grid, arc: Array) -> list[tuple[float, Arcs]]:
    low, high = np.array([grid.x, grid.z]).T[:, :, None]
    cell, solved = (high - low) / (np.array(grid.count)[:, None] - 1), []
    around = np.indices((5, 5)).reshape(2, -1) / 2 - 1
    for zoom in range(_ZOOMS):
        centres = np.clip(arc[:2, None] + around * cell * _ZOOM**zoom, low, high)
        near = (
            arc[2] + (centres[1] - arc[1]) + np.linspace(-1, 1, 7)[:, None] * arc[2] / 8 * 0.5**zoom
        )
        fos, arcs = _lowest(trials, centres, _radii(trials, analysis, centres, near), trials.exact)
        if fos.min() < np.inf:
            arc = arcs[:, fos.argmin()]
            solved.append((float(fos.min()), Arcs.from_rows(arc[:, None])))
    return solved


def _distances(centres: Array, line: Array) -> Array:
    """From each centre to the nearest point of a polyline."""
    start, step = line[:-1, :, None], np.diff(line, axis=0)[:, :, None]
    share = ((centres - start) * step).sum(axis=1) / ((step * step).sum(axis=1) + 1e-300)
    gap = start + share.clip(0, 1)[:, None] * step - centres
    return np.asarray(np.hypot(gap[:, 0], gap[:, 1]).min(axis=0))


def _radii(trials: Trials, analysis: Analysis, centres: Array, near: Array | None = None) -> Array:
    """One column a centre."""
    space, limits = trials.space, analysis.limits
    if limits and limits.radius:
        return np.full((1, centres.shape[1]), limits.radius)
    if limits and limits.through:
        return np.hypot(*(centres - np.array(limits.through)[:, None]))[None]
    if limits and limits.tangent is not None:
        return _distances(centres, space.line_of(limits.tangent))[None]
    ground = space.model.ground.points
    if near is None:
        farthest = np.hypot(*(ground[[0, -1], :, None] - centres).transpose(1, 0, 2)).max(axis=0)
        nearest = _distances(centres, ground)
        near = nearest + np.linspace(0, 1, _RADII + 1)[1:, None] ** 1.5 * (farthest - nearest)
    corners = space.chords(space.corners[:6], space.corners[:6])
    to_corners = np.hypot(
        corners.entry_x[:, None] - centres[0], corners.entry_z[:, None] - centres[1]
    )
    return np.vstack(
        [near, to_corners * (1 - 1e-7), *(_distances(centres, line) for line in space.lines)]
    )


def _lowest(trials: Trials, centres: Array, radii: Array, slicing: Slicing) -> tuple[Array, Array]:
    """For each centre: the lowest factor, and the fields of its arc."""
    space = trials.space
    owner = np.tile(np.arange(centres.shape[1]), len(radii))
    fos = np.full(centres.shape[1], np.inf)
    arcs = np.zeros((5, centres.shape[1]))
    circles = np.vstack([centres[:, owner], radii.ravel()])
    size = max(_CELLS // len(space.model.ground.points), 1)
    for start in range(0, len(owner), size):
        circle, entry, exit_ = space.masses(circles[:, start : start + size])
        if not len(circle):
            continue
        circle += start
        arc_range = space.arc_range(entry, exit_, MOST_POINTS if slicing.at_vertices else 48)
        ends = arc_range.chords
        angle = ends.angle_of_radius(circles[2, circle])
        chosen = space.admitted(ends)[0] & (angle <= arc_range.high + 1e-9)
        chosen &= angle >= space.deep_enough(ends, MOST_POINTS) - 1e-9
        rows = np.vstack([circles[:, circle], ends.entry_x, ends.exit_x])[:, chosen]
        trial_fos = trials.factors(
            Arcs.from_rows(rows), np.ones((1, rows.shape[1]), bool), slicing
        )[0]
        centre = owner[circle[chosen]]
        np.minimum.at(fos, centre, trial_fos)
        is_lowest = trial_fos == fos[centre]
        arcs[:, centre[is_lowest]] = rows[:, is_lowest]
    return fos, arcs
