"""Where the kernel's programs lie, and what each is called."""

from __future__ import annotations

import os
import platform
import sys
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "bin"
OVERRIDE = "SLOPESCREEN_KERNEL"  # the path of a program to use in place of these
X86, ARM = "x86_64", "arm64"
_SYSTEMS = {"win32": "windows", "darwin": "macos"}
_MACHINES = {"amd64": X86, "aarch64": ARM}


@dataclass(frozen=True)
class Build:
    """One program: for "linux", "windows" or "macos", and for one kind of processor."""

    system: str
    machine: str
    needs_avx2: bool = False

    @classmethod
    def native(cls, *, needs_avx2: bool = False) -> Build:
        """For the computer that this runs on."""
        machine = platform.machine().lower()
        system = _SYSTEMS.get(sys.platform, sys.platform)
        return cls(system, _MACHINES.get(machine, machine), needs_avx2)

    @property
    def name(self) -> str:
        """That of its file."""
        level = "-avx2" if self.needs_avx2 else ""
        ending = ".exe" if self.system == "windows" else ""
        return f"kernel-{self.system}-{self.machine}{level}{ending}"


def plain_program() -> Path:
    """The program that runs on any processor of this kind. It may not exist."""
    return Path(os.environ.get(OVERRIDE) or FOLDER / Build.native().name)


def avx2_program() -> Path | None:
    """The quicker program for a processor with AVX2, if there is one."""
    path = FOLDER / Build.native(needs_avx2=True).name
    return path if os.path.isfile(path) and not os.environ.get(OVERRIDE) else None
