"""make zip: the plugin as QGIS installs it, with no tests or tools.

    python3 tools/plugin_zip.py FOLDER [KERNELS]

One zip has no binary, as the plugin repository requires. The other adds the programs in KERNELS.
"""

from __future__ import annotations

import configparser
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_PACKED = (
    "LICENSE",
    "metadata.txt",
    "__init__.py",
    "icons/*.svg",
    "i18n/*.qm",
    "plugin/**/*.py",
    "solver/**/*.py",
    "solver/kernel/c/*.[ch]",
    "ui/**/*.py",
)
_OWNERS = ("email", "homepage", "repository", "tracker")


def build_zip(folder: Path, kernels: Sequence[Path] = ()) -> Path:
    """The same sources give the same bytes: the order, dates and permissions are fixed."""
    folder.mkdir(parents=True, exist_ok=True)
    variant = "-with-kernels" if kernels else ""
    target = folder / f"slopescreen-{_metadata()['version']}{variant}.zip"
    files = {p.relative_to(ROOT).as_posix(): p for pattern in _PACKED for p in ROOT.glob(pattern)}
    files.update({f"solver/kernel/bin/{kernel.name}": kernel for kernel in kernels})
    with zipfile.ZipFile(target, "w") as archive:
        for name, path in sorted(files.items()):
            entry = zipfile.ZipInfo(f"slopescreen/{name}")
            entry.external_attr = (0o100755 if path in kernels else 0o100644) << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def _metadata() -> configparser.SectionProxy:
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    return parser["general"]


if __name__ == "__main__":
    if sys.argv[2:]:
        programs = sorted(Path(sys.argv[2]).glob("kernel-*"))
        if not programs:
            sys.exit(f"There are no kernels in {sys.argv[2]}.")
        print(f"The plugin is {build_zip(Path(sys.argv[1]), programs)}")
    print(f"With no binary, for the plugin repository, it is {build_zip(Path(sys.argv[1]))}")
    if blank := [key for key in _OWNERS if not _metadata().get(key)]:
        print(f"It installs as it is. To upload it, fill in metadata.txt: {', '.join(blank)}.")
