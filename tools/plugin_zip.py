"""make zip: the plugin as QGIS installs it, with no tests, tools or compiled files."""

from __future__ import annotations

import configparser
import sys
import zipfile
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
    "ui/**/*.py",
)
_OWNERS = ("email", "homepage", "repository", "tracker")


def build_zip(folder: Path) -> Path:
    """The same sources give the same bytes: the order, dates and permissions are fixed."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"slopescreen-{_metadata()['version']}.zip"
    names = sorted(p.relative_to(ROOT).as_posix() for each in _PACKED for p in ROOT.glob(each))
    with zipfile.ZipFile(target, "w") as archive:
        for name in names:
            entry = zipfile.ZipInfo(f"slopescreen/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, (ROOT / name).read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def _metadata() -> configparser.SectionProxy:
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    return parser["general"]


if __name__ == "__main__":
    print(f"The plugin is {build_zip(Path(sys.argv[1]))}")
    if blank := [key for key in _OWNERS if not _metadata().get(key)]:
        print(f"It installs as it is. To upload it, fill in metadata.txt: {', '.join(blank)}.")
