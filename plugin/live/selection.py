"""Selected features as sections for the dock."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsWkbTypes,
)
from shapely.ops import linemerge

from ...solver import InputError
from ..journal import Journal
from ..processing.features import FeatureReader
from ..processing.sources import VectorSource
from ..processing.terrain_layer import crs_text
from ..site.stations import paths
from ..site.table import Table, text
from .state import MOST_SECTIONS, Sketch


def read_table(source: VectorSource, kind: Any = None) -> Table:
    """A layer or table in its own CRS."""
    transforms = QgsCoordinateTransformContext()
    return FeatureReader(source.crs, source.extent, transforms, Journal()).table(source, kind)


def selected_lines(sources: list[VectorSource]) -> list[Sketch]:
    """One sketch for each part of each line. Its name is blank if the feature has none."""
    if sum(source.count for source in sources) > MOST_SECTIONS:
        remedy = 'Select fewer, or use "Analyse section lines" in the Processing toolbox.'
        raise InputError("selection", f"it has over {MOST_SECTIONS} features", remedy)
    sketches = []
    for source in sources:
        table = read_table(source, QgsWkbTypes.GeometryType.LineGeometry)
        column = table.first_column(("name",))
        for row in table.rows:
            name = text(row.cells[column]) if column else ""
            parts = (
                linemerge(row.geometry)
                if len(getattr(row.geometry, "geoms", ())) > 1
                else row.geometry
            )
            sketches += [Sketch(name, path.tolist(), crs_text(source.crs)) for path in paths(parts)]
    return sketches
