"""Convert a trial surface that follows a weak layer into an explicit polyline."""

from __future__ import annotations

import numpy as np

from ...geometry.surfaces import Polylines, Surfaces
from ..admissible import as_sliced
from ..trials import Trials
from .evolution import Population
from .polylines import PolylineTrials
from .shapes import Vertices, main_bends

_NOTCH = 0.03  # of the slip's width


def explicit_polylines(population: Population) -> list[Surfaces]:
    line = _on_true_ground(population)
    even = _without_notches(line)
    return [line, even] if even else [line]


def without_weak_layer(population: Population, trials: Trials, most: int) -> Population:
    """A population on the true model, round the main bends of one that follows a weak layer."""
    line = _on_true_ground(population)
    way = population.trials.direction
    x, z = line.x[:: int(way), 0], line.z[:: int(way), 0]
    numbers = np.concatenate([population.best[:2], main_bends(x, z, most, _NOTCH / 2)])
    return Population(PolylineTrials(trials, population.trials.target, way, Vertices()), numbers)


def _on_true_ground(population: Population) -> Polylines:
    """The surface with a vertex at every bend that it takes from its floor."""
    trials = population.trials.trials
    line = population.trials.polylines(population.best[:, None].copy(), trials.exact)[0]
    return as_sliced(trials.space.model, line)


def _without_notches(line: Polylines) -> Polylines | None:
    """The surface less the small teeth that a floor has where seams cross, if it has any."""
    x, z = line.x[:, 0], line.z[:, 0]
    while len(x) > 3:
        run = np.diff(x)
        turn = np.diff(np.diff(z) / run)
        is_hump = (turn < -0.1) & (np.minimum(run[1:], run[:-1]) < _NOTCH * np.ptp(x))
        if not is_hump.any():
            break
        beside = np.convolve(is_hump, [1, 1, 1])[1:-1] > 0
        # Of the hump and its neighbours, the vertex that lies nearest to the line without it goes.
        shift = np.abs(turn) * run[1:] * run[:-1]
        gone = 1 + int(np.where(beside, shift, np.inf).round(9).argmin())
        x = np.delete(x, gone)
        z = np.delete(z, gone)
    return (
        Polylines(x[:, None], z[:, None], line.entry, line.exit) if len(x) < len(line.x) else None
    )
