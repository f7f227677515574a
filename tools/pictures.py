"""make pictures: the images of the manual, from the example site that make demo leaves."""

from __future__ import annotations

import shutil
import sqlite3
import sys
from pathlib import Path

from ..plugin.output.figure import section_figure
from ..solver import solve
from ..solver.section_file import loads

_WORST = "SELECT section_file, road_width_m FROM sections WHERE fos > 0 ORDER BY fos LIMIT 1"


def pictures(demo: Path, images: Path) -> None:
    images.mkdir(exist_ok=True)
    shutil.copy(demo / "map.png", images / "map.png")
    text, width = sqlite3.connect(demo / "results.gpkg").execute(_WORST).fetchone()
    section, analyses = loads(text)
    results = [solve(section, analysis) for analysis in analyses]
    section_figure(section, results, road_width=width).savefig(images / "section.png", dpi=110)


if __name__ == "__main__":
    pictures(Path(sys.argv[1]), Path(sys.argv[2]))
