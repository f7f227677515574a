"""The object that QGIS loads and unloads. It loads even if numpy is missing."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, Qt, QTranslator
from qgis.PyQt.QtWidgets import QAction

from ..plugin.dependencies import FOR_FIGURES, NEEDED, missing_packages
from .widgets.messages import Messages
from .words import PROJECT_ENTRY, ROOT, TITLE, icon, tr


class SlopeScreen:
    def __init__(self, iface: Any) -> None:
        self._iface = iface  # None under qgis_process
        self._provider: Any = None
        self._translator = QTranslator()
        self.actions: list[QAction] = []
        self.dock: Any = None

    def initProcessing(self) -> None:
        if missing := missing_packages():
            QgsMessageLog.logMessage(missing, TITLE, Qgis.MessageLevel.Critical)
        elif self._provider is None:
            from ..plugin.processing.provider import Provider

            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        iface = self._iface
        if self._translator.load(f"slopescreen_{QgsApplication.locale()}", str(ROOT / "i18n")):
            QCoreApplication.installTranslator(self._translator)
        self._messages = Messages(iface.messageBar())
        self.initProcessing()
        if missing := missing_packages():
            self._messages.say(missing)
        for name, text, command in (
            ("slopescreen", tr("Draw a slope section"), self._draw),
            ("open", tr("Load the example site"), self._example),
        ):
            action = QAction(icon(name), text, iface.mainWindow())
            action.triggered.connect(command)
            iface.addPluginToMenu(TITLE, action)
            self.actions.append(action)
        iface.addToolBarIcon(self.actions[0])
        QgsProject.instance().readProject.connect(self._project_read)
        self._project_read()

    def _project_read(self, *_: Any) -> None:
        if self.dock is None and QgsProject.instance().readEntry(*PROJECT_ENTRY)[0]:
            self._open_dock()

    def _open_dock(self) -> bool:
        missing = missing_packages((*NEEDED, *FOR_FIGURES))
        if missing:
            self._messages.say(missing)
            return False
        if self.dock is None:
            from .dock import Dock

            iface = self._iface
            self.dock = Dock(
                iface.mapCanvas(),
                QgsProject.instance(),
                self._messages,
                iface.mainWindow(),
                iface.openLayoutDesigner,
            )
            iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
            width = self.dock.sizeHint().width()
            iface.mainWindow().resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        self.dock.setUserVisible(True)
        return True

    def _draw(self) -> None:
        if self._open_dock():
            self.dock.draw_tool.action().trigger()

    def _example(self) -> None:
        if self._open_dock():
            from .example_site import load_example

            self.dock.draw_tool.action().trigger()
            with self._messages.reporting():
                load_example(self.dock.session, self._iface.mapCanvas())

    def unload(self) -> None:
        if self.actions:
            QgsProject.instance().readProject.disconnect(self._project_read)
            self._iface.removeToolBarIcon(self.actions[0])
            self._messages.clear()
        while self.actions:
            self._iface.removePluginMenu(TITLE, self.actions[-1])
            sip.delete(self.actions.pop())
        if self.dock is not None:
            self.dock.dispose()
            self._iface.removeDockWidget(self.dock)
            sip.delete(self.dock)
            self.dock = None
        QCoreApplication.removeTranslator(self._translator)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
            from ..solver.kernel.pool import KERNELS

            KERNELS.close()  # Windows cannot upgrade or remove a plugin whose program is running
