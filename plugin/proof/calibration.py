"""The strengths with which known slides fail in their storm, and stable places stand.

Each pair of a grid is tried on the fall line of every place. The factor is a limit-equilibrium
result throughout: nothing is fitted but c and φ. Positions only part the places into folds.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...solver import InputError, Section
from ...solver.arrays import Array
from ...solver.search.cell_slips import CellSlips
from ...solver.values import Point
from ..screening.area.fall_lines import (
    FallLines,
    can_share_a_section,
    cut_fall_lines,
    gradients,
    longest_slip,
    lowest_slips,
)
from ..settings import Settings
from ..site.sections import Site
from ..site.spatial.geodesy import ground_scale
from .skill import share_below

FOLDS, _REPEATS = 5, 20
FEWEST_IN_A_SOIL = 5  # slides, and as many stable places
_COHESIONS, _FRICTIONS = 9, 7  # values that are tried of each
_AT_ONCE = 200
_DOUBT = 0.1  # in ln F: about the error of one factor, over which failing shades into standing


@dataclass(frozen=True, eq=False)
class Tried:
    pairs: Array  # rows of cohesion and friction angle
    fos: Array  # one row for each pair, and one column for each place
    soils: Array  # the name of the uppermost soil at each place
    angle: Array


@dataclass(frozen=True, eq=False)
class Validation:
    """Means over the folds that were held out."""

    auc: float
    spread: float  # the standard deviation between folds
    slope_auc: float
    slides_failing: float
    stable_standing: float


def try_strengths(
    site: Site,
    settings: Settings,
    points: Array,
    cell: float,
    ranges: tuple[Point, Point],
    progress: Callable[[float], None],
) -> Tried:
    """The last row is of the soils as given, and has no pair."""
    grids = (
        np.unique(np.linspace(*span, count).round(2))
        for span, count in zip(ranges, (_COHESIONS, _FRICTIONS))
    )
    pairs = np.stack(np.meshgrid(*grids), axis=-1).reshape(-1, 2)
    pairs = pairs[pairs.any(axis=1)]
    terrain = site.open_terrain()
    below = site.below
    scale = ground_scale(site.terrain.wkt, np.median(points, axis=0)[None])[0]
    levels, rise = gradients(terrain, points, cell, scale)
    fos = np.full((len(pairs) + 1, len(points)), np.nan)
    soils = np.full(len(points), "", object)
    known = np.flatnonzero(np.isfinite(levels))
    size = _AT_ONCE if can_share_a_section(below) else 1
    for start in range(0, len(known), size):
        group = known[start : start + size]
        longest = longest_slip(below, points[group], levels[group], cell, scale)
        lines = cut_fall_lines(terrain, below, settings, points[group], cell, scale, longest)
        given = lowest_slips(lines, settings)
        fos[-1, group] = given.fos
        soils[group] = _uppermost(given, lines)
        for row, pair in enumerate(pairs.tolist()):
            progress((start + len(group) * row / len(pairs)) / len(known))
            section = _with_strength(lines.cut.section, set(soils[group]), *pair)
            fos[row, group] = lowest_slips(lines, settings, section).fos
    return Tried(pairs, fos, soils, np.degrees(np.arctan(np.hypot(*rise.T))))


def _uppermost(slips: CellSlips, lines: FallLines) -> list[str]:
    model = slips.model
    ground = model.ground.level(lines.x)
    index = sum(s.top.level(lines.x) > ground - 0.01 for s in model.strata[1:]) + np.zeros(
        len(ground), int
    )
    names = [
        s.name if s.material.cohesion is not None and not s.material.impenetrable else ""
        for s in model.strata
    ]
    return [names[place] for place in index]


def _with_strength(section: Section, names: set[str], cohesion: float, friction: float) -> Section:
    soils = {
        name: replace(soil, cohesion=cohesion, friction_angle=friction) if name in names else soil
        for name, soil in section.materials.items()
    }
    return replace(section, materials=soils)


def best_pairs(tried: Tried, has_slid: Array, used: Array) -> dict[str, int]:
    """For each soil with enough of the `used` places, the row that misjudges them least.

    Slides and stable places weigh the same, however many there are of each.
    """
    chosen = {}
    wrong = 1 / (
        1 + np.exp(np.log(np.maximum(tried.fos[:-1], 1e-3)) * np.where(has_slid, -1, 1) / _DOUBT)
    )
    for soil in sorted(set(tried.soils[used]) - {""}):
        kinds = [used & (tried.soils == soil) & (has_slid == kind) for kind in (True, False)]
        if min(kind.sum() for kind in kinds) >= FEWEST_IN_A_SOIL:
            chosen[soil] = int(sum(wrong[:, kind].mean(axis=1) for kind in kinds).argmin())
    return chosen


def factors(tried: Tried, chosen: dict[str, int]) -> Array:
    rows = [chosen.get(soil, -1) for soil in tried.soils]
    return np.asarray(tried.fos[rows, np.arange(len(rows))])


def auc(slides: Array, stable: Array) -> float:
    return float(share_below(slides, stable).mean())


def validated(tried: Tried, has_slid: Array, used: Array, metres: Array) -> Validation | None:
    """Each fold is a cluster of neighbours, and is scored with strengths from the others."""
    generator = np.random.default_rng(0)
    scores = []
    for _ in range(_REPEATS):
        folds = np.full(len(used), -1)
        folds[used] = _clusters(metres[used], generator)
        for held in (folds == fold for fold in range(FOLDS)):
            slides, stable = held & has_slid, held & ~has_slid
            if slides.any() and stable.any():
                fos = factors(tried, best_pairs(tried, has_slid, used & ~held))
                ranks = (
                    auc(-fos[slides], -fos[stable]),
                    auc(tried.angle[slides], tried.angle[stable]),
                )
                scores.append((*ranks, (fos[slides] < 1).mean(), (fos[stable] >= 1).mean()))
    if not scores:
        return None
    means = np.mean(scores, axis=0).tolist()
    return Validation(means[0], float(np.std(scores, axis=0)[0]), *means[1:])


def _clusters(points: Array, generator: np.random.Generator) -> Array:
    """k-means, by Lloyd's method."""
    centres = points[generator.choice(len(points), FOLDS, replace=False)]
    for _ in range(25):
        nearest = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1)
        for fold in np.unique(nearest):
            centres[fold] = points[nearest == fold].mean(axis=0)
    return np.asarray(nearest)


def read_range(words: str, name: str, most: float) -> Point:
    """The ends of a range such as "2 to 15", within 0 to `most`. One number is both ends."""
    parts: Sequence[str] = re.findall(r"\d+(?:\.\d+)?", words)
    ends = [float(part) for part in parts]
    if (
        len(ends) not in (1, 2)
        or ends[0] > ends[-1]
        or ends[-1] > most
        or words.lstrip().startswith("-")
    ):
        remedy = f'Give the least and the most, from 0 to {most:g}, such as "2 to 15".'
        raise InputError(name, f'"{words[:40]}" is not a range', remedy)
    return ends[0], ends[-1]
