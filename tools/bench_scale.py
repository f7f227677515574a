"""Whole generated networks on layered ground, screened inside QGIS on each kind of worker."""

from __future__ import annotations

import functools
import hashlib
import os
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..solver.kernel.programs import avx2_program, plain_program
from ..solver.search.minima import COMPILED
from .measuring import (
    COMMAND,
    CORES,
    Figure,
    Usage,
    as_flags,
    measure,
    on_cores,
    read_rows,
    scratch,
)
from .network import generate_roads, generate_terrain
from .plugin_zip import build_zip
from .site_runs import LAYERED_WATER_DEPTH, layered_soils

SHORT, LONG = 100, 1000  # kilometres


@dataclass(frozen=True)
class Screened:
    usage: Usage
    solved: int
    digest: str  # of every section's factors


def _qgis_process(folder: Path) -> tuple[list[str], dict[str, str]]:
    """With the plugin's zip, and this computer's kernels, installed in a profile of its own."""
    program = shutil.which("qgis_process.bin") or "qgis_process"
    environment = {**os.environ, "XDG_DATA_HOME": str(folder)}
    plugins = folder / "QGIS" / "QGIS3" / "profiles" / "default" / "python" / "plugins"
    if not plugins.exists():
        kernels = [kernel for kernel in (plain_program(), avx2_program()) if kernel]
        shutil.unpack_archive(build_zip(folder, kernels), plugins)
        enable = [program, "plugins", "enable", "slopescreen"]
        subprocess.run(enable, env=environment, capture_output=True, check=True)
    return [program, "run", "slopescreen:screen_corridor"], environment


@functools.cache
def _terrain() -> Path:
    folder = scratch() / "network"
    folder.mkdir()
    terrain = generate_terrain(folder)
    _screen(terrain, 1, 1)  # QGIS computes a raster's statistics when it first opens it
    return terrain


def _screen(terrain: Path, kilometres: float, workers: int, scheduler: str = "") -> Screened:
    """With the default sections. On Dask it is run by the command, whose Python has Dask."""
    folder, output = terrain.parent, terrain.parent / "out.gpkg"
    given = {"dem": terrain, "roads": generate_roads(folder, kilometres), "soils": layered_soils()}
    flags = {**given, "water_depth": LAYERED_WATER_DEPTH, "engine": COMPILED}
    flags.update(workers=workers, output=output)
    command, environment = _qgis_process(folder)
    command += [f"--{name.upper()}={value}" for name, value in flags.items()]
    if scheduler:
        command = [COMMAND, "screen", *as_flags(**flags, scheduler=scheduler)]
    with on_cores(sorted(CORES)[-2:]):
        usage = measure(command, environment)
    rows = read_rows(output, "SELECT fos_left, fos_right FROM sections WHERE fos > 0")
    output.unlink()
    digest = hashlib.sha256(repr([tuple(row) for row in rows]).encode()).hexdigest()
    return Screened(usage=usage, solved=len(rows), digest=digest)


@functools.cache
def _on_two_cores(kilometres: float) -> Screened:
    return _screen(_terrain(), kilometres, 2)


def network() -> Iterator[Figure]:
    """The serial part is what QGIS's own process does: starting, adding up and writing."""
    run = _on_two_cores(SHORT)
    usage = run.usage
    measured = f"{usage.seconds:.0f} s for {run.solved:,}, {usage.megabytes:.0f} MB"
    yield Figure(f"{SHORT} km of layers in QGIS, two cores", measured)
    total = usage.own_cpu + usage.children_cpu
    measured = f"{usage.own_cpu:.1f} of {total:.1f} CPU s ({usage.own_cpu / total:.0%})"
    yield Figure("  the serial part", measured)


def scale() -> Iterator[Figure]:
    """Ten times the road."""
    short = _on_two_cores(SHORT)
    long = _on_two_cores(LONG)
    ratio = long.usage.seconds / short.usage.seconds
    measured = f"{long.usage.seconds:.0f} s ({ratio:.1f} x) for {long.solved:,}"
    yield Figure(f"{LONG:,} km, against {SHORT} km", measured, "11 x", ratio <= 11)
    megabytes = long.usage.megabytes
    ratio = megabytes / short.usage.megabytes
    met = ratio <= 1.5 and megabytes < 1000
    yield Figure("  peak memory", f"{megabytes:.0f} MB ({ratio:.2f} x)", "1.5 x, 1 GB", met)


def workers() -> Iterator[Figure]:
    """The same road on a thread, on two processes and on two Dask workers."""
    from .local_cluster import local_cluster

    one = _screen(_terrain(), SHORT, 1)
    two = _on_two_cores(SHORT)
    with on_cores(sorted(CORES)[-2:]), local_cluster(2) as (address, _):
        dask = _screen(_terrain(), SHORT, 0, address)
    for name, run in (("one worker", one), ("two processes", two), ("two Dask workers", dask)):
        ratio = one.usage.seconds / run.usage.seconds
        yield Figure(f"{SHORT} km, {name}", f"{run.usage.seconds:.0f} s ({ratio:.2f} x)")
    same = len({run.digest for run in (one, two, dask)}) == 1
    measured = "the same" if same else "differ"
    yield Figure("Factors on every kind of worker", measured, "the same", same)
