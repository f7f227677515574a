"""Makers of Processing parameters, one for each kind of value."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ...site import layer_declaration as inputs
from ...site.layer_declaration import LayerInput
from ...site.layer_inputs import LAYER_INPUTS

LINES = QgsProcessing.SourceType.TypeVectorLine
_SOURCE_TYPES = {
    inputs.POLYGONS: QgsProcessing.SourceType.TypeVectorPolygon,
    inputs.LINES: LINES,
    inputs.POINTS: QgsProcessing.SourceType.TypeVectorPoint,
    inputs.TABLE: QgsProcessing.SourceType.TypeVector,
}


def explained(parameter: Any, help_text: str, *, advanced: bool = False) -> Any:
    parameter.setHelp(help_text)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def number(name: str, title: str, default: float | None, least: float, most: float) -> Any:
    kind = QgsProcessingParameterNumber.Type
    parameter = QgsProcessingParameterNumber(
        name, title, kind.Integer if isinstance(default, int) else kind.Double, default,
        optional=default is None, minValue=least, maxValue=most,
    )  # fmt: skip
    parameter.setMetadata({"widget_wrapper": {"decimals": 2}})
    return parameter


def layers(*keys: str) -> list[tuple[Any, str]]:
    return [(_layer(LAYER_INPUTS[key]), LAYER_INPUTS[key].help) for key in keys]


def _layer(layer: LayerInput) -> Any:
    name = layer.key.upper()
    holds = layer.holds
    if holds == (inputs.RASTERS,):
        kind = QgsProcessing.SourceType.TypeRaster
        return QgsProcessingParameterMultipleLayers(name, layer.title, kind, optional=True)
    if layer.is_raster:
        return QgsProcessingParameterRasterLayer(name, layer.title, optional=True)
    kinds = [
        _SOURCE_TYPES[shape] for shape in ((inputs.TABLE,) if inputs.TABLE in holds else holds)
    ]
    return QgsProcessingParameterFeatureSource(name, layer.title, kinds, optional=True)


def listed(usual: list[tuple[Any, str]], advanced: list[tuple[Any, str]]) -> list[Any]:
    return [explained(*pair) for pair in usual] + [explained(*p, advanced=True) for p in advanced]
