"""The `auto` search on generated layered sections, beside the lowest factor that can be proved."""

from __future__ import annotations

import multiprocessing
import os
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..solver import Analysis, Surface, solve
from ..solver.evaluation.evaluate import evaluate
from ..solver.geometry.model import prepare
from ..solver.geometry.weak_layers import weak_layer_models
from ..solver.inputs.section import Section
from ..solver.results.result import Result
from ..solver.search.circular.search import Effort, starting_circles
from ..solver.search.noncircular.clean_up import explicit_polylines
from ..solver.search.noncircular.shapes import with_vertices_at
from ..solver.search.noncircular.stages import SLICING, off_the_floor, pruned
from ..solver.search.noncircular.starts import around_circle
from ..solver.search.space import Space
from ..solver.search.target import Target
from ..solver.search.trials import Trials
from ..solver.slicing.edges import fine
from ..solver.solving import search_targets
from .layered_sections import LIMITS, crossing_seams, kind_of, layered_section
from .measuring import CORES, Figure

_SEEDS = range(1000, 1688)  # only those in tests/solver/test_auto.py have shaped the search
AUTO, COMPOSITE = (Analysis("bishop", search=name, limits=LIMITS) for name in ("auto", "composite"))
_FREE = Analysis("spencer", search="noncircular", limits=LIMITS)
_NUDGE = 0.005  # metres


def lowest_proved(seed: int) -> float:
    """Of whole circles, the noncircular search, and a wider one that prunes little."""
    section = layered_section(seed)
    whole = replace(COMPOSITE, search="circular")
    factors = [solve(section, analysis).fos or np.inf for analysis in (whole, _FREE)]
    model, starts = prepare(section), []
    with np.errstate(all="ignore"):
        for variant in (model, *weak_layer_models(model)):
            trials = Trials(Space(variant, _FREE, [Target()]), _FREE)
            circles = starting_circles(trials, Effort(coarse=(1.0, 0.8, 0.6), further=0))
            starts += pruned([around_circle(trials, *circle) for circle in circles], 0.6, 3)
        for start in starts:
            start.spread(1.5)
            start.evolve(9, 200, SLICING)
        for start in pruned(starts, 0.1, 2):
            start.best = with_vertices_at(start.best, off_the_floor(start))
            start.spread(0.4)
            start.evolve(25, 200, SLICING)
            start.move_vertices(5, fine())
            lines = explicit_polylines(start)
            factors += [float(evaluate(model, line, _FREE, fine()).fos[0]) for line in lines]
    return min(factors)


def change_when_moved(section: Section, result: Result) -> float:
    """The most that the factor changes when the surface goes 5 mm up or down."""
    if result.surface is None or result.fos is None:
        return np.inf
    given, changes = result.surface.given.to_dict(), []
    for lift in (_NUDGE, -_NUDGE):
        moved = {
            key: np.add(value, [0, lift] if key == "polyline" else [0, lift, 0]).tolist()
            for key, value in given.items()
            if key != "ends"
        }
        surface = Surface.from_dict({**given, **moved})
        changes.append((solve(section, result.analysis.on_surface(surface)).fos or 0) / result.fos)
    return float(np.abs(np.subtract(changes, 1)).max())


def _timed(section: Section) -> tuple[Result, float, float]:
    """What `auto` finds, with its seconds and those of `composite`."""
    seconds = []
    for analysis in (COMPOSITE, AUTO):
        start = time.perf_counter()
        (result,) = search_targets(section, analysis, [Target()])
        seconds.append(time.perf_counter() - start)
    return result, seconds[1], seconds[0]


def layered() -> Iterator[Figure]:
    context = multiprocessing.get_context("spawn")
    with context.Pool(len(CORES), os.sched_setaffinity, (0, CORES)) as pool:
        proved = np.array(pool.map(lowest_proved, _SEEDS, chunksize=4))
    sections = [layered_section(seed) for seed in _SEEDS]
    results, auto, composite = zip(*map(_timed, sections))
    high = np.maximum(np.array([result.fos or np.inf for result in results]) / proved - 1, 0)
    within = float(np.mean(high <= 0.03))
    measured = f"{(high <= 0.03).sum()} of {len(high)} ({within:.1%})"
    yield Figure("auto within 3% of the lowest proved", measured, "97%", within >= 0.97)
    worst = f"{high.max():.1%} high (seed {_SEEDS[high.argmax()]}; {(high > 0.06).sum()} over)"
    yield Figure("Worst section", worst, "6%", high.max() <= 0.06)
    changes = np.array([change_when_moved(*pair) for pair in zip(sections, results)])
    moved = f"{changes.max():.1%} (seed {_SEEDS[changes.argmax()]}; {(changes > 0.02).sum()} over)"
    yield Figure("Greatest change when moved by 5 mm", moved, "2%", changes.max() <= 0.02)
    crossing = np.array([kind_of(seed) is crossing_seams for seed in _SEEDS])
    usual, dear = (
        np.dot(auto, chosen) / np.dot(composite, chosen) for chosen in (~crossing, crossing)
    )
    yield Figure(
        f"auto over composite, {(~crossing).sum()} layered", f"{usual:.1f} x", "6 x", usual <= 6
    )
    yield Figure(f"auto over composite, {crossing.sum()} with crossing seams", f"{dear:.1f} x")
    yield Figure("auto over composite, all of them", f"{sum(auto) / sum(composite):.1f} x")
    single = [replace(s, layers=s.layers[:1], zones=(), line_loads=()) for s in sections[:100]]
    _, auto, composite = zip(*map(_timed, single))
    ratio = sum(auto) / sum(composite)
    yield Figure("auto over composite, one soil", f"{ratio:.2f} x", "1.1 x", ratio <= 1.1)
