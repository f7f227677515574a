"""Who a report is by and for. It is asked once, and kept with the project."""

from __future__ import annotations

from typing import Callable

from qgis.core import QgsSettings
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox, QWidget

from ...plugin.dock.state import ReportChoices
from ...plugin.output.report_details import PAPERS, TITLES
from ...plugin.output.request import MOST_SECTIONS
from ..session import Session
from ..words import tr
from .form_dialog import FormDialog

_OF_THE_USER = "author", "paper", "title_block"  # a new project starts with the last one's


def ask_details(session: Session, parent: QWidget, then: Callable[[], None] = lambda: None) -> None:
    """Open the form of the report's details, and call `then` once they are accepted."""
    settings = QgsSettings()
    kept = {key: settings.value(f"SlopeScreen/report/{key}", "", str) for key in _OF_THE_USER}
    kept["paper"] = kept["paper"] if kept["paper"] in PAPERS else "a4"
    given = session.state.report or ReportChoices(project=session.project.title(), **kept)
    texts = {key: QLineEdit(getattr(given, key)) for key in TITLES}
    for key, box in texts.items():
        box.setObjectName(key)
        box.setMaxLength(200)
    texts["date"].setPlaceholderText(tr("The day on which it is made"))
    paper = QComboBox()
    worst = QSpinBox()
    block = QgsFileWidget()
    for key in PAPERS:
        paper.addItem(key.capitalize(), key)
    paper.setCurrentIndex(paper.findData(given.paper))
    worst.setRange(0, MOST_SECTIONS)
    worst.setSpecialValueText(tr("The first ten, and all refined or inspected"))
    worst.setValue(given.worst)
    block.setFilter(tr("Layout templates (*.qpt)"))
    block.setFilePath(given.title_block)
    slices = QCheckBox(tr("A calculation sheet after each slope"))
    slices.setChecked(given.slices)

    def use() -> None:
        """Keep the choices with the project, and the user's own for later projects too."""
        chosen = ReportChoices.from_dict(
            {
                **{key: box.text().strip() for key, box in texts.items()},
                **{"paper": paper.currentData(), "title_block": block.filePath()},
                **{"worst": worst.value(), "slices": slices.isChecked()},
            }
        )
        session.commit(report=chosen)
        for key in _OF_THE_USER:
            settings.setValue(f"SlopeScreen/report/{key}", getattr(chosen, key))

    rows = [
        *((tr(TITLES[key]), box) for key, box in texts.items()),
        *((tr("Paper"), paper), (tr("Your title block"), block), (tr("Slope pages"), worst)),
        ("", slices),
    ]
    advice = tr("These are kept with the project. Change them under Export, Report details.")
    dialog = FormDialog(parent, tr("Report details"), rows, use, advice)
    dialog.accepted.connect(session.messages.guarded(then))
    dialog.open()
