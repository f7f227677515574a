"""The names that borehole tables give their columns."""

from __future__ import annotations

from ....solver import InputError
from ...tables.quantities import ANGLES, Quantity
from ...tables.table import Table, simplified
from ..located import COORDINATE_NAMES, ReadingContext
from ..terrain.heights import WATER_DEPTH_NAMES, depth_quantity, level_quantity

_LONGEST_LOG = 3000.0  # metres
ID_NAMES = (
    *("hole_id", "borehole_id", "bore_id", "bh_id", "loca_id", "location_id", "well_id", "boring"),
    *("borehole", "hole", "bore", "bh", "hole_name", "borehole_name", "location", "well", "name"),
    *("sondeo", "sondaje", "perforacion", "sondagem", "furo", "sondage", "forage", "bohrung"),
    *("sondaggio", "id"),
)
CODE_NAMES = (
    *("soil", "code", "geology_code", "geol_geol", "geol_geo2", "geol_form", "geol_bgs"),
    *("lith_code", "major_lith_code", "lithology", "litho", "lith", "uscs", "material", "stratum"),
    *("geology", "formation", "unit", "legend_code", "legend", "geol_leg"),
    *("codigo", "litologia", "suelo", "solo", "lithologie", "sol", "bodenart", "schicht", "codice"),
)
DESCRIPTIONS = (
    "description",
    "geol_desc",
    "desc",
    "descr",
    "descriptio",
    "soil_description",
    *("descripcion", "descrição", "beschreibung", "descrizione"),
)
GROUND_LEVEL = level_quantity(
    *("ground_level", "ground_elevation", "gl", "collar_level", "collar_elevation", "collar_rl"),
    *("collar_z", "surface_elevation", "surface_level", "ref_elev", "loca_gl", "ground_elev"),
    *("cota_terreno", "cota_boca", "cote_tn", "ansatzhöhe", "gok", "quota_piano_campagna"),
)
ANY_LEVEL = level_quantity("elevation", "elev", "level", "rl", "z", "cota", "cote", "quota", "höhe")
FROM = depth_quantity(
    *("from", "from_depth", "depth_from", "top", "top_depth", "depth_top", "geol_top"),
    *("desde", "de", "techo", "topo", "toit", "von", "da", "tetto"),
    most=_LONGEST_LOG,
)
TO = depth_quantity(
    *("to", "to_depth", "depth_to", "base", "base_depth", "depth_base", "geol_base", "bottom"),
    *("bottom_depth", "depth_bottom", "hasta", "até", "a", "bis", "letto"),
    most=_LONGEST_LOG,
)
# Some logs give only the base of each layer.
ANY_DEPTH = depth_quantity(
    "depth", "profundidad", "profundidade", "profondeur", "tiefe", "profondità", most=_LONGEST_LOG
)
INCLINATION = Quantity(
    ("inclination", "incl", "hole_dip", "dip", "inclinacion", "neigung"), ANGLES, "degrees", -90, 90
)
TOP_LEVEL = level_quantity("top_level", "top_elevation", "top_elev", "top_rl")
BASE_LEVEL = level_quantity(
    "base_level", "base_elevation", "base_elev", "bottom_elevation", "bottom_elev", "base_rl"
)
STRIKE = depth_quantity("water_strike", "strike_depth", *WATER_DEPTH_NAMES)
_QUANTITIES = (GROUND_LEVEL, ANY_LEVEL, FROM, TO, ANY_DEPTH, TOP_LEVEL, BASE_LEVEL, STRIKE)
_HEADERS = {simplified(name) for quantity in _QUANTITIES for name in quantity.spellings}
_HEADERS |= {simplified(name) for name in (*ID_NAMES, *CODE_NAMES, *DESCRIPTIONS)}


def is_borehole_header(name: str) -> bool:
    return simplified(name) in _HEADERS or simplified(name) in COORDINATE_NAMES


def id_column(table: Table, context: ReadingContext) -> str:
    chosen = context.columns.get("hole_id", "")
    column = table.first_column([chosen, *ID_NAMES])
    if column is None:
        remedy = f"Name it hole_id. {table.choose_one}"
        raise InputError(table.name, "no column is recognised as the borehole's name", remedy)
    return column


def column_of(table: Table, quantity: Quantity, context: ReadingContext) -> str | None:
    return table.column(quantity.spellings, context.columns.get(quantity.names[0], ""))
