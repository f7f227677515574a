"""The default search beside brute force, section by section."""

from __future__ import annotations

import multiprocessing
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..plugin.screening.problem import Problem
from ..solver.model import prepare
from ..solver.solving import search_sections
from .brute_force import brute_force
from .random_sections import random_sections

_EFFORT = 100
_SEED = 2026


@dataclass(frozen=True)
class Comparison:
    too_high: float  # as a fraction, on the worse of its sides
    effort: float
    limits: list[str]  # the warnings of each slip


def compare(problem: Problem) -> Comparison:
    section, targets = problem.cut.section, list(problem.targets.values())
    results = search_sections([(section, problem.analysis, targets)])[0]
    own = sum(results[0].tried.values())
    lowest, tried = brute_force(prepare(section), problem.analysis, targets, _EFFORT * own)
    ratios = [(r.fos or np.inf) / fos for r, fos in zip(results, lowest) if np.isfinite(fos)]
    limits = [" ".join(result.warnings) for result in results if result.fos]
    return Comparison(max(ratios, default=1.0) - 1, tried / own, limits)


def compare_all(sites: Path, count: int, cores: set[int]) -> list[Comparison]:
    """Nothing here is timed, so it may use every core."""
    context = multiprocessing.get_context("spawn")
    with context.Pool(len(cores), os.sched_setaffinity, (0, cores)) as pool:
        return pool.map(compare, list(random_sections(sites, count, _SEED)), chunksize=2)
