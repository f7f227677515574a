"""One station, from its line on the map to its critical slips."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from ...solver import InputError, Limits, Result, Section, Studies
from ...solver.inputs.section_file import dumps
from ...solver.notes import OK, Note, by_severity, unsafe
from ...solver.results.reporting import LEVEL_GROUND
from ...solver.search.target import Target
from ...solver.solving import search_sections
from ..journal import traceback_of
from ..settings import Settings
from ..site.alignment.lines import SectionLine
from ..site.alignment.stations import NO_LENGTH, Block, Station
from ..site.sections import Site
from ..site.terrain.earthworks import REACH, RoadProfile, road_profile
from ..site.terrain.profile import cut_ground
from .aiming import FURTHEST_SCAN, Scan, scan_stations
from .area.block import screen_block
from .fans import Square
from .mechanisms import DEEP, SHALLOW, local_zone, part_json
from .notes import ground_notes, is_repeated, offset_notes, turn_notes
from .outcome import (
    FAILED,
    NO_SOIL,
    Cancelled,
    CriticalSlip,
    Outcome,
    SideNote,
    joined,
    on_side,
)
from .priority import rated
from .problem import Problem, critical_slip, pose, provenance_of, widest_turn
from .road_search import MOST_LENGTHENINGS, Candidate, Job, Posed, RoadSearch, lowest, turns
from .searching import Searching
from .studied_slips import Studying, Subject
from .threat import SIDES

_PAST_ZONE = 1.05  # a section runs this much further out than the local slips may


class Analyser:
    """One for each worker, since it holds the open terrain."""

    def __init__(
        self,
        site: Site,
        settings: Settings,
        studies: Studies | None = None,
        is_cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self._site, self._settings, self._is_cancelled = site, settings, is_cancelled
        self._searching, self._terrain = Searching.of(settings), site.open_terrain()
        self._studies = studies

    def analyse(self, stations: Sequence[Station]) -> list[Outcome]:
        """Neighbours are searched together, which is quicker."""
        try:
            with np.errstate(all="ignore"):
                return self._analysed(stations)
        except Cancelled:
            raise
        except Exception as error:  # one bad section never stops a batch
            if len(stations) > 1:
                return [outcome for station in stations for outcome in self.analyse([station])]
            return [_failed(stations[0], error)]

    def _analysed(self, stations: Sequence[Station]) -> list[Outcome]:
        started = [self._start(station) for station in stations]
        profiles = [posed for posed in started if isinstance(posed, Posed)]
        problems = [(p.section, p.problem.analysis, [Target()]) for p in profiles]
        found = dict(zip(profiles, search_sections(problems)))
        roads = [search for search in started if isinstance(search, RoadSearch)]
        scans = dict(zip(roads, self._scans([search.square for search in roads])))
        self._run(roads, lambda search: search.first_jobs(scans.get(search)))
        for _ in range(MOST_LENGTHENINGS):
            self._run(roads, RoadSearch.longer_jobs)
        self._run(roads, RoadSearch.complement_jobs)

        outcomes = []
        for each in started:
            if isinstance(each, Posed):
                result = self._refined(each.problem.cut.section, Target(), found[each][0])
                outcomes.append(self.outcome(each.station, each.line, each.problem, [result]))
            else:
                outcomes.append(each if isinstance(each, Outcome) else self._on_road(each))
        if not self._studies:
            return outcomes
        studying = Studying(self._studies, self._terrain, self._settings.reach, self._refined)
        return studying.finished(outcomes)

    def _start(self, station: Station) -> Posed | RoadSearch | Outcome:
        """What is to be searched at the station, or the outcome that says why nothing is."""
        line, road, settings = station.line, station.road, self._settings
        if station.block:
            return self._of_block(station, station.block)
        if station.skipped or line is None:
            return Outcome(station, station.skipped or NO_LENGTH)
        profile = RoadProfile()
        if road and (ground := cut_ground(self._terrain, line.spanning(-REACH, REACH))):
            profile = road_profile(ground, road.width) if ground.covers(0.0) else profile
        if road and not settings.half_width:
            zones = filter(None, (local_zone(profile, side) for side in SIDES))
            ends = [*line.x, *(round(_PAST_ZONE * x) for zone in zones for x in zone.room)]
            line = line.spanning(min(ends), max(ends))
        station = replace(station, line=line)
        problem = self.pose(station, line)
        if isinstance(problem, Note):
            return Outcome(station, problem, notes=on_side(None, station.notes), profile=profile)
        posed = Posed(station, line, problem)
        return RoadSearch(posed, profile, settings, self.pose) if road else posed

    def _of_block(self, station: Station, block: Block) -> Outcome:
        below, settings = self._site.below, self._settings
        found = screen_block(self._terrain, below, settings, station, block, self._is_cancelled)
        if isinstance(found.weakest, Note):
            return Outcome(station, found.weakest, used=found.used, cells=found.values)
        station, line, problem, result = found.weakest
        outcome = self.outcome(station, line, problem, [result])
        return replace(outcome, used=found.used, cells=found.values)

    def _scans(self, squares: Sequence[Posed]) -> list[Scan]:
        """There are none if the user has fixed both the length and the directions."""
        settings = self._settings
        if settings.half_width and settings.fan is not None:
            return []
        directions = turns(widest_turn(settings), settings)
        reach = settings.half_width or FURTHEST_SCAN
        starts = [
            Square(
                line=posed.line,
                section=posed.problem.cut.section,
                road=next(target.road for target in posed.problem.targets.values() if target.road),
                cell=posed.problem.ground.cell,
                mantle=posed.mantle,
            )
            for posed in squares
        ]
        return scan_stations(self._terrain, self._site.below, starts, directions, reach)

    def _run(self, roads: Sequence[RoadSearch], step: Callable[[RoadSearch], list[Job]]) -> None:
        jobs = [(search, job) for search in roads for job in step(search)]
        problems = [(job.posed.section, job.analysis, job.targets) for _, job in jobs]
        for (search, job), results in zip(jobs, search_sections(problems)):
            search.add(job, results)

    def _on_road(self, search: RoadSearch) -> Outcome:
        """Each side's slip is the lowest of its mechanisms, on whichever section that lies."""
        by_section: dict[Posed, list[Candidate]] = {}
        mechanisms = {}
        for side in SIDES:
            kinds = []
            for kind, candidates in search.mechanisms(side).items():
                kinds.append(lowest(self._finished(found, kind) for found in candidates))
                mechanisms[kinds[-1]] = self._mechanism(kinds[-1], kind, search.profile)
            best = lowest(kinds) if kinds else search.why_none(side)
            by_section.setdefault(best.posed, []).append(best)
        outcomes = []
        for posed, best_slips in by_section.items():
            targets: dict[str | None, Target] = {
                best.side: posed.problem.targets[best.side] for best in best_slips
            }
            results = [best.result for best in best_slips]
            known = [mechanisms.get(best) for best in best_slips]
            problem = replace(posed.problem, targets=targets)
            outcomes.append(
                self.outcome(posed.station, posed.line, problem, results, known, search.profile)
            )
        outcome, listed = joined(outcomes), []
        for found, slip in mechanisms.items():
            # A section is stored once, with the first slip that needs it.
            if found.posed not in by_section:
                by_section[found.posed] = []
                file = dumps(found.posed.problem.cut.section, [found.result.again])
                slip = replace(slip, section_file=file)
            listed.append(replace(slip, search=json.dumps(found.search.to_dict())))
        notes = (*outcome.notes, *on_side(None, offset_notes(search.profile)))
        return replace(outcome, mechanisms=tuple(listed), profile=search.profile, notes=notes)

    def _finished(self, found: Candidate, kind: str) -> Candidate:
        """Refined if that is asked for. The depth that parts two mechanisms is not warned of."""
        problem, first = found.posed.problem, found.result
        limits = first.analysis.limits or Limits()
        # A refined slip must stay of its own kind.
        if kind == SHALLOW and found.posed.has_deep_soil:
            deepest = max(found.posed.mantle, first.surface.depth if first.surface else 0.0)
            limits = replace(limits, max_depth=min(deepest, limits.max_depth or deepest))
        elif kind == DEEP:
            limits = replace(limits, min_depth=max(limits.min_depth, found.posed.mantle))
        first = replace(first, analysis=replace(first.analysis, limits=limits))
        result = self._refined(problem.cut.section, found.target, first)
        asked, used = problem.analysis.limits or Limits(), result.analysis.limits or Limits()
        ours = {
            "size_limit": used.max_depth != asked.max_depth,
            "min_depth": used.min_depth != asked.min_depth,
        }
        warnings = tuple(note for note in result.warnings if not ours.get(note.code))
        return replace(found, result=replace(result, warnings=warnings))

    def _mechanism(self, found: Candidate, kind: str, profile: RoadProfile) -> CriticalSlip:
        posed, result = found.posed, found.result
        problem = posed.problem
        if found.is_local and not self._settings.fan:  # it is sought on the square section alone
            problem = replace(problem, tried=(0.0, 0.0))
        slip = self._slip(posed.station, posed.line, problem, found.side, result)
        slip = replace(slip, mechanism=kind, part=part_json(found.target))
        return rated(slip, result, posed.problem, profile, self._settings.reach)

    def _slip(
        self,
        station: Station,
        line: SectionLine,
        problem: Problem,
        side: str | None,
        result: Result,
    ) -> CriticalSlip:
        slip = critical_slip(self._terrain, line, problem, side, result)
        return replace(slip, turn=station.turn, search=json.dumps(problem.analysis.to_dict()))

    def pose(self, station: Station, line: SectionLine) -> Problem | Note:
        return pose(self._terrain, self._site.below, self._settings, station, line)

    def outcome(
        self,
        station: Station,
        line: SectionLine,
        problem: Problem,
        results: list[Result],
        known: Sequence[CriticalSlip | None] = (),
        profile: RoadProfile | None = None,
    ) -> Outcome:
        """`known` has the slips that have been put on the map already."""
        section = problem.cut.section
        slips, again = [], []
        notes = list(on_side(None, [*station.notes, *problem.ground.notes, *problem.cut.notes]))
        for side, result, slip in zip(problem.targets, results, known or [None] * len(results)):
            if result.surface:
                slip = slip or self._slip(station, line, problem, side, result)
                subject = Subject(station, line, problem, result, profile)
                slips.append(replace(slip, subject=subject) if self._studies else slip)
                again.append(result.again)
                notes += on_side(side, filter(is_repeated, slip.notes))
            elif side:
                notes.append(SideNote(side, result.status.reworded(f"{result.status}.")))
        notes[:0] = on_side(None, turn_notes(station.turn) if slips else ())
        notes += on_side(None, ground_notes(problem.ground, station.road, slips))
        return Outcome(
            station=station,
            status=OK if slips else _why_no_slip(problem, results),
            slips=tuple(slips),
            notes=tuple(notes),
            section_file=dumps(section, again or [problem.analysis]),
            provenance=provenance_of(problem.cut, slips),
            used=problem.cut.used,
        )

    def _refined(self, section: Section, target: Target, result: Result) -> Result:
        if self._is_cancelled():
            raise Cancelled
        return self._searching.refined(section, target, result)


def _why_no_slip(problem: Problem, results: Sequence[Result]) -> Note:
    statuses = list(dict.fromkeys(result.status for result in results))
    if problem.cut.unknown and any(status.code == LEVEL_GROUND.code for status in statuses):
        return unsafe(NO_SOIL, f"no soil data: {problem.cut.unknown[0].value} on the slope")
    return by_severity(statuses)[0].reworded("; ".join(statuses))


def _failed(station: Station, error: Exception) -> Outcome:
    is_input = isinstance(error, InputError)
    return Outcome(
        station,
        unsafe(FAILED, f"failed: {error if is_input else repr(error)}"),
        notes=on_side(None, station.notes),
        traceback="" if is_input else traceback_of(error),
    )
