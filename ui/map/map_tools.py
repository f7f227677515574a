"""Map tools: draw a section, click for a fall line, or pick one."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsRectangle,
)
from qgis.PyQt.QtCore import Qt

from ...plugin.dock.state import UserSection
from ...plugin.layers.terrain_layer import crs_text
from ...plugin.output.styles.project_map import results_file
from ..session import Session
from ..words import tr
from .section_tool import REACH, SectionTool, polyline


class DrawTool(SectionTool):
    _points: tuple[tuple[float, float], ...] = ()

    def may_drag(self) -> bool:
        return not self._points

    def clicked(self, event: Any, near: int | None) -> None:
        point = self._snapped(event)
        self._points += (point,) * (point not in self._points[-1:])
        self._preview(point)

    def _preview(self, *cursor: tuple[float, float]) -> None:
        self._band.setToGeometry(polyline([*self._points, *cursor] if self._points else []), None)

    def canvasMoveEvent(self, event: Any) -> None:
        super().canvasMoveEvent(event)
        if self._points:
            self._preview(self._snapped(event))

    def canvasReleaseEvent(self, event: Any) -> None:
        super().canvasReleaseEvent(event)
        if event.button() == Qt.MouseButton.RightButton:
            self._finish()

    def keyPressEvent(self, event: Any) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._points = self._points[:-1]
            self._preview()
            event.ignore()  # or QGIS goes on to delete the selected features
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()

    def _finish(self) -> None:
        points, session = self._points, self._session
        if len(points) == 1:
            session.messages.say(tr("A section needs two points. Click another, then right-click."))
        elif points:
            self.reset()
            with session.messages.reporting():
                session.add(UserSection(session.new_name(), points, crs_text(self._crs)))

    def reset(self) -> None:
        self._points = ()
        super().reset()


class FallLineTool(SectionTool):
    def clicked(self, event: Any, near: int | None) -> None:
        session = self._session
        site = self._session.site()
        point = self._snapped(event)
        wkt = crs_text(self._crs)
        session.errand(
            tr("Finding the fall line"),
            lambda: site.fall_line(point, wkt),
            lambda ends: session.add(UserSection(session.new_name(), ends, crs_text(site.crs))),
        )


class PickTool(SectionTool):
    def __init__(self, canvas: Any, session: Session) -> None:
        super().__init__(canvas, session)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def clicked(self, event: Any, near: int | None) -> None:
        session = self._session
        if near is not None:
            session.select(near)
            return
        hits = [hit for layer in self.canvas().layers() for hit in self._hits(layer, event)]
        if not hits:
            return
        _, _, path, *slip = min(hits, key=lambda hit: hit[:2])
        if session.run and session.run.path == path:
            session.open_stored(*slip)
        else:
            session.open_results(path, lambda: session.open_stored(*slip))

    def _hits(self, layer: Any, event: Any) -> list[tuple[Any, ...]]:
        """Nearby features of a result layer. A hot spot counts only where nothing else does."""
        path = results_file(layer)
        if (
            not path
            or "definition" in layer.fields().names()
            or not layer.isInScaleRange(self.canvas().scale())
        ):
            return []
        at = event.originalMapPoint()
        reach = REACH * self.canvas().mapUnitsPerPixel()
        box = QgsRectangle(at.x() - reach, at.y() - reach, at.x() + reach, at.y() + reach)
        request = QgsFeatureRequest(box).setFlags(QgsFeatureRequest.Flag.ExactIntersect)
        request.setDestinationCrs(self._crs, self._session.project.transformContext())
        names = layer.fields().names()
        spot = QgsGeometry.fromPointXY(at)
        return [
            (
                "rank" in names and "kind" not in names,
                _distance(feature, spot, reach),
                path,
                feature["section_id"],
                *(
                    (feature[key] or None) if key in names else None
                    for key in ("side", "mechanism", "load_case")
                ),
            )
            for feature in layer.getFeatures(request)
        ]


def _distance(feature: Any, spot: QgsGeometry, reach: float) -> float:
    """A slope lies on the road, and is drawn to its side. There it comes before the road."""
    squared, _, _, left_of = feature.geometry().closestSegmentWithContext(spot.asPoint())
    if "kind" not in feature.fields().names():
        return float(squared**0.5)
    return float(squared**0.5 + (-reach if (left_of < 0) == (feature["side"] == "left") else reach))
