"""The kernels that `make setup` does not build.

    python -m slopescreen.tools.kernel_builds FOLDER sanitized
    python -m slopescreen.tools.kernel_builds FOLDER zig PYTHON

The second compiles those that the zip carries. PYTHON has the package `ziglang`.
"""

from __future__ import annotations

import os
import struct
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..solver.kernel.build import OPTIMISED, BuildFailure, compile_program, find_compiler
from ..solver.kernel.programs import ARM, X86, Build

# Linux's are static, so they need nothing of the system. The macOS versions are the oldest served.
_ZIG_TARGETS = {
    ("linux", X86): "x86_64-linux-musl",
    ("linux", ARM): "aarch64-linux-musl",
    ("windows", X86): "x86_64-windows-gnu",
    ("windows", ARM): "aarch64-windows-gnu",
    ("macos", X86): "x86_64-macos.10.13",
    ("macos", ARM): "aarch64-macos.11.0",
}
BUILDS = [Build(system, machine) for system, machine in _ZIG_TARGETS] + [
    Build(system, machine, needs_avx2=True) for system, machine in _ZIG_TARGETS if machine == X86
]
_SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"


def build_sanitized(folder: Path) -> None:
    """`folder/sanitized` is the plain program, which stops at its first fault and says where."""
    flags = ["-O1", "-g", "-Werror", *_SANITIZERS]
    program = compile_program(Build.native(), folder, find_compiler(), flags)
    program.replace(folder / "sanitized")


def cross_compile(build: Build, folder: Path, zig_python: Path) -> Path:
    """One stripped program, for the oldest processors of its kind."""
    target = _ZIG_TARGETS[build.system, build.machine]
    compiler = [str(zig_python.absolute()), "-m", "ziglang", "cc", "-target", target]
    flags = [*OPTIMISED, "-Werror", "-s"]
    if build.system == "macos":
        flags.remove("-flto")  # zig's linker for macOS does not have it
    program = compile_program(build, folder, compiler, flags)
    if build.system == "windows":
        _clear_time_stamp(program)
    return program


def _clear_time_stamp(program: Path) -> None:
    """The time of linking, in the PE header, is all that differs between two builds."""
    image = bytearray(program.read_bytes())
    (header,) = struct.unpack_from("<I", image, 0x3C)
    struct.pack_into("<I", image, header + 8, 0)
    program.write_bytes(image)


def build_with_zig(folder: Path, zig_python: str) -> None:
    """Compile every build."""
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        jobs = [threads.submit(cross_compile, build, folder, Path(zig_python)) for build in BUILDS]
        for job in jobs:
            print(f"Built {job.result()}")


if __name__ == "__main__":
    destination, kind, *arguments = sys.argv[1:]
    try:
        if kind == "sanitized":
            build_sanitized(Path(destination))
        else:
            build_with_zig(Path(destination), *arguments)
    except BuildFailure as failure:
        sys.exit(str(failure))
