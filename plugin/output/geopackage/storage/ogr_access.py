"""GeoPackages through OGR, with failures as exceptions however GDAL is set to report them.

Switching GDAL's exceptions on would change every other plugin in the process.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from osgeo import gdal, ogr


@contextmanager
def quietly() -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield
    except RuntimeError as error:
        raise OSError(str(error)) from None
    finally:
        gdal.PopErrorHandler()


def checked(result: Any) -> Any:
    """Pass on what an OGR call returned, unless that is None or an error code."""
    if result is None or (isinstance(result, int) and result != 0):
        raise OSError(gdal.GetLastErrorMsg() or "GDAL gave no reason")
    return result


def open_geopackage(path: str, *, update: bool = False) -> Any:
    flags = gdal.OF_VECTOR | gdal.OF_RASTER | (gdal.OF_UPDATE if update else gdal.OF_READONLY)
    return checked(gdal.OpenEx(path, flags, allowed_drivers=["GPKG"]))


def execute(file: Any, statement: str) -> list[list[Any]]:
    """Run an SQL statement, and return the rows of its answer."""
    gdal.ErrorReset()
    answer = file.ExecuteSQL(statement)
    try:
        rows = [] if answer is None else [*answer]
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise OSError(gdal.GetLastErrorMsg())
        return [[row.GetField(place) for place in range(row.GetFieldCount())] for row in rows]
    finally:
        if answer is not None:
            file.ReleaseResultSet(answer)


def add_row(layer: Any, names: Any, values: Any, geometry: Any = None) -> None:
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, value in zip(names, values):
        if value is not None:
            feature.SetField(name, value)
    if geometry is not None:
        feature.SetGeometryDirectly(geometry)
    checked(layer.CreateFeature(feature))
