"""Generated polygons and boreholes over the Medellín terrain, for the benchmark."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
import rasterio
from osgeo import ogr

_COLUMNS, _ROWS, _HOLES = 100, 50, 500
_SOILS = ("colluvium,{},17.5,8,28,", "residual soil,{},18.5,15,30,", "rock,,,,,yes")


def generate(site: Path, folder: Path) -> tuple[dict[str, object], dict[str, object]]:
    """The flags for five polygons, and for 5,000 with boreholes. Each unit has its own depths."""
    random = np.random.RandomState(5)
    with rasterio.open(site / "dem.tif") as dem:
        west, south, east, north = dem.bounds
        crs = dem.crs.to_string()
    rows = ["unit,name,thickness,unit_weight,cohesion,friction_angle,impenetrable"]
    for unit in range(40):
        depths = random.uniform(1.5, 4), random.uniform(3, 8), ""
        rows += [f"u{unit},{soil.format(depth)}" for soil, depth in zip(_SOILS, depths)]
    (folder / "soils.csv").write_text("\n".join(rows))

    mapped = json.loads((site / "geology.geojson").read_text(encoding="utf-8"))
    for unit, feature in enumerate(mapped["features"]):
        feature["properties"] = {"unit": f"u{unit}"}
    (folder / "few.geojson").write_text(json.dumps(mapped))

    x, y = np.meshgrid(np.linspace(west, east, _COLUMNS + 1), np.linspace(south, north, _ROWS + 1))
    corners = np.dstack([x, y])
    corners[1:-1, 1:-1] += random.uniform(-0.3, 0.3, (_ROWS - 1, _COLUMNS - 1, 2)) * [
        (east - west) / _COLUMNS,
        (north - south) / _ROWS,
    ]
    features = []
    for row, column in np.ndindex(_ROWS, _COLUMNS):
        ring = corners[row + np.array([0, 0, 1, 1, 0]), column + np.array([0, 1, 1, 0, 0])]
        shape = ogr.CreateGeometryFromJson(
            json.dumps({"type": "Polygon", "coordinates": [ring.tolist()]})
        )
        shape.Segmentize(5)
        unit = random.randint(40)
        geometry = json.loads(shape.ExportToJson())
        features.append(
            {"type": "Feature", "properties": {"unit": f"u{unit}"}, "geometry": geometry}
        )
    named = {"type": "name", "properties": {"name": crs}}
    layer = {"type": "FeatureCollection", "crs": named, "features": features}
    (folder / "many.geojson").write_text(json.dumps(layer))

    rows = ["hole_id,easting,northing,from,to,soil"]
    for hole, (e, n) in enumerate(random.uniform([west, south], [east, north], (_HOLES, 2))):
        bases = np.cumsum([0, random.uniform(0, 4), random.uniform(3, 8), 2]).round(2)
        for soil, top, base in zip(_SOILS, bases, bases[1:]):
            rows.append(f"BH{hole},{e:.2f},{n:.2f},{top},{base},{soil.split(',')[0]}")
    (folder / "holes.csv").write_text("\n".join(rows))
    few: dict[str, object] = {"soils": folder / "soils.csv", "geology": folder / "few.geojson"}
    return few, {**few, "geology": folder / "many.geojson", "boreholes": folder / "holes.csv"}
