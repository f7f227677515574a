"""Where a drawn section crosses the roads layer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsFeatureRequest, QgsRectangle
from shapely.geometry import LineString, Point

from ....solver.arrays import Array
from ...site.spatial.lines import SectionLine


def road_paths(
    layer: Any, line: SectionLine, wkt: str, width: float, transforms: Any
) -> list[Array]:
    """The roads near a line, in its CRS. Main thread only."""
    box = QgsRectangle(*line.points.min(axis=0), *line.points.max(axis=0))
    request = QgsFeatureRequest(box.buffered((width + 1) * line.units_per_metre))
    request.setDestinationCrs(QgsCoordinateReferenceSystem.fromWkt(wkt), transforms)
    parts = (part for road in layer.getFeatures(request) for part in road.geometry().constParts())
    paths = ([(vertex.x(), vertex.y()) for vertex in part.curveToLine().points()] for part in parts)
    return [np.array(path) for path in paths if len(path) > 1]


def crossings(line: SectionLine, roads: list[Array], width: float) -> Iterator[tuple[float, float]]:
    """The x ranges of the section that lie on a carriageway."""
    section = LineString(line.local(line.points))
    for road in roads:
        on = section.intersection(LineString(line.local(road)).buffer(max(width / 2, 0.01)))
        for part in getattr(on, "geoms", [on]):
            if x := [line.x[0] + section.project(Point(place)) for place in part.coords]:
                yield float(min(x)), float(max(x))
