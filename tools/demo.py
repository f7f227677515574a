"""make demo: screen the road of a generated site, and leave a project, a map and a report."""

from __future__ import annotations

import sys
from pathlib import Path

from ..cli.headless import start_qgis
from ..cli.main import main


def demo(folder: Path, spacing: float = 20) -> int:
    """Screen a generated site into a folder, with a report and a map. Returns the exit status."""
    start_qgis()
    from ..plugin.example import generate_example
    from .demo_map import results_project, save_map

    print("The example site is generated: it is not a real place, and its soils are made up.\n")
    site = generate_example(folder / "site")
    results, project_file, image = (folder / n for n in ("results.gpkg", "demo.qgz", "map.png"))
    flags = {
        "dem": site.terrain,
        "roads": site.roads,
        "geology": site.geology,
        "soils": site.soils,
        "water": site.water,
        "spacing": spacing,
        "chainage": "12+000",
        "output": results,
    }
    report = [f"--results={results}", f"--output={folder / 'report.pdf'}", "--worst=5"]
    status = main(["screen", *(f"--{flag}={value}" for flag, value in flags.items())])
    status = status or main(["export", *report, "--project=a generated valley road"])
    if status:
        return status
    project = results_project(str(results.resolve()), str(site.terrain.resolve()))
    subtitle = (
        f"Generated terrain, soils and water, with sections every {spacing:g} m. "
        "The first ten slopes to visit are numbered."
    )
    save_map(project, str(image), "Slope screening along a valley road", subtitle)
    if not project.write(str(project_file.resolve())):
        raise OSError(project.error())
    print(f"The QGIS project is {project_file}, and the map is {image}")
    return 0


if __name__ == "__main__":
    sys.exit(demo(Path(sys.argv[1])))
