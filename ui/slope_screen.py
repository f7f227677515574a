"""The object that QGIS loads and unloads."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog

from ..plugin.dependencies import missing_packages


class SlopeScreen:
    def __init__(self, iface: Any) -> None:
        self._iface = iface  # None under qgis_process
        self._provider: Any = None

    def initProcessing(self) -> None:
        missing = missing_packages()
        if missing:
            QgsMessageLog.logMessage(missing, "Slope Screen", Qgis.MessageLevel.Critical)
            if self._iface:
                self._iface.messageBar().pushCritical("Slope Screen", missing)
        elif self._provider is None:
            from ..plugin.processing.provider import Provider

            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
