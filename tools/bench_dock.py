"""Times the dock on a 200 m section of the Medellín site, with its geology and a water table."""

from __future__ import annotations

import os
import statistics
import time
from pathlib import Path

from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtWidgets import QMainWindow

from ..plugin.dock.state import UserSection
from ..plugin.layers.terrain_layer import crs_text
from ..ui.dock import Dock
from ..ui.widgets.messages import Messages


def redraw_seconds(site: Path) -> float:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QgsApplication([], True)
    application.initQgis()
    try:
        return _measure(site)
    finally:
        QgsProject.instance().clear()


def _measure(site: Path) -> float:
    project = QgsProject.instance()
    window = QMainWindow()
    terrain = project.addMapLayer(QgsRasterLayer(str(site / "dem.tif"), "dem"))
    geology = project.addMapLayer(QgsVectorLayer(str(site / "geology.geojson"), "geology"))
    canvas = QgsMapCanvas(window)
    dock = Dock(canvas, project, Messages(QgsMessageBar(window)), window, lambda layout: None)
    window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
    window.resize(600, 640)
    window.show()
    session = dock.session
    loop = QEventLoop()
    session.set_inputs(terrain=terrain.id(), geology=geology.id())
    west = terrain.extent().xMinimum()
    north = terrain.extent().yMaximum()
    line = (west + 120, north - 220), (west + 290, north - 115)
    session.add(UserSection("section", line, crs_text(terrain.crs())))
    dock.plot.mpl_connect("draw_event", lambda event: session.solver.busy or loop.quit())
    times = []
    for step in range(16):
        QTimer.singleShot(300, loop.quit)  # let the last change finish altogether
        loop.exec()
        start = time.perf_counter()
        before = session.answer
        session.set_inputs(water_depth=3 + step / 4)
        while session.answer is before or session.solver.busy:
            loop.exec()
        dock.plot.repaint()
        times.append(time.perf_counter() - start)
        if session.answer is None or session.answer.status != "ok":
            raise RuntimeError("the benchmark's section has no result")
    dock.dispose()
    return statistics.median(times[1:])
