"""The dock's choice of engine."""

import pytest
from maps import ACADS_SOIL
from qgis.PyQt.QtWidgets import QComboBox

from slopescreen.plugin.dock.state import dump_state
from slopescreen.solver.kernel.pool import KERNELS


@pytest.fixture(autouse=True)
def fresh_kernels(monkeypatch):
    monkeypatch.delenv("SLOPESCREEN_ENGINE", raising=False)
    yield
    KERNELS.close()


def choose(desktop, engine):
    box = desktop.dock.findChild(QComboBox, "engine")
    box.setCurrentIndex(box.findData(engine))
    desktop.settle()


def test_a_drawn_section_follows_the_choice_or_else_the_variable(drawn, monkeypatch):
    assert drawn.session.answer.result.engine == "compiled"
    monkeypatch.setenv("SLOPESCREEN_ENGINE", "numpy")
    for choice, used in (("numpy", "numpy"), ("auto", "compiled"), ("", "numpy")):
        choose(drawn, choice)
        assert drawn.session.answer.result.engine == used
    assert "engine" not in dump_state(drawn.session.state)


def test_a_corridor_follows_the_choice(desktop):
    desktop.start_on_road(ACADS_SOIL, 15)
    choose(desktop, "numpy")
    desktop.screen()
    assert desktop.site.rows("run", desktop.session.run.path)[0]["engine"] == "numpy"


def test_a_missing_kernel_is_told_once_and_is_an_error_only_if_asked_for(drawn, monkeypatch):
    monkeypatch.setenv("SLOPESCREEN_KERNEL", str(drawn.site.folder / "absent"))
    KERNELS.close()
    drawn.type_into("crack_depth", "1")
    assert drawn.fos and "so numpy searches" in drawn.message
    drawn.bar.clearWidgets()
    drawn.type_into("crack_depth", "2")
    assert drawn.fos and drawn.message == ""
    choose(drawn, "compiled")
    assert drawn.fos is None and "Choose auto or numpy" in drawn.message
