"""Which of a project's layers are likely to be the terrain, the geology and the roads."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import Qgis, QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes

from ...site.strata.soil_columns import ESSENTIAL, QUANTITIES
from ...tables.table import simplified

_TERRAIN = re.compile(r"dem|dtm|mnt|mdt|dgm|terrain|elev|lidar|height", re.IGNORECASE)
_DERIVED = re.compile(r"shade|slope|aspect|ortho|photo", re.IGNORECASE)
_ROAD = re.compile(r"road|route|stra(ss|ß)|v[ií]a|highway|cent(re|er)|rail|align", re.IGNORECASE)


def _is_terrain(layer: Any) -> bool:
    return (
        isinstance(layer, QgsRasterLayer)
        and layer.providerType() == "gdal"
        and layer.dataProvider().dataType(1) != Qgis.DataType.Byte
        and not _DERIVED.search(layer.name())
    )


def _has_soil_values(layer: Any) -> bool:
    columns = set(map(simplified, layer.fields().names()))
    return all(columns & set(map(simplified, QUANTITIES[key].spellings)) for key in ESSENTIAL)


def guess_layers(project: QgsProject) -> dict[str, str]:
    """A layer id for each input that has a likely one."""
    layers = [layer for layer in project.mapLayers().values() if layer.isValid()]
    vectors = [layer for layer in layers if isinstance(layer, QgsVectorLayer)]
    kinds = QgsWkbTypes.GeometryType
    lines = [
        layer
        for layer in vectors
        if layer.geometryType() == kinds.LineGeometry and "section_id" not in layer.fields().names()
    ]
    candidates = {
        "terrain": sorted(
            filter(_is_terrain, layers),
            key=lambda layer: (not _TERRAIN.search(layer.name()), layer.name()),
        ),
        "geology": [
            v for v in vectors if v.geometryType() == kinds.PolygonGeometry and _has_soil_values(v)
        ],
        "roads": sorted(lines, key=lambda layer: (not _ROAD.search(layer.name()), layer.name())),
    }
    return {key: matches[0].id() for key, matches in candidates.items() if matches}
