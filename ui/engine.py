"""The dock's choice of engine, carried into its background tasks."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..solver.search.engine_choice import chosen_engine, default_choice, searching_by
from .runner import Work


class DockEngine(QObject):
    """Wraps the work of tasks. A kernel that is missing or fails is reported once."""

    _troubled = pyqtSignal(str)  # from a task's thread

    def __init__(
        self, choice: Callable[[], str], notify: Callable[[str], None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._choice, self._notify, self._is_told = choice, notify, False
        self._troubled.connect(self._tell)

    def checked(self, work: Work) -> Work:
        """For work that searches. It fails at once if the chosen engine cannot start."""
        choice = self._choice()

        def run(task: QgsTask) -> Any:
            engine, missing = chosen_engine(choice)
            if missing:
                self._troubled.emit(str(missing))
            return self._by(engine, work, task)

        return run

    def unchecked(self, work: Work) -> Work:
        """For work that seldom searches, such as an export, and so must not need the kernel."""
        choice = self._choice()
        return lambda task: self._by(choice or default_choice(), work, task)

    def _by(self, engine: str, work: Work, task: QgsTask) -> Any:
        with searching_by(engine) as log:
            value = work(task)
        if note := log.failure_note():
            self._troubled.emit(str(note))
        return value

    def _tell(self, text: str) -> None:
        if not self._is_told:
            self._is_told = True
            self._notify(text)
