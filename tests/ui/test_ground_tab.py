import pytest
from maps import LOCAL, ROUND_THE_ROAD, UTM, ags_text, box, point, transformer
from qgis.PyQt.QtWidgets import QDialog, QPushButton, QTextBrowser, QWidget

from slopescreen.plugin.dock.inputs.ground_inputs import GROUND_LAYERS

SOILS = "unit,name,gamma,c,phi\nsite,till,19,6,28\n,soft clay,17,4,20\n"


def choose(desktop, key, layer):
    field = desktop.dock.findChild(QWidget, key)
    field = field if hasattr(field, "setLayer") else field.layout().itemAt(0).widget()
    field.setLayer(layer)
    field.activated.emit(field.currentIndex())
    desktop.settle()


def click(desktop, name):
    desktop.dock.findChild(QPushButton, name).click()
    desktop.settle()
    return desktop.dock.findChildren(QDialog)[-1]


@pytest.fixture
def bored(desktop):
    site = desktop.site
    desktop.start_on_road(SOILS, reach=10)
    desktop.type_into("half_width", "50")
    desktop.draw((-50, 0), (50, 0))
    hole = *transformer(LOCAL, UTM)(-5, 3), 99.5, 4.0, [("Grey CLAY", 0, 6), ("till", 6, 12)]
    desktop.dock.findChild(QWidget, "ags").setFilePath(site.text("a.ags", ags_text({"BH1": hole})))
    desktop.settle()
    assert "no soil is given for CLAY" in desktop.message
    dialog = click(desktop, "pair_codes")
    row = [dialog.table.item(row, 0).text() for row in range(2)].index("CLAY")
    dialog.table.item(row, 1).setText("soft clay")
    dialog.accept()
    desktop.settle()
    return desktop


def test_the_dock_and_a_corridor_build_the_same_ground(bored):
    site = bored.site
    for key, uri in {
        "base_depth": site.raster(
            lambda e, n: 0 * e + 15, cell=5, box=ROUND_THE_ROAD, name="rock.tif"
        ),
        "wells": site.layer("wells", [(point(-15, 0), {"water_depth": 1.0})]),
        "loads": site.layer("house", [(box(15, -20, 25, 20), {"pressure": 30.0})]),
    }.items():
        choose(bored, key, bored.add(uri, key))
    drawn = bored.session.answer.section
    assert [hole.name for hole in drawn.boreholes] == ["BH1"]
    assert drawn.surcharges[0].pressure == 30
    assert not [handle for handle in bored.dock.plot.handles if handle.kind == "loaded"]
    factor = bored.fos
    bored.screen()
    assert bored.fos == pytest.approx(factor, rel=0.005)
    (road,) = bored.project.mapLayersByName("Road")
    assert road.styleManager().setCurrentStyle("Strata evidence")
    assert "observed within 50 m" in [item.label() for item in road.renderer().legendSymbolItems()]


def test_check_inputs(bored):
    page = click(bored, "check_inputs").findChild(QTextBrowser).toPlainText()
    assert "100% (within 100 m)" in page
    assert "clay as soft clay (6.0 m)" in page


def test_every_input_layer_has_a_field(desktop):
    desktop.start_on_road(SOILS, reach=10)
    assert [key for key in GROUND_LAYERS if not desktop.dock.findChild(QWidget, key)] == []
