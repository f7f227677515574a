"""What every map tool shares: snapping, and dragging a section or one of its vertices."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsPointLocator,
    QgsPointXY,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool, QgsRubberBand, QgsSnapIndicator
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...plugin.dock.answers.project_site import reproject
from ...plugin.dock.state import UserSection
from ...plugin.layers.terrain_layer import crs_text
from ...solver.arrays import Array
from ..session import Session

REACH = 8  # pixels within which a click takes hold of something
_SHAKE = 4  # pixels that a click may move before it is a drag


def rubber_band(canvas: Any, colour: str, width: int) -> QgsRubberBand:
    band = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
    band.setColor(QColor(colour))
    band.setSecondaryStrokeColor(QColor(255, 255, 255, 170))
    band.setWidth(width)
    return band


def polyline(points: Any) -> QgsGeometry:
    return QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in points])


@dataclass
class _Grip:
    index: int
    user_section: UserSection
    points: Array  # in the canvas's CRS
    vertex: int | None  # None holds the whole line
    start: Any  # the pixel
    dragging: bool = False


class SectionTool(QgsMapTool):
    def __init__(self, canvas: Any, session: Session) -> None:
        super().__init__(canvas)
        self._session = session
        self._band = rubber_band(canvas, "#c2185b", 2)
        self._snap = QgsSnapIndicator(canvas)
        self._grip: _Grip | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def clicked(self, event: Any, near: int | None) -> None:
        """A left click that was not a drag. `near` is the section under it."""
        raise NotImplementedError

    def may_drag(self) -> bool:
        return True

    @property
    def _crs(self) -> Any:
        return self.canvas().mapSettings().destinationCrs()

    def _snapped(self, event: Any) -> tuple[float, float]:
        point = event.snapPoint()
        self._snap.setMatch(event.mapPointMatch())
        return point.x(), point.y()

    def _take_hold(self, event: Any) -> _Grip | None:
        session = self._session
        at = event.originalMapPoint()
        reach, found = REACH * self.canvas().mapUnitsPerPixel(), []
        for index, user_section in enumerate(session.state.sketches):
            if user_section.line:
                crs = QgsCoordinateReferenceSystem.fromWkt(user_section.crs)
                points = reproject(
                    user_section.line, crs, self._crs, session.project.transformContext()
                )
                apart = np.hypot(*(points - (at.x(), at.y())).T)
                vertex = int(apart.argmin()) if apart.min() <= reach else None
                distance = polyline(points).distance(QgsGeometry.fromPointXY(at))
                if distance <= reach:
                    grip = _Grip(index, user_section, points, vertex, event.originalPixelPoint())
                    found.append((vertex is None, distance, index, grip))
        return min(found)[-1] if found else None

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.may_drag():
            with self._session.messages.reporting():
                self._grip = self._take_hold(event)

    def canvasMoveEvent(self, event: Any) -> None:
        grip = self._grip
        point = self._snapped(event)
        if grip is None:
            return
        grip.dragging |= (event.originalPixelPoint() - grip.start).manhattanLength() > _SHAKE
        if not grip.dragging:
            return
        points = grip.points.copy()
        if grip.vertex is None:
            start = self.toMapCoordinates(grip.start)
            now = event.originalMapPoint()
            points += now.x() - start.x(), now.y() - start.y()
        else:
            points[grip.vertex] = point
        self._band.setToGeometry(polyline(points), None)
        with self._session.messages.reporting():
            self._session.select(grip.index)
            moved = replace(grip.user_section, line=points.tolist(), crs=crs_text(self._crs))
            self._session.edit(moved, gesture=grip)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if self._grip and self._grip.dragging:
            self.canvasMoveEvent(event)
            self.reset()
            return
        near, self._grip = self._grip.index if self._grip else None, None
        with self._session.messages.reporting():
            self.clicked(event, near)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self._grip and self._grip.dragging:
                self._session.edit(self._grip.user_section, self._grip.index, self._grip)
            self.reset()

    def reset(self) -> None:
        self._grip = None
        self._band.reset(QgsWkbTypes.GeometryType.LineGeometry)
        self._snap.setMatch(QgsPointLocator.Match())

    def deactivate(self) -> None:
        self.reset()
        super().deactivate()

    def dispose(self) -> None:
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self._band)
        del self._snap
        self.deleteLater()
