import threading

import pytest
from maps import ACROSS, PUBLISHED, acads, box
from qgis.core import QgsSnappingConfig, QgsTolerance
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from slopescreen.plugin.dock.answers.project_site import ProjectSite


def features(desktop, name):
    (layer,) = desktop.project.mapLayersByName(name)
    return list(layer.getFeatures())


def test_a_terrain_layer_alone_gives_a_first_result_marked_as_presumed(desktop):
    desktop.add(desktop.site.raster(acads), "terrain")
    desktop.start(soils=None)
    desktop.draw((20, 0), (70, 0))
    assert desktop.fos > 1.3 and desktop.session.answer.result.surface.depth > 2  # no skin slip
    assert "presumed" in desktop.dock.headline.notes.toPlainText()
    assert "presumed" in features(desktop, "Drawn sections")[0]["notes"]


def test_a_drawn_section_has_the_numbers_and_style_of_a_batch(drawn):
    assert drawn.fos == PUBLISHED
    assert drawn.dock.headline.badge.text() == "F = 0.99"
    assert "#a50026" in drawn.dock.headline.badge.styleSheet()
    assert features(drawn, "Drawn slips")[0]["fos"] == drawn.fos
    assert drawn.session.answer.result.minima[0].fos == drawn.fos
    (sections,) = drawn.project.mapLayersByName("Drawn sections")
    assert sections.renderer().rootRule().children()[0].label() == "under 1.0"
    terrain = drawn.project.mapLayersByName("terrain")[0].source()
    assert drawn.site.profiles(terrain, [ACROSS])[0]["fos"] == pytest.approx(drawn.fos, 2e-3)


def test_backspace_undoes_and_escape_cancels(drawn):
    for point in ((20, 10), (45, 25), (50, 25)):
        drawn.click(*point)
    for _ in range(2):
        QTest.keyClick(drawn.canvas, Qt.Key.Key_Backspace)
    drawn.draw((70, 10))
    assert len(drawn.session.sketch.line) == 2
    assert drawn.fos == PUBLISHED
    drawn.click(20, -15)
    drawn.click(70, -15)
    QTest.keyClick(drawn.canvas, Qt.Key.Key_Escape)
    drawn.draw((20, -20))
    assert len(drawn.session.state.sketches) == 2
    assert "two points" in drawn.message


def test_points_snap(drawn):
    guide = drawn.add(drawn.site.layer("guide", ["LINESTRING (20 15, 70 15)"]), "guide")
    config = QgsSnappingConfig(drawn.project)
    config.setEnabled(True)
    config.setMode(QgsSnappingConfig.SnappingMode.AllLayers)
    config.setTolerance(15)
    config.setUnits(QgsTolerance.UnitType.Pixels)
    drawn.canvas.snappingUtils().setConfig(config)
    drawn.canvas.snappingUtils().locatorForLayer(guide).init()
    drawn.draw((21, 16), (69, 16))
    start = drawn.on_map(20, 15)
    assert drawn.session.sketch.line[0] == pytest.approx((start.x(), start.y()), abs=0.01)


def test_dragging_an_end_or_the_whole_line(drawn):
    viewport = drawn.canvas.viewport()
    drawn.drag(viewport, drawn.pixel(70, 0), drawn.pixel(38, 0))
    assert drawn.session.answer.line.length == pytest.approx(18, abs=0.5)
    assert drawn.fos > 1.1
    drawn.drag(viewport, drawn.pixel(29, 0), drawn.pixel(69, 10))
    assert len(drawn.session.state.sketches) == 1
    assert drawn.session.answer.status.startswith("no slope")
    assert features(drawn, "Drawn slips") == []


def test_one_click_gives_the_fall_line(drawn):
    drawn.press("Click a slope")
    drawn.click(40, 15)
    assert drawn.fos == PUBLISHED
    assert drawn.session.answer.outcome.worst.obliquity < 1
    drawn.click(-60, 50)
    assert "no terrain at that point" in drawn.message


def test_a_selection_is_used_whichever_layer_is_active(drawn):
    drawn.press("Use the selected")
    assert "No line is selected" in drawn.message
    lines = [
        ("LINESTRING (60 9, 70 9)", {"name": "no"}),
        ("LINESTRING (20 9, 70 9)", {"name": "<b>A"}),
    ]
    drawn.add(drawn.site.layer("lines", lines, "EPSG:4326"), "lines").selectByIds([2])
    drawn.canvas.setCurrentLayer(drawn.project.mapLayersByName("terrain")[0])
    drawn.press("Use the selected")
    assert (drawn.dock.headline.name.text(), drawn.fos) == ("<b>A", PUBLISHED)


def test_a_selection_is_named_and_joined_as_in_a_batch(drawn):
    parts = "MULTILINESTRING ((20 9, 40 9), (40.02 9, 70 9))"
    drawn.add(drawn.site.layer("lines", [(parts, {"label": "B"})]), "lines").selectAll()
    drawn.add(drawn.site.layer("plots", [box(0, 0, 9, 9)]), "plots").selectAll()
    drawn.press("Use the selected")
    assert [sketch.name for sketch in drawn.session.state.sketches] == ["Section 1", "B"]
    assert drawn.fos == PUBLISHED


def test_sections_are_named_chosen_and_deleted(drawn):
    drawn.draw((20, 12), (36, 12))
    table = drawn.dock.section.sections.table
    drawn.click_cell(table, 0, 0)
    assert drawn.fos == PUBLISHED
    table.item(0, 0).setText("Böschung")
    drawn.settle()
    assert [f["name"] for f in features(drawn, "Drawn sections")] == ["Böschung", "Section 2"]
    drawn.dock.section.sections.delete.click()
    assert drawn.fos > 1.1
    assert len(features(drawn, "Drawn sections")) == 1


def test_draw_hover_draw_remove_the_layers_and_unload(drawn):
    drawn.move(drawn.dock.plot, drawn.on_plot(25, 30))
    dot, expected = drawn.dock.marks.dot, drawn.on_map(45, 0)
    assert dot.isVisible()
    assert dot.center().distance(expected) < 1
    drawn.project.removeMapLayer(drawn.project.mapLayersByName("Drawn sections")[0])
    drawn.draw((20, 12), (70, 12))
    assert len(features(drawn, "Drawn sections")) == 2
    drawn.project.removeMapLayer(drawn.project.mapLayersByName("terrain")[0])
    assert drawn.fos is None
    assert "Choose one on the Site tab" in drawn.message
    drawn.click(20, -12)
    del dot
    drawn.plugin.unload()
    drawn.settle()
    assert len(drawn.canvas.scene().items()) == drawn.bare_items
    assert drawn.canvas.mapTool() is None
    assert (drawn.project.mapLayers(), drawn.toolbar.actions(), drawn.menu.actions()) == (
        {},
        [],
        [],
    )
    assert drawn.bar.currentItem() is None


def test_unloading_waits_for_a_section_that_is_being_solved(drawn, monkeypatch):
    started, dropped, ended = (threading.Event() for _ in range(3))
    answer, drop = ProjectSite.answer, drawn.session.solver.drop

    def held(*arguments, **options):
        started.set()
        dropped.wait(60)
        found = answer(*arguments, **options)
        ended.set()
        return found

    monkeypatch.setattr(ProjectSite, "answer", held)
    drawn.session.set_inputs(method="janbu_generalised")
    drawn.wait_until(started.is_set)
    drawn.session.solver.drop = lambda: (drop(), dropped.set())
    drawn.plugin.unload()
    assert ended.is_set()
    drawn.settle()
    assert drawn.project.mapLayersByName("Drawn slips") == []
