"""The dock's inputs as the parameters of the corridor algorithm. Main thread only."""

from __future__ import annotations

import os
from datetime import datetime
from typing import Any

from qgis.core import QgsApplication, QgsFeature, QgsProject, QgsVectorLayer

from ...solver import InputError
from .project_site import uses_soils_table
from .soil_rows import COLUMNS, TABLE_NAME
from .state import Inputs

_SAME_NAME = (
    *("band", "height_unit", "geology", "unit_field", "water", "water_field", "method"),
    *("min_depth", "seismic", "crack_depth", "crack_fill"),
    *("roads", "spacing", "half_width", "road_width", "target"),
)


def corridor_parameters(project: QgsProject, inputs: Inputs) -> dict[str, Any]:
    if not inputs.terrain:
        raise InputError("terrain", "no layer is chosen", "Choose one on the Ground tab.")
    parameters = {name.upper(): getattr(inputs, name) for name in _SAME_NAME}
    return {
        **{name: value for name, value in parameters.items() if value != ""},
        "DEM": inputs.terrain,
        "SOILS": _soils_layer(inputs) if uses_soils_table(inputs) else None,
        "WATER_DEPTH": None if inputs.water else inputs.water_depth,
        "TRAFFIC": inputs.surcharge,
        "OUTPUT": inputs.output or _dated_output(project),
    }


def _soils_layer(inputs: Inputs) -> QgsVectorLayer:
    layer = QgsVectorLayer(
        "None?" + "&".join(f"field={c}:string(0)" for c in COLUMNS), TABLE_NAME, "memory"
    )
    for row in inputs.soils:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(row))
        layer.dataProvider().addFeature(feature)
    return layer


def own_folder() -> str:
    """A lasting place in the user's QGIS profile."""
    folder = os.path.join(QgsApplication.qgisSettingsDirPath(), "slopescreen")
    os.makedirs(folder, exist_ok=True)
    return folder


def _dated_output(project: QgsProject) -> str:
    """Not a temporary file, since a project that is saved must find its results again."""
    name = f"screening-{datetime.now():%Y%m%d-%H%M%S}.gpkg"
    return os.path.join(project.homePath() or own_folder(), name)
