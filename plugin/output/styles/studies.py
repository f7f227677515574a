"""The studies' layers, drawn beside the road on their own sides. Main thread only."""

from __future__ import annotations

from qgis.core import QgsRuleBasedRenderer

from ....solver import Studies
from ...schema import ResultTable
from ...screening.classes import NO_RESULT_COLOUR
from ...studies import study_views
from ...studies.presentation import MapContext
from ...studies.views import View, quoted
from ..geopackage.tables import PRODUCT, SLIPS, Styles
from .layers import as_qml, slips_of, styled_layer
from .symbols import TO_SIDE, add_label, cased, class_width, set_level, set_offset, unsolved

VIEW = "slopescreen/view"  # the layer property that holds a style's title
_LABEL_SCALE = 3000
_ASIDE = "CASE WHEN \"side\" = 'left' THEN -1 WHEN \"side\" = 'right' THEN 1 ELSE 0 END"


def study_styles(
    tables: tuple[ResultTable, ...],
    studies: Studies,
    breaks: tuple[float, ...],
    *,
    is_dry: bool,
    on_road: bool,
    units: str = "si",
) -> Styles:
    styles, names = {}, [case.name for case in studies.load_cases]
    for table in tables:
        for place, view in enumerate(study_views(table, MapContext(studies, is_dry, units))):
            layer = styled_layer(table, breaks, on_road=on_road)
            layer.setRenderer(_renderer(view))
            layer.setCustomProperty(VIEW, view.title)
            if view.label:
                add_label(
                    layer,
                    f"if(@map_scale < {_LABEL_SCALE}, {view.label}, NULL)",
                    TO_SIDE if on_road else "",
                )
            styles[table.name, f"{PRODUCT}: {view.title}" if place else PRODUCT] = as_qml(layer)
    for name in names:
        layer = styled_layer(SLIPS, breaks, on_road=on_road)
        layer.setRenderer(slips_of(quoted(name), breaks, on_road))
        styles[SLIPS.name, f"{PRODUCT}: Case: {name}"] = as_qml(layer)
    return styles


def _renderer(view: View) -> QgsRuleBasedRenderer:
    root = QgsRuleBasedRenderer.Rule(None)
    earlier = "FALSE"
    rules = [*view.rules, (NO_RESULT_COLOUR, "TRUE", "no result")]
    for order, (colour, test, label) in enumerate(rules):
        width = 0.4 if colour in (NO_RESULT_COLOUR, "#ffffff") else class_width(colour)
        symbol = unsolved() if colour == NO_RESULT_COLOUR else cased(colour, width)
        set_level(symbol, len(rules) - order)
        set_offset(symbol, f"{width / 2 + 0.15:g} * {_ASIDE}")
        applies = f"({view.rows}) AND ({test}) AND NOT ({earlier})"
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, applies, label))
        earlier += f" OR coalesce({test}, FALSE)"
    return QgsRuleBasedRenderer(root)
