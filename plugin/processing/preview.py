"""In the desktop, the road coloured in while a run goes on. The layer goes when the run ends."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, Qt, QThread, QTimer, pyqtSignal

from ..output.styles.road import road_renderer
from ..schema import ResultRow

TITLE = "Unfinished run: lowest factor so far"
_COLUMNS = "fos", "fos_left", "fos_right"
_PAUSE, _FAINT = 300, 0.7  # milliseconds over which rows gather for one redraw; opacity
_showing: set[Preview] = set()  # each must live until its last signal has arrived


def _has_window() -> bool:
    application = QgsApplication.instance()
    if application is None or QThread.currentThread() != application.thread():
        return False
    return any(widget.inherits("QMainWindow") for widget in QgsApplication.topLevelWidgets())


class Preview(QObject):
    """Made on the main thread. The run adds rows from its own, and they cross as signals."""

    _arrived = pyqtSignal(object)
    _ended = pyqtSignal()

    def __init__(self, project: QgsProject | None, breaks: tuple[float, ...]) -> None:
        super().__init__()
        self.has_window = _has_window()
        self._is_wanted = self.has_window and project is QgsProject.instance()
        self._breaks, self._wkt, self._layer_id = breaks, "", ""
        self._waiting: list[ResultRow] = []
        self._arrived.connect(self._keep, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._remove, Qt.ConnectionType.QueuedConnection)

    @contextmanager
    def showing(self, wkt: str) -> Iterator[None]:
        """A context for the length of a run whose results are previewed in the CRS `wkt`."""
        # A run on the main thread leaves the window no time to draw.
        self._is_wanted &= QThread.currentThread() != self.thread()
        self._wkt = wkt
        if self._is_wanted:
            _showing.add(self)
        try:
            yield
        finally:
            if self._is_wanted:
                self._ended.emit()

    def add(self, row: ResultRow) -> None:
        if self._is_wanted:
            self._arrived.emit(row)

    def _keep(self, row: ResultRow) -> None:
        if not self._waiting:
            QTimer.singleShot(_PAUSE, self._draw)
        self._waiting.append(row)

    def _draw(self) -> None:
        rows = self._waiting
        self._waiting = []
        project = QgsProject.instance()
        if rows and not self._layer_id:
            fields = "&".join(f"field={name}:double" for name in _COLUMNS)
            layer = QgsVectorLayer(f"LineString?{fields}", TITLE, "memory")
            layer.setCrs(QgsCoordinateReferenceSystem.fromWkt(self._wkt))
            layer.setRenderer(road_renderer(self._breaks))
            layer.setOpacity(_FAINT)
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
            self._layer_id = project.addMapLayer(layer, False).id()
            project.layerTreeRoot().insertLayer(0, layer)
        if rows and (layer := project.mapLayer(self._layer_id)):  # the user may have removed it
            layer.dataProvider().addFeatures([_feature(row) for row in rows])
            layer.updateExtents()
            layer.triggerRepaint()

    def _remove(self) -> None:
        self._waiting = []
        if QgsProject.instance().mapLayer(self._layer_id):
            QgsProject.instance().removeMapLayer(self._layer_id)
        _showing.discard(self)


def _feature(row: ResultRow) -> QgsFeature:
    feature = QgsFeature()
    cells = dict(zip(row.table.names, row.values))
    feature.setAttributes([cells[name] for name in _COLUMNS])
    if row.points is not None:
        feature.setGeometry(QgsGeometry.fromPolylineXY([QgsPointXY(*p) for p in row.points]))
    return feature
