"""A face cut back, or filled out, to a given angle with benches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....solver import InputError, Section
from ....solver.angles import tan_degrees
from ....solver.results.result import Slip
from ....solver.studies.changes.ground import regraded
from ....solver.studies.changes.water import traced
from ....solver.studies.remedies.place import Place
from ....solver.values import Point
from ...site.supports.placing import level_at, uphill

_MOST_BENCHES = 200


@dataclass(frozen=True)
class Regrading:
    x: float  # of the toe of a cut, or the crest of a fill
    angle: float
    fill: str | None = None  # its material. None is a cut
    bench_height: float = 0.0  # 0 for no benches
    bench_width: float = 0.0


def face_ends(
    section: Section, slip: Slip | None, road: float | None
) -> tuple[Point, Point] | None:
    """The crest and the toe of the face that the slip comes out of, supports or no."""
    bare = Section(section.ground, section.materials, section.layers, section.units)
    face = Place(bare, (slip,), ((-road / 2, road / 2),) if road else ()).face if slip else None
    if face is None:
        return None
    crest, toe = (
        (float(face.s[i] * face.direction), float(face.z[i])) for i in (face.crest, face.toe)
    )
    return crest, toe


def regrade(section: Section, plan: Regrading, road: float | None) -> Section:
    """The section with a face cut or filled to the plan.

    `road` is the carriageway's width about x = 0, in the section's units. Works that would enter
    it, or never meet the ground, are refused.
    """
    upward = -1.0 if plan.fill else 1.0
    way = upward * uphill(section, plan.x)
    ground = np.array(section.ground)
    steps = [(0.0, 0.0)]
    for _ in range(_MOST_BENCHES if plan.bench_height else 1):
        (run, rise), lift = steps[-1], plan.bench_height or 10 * float(np.ptp(ground))
        run += lift / tan_degrees(plan.angle)
        steps += [(run, rise + lift), (run + plan.bench_width, rise + lift)]
    design = [plan.x, level_at(section, plan.x)] + np.array(steps) * [way, upward]
    old, new = traced(section.ground, design[:: int(way)])
    beyond = (old.strips.middles - plan.x) * way > 0
    works = (beyond & (new.above(old) if plan.fill else old.above(new)))[:: int(way)]
    # The works end where they first come out of the ground, past their greatest part near the face.
    runs = np.cumsum(np.diff(works.astype(int), prepend=0) == 1) * works
    if not runs.any():
        raise InputError("angle", "the ground is no steeper than that", "Give a flatter angle.")
    volumes = np.bincount(runs, (np.abs(new.middle - old.middle) * old.strips.widths)[:: int(way)])
    main = 1 + int(np.argmax(volumes[1:] > 0.02 * volumes[1:].max()))
    chosen = ((runs > 0) & (runs <= main))[:: int(way)]
    if chosen[-1 if way > 0 else 0]:
        cause = "at that angle the face does not meet the ground within the section"
        raise InputError("angle", cause, "Give a steeper angle, or narrower benches.")
    if road and (np.abs(old.strips.middles[chosen]) < road / 2 - 1e-6).any():
        remedy = "Start clear of it. Cut a face above the road, and fill one below it."
        raise InputError("x", "the works would take in the carriageway", remedy)
    return regraded(section, new.where(chosen, old).points.tolist(), plan.fill)
