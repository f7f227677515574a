"""The register on the map: each slope beside its road, and the road as a named line."""

from __future__ import annotations

from qgis.core import (
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSymbolLayer,
    QgsTextBackgroundSettings,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QSizeF, Qt
from qgis.PyQt.QtGui import QColor

from ....solver.notes import OK
from ....solver.search.reporting import LEVEL_GROUND
from ...screening.classes import NO_RESULT_COLOUR, fos_classes
from ...screening.priority import ASSUMED
from .map_tips import FACTOR
from .road import chainage_labels, in_class
from .symbols import (
    TO_SIDE,
    cased,
    label_settings,
    leader,
    line,
    place_aside,
    set_level,
    set_offset,
    unsolved,
)

PLAIN_ROAD = "Road names only"  # the title of the road layer's style under the slopes
_FIRST = 10  # ranks that are numbered at any scale
_NEAR, _NUMBERED_SCALE, _DESCRIBED_SCALE = 15_000, 6000, 2500
_GAP = 0.3  # millimetres between one slope and the next
_ASIDE = "if(\"side\" = 'left', -1, 1)"


def draw_slopes(layer: QgsVectorLayer, breaks: tuple[float, ...]) -> None:
    """Colour is the factor. The first ten are bold, and from afar those that pass are left out."""
    root = QgsRuleBasedRenderer.Rule(None)
    groups = fos_classes(breaks)
    is_assumed = f"coalesce(\"ground\" = '{ASSUMED}', FALSE)"
    is_shown = f'("priority" > 0 OR "rank" <= {_FIRST} OR coalesce(@map_scale, 0) < {_NEAR})'
    width = f'if("rank" <= {_FIRST}, 1.8, if(coalesce(@map_scale, 0) < {_NEAR}, 0.9, 0.5))'
    for order, group in enumerate(groups):
        symbol = cased(group.colour, 1.2)
        for part, more in zip(symbol.symbolLayers(), (f'if("rank" <= {_FIRST}, 0.5, 0.15)', "0")):
            stroke = QgsProperty.fromExpression(f"{width} + {more}")
            part.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, stroke)
            gap = QgsProperty.fromExpression(f"if(coalesce(@map_scale, 0) < {_NEAR}, {_GAP}, 0)")
            part.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyTrimEnd, gap)
        set_offset(symbol, f"({width} / 2 + 0.45) * {_ASIDE}")
        set_level(symbol, len(groups) - order)
        test = f"{in_class('fos', group)} AND NOT {is_assumed} AND {is_shown}"
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, test, group.label))
    for colour, test, label in (
        ("#7b3294", is_assumed, "assumed deep slip"),
        (NO_RESULT_COLOUR, '"fos" IS NULL', "no result"),
    ):
        symbol = line(colour, 0.4)
        symbol.symbolLayer(0).setPenStyle(Qt.PenStyle.DotLine)
        set_offset(symbol, f"0.8 * {_ASIDE}")
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, test, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    _number(layer)


def _number(layer: QgsVectorLayer) -> None:
    """The rank in a box, on a leader, on the slope's own side. Its refined factors follow."""
    factor = FACTOR.format("fos")
    words = f"coalesce(': ' || \"kind\" || ', F ' || {factor}, '')"
    more = f"if(@map_scale < {_DESCRIBED_SCALE}, {words}, '')"
    more += " || if(\"inspected\" IS NULL, '', ' ✓')"
    more += " || coalesce('\\n' || replace(\"refined\", '; ', '\\n'), '')"
    is_shown = f'"rank" <= {_FIRST} OR (@map_scale < {_NUMBERED_SCALE} AND "priority" > 0)'
    is_shown += ' OR "refined" IS NOT NULL'
    middle = "line_interpolate_point($geometry, length($geometry) / 2)"
    settings = label_settings(f'if({is_shown}, "rank" || {more}, NULL)', 8, middle, bold=True)
    box = QgsTextBackgroundSettings()
    text = settings.format()
    box.setEnabled(True)
    box.setSize(QSizeF(0.8, 0.2))
    box.setRadii(QSizeF(1.5, 1.5))
    box.setFillColor(QColor("white"))
    box.setStrokeColor(QColor("#222222"))
    box.setStrokeWidth(0.2)
    text.setBackground(box)
    text.buffer().setEnabled(False)
    settings.setFormat(text)
    place_aside(settings, TO_SIDE, 4.5)
    keys = QgsPalLayerSettings.Property
    defined = settings.dataDefinedProperties()
    defined.setProperty(keys.Priority, QgsProperty.fromExpression(f'if("rank" <= {_FIRST}, 10, 4)'))
    defined.setProperty(keys.AlwaysShow, QgsProperty.fromExpression(f'"rank" <= {_FIRST}'))
    defined.setProperty(keys.Size, QgsProperty.fromExpression(f'if("rank" <= {_FIRST}, 9, 7)'))
    settings.setCallout(leader())
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def draw_plain_road(layer: QgsVectorLayer, chainage_format: str) -> None:
    """A stretch that was not screened must not look like one with no slope."""
    root = QgsRuleBasedRenderer.Rule(None)
    is_screened = f"\"status_code\" IN ('{OK.code}', '{LEVEL_GROUND.code}')"
    for symbol, test, label in (
        (line("#222222", 0.35, "round"), is_screened, "screened"),
        (unsolved(), f"NOT {is_screened}", "not screened"),
    ):
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, test, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    names = label_settings('"route"', 8, "", bold=False)
    names.geometryGeneratorEnabled, names.mergeLines, names.priority = False, True, 6
    names.placement, names.repeatDistance = QgsPalLayerSettings.Placement.Line, 120
    names.obstacleSettings().setIsObstacle(False)
    labels = QgsRuleBasedLabeling.Rule(None)
    for settings in (names, chainage_labels(chainage_format)):
        labels.appendChild(QgsRuleBasedLabeling.Rule(settings))
    layer.setLabeling(QgsRuleBasedLabeling(labels))
    layer.setLabelsEnabled(True)
