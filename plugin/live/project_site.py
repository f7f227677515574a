"""The dock's layers, copied on the main thread and read in the background."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsPointXY,
    QgsProject,
    QgsWkbTypes,
)
from shapely.ops import linemerge

from ...solver import InputError
from ...solver.arrays import Array
from ..journal import Journal
from ..processing.features import FeatureReader
from ..processing.sources import VectorSource, layer_source
from ..processing.terrain_layer import copy_terrain, crs_text
from ..site.fall_line import fall_line
from ..site.geology import Geology, read_geology
from ..site.sections import Site
from ..site.stations import paths
from ..site.table import Table, text
from ..site.terrain import Terrain, TerrainSource
from ..site.water import read_water
from .answer import Answer, answer_file, answer_on_map, answer_typed
from .soil_rows import as_table, has_units
from .state import MOST_SECTIONS, Inputs, Sketch

# The inputs that a ProjectSite is made from. The others can change under it.
LAYER_INPUTS = ("terrain", "band", "height_unit", "geology", "water")


def reproject(points: Any, source: Any, target: Any, transforms: Any) -> Array:
    """Coordinates with no CRS are left as they are, as the map canvas leaves them."""
    transform = QgsCoordinateTransform(source, target, transforms)
    try:
        moved = [transform.transform(QgsPointXY(*point)) for point in points]
    except QgsCsException:
        raise InputError("section", "it lies far from the terrain", "Draw it again.") from None
    return np.array([(point.x(), point.y()) for point in moved])


class ProjectSite:
    def __init__(self, project: QgsProject, inputs: Inputs) -> None:
        terrain = project.mapLayer(inputs.terrain)
        self._layer = copy_terrain(terrain, inputs.band) if terrain else None
        self._height_unit, self._transforms = inputs.height_unit, project.transformContext()
        self.journal = Journal()
        self.crs = self._layer.crs if self._layer else project.crs()
        if self._layer and not self.crs.isValid():
            self.crs = project.crs()
            taken = (
                f"takes the project's ({self.crs.authid()})"
                if self.crs.isValid()
                else "is in metres"
            )
            self.journal.warn(f"{terrain.name()} has no CRS, so it {taken}.")
        self._sources = {}
        for key in ("geology", "water"):
            layer = project.mapLayer(getattr(inputs, key))
            if getattr(inputs, key) and not (layer and layer.isValid()):
                raise InputError(key, "the layer is missing", "Repair it, or choose another.")
            if layer:
                self._sources[key] = layer_source(layer, geometry=True)

    @cached_property
    def terrain(self) -> TerrainSource:
        if self._layer is None:
            raise InputError("terrain", "no layer is chosen", "Choose one on the Ground tab.")
        return self._layer.describe(self.crs, self._height_unit, self.journal)

    @cached_property
    def tables(self) -> dict[str, Table]:
        polygons = QgsWkbTypes.GeometryType.PolygonGeometry
        return {
            key: FeatureReader(
                self.crs, (self._layer or source).extent, self._transforms, self.journal
            ).table(source, polygons)
            for key, source in self._sources.items()
        }

    def _points(self, points: Any, wkt: str) -> Array:
        crs = QgsCoordinateReferenceSystem.fromWkt(wkt)
        return reproject(points, crs, self.crs, self._transforms)

    def fall_line(self, point: Any, wkt: str) -> Array:
        return fall_line(Terrain(self.terrain), self._points([point], wkt)[0])

    def answer(self, sketch: Sketch, inputs: Inputs, *, others: bool) -> tuple[Answer, Journal]:
        """Solve a sketch. The journal says what was taken from the layers."""
        if sketch.section_file:
            return answer_file(sketch), Journal()
        journal = Journal()
        if sketch.line is None:
            water = read_water(None, "", inputs.water_depth, journal)
            return answer_typed(sketch, _first_unit(inputs, journal), water, inputs), journal
        polygons, water_polygons = self.tables.get("geology"), self.tables.get("water")
        soils = as_table(inputs.soils) if uses_soils_table(inputs) else None
        depth = None if water_polygons else inputs.water_depth
        site = Site(
            self.terrain,
            read_geology(polygons, soils, {"unit": inputs.unit_field}, journal),
            read_water(water_polygons, inputs.water_field, depth, journal),
        )
        journal.assumptions[:0], journal.warnings[:0] = (
            self.journal.assumptions,
            self.journal.warnings,
        )
        points = self._points(sketch.line, sketch.crs)
        return answer_on_map(sketch, points, site, inputs, others), journal


def uses_soils_table(inputs: Inputs) -> bool:
    """Geology polygons bring their own values, unless the table has rows for their units."""
    return not inputs.geology or has_units(inputs.soils)


def _first_unit(inputs: Inputs, journal: Journal) -> Geology:
    """A typed section is on no polygon, so it takes the table's first unit."""
    units = list(dict.fromkeys(row[0].strip() for row in inputs.soils if any(row)))
    if len(units) > 1:
        journal.warn(f"This section is not on the map, so it takes the first unit, {units[0]}.")
    rows = [row if row[0].strip() in units[:1] else () for row in inputs.soils]
    return read_geology(None, as_table(rows), {}, journal)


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
