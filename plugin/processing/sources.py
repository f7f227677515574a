"""A layer parameter checked and copied on the main thread, for reading on another."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...solver import InputError
from ..journal import some
from ..output.ogr_access import open_geopackage, quietly
from ..output.replace import our_tables
from ..site.sheets import TEXT_FILES, WORKBOOKS

_KINDS = {
    QgsProcessing.SourceType.TypeVectorLine: (QgsWkbTypes.GeometryType.LineGeometry, "lines"),
    QgsProcessing.SourceType.TypeVectorPolygon: (
        QgsWkbTypes.GeometryType.PolygonGeometry,
        "polygons",
    ),
}


@dataclass(frozen=True)
class VectorSource:
    name: str  # for messages
    uri: str  # for the record
    features: Callable[[], Iterable[Any]]  # safe to call on another thread
    count: int
    columns: tuple[str, ...]
    crs: QgsCoordinateReferenceSystem
    extent: QgsRectangle
    has_geometry: bool


def unreadable(value: object, wanted: str) -> InputError:
    if not os.path.exists(str(value).split("|")[0]):
        return InputError(str(value), "there is no such file or layer", "Check the path.")
    return InputError(str(value), f"it cannot be read as {wanted}", "Check that QGIS opens it.")


def sheet_file(value: object, context: Any) -> str | None:
    """The CSV file or workbook behind a table parameter, if it can stand for the parameter.

    QGIS takes a file's first row as its header, so such a file is read directly. A layer with
    a filter, a join or unsaved edits is read through QGIS.
    """
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and not value.selectedFeaturesOnly:
        value = value.source.valueAsString(context.expressionContext())[0]
    if isinstance(value, str) and not os.path.isfile(value.split("|")[0]):
        value = QgsProcessingUtils.mapLayerFromString(value, context, False) or value
    if isinstance(value, QgsVectorLayer):
        altered = value.subsetString() or value.isModified()
        plain = value.fields().count() == value.dataProvider().fields().count()
        value = value.source() if value.providerType() == "ogr" and plain and not altered else None
    path = value.split("|layername=")[0] if isinstance(value, str) else ""
    is_sheet = os.path.isfile(path) and path.lower().endswith(TEXT_FILES + WORKBOOKS)
    return str(value) if is_sheet else None


def vector_source(algorithm: Any, parameters: Any, name: str, context: Any) -> VectorSource | None:
    value = parameters.get(name)
    if value is None or value == "":
        return None
    kind, wanted = _KINDS.get(algorithm.parameterDefinition(name).dataTypes()[0], (None, "a table"))
    if isinstance(value, str) and os.path.isfile(value.split("|")[0]):
        value = _only_layer(value, kind)
    features = algorithm.parameterAsSource({name: value}, name, context)
    selected = (
        isinstance(value, QgsProcessingFeatureSourceDefinition) and value.selectedFeaturesOnly
    )
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.valueAsString(context.expressionContext())[0]
    layer = algorithm.parameterAsVectorLayer({name: value}, name, context)
    if features is None or layer is None:
        raise unreadable(value, wanted)
    is_path = isinstance(value, str) and os.path.exists(value.split("|")[0])
    shown = value if is_path else layer.name()
    mixed = layer.geometryType() == QgsWkbTypes.GeometryType.UnknownGeometry
    if kind is not None and layer.geometryType() != kind and not mixed:
        cause = f"it does not hold {wanted}, or mixes them with other shapes"
        raise InputError(shown, cause, f"Give a layer of {wanted} alone.")
    # Invalid rings are mended on reading, whatever Processing is set to do with them.
    features.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
    uri = layer.publicSource() + " (selected features)" * bool(selected)
    return replace(
        layer_source(layer, geometry=kind is not None),
        name=shown,
        uri=uri,
        features=features.getFeatures,
        count=features.featureCount(),
    )


def layer_source(layer: Any, *, geometry: bool, selected: bool = False) -> VectorSource:
    source, request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
    if selected:
        request.setFilterFids(layer.selectedFeatureIds())
    return VectorSource(
        name=layer.name(),
        uri=layer.publicSource(),
        features=lambda: source.getFeatures(request),
        count=layer.selectedFeatureCount() if selected else layer.featureCount(),
        columns=tuple(layer.fields().names()),
        crs=layer.crs(),
        extent=layer.extent(),
        has_geometry=geometry,
    )


def _only_layer(value: str, kind: Any) -> str:
    """QGIS would take a container's first layer, which may be the streams and not the roads."""
    path, _, options = value.partition("|")
    layers = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path)
    names = list(dict.fromkeys(layer.name() for layer in layers))
    named = [part[10:] for part in options.split("|") if part.startswith("layername=")]
    if named and names and named[0].casefold() not in map(str.casefold, names):
        raise InputError(path, f'it has no layer "{named[0]}"', f"Its layers are {some(names)}.")
    if options or len(names) < 2:
        return value
    try:
        with quietly():
            ours = our_tables(open_geopackage(path))
    except OSError:
        ours = []
    fitting = [
        layer.name()
        for layer in layers
        if layer.name() not in (*ours, "layer_styles")
        and (kind is None or QgsWkbTypes.geometryType(layer.wkbType()) == kind)
    ]
    if len(fitting) != 1:
        listed = fitting or names
        raise InputError(
            path,
            f"it holds several layers ({some(listed)})",
            f'Name one, as in "{path}|layername={listed[0]}".',
        )
    return f"{path}|layername={fitting[0]}"
