"""What the benchmarks share: the timing of a whole command, and of the peers."""

from __future__ import annotations

import atexit
import functools
import json
import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import psutil

ROOT = Path(__file__).resolve().parents[1]
SITES = Path(os.environ.get("SLOPESCREEN_SITES", ROOT.parent / "shared" / "sites"))
COMMAND = str(Path(sys.executable).with_name("slopescreen"))
CORES = os.sched_getaffinity(0)
_WATCH_INTERVAL = 0.1  # seconds


@dataclass(frozen=True)
class Figure:
    name: str
    measured: str
    target: str = ""
    met: bool = True


@dataclass(frozen=True)
class Peer:
    seconds: float
    surfaces: int


def run_peer(name: str, *arguments: str) -> dict[str, Any]:
    command = [f"{ROOT}/.venv-peers/bin/python", "-I", f"{ROOT}/tools/peer_{name}.py", *arguments]
    return dict(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def pyslope() -> Peer:
    """The median of three searches. Each benchmark takes it afresh, since machines drift."""
    runs = [run_peer("pyslope") for _ in range(3)]
    return Peer(statistics.median(run["seconds"] for run in runs), runs[0]["surfaces"])


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@dataclass(frozen=True)
class Run:
    seconds: float
    solved: int

    @property
    def each(self) -> float:
        return self.seconds / self.solved


@dataclass(frozen=True)
class Usage:
    """What a command took. Its children are its workers and its kernels."""

    seconds: float
    megabytes: float  # its own peak, and that of its children together
    own_cpu: float  # seconds
    children_cpu: float


@functools.cache
def scratch() -> Path:
    """A folder that lasts as long as this process."""
    folder = tempfile.mkdtemp(prefix="slopescreen-bench-")
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


@contextmanager
def on_cores(cores: Collection[int]) -> Iterator[None]:
    """Within this, the thread and whatever it starts keep to these cores."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


class _Watcher(threading.Thread):
    """Samples a process and its children, from another core than the timed one if there is one."""

    def __init__(self, pid: int) -> None:
        super().__init__(daemon=True)
        self.process = psutil.Process(pid)
        self.ended = threading.Event()
        self.children_bytes = 0  # at their peak
        self.children_cpu: dict[int, float] = {}

    def run(self) -> None:
        os.sched_setaffinity(0, {min(CORES)})
        while not self.ended.wait(_WATCH_INTERVAL):
            with suppress(psutil.Error):  # one has just ended
                self._sample()

    def _sample(self) -> None:
        resident = 0
        for child in self.process.children(recursive=True):
            # One that has not yet started its own program shows its parent's memory.
            if child.cmdline() != psutil.Process(child.ppid()).cmdline():
                resident += child.memory_info().rss
                self.children_cpu[child.pid] = sum(child.cpu_times()[:2])
        self.children_bytes = max(self.children_bytes, resident)


def measure(command: Sequence[str], environment: Mapping[str, str] | None = None) -> Usage:
    """Run a command to its end. If it fails, so does this, with what it printed."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, env=environment, stdout=subprocess.DEVNULL, stderr=errors
        )
        watcher = _Watcher(process.pid)
        watcher.start()
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its own times are still there
        seconds = time.perf_counter() - start
        watcher.ended.set()
        watcher.join()
        own_cpu = sum(watcher.process.cpu_times()[:2])
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            raise RuntimeError(f"{command} failed:\n{errors.read().decode(errors='replace')}")
    return Usage(
        seconds=seconds,
        megabytes=(usage.ru_maxrss * 1024 + watcher.children_bytes) / 1e6,
        own_cpu=own_cpu,
        children_cpu=sum(watcher.children_cpu.values()),
    )


def as_flags(**given: object) -> list[str]:
    """Keywords as the flags of our command."""
    return [f"--{flag.replace('_', '-')}={value}" for flag, value in given.items()]


def run_command(name: str, **flags: object) -> Usage:
    """One of our commands, start-up included."""
    return measure([COMMAND, name, *as_flags(**flags)])


def read_rows(path: Path, query: str) -> list[sqlite3.Row]:
    """From a result file, by sqlite3 alone."""
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        return database.execute(query).fetchall()


def count_solved(path: Path) -> int:
    """The sections of a result file that have a result."""
    return int(read_rows(path, "SELECT count(*) FROM sections WHERE status = 'ok'")[0][0])


def screen_medellin(spacing: float, **given: object) -> Run:
    """The whole command, start-up included, over the sections that have a result.

    Sections are square and 100 m a side, unless `half_width` and `fan` are given, or None.
    """
    site = SITES / "medellin"
    with tempfile.TemporaryDirectory() as folder:
        flags: dict[str, object] = {"dem": site / "dem.tif", "roads": site / "roads.geojson"}
        flags.update(geology=site / "geology.geojson", output=Path(folder) / "out.gpkg")
        flags.update(half_width=100, fan=0, workers=1)
        flags.update(given, spacing=spacing)
        flags = {flag: value for flag, value in flags.items() if value is not None}
        seconds = run_command("screen", **flags).seconds
        solved = count_solved(Path(str(flags["output"])))
    return Run(seconds, solved)
