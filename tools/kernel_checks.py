"""Runs the kernel's tests on another build of it, and holds its replies against this computer's.

    python -m slopescreen.tools.kernel_checks PROGRAM [RUNNER ...]

The runner, such as `wine`, is the command that starts the program.
"""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..solver.arrays import Array
from ..solver.kernel.process import KernelProcess, start_kernel
from ..solver.kernel.programs import OVERRIDE
from ..solver.search.engine_choice import VARIABLE
from .kernel_requests import real_tasks

ROOT = Path(__file__).resolve().parents[1]
TESTS = "tests/kernel", "tests/solver/test_published.py"
_GENERATED = 32  # sections


def write_launcher(command: Sequence[str], log: Path) -> Path:
    """A script beside the log, which keeps what the command says on its standard error.

    A kernel says nothing there, and a sanitizer reports there. Its abort alone might fail no test,
    because numpy takes over.
    """
    launcher = log.with_name("launcher")
    launcher.write_text(f"#!/bin/sh\nexec {shlex.join(command)} 2>>{shlex.quote(str(log))}\n")
    launcher.chmod(0o755)
    log.touch()
    return launcher


def _replies(kernel: KernelProcess, tasks: Sequence[bytes]) -> list[bytes]:
    replies: list[Array] = []
    try:
        kernel.ask(tasks, replies.append)
    finally:
        kernel.end()
    return [reply.tobytes() for reply in replies]


def has_same_replies(launcher: Path) -> bool:
    """Whether every bit is the same as from the kernel that is used here."""
    tasks = list(real_tasks(_GENERATED))
    local_replies = _replies(start_kernel(), tasks)
    other_replies = _replies(KernelProcess(launcher), tasks)
    same = sum(first == second for first, second in zip(local_replies, other_replies))
    print(f"{same} of {len(tasks)} replies are the same, bit for bit.", flush=True)
    return same == len(tasks)


def passes_tests(launcher: Path) -> bool:
    """Whether the kernel's tests pass with this as the kernel."""
    environment = {**os.environ, OVERRIDE: str(launcher), VARIABLE: "compiled"}
    command = [sys.executable, "-m", "pytest", "--quiet", *TESTS]
    return subprocess.run(command, cwd=ROOT, env=environment).returncode == 0


def main(program: str, *runner: str) -> bool:
    """Whether all is well."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "errors.log")
        launcher = write_launcher([*runner, os.path.abspath(program)], log)
        try:
            passed = [has_same_replies(launcher), passes_tests(launcher)]
        finally:
            if errors := log.read_text(errors="replace"):
                print(f"{program} wrote to its standard error:\n{errors[:20_000]}")
    return all(passed) and not errors


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)
