"""Selected features as sections for the dock."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsWkbTypes,
)

from ....solver import InputError
from ...journal import Journal
from ...layers.features import FeatureReader
from ...layers.sources import VectorSource
from ...layers.terrain_layer import crs_text
from ...site.alignment.stations import profile_routes
from ..state import MOST_SECTIONS, UserSection


def selected_lines(sources: list[VectorSource]) -> list[UserSection]:
    """The sections that a batch would cut. A name is blank if the feature has none."""
    if sum(source.count for source in sources) > MOST_SECTIONS:
        remedy = 'Select fewer, or use "Analyse section lines" in the Processing toolbox.'
        raise InputError("selection", f"it has over {MOST_SECTIONS} features", remedy)
    sketches = []
    for source in sources:
        reader = FeatureReader(
            source.crs, source.extent, QgsCoordinateTransformContext(), Journal()
        )
        table = reader.table(source, QgsWkbTypes.GeometryType.LineGeometry)
        if any(row.geometry for row in table.rows):
            wkt = crs_text(source.crs)
            for _, name, routes in profile_routes(table, wkt):
                sketches += [UserSection(name, route.line.points.tolist(), wkt) for route in routes]
    return sketches
