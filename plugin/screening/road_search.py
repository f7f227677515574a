"""The searches at one station of a road: which sections are cut, and which slips are sought.

1. The square section is searched, with every direction of a given fan. Where the terrain points
   elsewhere, a side also gets one section that is turned or longer.
2. While a side's lowest slip touches an end of its section, that end is moved out.
3. That slip is either shallow or deep. The other kind is then sought, between its own depths.

Each step returns `Job`s, so that the searches of many stations can share a batch.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...solver.geometry.model import Model, prepare
from ...solver.inputs.analysis import Analysis, Limits
from ...solver.inputs.section import Section
from ...solver.notes import Note
from ...solver.results.result import Result
from ...solver.search.target import Target
from ..settings import Settings
from ..site.alignment.lines import SectionLine
from ..site.alignment.stations import Station, stretch
from ..site.terrain.earthworks import RoadProfile
from .aiming import Aim, Scan
from .mechanisms import DEEP, LOCAL, MECHANISMS, SHALLOW, local_zone, mantle_depth
from .problem import Problem
from .threat import SIDES

LONGEST_SIDE = 500.0  # metres from the centreline, beyond which no section is lengthened
MOST_LENGTHENINGS = 8  # enough to take both ends out that far
_GROWTH = 1.6  # of a side, each time that it is lengthened
_NEAR_END = 0.02  # of a slip's width
_NOISE = 0.01  # a longer section's factor may be this much higher, and still be the same slip
_TIE = 1e-4  # factors that differ by less are the same
_THINNEST_DEEP = 0.3  # metres of soil under the mantle, for there to be a deep slip


@dataclass(frozen=True, eq=False)
class Posed:
    """A section of the station. The station carries its line and its turn."""

    station: Station
    line: SectionLine
    problem: Problem

    @cached_property
    def _prepared(self) -> tuple[Section, Model]:
        return self.problem.cut.section, prepare(self.problem.cut.section)

    @property
    def section(self) -> Section:
        """Its model is then held, so that every search of it shares that."""
        return self._prepared[0]

    @cached_property
    def mantle(self) -> float:
        return mantle_depth(self.problem.cut.top_layer)

    @property
    def has_deep_soil(self) -> bool:
        limits = self.problem.analysis.limits or Limits()
        deepest = min(self.problem.cut.deepest_soil, limits.max_depth or math.inf)
        return deepest > self.mantle + _THINNEST_DEEP


@dataclass(frozen=True, eq=False)
class Job:
    posed: Posed
    analysis: Analysis
    parts: tuple[tuple[str, bool], ...]  # each side, and whether its local slips are meant
    targets: tuple[Target, ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    posed: Posed
    side: str
    is_local: bool
    target: Target
    search: Analysis
    result: Result

    @property
    def fos(self) -> float:
        return self.result.fos or math.inf

    @property
    def mechanism(self) -> str:
        if self.is_local:
            return LOCAL
        limits, slip = self.search.limits or Limits(), self.result.surface
        is_shallow = slip is not None and slip.depth <= 1.02 * self.posed.mantle
        return SHALLOW if is_shallow and limits.min_depth < self.posed.mantle else DEEP


def lowest(candidates: Iterable[Candidate]) -> Candidate:
    """The earliest of those that differ only by rounding."""
    return min(candidates, key=lambda candidate: round(math.log(candidate.fos), 5))


class RoadSearch:
    def __init__(
        self,
        square: Posed,
        profile: RoadProfile,
        settings: Settings,
        pose: Callable[[Station, SectionLine], Problem | Note],
    ) -> None:
        self.square, self.profile = square, profile
        self.candidates: list[Candidate] = []
        self._settings, self._pose = settings, pose
        self._zones = {side: local_zone(profile, side) for side in SIDES}
        self._outgrown: dict[str, Candidate] = {}  # those whose section is being lengthened
        self._settled: set[str] = set()
        self._scan: Scan | None = None

    def first_jobs(self, scan: Scan | None) -> list[Job]:
        line, settings, self._scan = self.square.line, self._settings, scan
        turned = [self._cut(Aim(turn, *line.x)) for turn in turns(settings.fan or 0, settings)[1:]]
        jobs = [self._job(posed, SIDES, local=True) for posed in (self.square, *turned) if posed]
        for side in SIDES:
            if posed := self._aimed(side):
                jobs.append(self._job(posed, [side]))
        return jobs

    def longer_jobs(self) -> list[Job]:
        jobs = []
        for side in () if self._settings.half_width else SIDES:
            best = self._best(side)
            aim = None if side in self._settled else _lengthened(best)
            if aim and (posed := self._cut(aim)):
                self._outgrown[side] = best
                jobs.append(self._job(posed, [side]))
        return jobs

    def complement_jobs(self) -> list[Job]:
        wanted: dict[tuple[Posed, Limits], list[str]] = {}
        for side in SIDES:
            best = self._best(side)
            if best.result.fos and (limits := _other_depths(best, best.posed)):
                posed = best.posed
                if best.mechanism == DEEP and self._scan:  # the mantle has a weakest way of its own
                    posed = self._aimed(side, posed.mantle) or self.square
                    limits = _other_depths(best, posed) or limits
                wanted.setdefault((posed, limits), []).append(side)
        return [self._job(posed, sides, limits=limits) for (posed, limits), sides in wanted.items()]

    def add(self, job: Job, results: Sequence[Result]) -> None:
        for (side, is_local), target, result in zip(job.parts, job.targets, results):
            found = Candidate(job.posed, side, is_local, target, job.analysis, result)
            if before := self._outgrown.pop(side, None):
                if found.fos > before.fos * (1 + _NOISE):
                    self._settled.add(side)
                    continue
                # Others that were cut short by their sections must not now become the lowest.
                self.candidates = [
                    c
                    for c in self.candidates
                    if c.side != side or c.is_local or c.fos > found.fos * (1 + _TIE)
                ]
            self.candidates.append(found)

    def mechanisms(self, side: str) -> dict[str, list[Candidate]]:
        """For each kind that the side has: the lowest, and any other that is worth refining."""
        solved = [c for c in self.candidates if c.side == side and c.result.fos]
        kinds = {kind: [c for c in solved if c.mechanism == kind] for kind in MECHANISMS}
        found = {kind: [lowest(each)] for kind, each in kinds.items() if each}
        if DEEP in found and found[DEEP][0].posed is not self.square and self.square.has_deep_soil:
            # Circles chose that section. A slide on a weak layer may lie on the square one.
            square = [c for c in solved if c.posed is self.square and not c.is_local]
            found[DEEP] += [
                c for c in square[:1] if any(note.code == "seam" for note in c.result.warnings)
            ]
        return found

    def _best(self, side: str) -> Candidate:
        return lowest(c for c in self.candidates if c.side == side and not c.is_local)

    def why_none(self, side: str) -> Candidate:
        return self._best(side)

    def _aimed(self, side: str, deepest: float = math.inf) -> Posed | None:
        aim = self._scan.aim(side, deepest) if self._scan else None
        if aim and self._settings.half_width:
            aim = Aim(aim.turn, *self.square.line.x)
        return self._cut(aim) if aim else None

    def _cut(self, aim: Aim) -> Posed | None:
        line = self.square.line.spanning(aim.start, aim.end).turned(aim.turn)
        station = replace(self.square.station, line=line, turn=aim.turn)
        problem = self._pose(station, line)
        return Posed(station, line, problem) if isinstance(problem, Problem) else None

    def _job(
        self, posed: Posed, sides: Sequence[str], local: bool = False, limits: Limits | None = None
    ) -> Job:
        parts = [(side, False) for side in sides]
        parts += [(side, True) for side in sides if local and self._zones[side]]
        longer, targets = stretch(posed.station.turn), []
        for side, is_local in parts:
            whole, zone = posed.problem.targets[side], self._zones[side]
            if whole.road:
                targets.append(
                    Target.beside(whole.road, side, zone and zone.scaled(longer), is_local=is_local)
                )
        analysis = posed.problem.analysis
        analysis = replace(analysis, limits=limits) if limits else analysis
        return Job(posed, analysis, tuple(parts), tuple(targets))


def turns(widest: float, settings: Settings) -> list[float]:
    """Square comes first, so that it wins a tie."""
    count = math.ceil(widest / settings.fan_step - 1e-9)
    return [0.0, *(widest * k / count * way for k in range(1, count + 1) for way in (1, -1))]


def _lengthened(found: Candidate) -> Aim | None:
    """The section with the ends that the slip touches moved out, unless the terrain stops there."""
    slip, line, ground = found.result.surface, found.posed.line, found.posed.problem.ground
    if slip is None:
        return None
    reached = np.sort(slip.given.ends or (slip.entry[0], slip.exit[0]))
    width = np.ptp(reached)
    touches = np.abs(reached - line.x) <= _NEAR_END * width
    touches &= (np.abs(ground.x[[0, -1]] - line.x) < 0.01) & (np.abs(line.x) < LONGEST_SIDE)
    if not touches.any():
        return None
    longer = np.minimum(
        np.maximum(_GROWTH * np.abs(line.x), np.abs(line.x) + width / 3), LONGEST_SIDE
    )
    start, end = np.where(touches, np.sign(line.x) * longer.round(), line.x).tolist()
    return Aim(found.posed.station.turn, start, end)


def _other_depths(found: Candidate, posed: Posed) -> Limits | None:
    """The limits that leave only the other of shallow and deep, if there can be such a slip."""
    problem, mantle = posed.problem, posed.mantle
    limits, crack = problem.analysis.limits or Limits(), problem.cut.section.tension_crack
    if found.mechanism == DEEP:
        has_room = max(limits.min_depth, crack.depth if crack else 0.0) < mantle
        return replace(limits, max_depth=mantle) if has_room else None
    return replace(limits, min_depth=mantle) if posed.has_deep_soil else None
