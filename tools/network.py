"""A generated road network, on generated terrain that is larger than any machine's memory."""

from __future__ import annotations

import json
import os
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

_CELLS, _CELL = 2048, 2.0  # of a tile, each way, and in metres
_TILES = 45  # each way: 184 km, and 34 GB of heights
_WEST, _NORTH, _EPSG = 400_000.0, 5_200_000.0, 32632
_ROUTE = 25_000.0  # metres


def _tile(path: Path) -> None:
    """Hills that repeat, so that the one tile can lie beside itself."""
    random = np.random.RandomState(1)
    turn = 2 * np.pi * np.arange(_CELLS) / _CELLS
    level = np.full((_CELLS, _CELLS), 800.0, np.float32)
    for across, down in (
        random.randint(-1, 2, (40, 2)) * np.geomspace(2, 70, 40).astype(int)[:, None]
    ):
        if across or down:
            height = 0.085 * _CELLS * _CELL / (2 * np.pi * np.hypot(across, down))
            level += height * np.sin(across * turn + down * turn[:, None] + random.uniform(0, 7))
    file = gdal.GetDriverByName("GTiff").Create(
        str(path), _CELLS, _CELLS, 1, gdal.GDT_Float32, ["TILED=YES"]
    )
    file.GetRasterBand(1).WriteRaster(0, 0, _CELLS, _CELLS, level.tobytes())
    file.FlushCache()


def generate_terrain(folder: Path) -> Path:
    """A VRT of links to one file. GDAL takes each for a file of its own, and caches it apart."""
    _tile(folder / "tile.tif")
    crs = osr.SpatialReference()
    size = f'xSize="{_CELLS}" ySize="{_CELLS}"'
    sources = []
    crs.ImportFromEPSG(_EPSG)
    for row, column in np.ndindex(_TILES, _TILES):
        os.link(folder / "tile.tif", folder / (name := f"tile-{row}-{column}.tif"))
        sources.append(
            f'<SimpleSource><SourceFilename relativeToVRT="1">{name}</SourceFilename>'
            f'<SourceBand>1</SourceBand><SourceProperties RasterXSize="{_CELLS}" '
            f'RasterYSize="{_CELLS}" DataType="Float32" BlockXSize="256" BlockYSize="256"/>'
            f'<SrcRect xOff="0" yOff="0" {size}/>'
            f'<DstRect xOff="{column * _CELLS}" yOff="{row * _CELLS}" {size}/></SimpleSource>'
        )
    (path := folder / "terrain.vrt").write_text(
        f'<VRTDataset rasterXSize="{_TILES * _CELLS}" rasterYSize="{_TILES * _CELLS}">'
        f"<SRS>{crs.ExportToWkt()}</SRS>"
        f"<GeoTransform>{_WEST}, {_CELL}, 0, {_NORTH}, 0, {-_CELL}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{"".join(sources)}</VRTRasterBand>'
        "</VRTDataset>"
    )
    return path


def generate_roads(folder: Path, kilometres: float) -> Path:
    """Winding routes of 25 km, with a vertex every 20 m."""
    random = np.random.RandomState(2)
    features = []
    for number, start in enumerate(np.arange(0, 1000 * kilometres, _ROUTE), start=1):
        along = np.arange(0, min(_ROUTE, 1000 * kilometres - start), 20.0)
        heading = random.uniform(0, 7) + 0.7 * np.sin(along / 170) + 0.5 * np.sin(along / 900)
        steps = 20 * np.column_stack([np.cos(heading), np.sin(heading)])
        east, south = random.uniform(_ROUTE + 500, _TILES * _CELLS * _CELL - _ROUTE - 500, 2)
        points = np.cumsum(np.vstack([[_WEST + east, _NORTH - south], steps]), axis=0)
        line = {"type": "LineString", "coordinates": points.round(2).tolist()}
        features.append(
            {"type": "Feature", "properties": {"name": f"Route {number}"}, "geometry": line}
        )
    crs = {"type": "name", "properties": {"name": f"EPSG:{_EPSG}"}}
    path = folder / f"roads-{kilometres:g}.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path
