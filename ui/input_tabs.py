"""The Ground and Loads tabs."""

from __future__ import annotations

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsRasterBandComboBox
from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from .fields import choice_field, column_field, follow, form, hint, layer_field, number_field
from .session import Session
from .words import tr

_FILTERS = QgsMapLayerProxyModel.Filter


def ground_tab(session: Session) -> QWidget:
    band = QgsRasterBandComboBox()
    band.activated.connect(lambda: session.set_inputs(band=max(band.currentBand(), 1)))

    def show_band(number: int) -> None:
        layer = session.project.mapLayer(session.state.inputs.terrain)
        if band.layer() is not layer:
            band.setLayer(layer)
        band.setBand(number)

    units = {"auto": tr("As declared"), "m": tr("Metres"), "ft": tr("Feet"), "us-ft": tr("US feet")}
    advanced = QgsCollapsibleGroupBoxBasic(tr("Advanced"))
    form(
        advanced,
        (tr("Terrain band"), follow(session, band, "band", show_band)),
        (tr("Height unit"), choice_field(session, "height_unit", units)),
        (tr("Geology unit field"), column_field(session, "unit_field", "geology")),
        (tr("Water depth field"), column_field(session, "water_field", "water")),
        (tr("Minimum slip depth"), number_field(session, "min_depth", "m", (0, 100, 0.5))),
    )
    advanced.setCollapsed(True)
    understood, tab = hint(), QWidget()
    session.answerChanged.connect(
        lambda: understood.setText("\n".join(session.journal.assumptions))
    )
    polygons = _FILTERS.PolygonLayer
    layout = form(
        tab,
        (
            tr("Terrain"),
            layer_field(session, "terrain", _FILTERS.RasterLayer, tr("Choose a layer")),
        ),
        (tr("Geology"), layer_field(session, "geology", polygons, tr("None: use the Soils tab"))),
        (
            tr("Water depths"),
            layer_field(session, "water", polygons, tr("None: use the Loads tab")),
        ),
    )
    layout.addRow(advanced)
    layout.addRow(understood)
    return tab


def loads_tab(session: Session) -> QWidget:
    depth = number_field(session, "water_depth", tr("m below the ground"), (0, 200, 0.25))
    depth.blockSignals(True)
    depth.setValue(2.0)
    depth.blockSignals(False)
    wet = QCheckBox(tr("Water table"))
    wet.toggled.connect(lambda on: session.set_inputs(water_depth=depth.value() if on else None))
    layered = hint(tr("Sections on the map take their water from the layer on the Ground tab."))

    def show_water(value: float | None) -> None:
        wet.setChecked(value is not None)
        depth.setEnabled(value is not None)
        layered.setVisible(bool(session.state.inputs.water))

    follow(session, wet, "water_depth", show_water).setObjectName("wet")
    tab = QWidget()
    layout = form(
        tab,
        (wet, depth),
        (tr("Seismic coefficient"), number_field(session, "seismic", "g", (0, 1, 0.01))),
        (tr("Surcharge"), number_field(session, "surcharge", "kPa", (0, 1000, 5))),
        (tr("Tension crack depth"), number_field(session, "crack_depth", "m", (0, 100, 0.25))),
        (tr("Water in the crack"), number_field(session, "crack_fill", "%", (0, 100, 25), 100)),
    )
    layout.addRow(layered)
    layout.addRow(
        hint(tr("Drag the surcharge's ends on the plot. In a corridor it is on the road."))
    )
    return tab
