"""The slope behind every chart, with H = 1 and γ = 1, and its critical circle by our search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..analysis import Analysis, Limits
from ..inputs.section import Section
from ..results.result import Result
from ..search.target import Target
from ..solving import search_sections

WATER_RATIO = 0.5  # γw / γ, where a chart is drawn for one value
_BATCH_SIZE = 16


@dataclass(frozen=True)
class Circles:
    """A family of circles. `depth` is that of a firm base below the toe, over H.

    `kind` is "any", "toe" for those through the toe, or "tangent" for those that touch the base.
    """

    kind: str = "any"
    depth: float | None = None


TOE = Circles("toe")


@dataclass(frozen=True)
class UnitSlope:
    """Lengths are over H, stresses over γH, and angles in degrees. Levels are above the toe."""

    angle: float
    circles: Circles
    cohesion: float = 0.2
    friction_angle: float = 0.0
    ru: float = 0.0
    gradient: float = 0.0  # of the cohesion, below the crest
    surcharge: float = 0.0
    pond: float = 0.0
    seepage: float | None = None  # a level water table, which follows the face down
    crack: float = 0.0
    crack_fill: float = 0.0
    water_ratio: float = WATER_RATIO


def critical(slopes: Sequence[UnitSlope]) -> list[Result]:
    """By Bishop's method, which is exact for φ = 0. Equal slopes are searched once."""
    distinct = list(dict.fromkeys(slopes))
    found: list[Result] = []
    for start in range(0, len(distinct), _BATCH_SIZE):
        batch = [
            (_section(slope), _analysis(slope), [Target()])
            for slope in distinct[start:][:_BATCH_SIZE]
        ]
        found += [results[0] for results in search_sections(batch)]
    by_slope = dict(zip(distinct, found))
    return [by_slope[slope] for slope in slopes]


def factors(slopes: Sequence[UnitSlope]) -> list[float]:
    """NaN where the search has no answer, or only the floor of 0.01 that it reports."""
    return [
        result.fos if result.fos and result.fos > 0.01 else math.nan for result in critical(slopes)
    ]


def _section(slope: UnitSlope) -> Section:
    run = round(1 / math.tan(math.radians(slope.angle)), 9)
    depth = slope.circles.depth
    reach = 2 + run + 3 * (1.0 if depth is None else max(depth, 0.0))
    soil: dict[str, Any] = {
        "unit_weight": 1.0,
        "cohesion": slope.cohesion,
        "friction_angle": slope.friction_angle,
        "ru": slope.ru,
    }
    if slope.gradient:
        soil.update(cohesion_gradient=slope.gradient, cohesion_datum=1.0)
    section: dict[str, Any] = {
        "ground": [[-reach, 0], [0, 0], [run, 1], [run + reach, 1]],
        "base": None if depth is None else -depth,
        "materials": {"soil": soil},
        "layers": [{"material": "soil"}],
        "water_unit_weight": slope.water_ratio,
    }
    if slope.surcharge:
        section["surcharges"] = [{"from": run, "to": run + reach, "pressure": slope.surcharge}]
    if slope.pond or slope.seepage is not None:
        outside = slope.pond
        inside = max(slope.seepage or 0.0, slope.pond)
        bends = [[run * outside, outside], [run * inside, inside]] if inside > outside else []
        section["water"] = {"line": [[-reach, outside], *bends, [run + reach, inside]]}
    if slope.crack:
        section["tension_crack"] = {"depth": slope.crack, "water_fill": slope.crack_fill}
    return Section.from_dict(section)


def _analysis(slope: UnitSlope) -> Analysis:
    limits = {
        "any": None,
        "toe": Limits(through=(0.0, 0.0)),
        "tangent": Limits(tangent=-(slope.circles.depth or 0.0)),
    }
    return Analysis(method="bishop", search="circular", limits=limits[slope.circles.kind])
