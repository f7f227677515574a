"""The section on show, marked on the map, with a dot that follows the cursor on the plot."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtCore import QObject, Qt, pyqtSlot
from qgis.PyQt.QtGui import QColor

from ...plugin.dock.answers.project_site import reproject
from ..session import Session
from .section_tool import polyline, rubber_band


class MapMarks(QObject):
    def __init__(self, canvas: Any, session: Session) -> None:
        super().__init__(session)
        self._canvas, self._session, self._visible = canvas, session, True
        self._line = rubber_band(canvas, "#1a1a1a", 1)
        self._line.setLineStyle(Qt.PenStyle.DashLine)
        self._line.setSecondaryStrokeColor(QColor(0, 0, 0, 0))
        self.dot = QgsVertexMarker(canvas)
        self._start = QgsVertexMarker(canvas)
        for marker, size, fill in ((self.dot, 12, "#ffeb3b"), (self._start, 7, "#1a1a1a")):
            marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
            marker.setIconSize(size)
            marker.setColor(QColor("#1a1a1a"))
            marker.setFillColor(QColor(fill))
            marker.hide()
        session.answerChanged.connect(self._answered)
        canvas.destinationCrsChanged.connect(self._refresh)

    def _on_canvas(self, x: Any = None) -> Any:
        """The points of the section on show at these x, by default its vertices."""
        answer = self._session.answer
        if not (self._visible and answer and answer.line):
            return []
        points = answer.line.points if x is None else answer.line.map_points(np.array([x]))
        crs = QgsCoordinateReferenceSystem.fromWkt(answer.wkt)
        target = self._canvas.mapSettings().destinationCrs()
        with self._session.messages.reporting():
            return reproject(points, crs, target, self._session.project.transformContext())
        return []

    def _answered(self) -> None:
        self._refresh()
        points = self._on_canvas(0.0) if self._session.answer and self._session.answer.side else []
        if len(points) and not self._canvas.extent().contains(QgsPointXY(*points[0])):
            self._canvas.setCenter(QgsPointXY(*points[0]))
            self._canvas.refresh()

    @pyqtSlot()
    def _refresh(self) -> None:
        points = self._on_canvas()
        self._line.setToGeometry(polyline(points), None)
        _place(self._start, points)
        self.dot.hide()

    def hover(self, x: float | None) -> None:
        _place(self.dot, [] if x is None else self._on_canvas(x))

    def set_visible(self, visible: bool) -> None:
        self._visible = visible
        self._refresh()

    def dispose(self) -> None:
        for item in (self._line, self.dot, self._start):
            self._canvas.scene().removeItem(item)


def _place(marker: QgsVertexMarker, points: Any) -> None:
    marker.setVisible(bool(len(points)))
    if len(points):
        marker.setCenter(QgsPointXY(*points[0]))
