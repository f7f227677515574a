import pytest
from qgis.PyQt.QtWidgets import QDialog, QPushButton

from slopescreen.plugin.dock.editing.limits import limits_text, typed_limits
from slopescreen.plugin.dock.state import dump_state, load_state
from slopescreen.solver import InputError


def test_the_noncircular_search_in_the_dock(drawn):
    circle, box = drawn.fos, drawn.dock.section.search.shape
    box.setCurrentIndex(box.findData("noncircular"))
    assert 0.97 * circle < drawn.fos < circle
    assert drawn.session.answer.result.surface.given.polyline
    assert "Spencer's method is used" in drawn.dock.headline.notes.toPlainText()


def test_a_grid_of_centres_is_drawn_and_saved(drawn):
    free = drawn.fos
    drawn.dock.section.search.limits.click()
    dialog = drawn.dock.findChild(QDialog)
    next(b for b in dialog.findChildren(QPushButton) if "grid" in b.text()).click()
    dialog.lines["radius"].setText("12,5")
    dialog.accept()
    assert drawn.session.sketch.limits is None
    dialog.lines["radius"].clear()
    dialog.accept()
    assert drawn.fos == pytest.approx(free, rel=0.003)
    assert "grid of centres" in drawn.dock.plot.axes.get_legend_handles_labels()[1]
    assert load_state(dump_state(drawn.session.state)) == drawn.session.state


def test_typed_limits_come_back_as_typed():
    texts = {"depth": "1, 4.5", "area": "20", "tangent": "0, 3, 50, 4", "grid": "0, 9, 20, 30"}
    assert {k: v for k, v in limits_text(typed_limits(texts)).items() if v} == texts
    with pytest.raises(InputError, match="through: 3 numbers"):
        typed_limits({"through": "1 2 3"})
