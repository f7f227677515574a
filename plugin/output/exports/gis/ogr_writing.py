"""New files through OGR, with every failure raised as an OSError."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from osgeo import gdal, ogr

from ....schema import Field, ResultTable
from ...geopackage.reading.result_file import StoredRow
from ...geopackage.storage.ogr_access import add_row, checked, quietly
from ...geopackage.storage.ogr_layers import geometry


@contextmanager
def new_file(driver: str, path: str) -> Iterator[Any]:
    """Closed on leaving, even after a failure: Windows cannot remove a file that is open."""
    with quietly():
        file = checked(checked(ogr.GetDriverByName(driver)).CreateDataSource(path))
        close = getattr(file, "Close", None) or file.Destroy  # Close came with GDAL 3.8
        try:
            yield file
            _raise_any_failure()
        except BaseException:
            with suppress(RuntimeError):
                close()
            raise
        checked(close() or 0)
        _raise_any_failure()


def _raise_any_failure() -> None:
    """Some drivers log a failed write, and still return success."""
    if gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise OSError(gdal.GetLastErrorMsg())


def add_rows(
    layer: Any, table: ResultTable, fields: Iterable[Field], rows: Iterable[StoredRow]
) -> None:
    names = [field.name for field in fields]
    for row in rows:
        values = [row[name] for name in names]
        add_row(layer, range(len(names)), values, geometry(table, row.points))
        _raise_any_failure()
    checked(layer.SyncToDisk())
