"""What storms and areas cost, and how well an area's factors rank Ecuador's real slides."""

from __future__ import annotations

import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from osgeo import gdal

from .measuring import (
    COMMAND,
    CORES,
    SITES,
    Figure,
    as_flags,
    on_cores,
    pyslope,
    run_command,
    screen_medellin,
)

_ECUADOR = SITES / "ecuador"
_SCORED, _VALIDATED = r"(?:safety|alone) +(0\.\d+)", r"(?:folds: AUC|against) (0\.\d+)"
_SOILS = "name,unit_weight,cohesion,friction_angle,conductivity\nsoil,18,5,32,1e-5\n"


def storms() -> Iterator[Figure]:
    plain, storm, study = (
        screen_medellin(40, water_depth=10, **given).seconds
        for given in ({}, {"rain": 100, "rain_hours": 24}, {"studies": "critical_rain"})
    )
    for name, seconds, most in (("A storm", storm, 2), ("The critical rain", study, 6)):
        ratio = seconds / plain
        yield Figure(f"{name}, over the plain run", f"{ratio:.2f} x", f"{most} x", ratio <= most)


def _ground(folder: Path) -> dict[str, object]:
    (folder / "soils.csv").write_text(_SOILS)
    return {"dem": _ECUADOR / "dem.tif", "soils": folder / "soils.csv", "soil_depth": 2}


def area() -> Iterator[Figure]:
    """On two cores."""
    peer = pyslope().seconds
    with tempfile.TemporaryDirectory() as name, on_cores(sorted(CORES)[-2:]):
        folder = Path(name)
        terrain = gdal.Open(str(_ECUADOR / "dem.tif"))
        size = [round(cells / 10**0.5) for cells in (terrain.RasterXSize, terrain.RasterYSize)]
        gdal.Translate(str(folder / "tenth.tif"), terrain, srcWin=[*size, *size]).FlushCache()
        given = {**_ground(folder), "workers": 2}
        whole = run_command("area", **given, output=folder / "whole.gpkg")
        given["dem"] = folder / "tenth.tif"
        ratio = whole.seconds / run_command("area", **given, output=folder / "tenth.gpkg").seconds
    measured = f"{whole.seconds:.0f} s ({whole.seconds / peer:.0f} pySlope searches)"
    yield Figure("Ecuador's area, two workers", measured, "120", whole.seconds / peer <= 120)
    yield Figure("Peak memory", f"{whole.megabytes:.0f} MB", "1 GB", whole.megabytes < 1000)
    yield Figure("Ten times the area", f"{ratio:.1f} x", "11 x", ratio <= 11)


def _aucs(pattern: str, name: str, **flags: object) -> list[float]:
    """From what the command prints: its own AUC, and that of slope angle."""
    words = as_flags(**flags)
    process = subprocess.run([COMMAND, name, *words], capture_output=True, check=True, text=True)
    return [float(number) for number in re.findall(pattern, process.stdout)]


def proof() -> Iterator[Figure]:
    """How well area runs predict the mapped slides in Ecuador, as AUC, beside slope angle alone."""
    slides, storm = _ECUADOR / "points.csv", {"rain": 100, "rain_hours": 24}
    with tempfile.TemporaryDirectory() as name:
        given = {**_ground(Path(name)), "within": _ECUADOR / "study_mask.geojson"}
        output = Path(name) / "area.gpkg"
        for title, water in (("dry", {}), ("storm", storm), ("wetness", {"antecedent_rain": 1})):
            run_command("area", **given, **water, output=output)
            auc, slope = _aucs(_SCORED, "score", results=output, slides=slides)
            yield Figure(f"Ecuador's AUC, {title}", f"{auc:.3f}", f"{slope:.3f}", auc > slope)
        ranges = {"cohesion_range": "0 to 20", "friction_range": "25 to 40"}
        output = Path(name) / "calibrated.csv"
        auc, slope = _aucs(
            _VALIDATED, "calibrate", **given, **storm, **ranges, slides=slides, output=output
        )
    measured = f"{auc:.3f} (slope angle {slope:.3f})"
    yield Figure("Calibrated, and cross-validated", measured, "0.76", auc >= 0.76)
