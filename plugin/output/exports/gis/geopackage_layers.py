"""A GeoPackage of the results alone, with their styles and the footprints."""

from __future__ import annotations

from collections.abc import Sequence

from ....schema import Field, UserField
from ...geopackage.own_columns import listed_columns
from ...geopackage.reading.result_file import opened
from ...geopackage.storage.ogr_access import checked
from ...geopackage.storage.ogr_layers import add_layer, stored_reference
from ...geopackage.storage.stored_styles import store_styles
from ...geopackage.tables import PRODUCT
from ...request import Format, Request
from ..table_stream import TableStream
from .footprints import FOOTPRINTS, footprint_styles
from .ogr_writing import add_rows, new_file


def _write(request: Request, path: str) -> None:
    """Table by table rather than as a copy, so that the user's other layers are not sent on."""
    results = request.results
    tables = (*results.tables, FOOTPRINTS)
    styles = {
        (t.name, name): qml for t in results.tables for name, qml in results.styles(t).items()
    }
    if qml := request.styles.get(FOOTPRINTS.name):
        styles[FOOTPRINTS.name, PRODUCT] = qml
    with opened(results.path) as source:
        listed = listed_columns(source)
    # The run table is copied too, and a column that it does not list would be taken for a user's.
    fields = {
        t.name: _listed_fields(results.fields(t), listed.get(t.name, t.names)) for t in tables
    }
    stream = TableStream(request, tables)
    with new_file("GPKG", path) as file:
        crs = stored_reference(results.wkt)
        layers = [
            add_layer(file, table, crs, {f.name: f for f in fields[table.name]}) for table in tables
        ]
        checked(file.StartTransaction())
        for table, layer in zip(tables, layers):
            add_rows(layer, table, fields[table.name], stream.rows(table))
        store_styles(file, styles)
        checked(file.CommitTransaction())


def _listed_fields(fields: Sequence[Field], names: Sequence[str]) -> list[Field]:
    return [field for field in fields if field.name in names or isinstance(field, UserField)]


GEOPACKAGE = Format("GeoPackage", _write, footprint_styles)
