"""Runs `slopescreen screen` with these flags, and ends by printing each stage's CPU seconds.

A timer interrupts the run, and gives the time since the last interruption to the innermost frame
that belongs to a stage. Only the main thread can be interrupted, so the batches are run on that.
"""

from __future__ import annotations

import json
import resource
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from types import FrameType
from typing import Any
from unittest import mock

_INTERVAL = 0.002  # seconds
_START_UP, _OTHER = "Start-up", "Other"
# By parts of a file's path. Slicing and the methods count towards whatever calls them.
_STAGES = {
    _START_UP: ("<frozen importlib", "/cli/headless"),
    "Terrain and earthworks": (
        "/plugin/site/terrain/",
        "/plugin/site/alignment/",
        "/plugin/site/spatial/lines",
    ),
    "Strata, water and sections": ("/plugin/site/", "/plugin/screening/problem"),
    "Models": ("/solver/geometry/model",),
    "Aiming": ("/plugin/screening/aiming", "/plugin/screening/fans"),
    "Packing and pipes": ("/solver/kernel/", "/solver/search/compiled"),
    "Searches by numpy": ("/solver/search/circular/", "/solver/search/noncircular/"),
    "Search policy": ("/solver/search/", "/plugin/screening/road_search"),
    "Results and notes": ("/solver/results/",),
    "Slopes and hot spots": ("/plugin/screening/register/",),
    "Placing slips, and the rest of screening": ("/plugin/screening/",),
    "Rows and writing": ("/plugin/output/", "/plugin/run/records", "/plugin/run/checkpoint"),
}


def _stage(frame: FrameType | None) -> str:
    while frame:
        for stage, parts in _STAGES.items():
            if any(part in frame.f_code.co_filename for part in parts):
                return stage
        frame = frame.f_back
    return _OTHER


@contextmanager
def _inline_pool(setup: Any) -> Iterator[Any]:
    from ..plugin.run.executors import WorkerPool
    from ..plugin.run.task import analyse_batch

    def submit(batch: Any) -> Future[bytes]:
        future: Future[bytes] = Future()
        future.set_result(analyse_batch(batch, setup))
        return future

    yield WorkerPool(submit, lambda: 1)


def main() -> int:
    """Run the screening under the timer, print the seconds as JSON, and return its exit status."""
    last = time.process_time()
    seconds: dict[str, Any] = Counter()
    seconds[_START_UP] = last

    def sample(number: int, frame: FrameType | None) -> None:
        nonlocal last
        seconds[_stage(frame)] += time.process_time() - last
        last = time.process_time()

    signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, _INTERVAL, _INTERVAL)
    from ..cli.main import main as command
    from ..plugin.run import workers
    from ..solver.kernel.pool import KERNELS

    sys.argv.insert(1, "screen")
    with mock.patch.object(workers, "thread_pool", _inline_pool):
        status = command()
    signal.setitimer(signal.ITIMER_PROF, 0)
    KERNELS.close()  # a child's time is known once it has ended
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds["The kernel"] = children.ru_utime + children.ru_stime
    print(f"\n{json.dumps(seconds)}")
    return status


if __name__ == "__main__":
    sys.exit(main())
