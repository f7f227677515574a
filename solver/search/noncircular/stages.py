"""The evolution of a search's starts, in stages between which the laggards are pruned."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...slicing.edges import Slicing, fine
from .evolution import Population, evolve_together
from .shapes import with_vertices_at

# All of these are empirical: `make bench ONLY=misses` repeats the trial.
SLICING = Slicing(18, at_crossings=True)
_STARTS = 5
POPULATION = 96  # trials in a generation
_ADDED = 7  # vertices that the lowest surface gains
_BEHIND = 0.4, 0.15, 0.06  # how far above the lowest a trial may be, and go on to each stage
_QUICK_POPULATION = 80
_LAST_GENERATIONS, _LAST_ROUNDS = 4, 1
_FINE_SLICING = fine(24)
_FINE_POPULATION = 40
_MISLED = 0.015  # how far above its estimate a trial may be on fine slices
_FAR_MISLED = 0.04  # beyond this, the starts are ranked again on fine slices
_MOST_RESTARTS, _WORTH_A_RESTART = 5, 0.006


class _QuickStage(NamedTuple):
    margin: float  # how far above the lowest a start may be, as a fraction
    most: int  # starts that go on
    generations: int
    size: int  # trials in a generation


_QUICK_STAGES = (
    _QuickStage(margin=0.45, most=4, generations=3, size=48),
    _QuickStage(margin=0.15, most=3, generations=3, size=64),
    _QuickStage(margin=0.04, most=2, generations=2, size=64),
)


def evolve_quickly(
    starts: Sequence[Population], guessed: Sequence[Population], slicing: Slicing
) -> tuple[Population | None, float]:
    """The one start that was followed to the end, and the factor that it showed."""
    every = [*starts, *guessed]
    for start in every:
        start.spread(1.0)
    evolve_together(every, 1, 32, slicing)
    # Some starts need a little longer to show their worth.
    slow = [*(start for start in starts if start.fos == np.inf), *guessed]
    evolve_together(slow, 2, _QUICK_POPULATION // 2, slicing)
    for margin, most, generations, size in _QUICK_STAGES:
        evolve_together(pruned(every, margin, most), generations, size, slicing)
    for best in pruned(every, np.inf, 1):
        if not slicing.at_vertices and _fine_factor(best) > best.fos * (1 + _FAR_MISLED):
            return evolve_quickly(pruned(every, _BEHIND[0], _STARTS + 1), [], _FINE_SLICING)
        return best, _finish(best, slicing)
    return None, np.inf


def _fine_factor(population: Population) -> float:
    return float(population.trials.solve(population.best[:, None].copy(), _FINE_SLICING)[0])


def _finish(population: Population, slicing: Slicing) -> float:
    """With more vertices, again and again while that pays. Returns the lowest factor seen."""
    lowest = population.fos
    population.best = with_vertices_at(population.best, off_the_floor(population))
    for _ in range(_MOST_RESTARTS):
        population.spread(0.3)
        population.evolve(_LAST_GENERATIONS, _QUICK_POPULATION, slicing)
        population.move_vertices(_LAST_ROUNDS, slicing)
        before = lowest
        lowest = min(lowest, population.fos)
        if lowest > before * (1 - _WORTH_A_RESTART):
            break
    return lowest if slicing.at_vertices else _finish_finely(population, lowest)


def _finish_finely(population: Population, estimate: float) -> float:
    """Coarse slices miss the bumps of rough ground, and a trial may have made use of that."""
    coarse = population.best
    fos = _fine_factor(population)
    if fos < estimate * (1 + _MISLED):
        return fos
    for _ in range(_MOST_RESTARTS):
        population.spread(0.3)
        population.evolve(_LAST_GENERATIONS, _FINE_POPULATION, _FINE_SLICING)
        before, fos = fos, population.fos
        if not fos < before * (1 - _WORTH_A_RESTART):
            break
    if fos == np.inf:
        population.best = coarse
        return estimate
    return fos


def pruned(populations: Sequence[Population], margin: float, most: int) -> list[Population]:
    ranked = sorted(populations, key=lambda population: round(np.log(population.fos), 6))
    return [c for c in ranked if c.fos < ranked[0].fos * (1 + margin)][:most]


def evolve_thoroughly(starts: Sequence[Population], may_gain_vertices: bool) -> list[Population]:
    """Every start that was followed, each as far as it was worth."""
    # The best start on each weak layer is followed, since a circle says little of a thin seam.
    firsts = {id(c.trials.trials): c for c in reversed(pruned(starts, np.inf, len(starts)))}
    others = [
        c for c in pruned(starts, _BEHIND[0], _STARTS) if id(c) not in map(id, firsts.values())
    ]
    populations = [*firsts.values(), *others][: max(_STARTS, len(firsts))]
    for population in populations:
        population.spread(1.0)
        population.evolve(4, POPULATION, SLICING)
    for population in pruned(populations, _BEHIND[1], _STARTS):
        population.evolve(5, POPULATION, SLICING)
    for population in pruned(populations, _BEHIND[2], 2):
        population.evolve(9, POPULATION, SLICING)
    for population in pruned(populations, 0.01, 1):
        if may_gain_vertices:
            population.best = with_vertices_at(population.best, off_the_floor(population))
        population.spread(0.3)
        population.evolve(20, 3 * POPULATION // 2, SLICING)
        evolved = population.best, population.fos
        population.move_vertices(8, population.trials.trials.exact)
        if np.isinf(population.fos):  # fine slices refuse a notch in its floor, which can be mended
            population.best, population.fos = evolved
    return [population for population in populations if np.isfinite(population.fos)]


def off_the_floor(population: Population) -> Array:
    """Fractions spread evenly over the parts of the surface that are free to bend."""
    trials = population.trials.trials
    line = population.trials.polylines(population.best[:, None].copy(), trials.exact)[0]
    fractions = np.linspace(0, 1, 201)
    x, z = (values[:, 0] for values in line.spaced(fractions))
    is_free = z > trials.space.model.floor.level(x) + 1e-6 * np.ptp(x)
    free = np.cumsum(np.hypot(np.diff(x), np.diff(z)) * (1e-3 + (is_free[1:] | is_free[:-1])))
    return np.interp((np.arange(_ADDED) + 0.5) / _ADDED * free[-1], free, fractions[1:])
