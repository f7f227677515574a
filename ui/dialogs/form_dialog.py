"""A dialog of a few fields, which stays open and says why if they cannot be used."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QDoubleSpinBox, QWidget

from ...solver import InputError
from ..widgets.layouts import form, hint


def number_box(name: str, value: float, unit: str = "", least: float = 0.0) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setObjectName(name)
    box.setDecimals(0 if name == "rows" else 3 if 0 < abs(value) < 0.5 else 2)
    box.setRange(least, 1e9)
    box.setSuffix(f" {unit}".rstrip())
    box.setValue(value)
    return box


class FormDialog(QDialog):
    """A form whose OK calls `use`. If that raises `InputError`, it stays open and shows why."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        rows: list[tuple[Any, Any]],
        use: Callable[[], None],
        advice: str = "",
    ) -> None:
        super().__init__(parent)
        self._use = use
        self.problem = hint(advice)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        form(self, *rows, (self.problem, None), (self.buttons, None))
        self.setMinimumWidth(400)

    def accept(self) -> None:
        try:
            self._use()
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.setStyleSheet("color: #b2182b")
            return
        super().accept()
