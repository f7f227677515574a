"""Compiles the kernel. `python -m slopescreen.solver.kernel.build` does so for this computer.

It needs GCC or Clang, and only the standard library, because setup.py runs it too.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess  # nosec B404 # no shell is used
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from .programs import FOLDER, X86, Build

SOURCES = Path(__file__).resolve().parent / "c"
# With no fused operations and no fast-math, every build gives the same bits.
_ARITHMETIC = ("-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math")
_WARNINGS = ("-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Wno-psabi")
OPTIMISED = ("-O3", "-flto")
# More flags, for the compiler. Not CFLAGS, where a user may have fast-math for other programs.
FLAGS = "SLOPESCREEN_CFLAGS"


class BuildFailure(Exception):
    """The kernel was not built. The message says why, with whatever the compiler said."""


def find_compiler() -> list[str]:
    """The command in the environment variable CC, or else the first usual one on the path."""
    if command := shlex.split(os.environ.get("CC", ""), posix=os.name == "posix"):
        return command
    for name in ("cc", "gcc", "clang"):
        if shutil.which(name):
            return [name]
    raise BuildFailure("there is no C compiler: install GCC or Clang, or name one in CC")


def compile_program(
    build: Build, folder: Path, compiler: Sequence[str], flags: Sequence[str]
) -> Path:
    """One program in that folder. It replaces an older one whole, even one that is running."""
    folder.mkdir(parents=True, exist_ok=True)
    level = ["-mavx2"] if build.needs_avx2 else []
    # Names with no folder, so that the program is the same wherever the source lies.
    sources = sorted(path.name for path in SOURCES.glob("*.c"))
    with tempfile.TemporaryDirectory(dir=folder) as drafts:
        draft = Path(drafts, build.name).resolve()
        options = [*flags, *_ARITHMETIC, *_WARNINGS, *level]
        _run([*compiler, *options, *sources, "-o", str(draft), "-lm"])
        return draft.replace(folder / build.name)


def _run(command: list[str]) -> None:
    try:
        done = subprocess.run(  # nosec B603 # the user's own compiler
            command, cwd=SOURCES, capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        raise BuildFailure(f"{command[0]} will not start: {error.strerror}") from None
    if done.returncode:
        raise BuildFailure(f"{command[0]} failed\n{done.stderr}".strip())


def build_native(folder: Path = FOLDER) -> list[Path]:
    """The programs for this computer, the plain one first. Raises `BuildFailure`."""
    compiler = find_compiler()
    builds = [Build.native()]
    if builds[0].machine == X86:
        builds.append(Build.native(needs_avx2=True))
    flags = [*OPTIMISED, *shlex.split(os.environ.get(FLAGS, ""))]
    compile_native = partial(compile_program, folder=folder, compiler=compiler, flags=flags)
    with ThreadPoolExecutor() as threads:
        return list(threads.map(compile_native, builds))


if __name__ == "__main__":
    try:
        build_native()
    except BuildFailure as failure:
        sys.exit(f"The kernel was not built: {failure}")
