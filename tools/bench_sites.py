"""Whole commands on the real sites: against release 0.2.0, and one engine against the other."""

from __future__ import annotations

import json
import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from ..plugin.studies import study_tables
from ..solver import Analysis, read_section_file, solve
from ..solver.inputs.study_options import TITLES
from ..solver.search.minima import COMPILED, NUMPY
from .measuring import Figure, count_solved, read_rows, scratch
from .site_runs import (
    GEOLOGY,
    LAYERS,
    LOZERE,
    LOZERE_CIRCLES,
    QUEBEC,
    RELEASE,
    SiteRun,
    run_afresh,
    site_flags,
    site_run,
)


def _median_run(site: str) -> SiteRun:
    """Of three with the kernel, since they are short enough for noise to matter."""
    runs = [site_run(site, COMPILED), run_afresh(site, COMPILED), run_afresh(site, COMPILED)]
    return sorted(runs, key=lambda run: run.usage.seconds)[1]


def _speed_up(name: str, current: SiteRun, release: SiteRun, least: float) -> Figure:
    ratio = release.usage.seconds / current.usage.seconds
    measured = f"{current.usage.seconds:.1f} s for {current.solved:,} ({ratio:.1f} x)"
    return Figure(
        name, measured, f"{least:g} x", ratio >= least and current.solved >= release.solved
    )


def _release_time(release: SiteRun, site: str) -> Figure:
    return Figure(f"{site}: 0.2.0", f"{release.usage.seconds:.1f} s for {release.solved:,}")


def speed() -> Iterator[Figure]:
    """Medellín on one core. Memory is that of the command and its kernel together."""
    for site, least in ((GEOLOGY, 8), (LAYERS, 30)):
        current = _median_run(site)
        release = site_run(site, RELEASE)
        yield _release_time(release, site)
        yield _speed_up("  compiled", current, release, least)
        yield _speed_up("  numpy", site_run(site, NUMPY), release, 1)
        now, before = (run.output.stat().st_size / 1e6 for run in (current, release))
        measured = f"{now:.1f} MB, from {before:.1f} ({now / before:.2f} x)"
        yield Figure("  result file", measured, "1/3", now <= before / 3)
        now, before = current.usage.megabytes, release.usage.megabytes
        yield Figure("  peak memory", f"{now:.0f} MB, from {before:.0f}", "no more", now <= before)


def lozere() -> Iterator[Figure]:
    """Every study, remedies and the critical rain included, on one core."""
    current = _median_run(LOZERE_CIRCLES)
    release = site_run(LOZERE_CIRCLES, RELEASE)
    yield _release_time(release, LOZERE_CIRCLES)
    yield _speed_up("  compiled", current, release, 10)
    for table in study_tables(tuple(TITLES), True):
        query = f"SELECT count(*) FROM {table.name}"
        now, before = (read_rows(run.output, query)[0][0] for run in (current, release))
        yield Figure(f"  rows of {table.name}", f"{now}, from {before}", "some", now > 0)
    usual = site_run(LOZERE, COMPILED)
    measured = f"{usual.usage.seconds:.1f} s for {usual.solved:,}"
    yield Figure("With the default search, which 0.2.0 fails", measured)


def _sides(run: SiteRun) -> dict[tuple[int, str], float]:
    query = "SELECT section_id, side, fos FROM slips WHERE load_case = 'base'"
    return {(number, side): fos for number, side, fos in read_rows(run.output, query)}


def agreement() -> Iterator[Figure]:
    """The sides that either engine puts under F = 3. One that has no slip counts as too high."""
    for site in (GEOLOGY, LAYERS, QUEBEC):
        compiled, by_numpy = (_sides(site_run(site, engine)) for engine in (COMPILED, NUMPY))
        higher = {}
        for side in sorted({*compiled, *by_numpy}):
            pair = compiled.get(side, math.inf), by_numpy.get(side, math.inf)
            if min(pair) < 3:
                higher[side] = pair[0] / pair[1] - 1
        share = sum(abs(excess) <= 0.03 for excess in higher.values()) / len(higher)
        above = sum(excess > 0.03 for excess in higher.values())
        measured = f"{share:.1%} of {len(higher):,} (kernel higher on {above})"
        yield Figure(f"{site}: engines within 3%", measured, "98%", share >= 0.98)
        number, name = worst = max(higher, key=higher.__getitem__)
        over = sum(excess > 0.06 for excess in higher.values())
        measured = f"{higher[worst]:+.1%} ({number} {name}; {over} over)"
        yield Figure("  the kernel at its highest", measured, "6%", not over)


def _stored_slips(path: Path) -> Iterator[tuple[float, str, str | None]]:
    """Each factor, its section file, and its own analysis if it has one. See docs/results.md."""
    files: dict[tuple[float, ...], str] = {}
    for table in ("sections", "slips", "mechanisms"):
        for row in read_rows(path, f"SELECT * FROM {table} ORDER BY fid"):
            place = row["section_id"], row["turn_deg"], row["start_x_m"], row["end_x_m"]
            if row["section_file"] and (table != "slips" or row["load_case"] == "base"):
                files.setdefault(place, row["section_file"])
            if table != "sections":
                analysis_text = row["analysis"] if table == "mechanisms" else None
                yield row["fos"], row["section_file"] or files[place], analysis_text


def _error(fos: float, section_file: str, analysis_text: str | None) -> float:
    """A section file may hold the slips of both sides, and the nearest is this one's."""
    path = scratch() / "stored.json"
    path.write_text(section_file, encoding="utf-8")
    section, analyses = read_section_file(path)
    chosen = [Analysis.from_dict(json.loads(analysis_text))] if analysis_text else analyses
    again = [solve(section, analysis).fos or math.inf for analysis in chosen]
    return min((abs(factor / fos - 1) for factor in again), default=math.inf)


def stored() -> Iterator[Figure]:
    """Every row of `slips` and `mechanisms`, read by sqlite3 and solved by the public API."""
    for site in (GEOLOGY, LAYERS, LOZERE, QUEBEC):
        errors = [_error(*slip) for slip in _stored_slips(site_run(site, COMPILED).output)]
        close = sum(error <= 0.005 for error in errors)
        measured = f"{close:,} of {len(errors):,} (worst {max(errors):.2%})"
        yield Figure(f"{site}: slips solve again", measured, "0.5%", close == len(errors))


def profile() -> Iterator[Figure]:
    """Where the CPU time of a Medellín station goes. The sampling adds a little to it."""
    for site in (GEOLOGY, LAYERS):
        output = scratch() / f"{site}, profiled.gpkg"
        flags = [*site_flags(site), f"--engine={COMPILED}", f"--output={output}"]
        command = [sys.executable, "-m", f"{__package__}.stage_profile", *flags]
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        stages = json.loads(printed.splitlines()[-1])
        solved = count_solved(output)
        total = sum(stages.values())
        yield Figure(site, f"{1000 * total / solved:5.2f} ms a station, {total:.1f} s in all")
        for stage, seconds in sorted(stages.items(), key=lambda pair: -pair[1]):
            yield Figure(f"  {stage}", f"{1000 * seconds / solved:5.2f} ms ({seconds / total:.0%})")
