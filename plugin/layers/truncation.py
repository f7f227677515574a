"""Raster files that were cut short. GDAL hangs on some, and reads zeros from others."""

from __future__ import annotations

import functools
from typing import Any

from osgeo import gdal

from ...solver import InputError
from ..output.geopackage.storage.ogr_access import checked, quietly
from ..site.terrain.raster import COPY_AGAIN

_TEXT = ("AAIGrid", "GRASSASCIIGrid")
_RAW = ("EHdr", "ENVI", "GenBin", "SAGA", "RST", "RRASTER")
_SILENT_ENDINGS = (".asc", ".txt", ".bil", ".bsq", ".bip", ".flt", ".dat", ".sdat", ".rst", ".gri")
_CHUNK = 1 << 22  # bytes


def check_whole(path: str) -> None:
    """Of a mosaic's tiles, those are checked whose fault would not show when they are read."""
    stat = gdal.VSIStatL(path)
    if stat is not None and "/vsicurl" not in path:
        for tile in _checked_tiles(path, stat.size, stat.mtime):
            check_whole(tile)


@functools.lru_cache(maxsize=4096)
def _checked_tiles(path: str, size: int, date: int) -> tuple[str, ...]:
    try:
        with quietly():
            raster = checked(gdal.Open(path))
    except OSError:
        return ()  # whoever opens it says why
    driver = raster.GetDriver().ShortName
    if driver == "VRT":
        return tuple(n for n in raster.GetFileList()[1:] if n.lower().endswith(_SILENT_ENDINGS))
    if raster.RasterCount and not _is_whole(raster, driver, path, size):
        raise InputError(path, "the file is cut short, so part of the grid is missing", COPY_AGAIN)
    return ()


def _is_whole(raster: Any, driver: str, path: str, size: int) -> bool:
    columns = raster.RasterXSize
    rows = raster.RasterYSize
    band = raster.GetRasterBand(1)
    if driver in _TEXT:
        return bool(_count_values(path) >= columns * rows)
    if driver in _RAW and "file_compression" not in (raster.GetMetadata("ENVI") or {}):
        bits = gdal.GetDataTypeSize(band.DataType)
        return bool(8 * size >= columns * rows * raster.RasterCount * bits)
    try:
        with quietly():
            checked(band.ReadRaster(columns - 1, rows - 1, 1, 1))
    except OSError:
        return False
    return True


def _count_values(path: str) -> int:
    """The words of a text grid, less the two on each line of its header."""
    file = gdal.VSIFOpenL(path, "rb")
    count = 0
    is_in_word = False
    try:
        chunk = bytes(gdal.VSIFReadL(1, _CHUNK, file) or b"")
        for line in chunk[:2000].splitlines():
            if line.strip()[:1].isalpha() and not line.strip().lower().startswith(
                (b"nan", b"null")
            ):
                count -= len(line.split())
        while chunk:
            count += len(chunk.split()) - (is_in_word and not chunk[:1].isspace())
            is_in_word = not chunk[-1:].isspace()
            chunk = bytes(gdal.VSIFReadL(1, _CHUNK, file) or b"")
    finally:
        gdal.VSIFCloseL(file)
    return count
