"""Marking a slope as inspected."""

from __future__ import annotations

from typing import Callable

from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtWidgets import QCheckBox, QDateEdit, QPlainTextEdit, QWidget

from ...plugin.output.geopackage.reading.stored_results import StoredSlope
from ..words import tr
from .form_dialog import FormDialog

_ISO = Qt.DateFormat.ISODate


class InspectionDialog(FormDialog):
    """Asks when a slope was inspected and what was seen.

    `save` takes its rank, the ISO date ("" if it was not inspected) and the comment.
    """

    def __init__(
        self, slope: StoredSlope, save: Callable[[int, str, str], None], parent: QWidget
    ) -> None:
        tick = QCheckBox(tr("Inspected on"))
        tick.setChecked(True)
        date = QDateEdit(
            QDate.fromString(slope.inspected, _ISO) if slope.inspected else QDate.currentDate()
        )
        date.setDisplayFormat("yyyy-MM-dd")
        date.setCalendarPopup(True)
        comment = QPlainTextEdit(slope.comment or "")

        def use() -> None:
            day = date.date().toString(_ISO) if tick.isChecked() else ""
            save(slope.rank, day, comment.toPlainText().strip())

        title = tr("Slope {}: {}, {}").format(slope.rank, slope.route, slope.side)
        super().__init__(parent, title, [(tick, date), (tr("What was seen"), comment)], use)
        self.tick, self.date, self.comment = tick, date, comment
