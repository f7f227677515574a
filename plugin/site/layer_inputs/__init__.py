"""The layers that may describe the ground. Processing, the command and the dock all offer these."""

from __future__ import annotations

from dataclasses import dataclass

POLYGONS, LINES, POINTS, TABLE, RASTER, RASTERS = (
    "polygons", "lines", "points", "a table", "a raster", "rasters",
)  # fmt: skip


@dataclass(frozen=True)
class LayerInput:
    key: str  # its parameter's name, in lower case
    title: str
    holds: tuple[str, ...]
    help: str

    @property
    def is_raster(self) -> bool:
        return self.holds[0] in (RASTER, RASTERS)


_ALL = (
    LayerInput(
        "geology",
        "Geology polygons",
        (POLYGONS,),
        "Polygons with soil values of their own, or with a unit from the soils table.",
    ),
    LayerInput(
        "soils",
        "Soils table",
        (TABLE,),
        "One row a layer, top down: unit, name, thickness (m), unit_weight (kN/m³), "
        "cohesion (kPa), friction_angle (degrees), impenetrable.",
    ),
    LayerInput(
        "water",
        "Water layer",
        (POLYGONS, LINES, POINTS),
        "Polygons, contours or wells, with water_depth (m) or water_elevation. Polygons may have "
        "a saturated fraction instead.",
    ),
    LayerInput(
        "superficial",
        "Superficial deposits",
        (POLYGONS,),
        "Polygons like the geology's, whose soil lies on top of it.",
    ),
    LayerInput(
        "base_depth",
        "Layer bases as depths",
        (RASTERS,),
        "Rasters such as soil depth, top down. They give each column's lowest contacts.",
    ),
    LayerInput(
        "base_level",
        "Layer bases as levels",
        (RASTERS,),
        "Rasters such as rockhead elevation, top down. They lie below any given as depths.",
    ),
    LayerInput(
        "beds",
        "Dipping beds and seams",
        (POINTS, TABLE),
        "One point a bed, with soil, dip, dip_direction, thickness, and depth or level.",
    ),
    LayerInput(
        "boreholes",
        "Boreholes",
        (POINTS, TABLE),
        "Collars with hole_id and ground_level, or one flat table with the intervals too.",
    ),
    LayerInput(
        "intervals",
        "Borehole intervals",
        (TABLE,),
        "One row an interval: hole_id, from, to, and a code or description.",
    ),
    LayerInput(
        "soil_codes",
        "Soil codes",
        (TABLE,),
        'Pairs the logs\' codes or words (match) with soils (soil). "Check inputs" writes one.',
    ),
    LayerInput(
        "wells",
        "Wells and piezometers",
        (POINTS, TABLE),
        "Points with water_depth (m) or water_elevation. They overrule other water near them.",
    ),
    LayerInput(
        "water_depth_raster",
        "Water depth raster",
        (RASTER,),
        "The depth of the water table below the ground.",
    ),
    LayerInput(
        "water_level_raster", "Water level raster", (RASTER,), "The elevation of the water table."
    ),
    LayerInput("streams", "Streams", (LINES,), "Lines where the water table meets the ground."),
    LayerInput(
        "reservoirs", "Reservoirs", (POLYGONS,), "Polygons of standing water, with a pool_level."
    ),
    LayerInput(
        "loads", "Buildings and stockpiles", (POLYGONS,), "Polygons with a pressure in kPa."
    ),
    LayerInput(
        "seismic_zones",
        "Seismic zones",
        (POLYGONS,),
        "Polygons with kh. A section takes the highest that it meets.",
    ),
    LayerInput(
        "seismic_raster",
        "Seismic raster",
        (RASTER,),
        "The coefficient kh, in g. A section takes the highest that it meets.",
    ),
    LayerInput(
        "supports",
        "Existing supports",
        (LINES,),
        "Lines along nails, anchors, geogrids, piles or walls, with a type and its values.",
    ),
    LayerInput(
        "design",
        "Design surface",
        (RASTER,),
        "A raster or LandXML. It replaces the ground where it has data, and the strata stay.",
    ),
    LayerInput(
        "rain_table",
        "Rain by return period",
        (TABLE,),
        "One row a duration, and a column of mm for each return period.",
    ),
    LayerInput(
        "rain_record",
        "Rain gauge record",
        (TABLE,),
        "One row a reading: date or hours, and rain (mm).",
    ),
)
LAYER_INPUTS = {layer.key: layer for layer in _ALL}
