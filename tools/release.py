"""Release 0.2.0, taken from git, for the benchmarks to measure against."""

from __future__ import annotations

import compileall
import functools
import shutil
import subprocess
import sys
from pathlib import Path

COMMIT = "6dd1514"
ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / f"release-{COMMIT}"
# The path comes before this checkout, wherever that is installed.
_PREAMBLE = """\
import sys
sys.path.insert(0, {folder!r})
import slopescreen
assert slopescreen.__file__.startswith({folder!r})
"""


@functools.cache
def _unpacked() -> Path:
    """With its bytecode, so that compiling is no part of its time."""
    if not (FOLDER / "ready").exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        archive = FOLDER / "source.tar"
        command = ["git", "archive", "--prefix=slopescreen/", f"--output={archive}", COMMIT]
        subprocess.run(command, cwd=ROOT, check=True)
        shutil.unpack_archive(archive, FOLDER)
        archive.unlink()
        compileall.compile_dir(FOLDER, quiet=1)
        (FOLDER / "ready").touch()
    return FOLDER


def in_release(code: str) -> list[str]:
    """The command that runs this code with our Python, and the release as `slopescreen`."""
    return [sys.executable, "-c", _PREAMBLE.format(folder=str(_unpacked())) + code]


def release_command() -> list[str]:
    """The release's `slopescreen`."""
    return in_release("from slopescreen.cli.main import main\nsys.exit(main())")
