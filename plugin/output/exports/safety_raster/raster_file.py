"""The safety raster's tiles as a sparse GeoTIFF, which is read back before it is trusted."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from typing import Any

from osgeo import gdal

from .....solver.arrays import Array
from ...geopackage.reading.result_file import ResultFile
from ...geopackage.storage.ogr_access import checked, quietly
from ...geopackage.tables import PRODUCT
from .raster_grid import NODATA, TILE, OutputGrid

_BANDS = ("Lowest factor of safety", ""), ("Greatest depth of that slip (m)", "m")
_OPTIONS = (
    *("TILED=YES", f"BLOCKXSIZE={TILE}", f"BLOCKYSIZE={TILE}"),
    *("SPARSE_OK=YES", "COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"),
)


def write_tiles(
    path: str,
    grid: OutputGrid,
    results: ResultFile,
    notes: str,
    tiles: Iterable[tuple[tuple[int, int], Array]],
) -> None:
    driver = gdal.GetDriverByName("GTiff")
    sums = {}
    file = None
    with quietly():
        try:
            file = checked(driver.Create(path, *grid.size, 2, gdal.GDT_Float32, list(_OPTIONS)))
            _describe(file, grid, results, notes)
            for (column, row), bands in tiles:
                window = column * TILE, row * TILE, bands.shape[2], bands.shape[1]
                checked(file.WriteRaster(*window, bands.tobytes()))
                sums[window] = zlib.crc32(bands.tobytes())
                _empty_cache(file)
            file = None
            # On a full disk GDAL can leave a tile out with no error, and that would read as nodata.
            file = checked(gdal.Open(path))
            for window, written in sums.items():
                if zlib.crc32(file.ReadRaster(*window) or b"") != written:
                    raise OSError("the raster does not read back as it was written")
                _empty_cache(file)
        finally:
            file = None  # closed even on failure, or Windows could not remove the draft


def _empty_cache(file: Any) -> None:
    for band in (1, 2):
        file.GetRasterBand(band).FlushCache()


def _describe(file: Any, grid: OutputGrid, results: ResultFile, notes: str) -> None:
    west, north = grid.corner.tolist()
    across, down = grid.step.tolist()
    checked(file.SetGeoTransform([west, across, 0.0, north, 0.0, down]))
    if results.wkt:
        checked(file.SetProjection(results.wkt))
    tags = {"TIFFTAG_SOFTWARE": PRODUCT, "TIFFTAG_IMAGEDESCRIPTION": notes}
    file.SetMetadata({**tags, "RUN_CREATED": str(results.run["created"])})
    for number, (description, unit) in enumerate(_BANDS, start=1):
        band = file.GetRasterBand(number)
        band.SetDescription(description)
        band.SetUnitType(unit)
        checked(band.SetNoDataValue(NODATA))
