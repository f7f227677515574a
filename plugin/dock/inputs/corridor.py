"""The dock's inputs as the parameters of the corridor algorithm. Main thread only."""

from __future__ import annotations

import glob
import os
from datetime import datetime
from typing import Any

from qgis.core import QgsApplication, QgsFeature, QgsProject, QgsVectorLayer

from ....solver import InputError
from ...run.checkpoint import ENDING
from ...screening.case_table import CASE_COLUMNS, CASES_NAME
from ...settings import OF_A_CORRIDOR
from ...tables.table import Table
from ..soil_rows import as_table
from ..state import Inputs
from .ground_inputs import GROUND_LAYERS, has_water_polygons, in_effect, own_tables


def corridor_parameters(project: QgsProject, inputs: Inputs) -> dict[str, Any]:
    """The dock's inputs as the parameters of the corridor algorithm, less those left blank."""
    if not inputs.terrain:
        raise InputError("terrain", "no layer is chosen", "Choose one on the Site tab.")
    layers = {key: getattr(inputs, key) for key in ("ags", "roads", *GROUND_LAYERS)}
    layers.update({key: _memory_layer(table) for key, table in own_tables(inputs).items()})
    if "load_cases" in inputs.studies and inputs.load_cases:
        layers["load_cases"] = _memory_layer(as_table(inputs.load_cases, CASES_NAME, CASE_COLUMNS))
    given = {
        **in_effect(inputs, has_water_polygons(project, inputs)).as_parameters(OF_A_CORRIDOR),
        **{key.upper(): list(v) if isinstance(v, tuple) else v for key, v in layers.items()},
        "DEM": inputs.terrain,
        "OUTPUT": inputs.output or _dated_output(project),
    }
    return {name: value for name, value in given.items() if value not in ("", [], None)}


def _memory_layer(table: Table) -> QgsVectorLayer:
    fields = "&".join(f"field={column}:string(0)" for column in table.columns)
    layer = QgsVectorLayer(f"None?{fields}", table.name, "memory")
    for row in table.rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(row.cells.values()))
        layer.dataProvider().addFeature(feature)
    return layer


def own_folder() -> str:
    """A lasting place in the user's QGIS profile."""
    folder = os.path.join(QgsApplication.qgisSettingsDirPath(), "slopescreen")
    os.makedirs(folder, exist_ok=True)
    return folder


def _dated_output(project: QgsProject) -> str:
    """Not a temporary file, since a project that is saved must find its results again.

    A run that was stopped keeps its name, so that it is resumed.
    """
    folder = project.homePath() or own_folder()
    stopped = sorted(glob.glob(os.path.join(glob.escape(folder), f"screening-*.gpkg{ENDING}")))
    name = f"screening-{datetime.now():%Y%m%d-%H%M%S}.gpkg"
    return stopped[-1].removesuffix(ENDING) if stopped else os.path.join(folder, name)
