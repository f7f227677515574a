import csv
import importlib.util
import threading
from pathlib import Path

import numpy as np
import pytest
from maps import LOCAL, PUBLISHED, box, transformer
from programs import INSTALL
from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QInputDialog, QWidget
from shapely.geometry import LineString

from slopescreen.plugin.dock.answers.project_site import ProjectSite
from slopescreen.solver.methods import METHODS
from slopescreen.ui.widgets.search_controls import CIRCLE, LIMITED, POLYLINE


def edit_soil(desktop, row, column, text):
    table = desktop.dock.soils.table
    desktop.dock.tabs.setCurrentWidget(desktop.dock.site)
    table.setCurrentCell(row, column)
    table.editItem(table.item(row, column))
    editor = table.indexWidget(table.currentIndex()) or table.viewport().focusWidget()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    desktop.settle()


def test_typed_inputs_reproduce_a_published_case_with_a_wet_crack(drawn):
    edit_soil(drawn, 0, 4, "32")
    edit_soil(drawn, 0, 5, "10")
    drawn.type_into("crack_depth", "3.81")
    drawn.type_into("crack_fill", "100")
    assert drawn.fos == pytest.approx(1.596, rel=0.015)  # ACADS 1(b), Slide2
    drawn.dock.headline.method.setCurrentText("Janbu corrected")
    assert drawn.fos == pytest.approx(1.489, rel=0.015)


def test_each_load_lowers_the_factor_at_once(drawn):
    factors = [drawn.fos]
    drawn.dock.findChild(QWidget, "has_water_depth").click()
    factors.append(drawn.fos)
    for name, text in (("water_depth", "1"), ("seismic", "0.1"), ("traffic", "80")):
        drawn.type_into(name, text)
        factors.append(drawn.fos)
    assert (np.diff(factors) < 0).all()
    (load,) = drawn.session.answer.section.surcharges
    assert (load.start, load.end) == pytest.approx((30, 40), abs=1)  # behind the crest


def test_a_mistake_clears_the_result_and_says_how_to_mend_it(drawn):
    edit_soil(drawn, 0, 3, "<b>")
    assert "row 1, column unit_weight" in drawn.message
    assert "&lt;b&gt;" in drawn.message
    assert drawn.dock.headline.badge.text() == "F = –"
    edit_soil(drawn, 0, 3, "20")
    assert (drawn.fos, drawn.message) == (PUBLISHED, "")


def test_a_slow_old_result_never_replaces_a_newer_one(drawn, monkeypatch):
    started, release, answer, shown = threading.Event(), threading.Event(), ProjectSite.answer, []

    def held(self, sketch, inputs, others):
        if inputs.seismic == 0.3:
            started.set()
            release.wait(30)
        return answer(self, sketch, inputs, others=others)

    monkeypatch.setattr(ProjectSite, "answer", held)
    drawn.session.answerChanged.connect(lambda: shown.append(drawn.session.answer.result.fos))
    drawn.session.set_inputs(seismic=0.3)
    drawn.wait_until(started.is_set)  # the window goes on running meanwhile
    assert "#9a9a9a" in drawn.dock.headline.badge.styleSheet()
    drawn.session.set_inputs(seismic=0.0)
    release.set()
    assert drawn.fos == shown[-1] == PUBLISHED
    assert drawn.session.answers[drawn.session.sketch].outcome.worst.fos == PUBLISHED


def test_cancelling_leaves_no_old_number_on_show(drawn):
    drawn.session.set_inputs(seismic=0.2)
    drawn.press("Stop")
    assert (drawn.fos, drawn.session.answer.status) == (None, "cancelled")


def test_limits_are_dragged_on_the_plot(drawn):
    drawn.dock.section.search.mode.activated.emit(LIMITED)
    assert drawn.fos == PUBLISHED
    lowest = next(h for h in drawn.dock.plot.handles if (h.kind, h.index) == ("exit", 0))
    drawn.drag(drawn.dock.plot, drawn.on_plot(lowest.x, lowest.z), drawn.on_plot(14, 27))
    assert drawn.session.answer.result.surface.exit[0] == pytest.approx(14, abs=0.3)
    assert "exit limit" in drawn.dock.headline.notes.toPlainText()


@pytest.mark.parametrize("mode", [CIRCLE, POLYLINE])
def test_an_own_surface_starts_as_the_critical_one_and_is_dragged(drawn, mode):
    critical = drawn.fos
    drawn.dock.section.search.mode.activated.emit(mode)
    assert drawn.fos == pytest.approx(critical, rel=0.02)
    handle = drawn.dock.plot.handles[1]
    drawn.drag(
        drawn.dock.plot, drawn.on_plot(handle.x, handle.z), drawn.on_plot(handle.x, handle.z - 2)
    )
    assert drawn.fos > 1.02 * critical


def test_a_typed_plane_matches_the_hand_calculation(desktop, monkeypatch):
    desktop.start("gamma,c,phi\n20,30,30\n")
    typed = "x;z\n0;0\n2,5;10\n20;10"
    monkeypatch.setattr(QInputDialog, "getMultiLineText", lambda *_: (typed, True))
    desktop.press("Type or paste")
    tab = desktop.dock.section.search
    tab.mode.activated.emit(POLYLINE)
    desktop.settle()
    tab.coordinates.setPlainText("0, 0\n8.5, 10")
    tab.use.click()
    assert desktop.fos == pytest.approx(1.352, rel=1e-3)  # Baker (2001)
    assert "No water table" in desktop.dock.headline.notes.toPlainText()
    tab.coordinates.setPlainText("0 0\nten 10")
    tab.use.click()
    assert "line 2" in desktop.message


def test_zoom_pan_and_exaggeration_keep_the_scale(drawn):
    plot = drawn.dock.plot

    def pixels_per_metre():
        return np.diff(plot.axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]

    before, at = pixels_per_metre(), QPointF(drawn.on_plot(20, 30))
    assert before[0] == pytest.approx(before[1])
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(plot, QWheelEvent(at, at, QPoint(), QPoint(0, 120), *plain, False))
    assert pixels_per_metre() == pytest.approx(before / 0.8)
    left = plot.axes.get_xlim()[0]
    drawn.drag(plot, drawn.on_plot(20, 30), drawn.on_plot(25, 30))
    assert plot.axes.get_xlim()[0] == pytest.approx(left - 5, abs=0.3)
    drawn.press("Height × 2")
    assert pixels_per_metre()[1] == pytest.approx(2 * pixels_per_metre()[0])


def test_result_tabs(drawn):
    dock = drawn.dock
    dock.tabs.setCurrentWidget(dock.slices)
    dock.slices.choice.setCurrentIndex(2)
    drawn.settle()
    table = dock.slices.methods.table
    factors = {table.item(r, 0).text(): float(table.item(r, 1).text()) for r in range(len(METHODS))}
    assert factors["Spencer"] == PUBLISHED
    assert factors["Janbu simplified"] < factors["Bishop simplified"]

    dock.slices.choice.setCurrentIndex(0)
    dock.slices.slices.copy.click()
    rows = list(csv.DictReader(QApplication.clipboard().text().splitlines(), dialect="excel-tab"))
    weights = [float(row["weight (kN/m)"].replace(",", ".")) for row in rows]
    assert sum(weights) == pytest.approx(20 * drawn.session.answer.result.surface.area)

    dock.headline.method.setCurrentText("Spencer")
    dock.slices.choice.setCurrentIndex(1)
    drawn.settle()
    labels = [line.get_label() for axes in dock.slices.forces.plot.all_axes for line in axes.lines]
    assert {"mobilised shear", "side shear X", "line of thrust"} <= set(labels)


def test_geology_is_guessed_followed_and_copied_for_editing(drawn):
    values = {"unit": "Qc", "Gamma": 20.0, "Cohesion": 30.0, "Phi": 19.6}
    geology = drawn.add(drawn.site.layer("geology", [(box(-50, -50, 100, 50), values)]), "geology")
    assert drawn.dock.findChild(QWidget, "geology").currentLayer() is geology
    assert drawn.fos > 2
    geology.startEditing()
    geology.changeAttributeValue(1, geology.fields().indexOf("Cohesion"), 3.0)
    assert drawn.fos == PUBLISHED
    geology.rollBack()
    assert drawn.fos > 2
    drawn.dock.soils.from_geology.trigger()
    drawn.settle()
    edit_soil(drawn, 0, 4, "3")
    assert drawn.fos == PUBLISHED


def test_it_fits_a_small_screen(drawn):
    least = drawn.dock.minimumSizeHint()
    assert least.width() <= 560
    assert least.height() <= 560  # what QGIS's own bars leave of 768


def test_the_example_site(desktop):
    desktop.menu.actions()[1].trigger()
    assert 0.5 < desktop.fos < 2
    assert "bedrock" in desktop.session.answer.section.materials
    assert desktop.session.answer.section.water
    terrain, geology, water = (
        desktop.project.mapLayersByName(name)[0] for name in ("Terrain", "Geology", "Water depths")
    )
    to_local = transformer(terrain.crs().authid(), LOCAL)
    (row,) = desktop.site.profiles(
        terrain.source(),
        [LineString([to_local(*end) for end in desktop.session.sketch.line]).wkt],
        geology=geology.source(),
        water=water.source(),
        soils=str(Path(terrain.source()).with_name("soils.csv")),
    )
    assert desktop.fos == pytest.approx(row["fos"], rel=2e-3)


@pytest.mark.parametrize("package", ["shapely", "matplotlib"])
def test_a_missing_package_is_named_and_the_plugin_still_loads(desktop, monkeypatch, package):
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == package else find(n))
    desktop.plugin.unload()
    desktop.plugin.initGui()
    desktop.toolbar.actions()[0].trigger()
    assert f"{INSTALL}{package}" in desktop.message
