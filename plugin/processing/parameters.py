"""The parameters that both algorithms take. The command line's flags are made from these."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBand,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...solver.methods import METHODS
from ..screening.analyse import Settings
from ..screening.classes import DEFAULT_BREAKS
from ..site.terrain import HEIGHT_UNITS
from ..site.water import DEEPEST

LINES = QgsProcessing.SourceType.TypeVectorLine
_POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
_TABLE = QgsProcessing.SourceType.TypeVector

# The parameter that overrides each recognised soil column.
SOIL_FIELDS = {
    "unit_weight": "UNIT_WEIGHT_FIELD",
    "cohesion": "COHESION_FIELD",
    "friction_angle": "FRICTION_ANGLE_FIELD",
    "thickness": "THICKNESS_FIELD",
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


def field(name: str, title: str, layer: str) -> Any:
    return QgsProcessingParameterField(name, title, parentLayerParameterName=layer, optional=True)


def _source(name: str, title: str, kind: Any) -> Any:
    return QgsProcessingParameterFeatureSource(name, title, [kind], optional=True)


def _choice(name: str, title: str, options: list[str]) -> Any:
    return QgsProcessingParameterEnum(
        name, title, options, defaultValue=options[0], usesStaticStrings=True
    )


def ground_parameters() -> list[Any]:
    usual = [
        (
            _source("GEOLOGY", "Geology polygons", _POLYGONS),
            "Polygons with soil values of their own, or with a unit from the soils table.",
        ),
        (
            _source("SOILS", "Soils table", _TABLE),
            "One row a layer, top down: unit, name, thickness (m), unit_weight (kN/m³), "
            "cohesion (kPa), friction_angle (degrees), impenetrable.",
        ),
        (
            number("WATER_DEPTH", "Depth to the water table (m)", None, 0, DEEPEST),
            "One depth below the ground for the whole site. With no water the ground is dry.",
        ),
        (
            _source("WATER", "Water depth polygons", _POLYGONS),
            "Polygons with the depth to the water table in metres, in place of one depth.",
        ),
        (_choice("METHOD", "Method", list(METHODS)), "The limit-equilibrium method."),
    ]
    advanced = [
        (
            number("SEISMIC", "Seismic coefficient (g)", 0.0, 0, 1),
            "The horizontal pseudo-static coefficient, in the direction of sliding.",
        ),
        (
            number("CRACK_DEPTH", "Tension crack depth (m)", 0.0, 0, 100),
            "Every slip starts at a crack this deep. Shallower slips are left out.",
        ),
        (
            number("CRACK_FILL", "Water in the crack (fraction)", 0.0, 0, 1),
            "From 0 for dry to 1 for full.",
        ),
        (
            number("MIN_DEPTH", "Minimum slip depth (m)", Settings().min_depth, 0, 100),
            "Thinner slips are left out, so that terrain noise is not the answer.",
        ),
        (
            QgsProcessingParameterBand("BAND", "Terrain band", 1, "DEM", optional=True),
            "The band with the heights.",
        ),
        (
            _choice("HEIGHT_UNIT", "Terrain height unit", ["auto", *HEIGHT_UNITS]),
            "auto takes the declared vertical unit, else the horizontal one (metres for degrees).",
        ),
        (
            field("UNIT_FIELD", "Geology unit field", "GEOLOGY"),
            "The field that joins the polygons to the soils table, if it is not recognised.",
        ),
        *(
            (
                QgsProcessingParameterString(
                    name, f"{key.replace('_', ' ').capitalize()} field", optional=True
                ),
                "The name of this column in the soils table, or else in the geology polygons, "
                "if it is not recognised.",
            )
            for key, name in SOIL_FIELDS.items()
        ),
        (
            field("WATER_FIELD", "Water depth field", "WATER"),
            "The field with the depth to water, if it is not recognised.",
        ),
        (
            QgsProcessingParameterString(
                "CLASS_BREAKS", "Class breaks", ", ".join(map(str, DEFAULT_BREAKS))
            ),
            "Four rising factors of safety that divide the map's colours.",
        ),
        (
            number("WORKERS", "Workers", 0, 0, 256),
            "Sections analysed at once; 0 chooses. Threads in QGIS, processes in the command.",
        ),
    ]
    return [explained(*pair) for pair in usual] + [explained(*p, advanced=True) for p in advanced]
