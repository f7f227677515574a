"""Background work where only the newest request matters."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any, Callable

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

Work = Callable[[QgsTask], Any]


@dataclass(frozen=True)
class _Request:
    title: str
    work: Work
    done: Callable[[Any], None]
    failed: Callable[[BaseException], None]


class _BackgroundTask(QgsTask):
    def __init__(self, request: _Request, ended: Callable[[_BackgroundTask], None]) -> None:
        super().__init__(request.title, QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt)
        self.request, self._ended = request, ended
        self.value: Any = None
        self.error: BaseException | None = None
        self.running = threading.Lock()

    def run(self) -> bool:
        with self.running:
            try:
                if not self.isCanceled():
                    self.value = self.request.work(self)
            except Exception as error:
                self.error = error
        return True

    def finished(self, succeeded: bool) -> None:
        self._ended(self)


class Runner(QObject):
    """Runs one task at a time, so results arrive in order. Only the last request waits."""

    busyChanged = pyqtSignal(bool)
    cancelled = pyqtSignal()  # by the user, with nothing to take its place

    def __init__(self, parent: QObject, wrap: Callable[[Work], Work] = lambda work: work) -> None:
        """`wrap` is given each piece of work, on the main thread, as it is submitted."""
        super().__init__(parent)
        self._wrap = wrap
        self._task: _BackgroundTask | None = None
        self._waiting: _Request | None = None
        self._dropped = False

    @property
    def busy(self) -> bool:
        return self._task is not None

    def submit(
        self,
        title: str,
        work: Work,
        done: Callable[[Any], None],
        failed: Callable[[BaseException], None],
    ) -> None:
        """The running task still delivers, which keeps a drag moving. Call `drop` to stop that."""
        self._waiting = _Request(title, self._wrap(work), done, failed)
        if self._task is None:
            self._start_next()

    def drop(self) -> None:
        self._waiting = None
        if self._task is not None:
            self._dropped = True
            self._task.cancel()

    def close(self) -> None:
        """Drop everything, and wait until no code of ours is running."""
        self.drop()
        if self._task is not None:
            with self._task.running:
                self._task._ended = lambda task: None
            self._task = None

    def _start_next(self) -> None:
        request, self._waiting, self._dropped = self._waiting, None, False
        self._task = _BackgroundTask(request, self._ended) if request else None
        if self._task is not None:
            QgsApplication.taskManager().addTask(self._task)
        self.busyChanged.emit(self.busy)

    def _ended(self, task: _BackgroundTask) -> None:
        dropped, superseded = self._dropped, self._waiting is not None
        self._start_next()
        if task.isCanceled():
            if not dropped and not superseded:
                self.cancelled.emit()
        elif task.error is None:
            task.request.done(task.value)
        elif not superseded:
            task.request.failed(task.error)
