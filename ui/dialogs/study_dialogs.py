"""The table of load cases, and the settings of each other study."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ...plugin.dock.answers.studies import STANDARD_ROWS, case_rows_from_file, typed_cases
from ...plugin.dock.editing.typed import typed_numbers
from ...plugin.journal import Journal
from ...plugin.output.csv_file import save_csv
from ...plugin.screening.case_table import CASE_COLUMNS
from ...plugin.settings.declaration import Affects, Setting
from ...solver import InputError
from ..session import Session
from ..widgets.fields import (
    optional_field,
    study_tick,
    study_titles,
)
from ..widgets.layouts import form, hint
from ..widgets.setting_rows import setting_row, setting_rows
from ..widgets.tables import CopyTable
from ..words import tr
from .file_dialogs import ask_new_file, ask_table

_BUTTONS, _ROLES = QDialogButtonBox.StandardButton, QDialogButtonBox.ButtonRole


_STRETCH = Setting(
    "number",
    "Length of the stretch",
    "",
    Affects.STUDIES,
    unit="m",
    span=(1, 10_000),
    step=10,
    start=50,
)


class CasesDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle(tr("Load cases"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        headings = [
            *(tr("Name"), tr("Required\nF"), tr("Water\n(dry, wet)"), tr("Water\ndepth (m)")),
            *(tr("Water\nrise (m)"), tr("Strength\n(undrained)"), "kh\n(g)", tr("Pool\nrise (m)")),
            *(tr("Drawdown\n(m, full)"), tr("Drawdown\nmethod"), "tan φ'\n÷", "c'\n÷", "su\n÷"),
            *(tr("Loads\n×"), tr("Rain\n(mm)"), tr("Rain\n(hours)")),
        ]
        self.table = CopyTable(headings, editable=True)
        self.problem = hint()
        rows = session.state.inputs.load_cases or STANDARD_ROWS
        self.table.fill([(*row, *[""] * (len(CASE_COLUMNS) - len(row))) for row in rows])
        self.problem.setText(
            tr(
                "A blank cell leaves that part as it is given. Set kh and the pool's rise for your "
                "own site. The drawdown method is three_stage or effective_stress."
            )
        )
        buttons = QDialogButtonBox(_BUTTONS.Ok | _BUTTONS.Cancel)
        for text, action in (
            (tr("Add"), lambda: self.table.fill([*self.table.texts(), ("",) * len(CASE_COLUMNS)])),
            (tr("Remove"), self._remove),
            (tr("Standard"), lambda: self.table.fill(STANDARD_ROWS)),
            (tr("Load…"), self._load),
            (tr("Save…"), self._save),
        ):
            buttons.addButton(text, _ROLES.ResetRole).clicked.connect(
                session.messages.guarded(action)
            )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.table, self.problem, buttons):
            layout.addWidget(widget)
        self.resize(self.table.horizontalHeader().length() + 70, 350)

    def _remove(self) -> None:
        gone = {index.row() for index in self.table.selectedIndexes()}
        self.table.fill([row for place, row in enumerate(self.table.texts()) if place not in gone])

    def _load(self) -> None:
        if path := ask_table(self, tr("Load cases")):
            journal = Journal()
            self.table.fill(case_rows_from_file(path, journal))
            self._session.messages.notify(*journal.warnings)

    def _save(self) -> None:
        if path := ask_new_file(self, tr("Save cases"), "cases", "CSV", ".csv"):
            save_csv(path, [CASE_COLUMNS, *self.table.texts()])

    def accept(self) -> None:
        rows = self.table.texts() or (("",),)  # no rows at all would stand for the standard ones
        try:
            typed_cases(rows)
        except InputError as error:
            self.problem.setText(str(error))
            return
        self._session.set_inputs(load_cases=rows)
        super().accept()


class SettingsDialog(QDialog):
    """Each change takes effect at once, as in the tabs."""

    def __init__(self, session: Session, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.setWindowTitle(study_titles()[name])
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        layout = form(self, *self._rows(name))
        buttons = QDialogButtonBox(_BUTTONS.Close)
        buttons.button(_BUTTONS.Close).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        asked = session.answer.asked if session.answer else None
        if asked and asked.studies and name in asked.studies.run:
            layout.addRow(hint(tr("The section on show keeps the settings of its own file.")))
        layout.addRow(buttons)
        self.setMinimumWidth(380)

    def _rows(self, name: str) -> list[tuple[Any, Any]]:
        session = self._session
        rows = setting_rows(session, name)
        if name != "remedies":
            return rows or [setting_row(session, "target")]
        return [
            setting_row(session, "target"),
            (study_tick(session, "load_cases", tr("Meet every load case instead")), None),
            optional_field(session, "stretch", _STRETCH),
            *rows,
            *([(tr("Carriageway"), self._carriageway())] if session.sketch else []),
        ]

    def _carriageway(self) -> QLineEdit:
        session = self._session
        line = QLineEdit()
        line.setObjectName("carriageway")
        line.setPlaceholderText(tr("from x, to x; else the Roads layer"))
        if session.sketch and session.sketch.carriageway:
            line.setText("{:g}, {:g}".format(*session.sketch.carriageway))

        def typed() -> None:
            ends: Any = sorted(typed_numbers(line.text(), tr("carriageway"))) or None
            if session.sketch:
                session.edit(replace(session.sketch, carriageway=ends))

        line.editingFinished.connect(session.messages.guarded(typed))
        return line
