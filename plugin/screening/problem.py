"""What is asked of a station's section, and its answer put back on the map."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...solver import Analysis, Result
from ...solver.inputs.analysis import Limits
from ...solver.inputs.section import Section
from ...solver.notes import Note, by_severity, unsafe
from ...solver.search.target import Target
from ..settings import Settings
from ..settings.layout import WIDEST_AUTO_TURN
from ..site.alignment.lines import SectionLine
from ..site.alignment.stations import Station, stretch
from ..site.evidence import Provenance
from ..site.sections import BuiltSection, Cut, Subsurface, build_sections
from ..site.terrain.elevation import Terrain
from ..site.terrain.profile import Ground, cut_grounds, obliquity
from .loads import with_loads
from .notes import at_terrain_edge, oblique_notes, slip_notes
from .outcome import NO_SOIL, NO_TERRAIN, CriticalSlip
from .searching import Searching
from .threat import SIDES, ThreatRules

_FEWEST_CELLS = 3  # a shorter slip would be an answer about the grid's noise
_SHAPES = "circle", "composite", "polyline"


@dataclass(frozen=True)
class Problem:
    """A station's section, and what is asked of it."""

    ground: Ground
    cut: BuiltSection
    analysis: Analysis
    targets: dict[str | None, Target]  # by side
    tried: tuple[float, float] = (0.0, 0.0)  # the turns from this section that were compared


def widest_turn(settings: Settings) -> float:
    return WIDEST_AUTO_TURN if settings.fan is None else settings.fan


def pose(
    terrain: Terrain, below: Subsurface, settings: Settings, station: Station, line: SectionLine
) -> Problem | Note:
    """The problem at a station, or the status that says why there is none."""
    return pose_each(terrain, below, settings, [(station, line)])[0]


def pose_each(
    terrain: Terrain,
    below: Subsurface,
    settings: Settings,
    places: Sequence[tuple[Station, SectionLine]],
) -> list[Problem | Note]:
    """`pose` for many sections, which is far quicker than one at a time."""
    grounds = cut_grounds(terrain, [line for _, line in places])
    cuts = {
        index: Cut(line=line, ground=ground, title=station.name)
        for index, ((station, line), ground) in enumerate(zip(places, grounds))
        if ground and (not station.road or ground.covers(0.0))
    }
    built = dict(zip(cuts, build_sections(below, list(cuts.values()))))
    return [
        _problem(settings, station, cuts[index].ground, built[index])
        if index in cuts
        else unsafe(NO_TERRAIN, f"no terrain {'at the road' if station.road else 'along the line'}")
        for index, (station, _) in enumerate(places)
    ]


def _problem(
    settings: Settings, station: Station, ground: Ground, cut: BuiltSection
) -> Problem | Note:
    road, longer = station.road, stretch(station.turn)
    cut = replace(
        cut, section=with_loads(cut.section, settings, road.width * longer if road else None)
    )
    for reach in cut.unknown:
        if road and reach.start <= 0 <= reach.end:
            return unsafe(NO_SOIL, f"no soil data: {reach.value} at the road")
    if sum(reach.end - reach.start for reach in cut.unknown) >= ground.x[-1] - ground.x[0] - 1e-6:
        return unsafe(NO_SOIL, f"no soil data: {cut.unknown[0].value} on the line")
    limits = Limits(
        min_depth=settings.least_depth,
        min_length=round(_FEWEST_CELLS * ground.cell, 2),
        avoid=ground.gaps,
        max_depth=settings.max_depth,
    )
    targets: dict[str | None, Target] = {None: Target()}
    if road:
        level, rules = ground.level(0.0), ThreatRules.of(settings).stretched(longer)
        targets = {
            side: Target.beside(rules.road(road.width * longer, level), side) for side in SIDES
        }
    widest = widest_turn(settings) if road else 0.0
    analysis = Searching.of(settings).first(settings.method, limits)
    return Problem(ground, cut, analysis, targets, (-widest - station.turn, widest - station.turn))


def provenance_of(cut: BuiltSection, slips: list[CriticalSlip]) -> Provenance:
    worst = min(slips, key=lambda slip: slip.fos, default=None)
    x = sum((worst.entry_x, worst.exit_x) if worst else cut.strata.trace.span) / 2
    has_ru = any(material.ru for material in cut.section.materials.values())
    strata, water = (
        "; ".join(os.path.basename(name) if os.path.isabs(name) else name for name in names)
        for names in (
            cut.strata.sources,
            [
                *cut.water.sources,
                *(["ru of the soil"] if has_ru else []),
                *(["a modelled storm"] if cut.section.rain else []),
            ],
        )
    )
    return Provenance(strata, cut.strata.nearest(x), water or "none: dry", cut.water.nearest(x))


def critical_slip(
    terrain: Terrain,
    line: SectionLine,
    problem: Problem,
    side: str | None,
    result: Result,
) -> CriticalSlip:
    """A solved slip, put on the map."""
    slip = result.surface
    if slip is None:
        raise ValueError("only a result with a surface can be put on the map")
    x, z = slip.xz
    angle = obliquity(terrain, line, problem.ground, (x[0], x[-1]))
    notes = slip_notes(line, problem.ground, problem.cut, result)
    notes += [] if angle is None else oblique_notes(angle, problem.tried)
    path = np.union1d(x, line.x[(line.x > x[0]) & (line.x < x[-1])]) if len(line.x) > 2 else x
    heights = np.interp(path, x, z) / terrain.source.metres_per_unit
    points = np.column_stack([line.map_points(path), heights])
    target = problem.targets[side]
    return CriticalSlip(
        side=side,
        threat=target.road.threat(slip.entry, slip.exit[0]) if target.road else None,
        method=result.analysis.method,
        fos=result.fos or 0.0,
        depth=slip.depth,
        length=slip.length,
        area=slip.area,
        entry_x=slip.entry[0],
        exit_x=slip.exit[0],
        obliquity=angle and abs(angle),
        points=points if slip.entry[0] < slip.exit[0] else points[::-1],
        notes=tuple(
            by_severity(
                [
                    *notes,
                    *(at_terrain_edge(note, line, problem.ground, x) for note in result.warnings),
                ]
            )
        ),
        shape=next(key for key in _SHAPES if getattr(slip.given, key)),
        span=(float(line.x[0]), float(line.x[-1])),
        height=slip.entry[1] + slip.crack_depth - slip.exit[1],
        soil=_main_soil(problem.cut.section, result),
        is_wet=result.slices is not None and bool(np.any(result.slices.pore_pressure)),
        is_static=problem.cut.section.seismic is None,
    )


def _main_soil(section: Section, result: Result) -> tuple[str, float, float] | None:
    if result.slices is None:
        return None
    material, length = result.slices.material, result.slices.base_length
    name = max(sorted(set(material.tolist())), key=lambda each: length[material == each].sum())
    soil = section.materials[name]
    if soil.cohesion is None or soil.friction_angle is None:
        return None
    return name, soil.cohesion, soil.friction_angle
