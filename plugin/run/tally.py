"""What a run's sections add up to, and the faults in its inputs that only that can show."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ...solver import InputError
from ..journal import Journal, counted
from ..screening.hotspots import HotSpotFinder
from ..screening.outcome import FAILED, NO_SOIL, NO_TERRAIN, OK
from ..site.coverage import sources
from ..site.sections import Site
from .records import Record

_MOST_SAID = 10


@dataclass
class Tally:
    finder: HotSpotFinder
    statuses: Counter[str] = field(default_factory=Counter)
    lowest: list[tuple[float, str]] = field(default_factory=list)  # a few, with their names
    _gaps: Counter[str] = field(default_factory=Counter)
    _used: set[str] = field(default_factory=set)

    def add(self, record: Record) -> None:
        self.finder.add(record.section_id, record.sides)
        self.statuses[record.status] += 1
        self._used.update(record.used)
        self._gaps.update(record.gaps)
        if record.fos is not None:
            self.lowest = sorted([*self.lowest, (record.fos, record.name)])[:_MOST_SAID]

    def report(self, journal: Journal) -> None:
        total = sum(self.statuses.values())
        for status, count in self.statuses.most_common():
            if status != OK:
                journal.warn(f"{count:,} of {total:,} sections have no result: {status}.")
        for gap, count in self._gaps.most_common(_MOST_SAID):
            journal.warn(f"For {counted(count, 'slip')}, {gap}.")

    def check_coverage(self, site: Site, lines: str, journal: Journal) -> None:
        """A layer that meets no section at all is a mistake in the inputs, not a result."""
        statuses, used = self.statuses, self._used
        tried = [status for status in statuses if not status.startswith("skipped")]
        on_terrain = [status for status in tried if not status.startswith(NO_TERRAIN)]
        with_soil = [status for status in on_terrain if not status.startswith(NO_SOIL)]
        below = site.below
        layers = [source.name for source in sources(below)]
        remedy = "Check that they cover the same place, and the CRS that each declares."
        if tried and not on_terrain:
            raise InputError(lines, f"no line lies on {site.terrain.path}", remedy)
        if on_terrain and not with_soil:
            cause = f"it gives no soil for any section of {lines} ({on_terrain[0]})"
            raise InputError(layers[0] if layers else below.geology.name, cause, remedy)
        if with_soil and all(status.startswith(FAILED) for status in with_soil):
            cause = f"every section {with_soil[0]}"
            raise InputError(lines, cause, "Check that input, and that the files are whole.")
        if with_soil and below.water and below.water.name not in {"", *used}:
            cause = f"it gives no water depth for any section of {lines}"
            raise InputError(below.water.name, cause, remedy)
        for name in dict.fromkeys(layers):
            if with_soil and name not in used:
                journal.warn(f"{name} bears on no section of {lines}. {remedy}")
