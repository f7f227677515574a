"""The drawn sections on the map, as the layers that a batch writes, and a batch's own layers."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsLineString,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject

from ...plugin.dock.answers.project_site import reproject
from ...plugin.output.geopackage.rows.station_rows import outcome_rows
from ...plugin.output.geopackage.tables import SECTIONS, SLIPS
from ...plugin.output.styles.layers import styled_layer
from ...plugin.schema import ResultRow, ResultTable, make_row
from ...plugin.screening.classes import DEFAULT_BREAKS
from ...plugin.screening.outcome import Outcome
from ...plugin.site.alignment.stations import Station
from ...solver.notes import info
from ..session import Session
from ..words import tr

_MARK = "slopescreen/table"


class SketchLayers(QObject):
    """They are rebuilt from the session, so removing or editing them loses nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._project = session, session.project
        session.answersChanged.connect(self._refresh)

    def _own(self, table: ResultTable) -> list[QgsVectorLayer]:
        layers = self._project.mapLayers().values()
        return [layer for layer in layers if layer.customProperty(_MARK) == table.name]

    def remove(self) -> None:
        self._project.removeMapLayers(
            [layer.id() for t in (SECTIONS, SLIPS) for layer in self._own(t)]
        )

    def _refresh(self) -> None:
        with self._session.messages.reporting():
            crs, rows = self._rows()
            for table, title in ((SECTIONS, tr("Drawn sections")), (SLIPS, tr("Drawn slips"))):
                if rows and not self._own(table):
                    self._create(table, title)
                for layer in self._own(table):
                    _fill(layer, crs, [row for row in rows if row.table is table])

    def _rows(self) -> tuple[Any, list[ResultRow]]:
        session = self._session
        terrain = self._project.mapLayer(session.state.inputs.terrain)
        crs = terrain.crs() if terrain and terrain.crs().isValid() else self._project.crs()
        rows: list[ResultRow] = []
        for number, sketch in enumerate(session.state.sketches, start=1):
            answer = session.answers.get(sketch)
            origin = sketch.origin
            if origin and not origin.road:
                fos = answer.result.fos if answer and answer.result else None
                cut_in = QgsCoordinateReferenceSystem.fromWkt(origin.crs)
                points = reproject(origin.line, cut_in, crs, self._project.transformContext())
                cells = {"section_id": number, "name": sketch.title, "fos": fos}
                rows.append(make_row(SECTIONS, points, cells))
            elif sketch.line:
                unsolved = Outcome(Station(sketch.name, None), info("not_solved", tr("not solved")))
                line, *slips = outcome_rows(number, (answer and answer.outcome) or unsolved)
                drawn_in = QgsCoordinateReferenceSystem.fromWkt(sketch.crs)
                points = reproject(sketch.line, drawn_in, crs, self._project.transformContext())
                rows += [ResultRow(SECTIONS, points, line.values), *slips]
        return crs, rows

    def _create(self, table: ResultTable, title: str) -> None:
        layer = styled_layer(table, DEFAULT_BREAKS, on_road=False)
        layer.setName(title)
        layer.setReadOnly(True)
        layer.setCustomProperty(_MARK, table.name)
        layer.setCustomProperty("skipMemoryLayersCheck", 1)
        self._project.addMapLayer(layer, False)
        self._project.layerTreeRoot().insertLayer(0, layer).setExpanded(table is SLIPS)


def _fill(layer: QgsVectorLayer, crs: Any, rows: list[ResultRow]) -> None:
    features = []
    for number, row in enumerate(rows, start=1):
        feature = QgsFeature(layer.fields())
        feature.setAttributes([number, *row.values])
        if row.points is not None:
            feature.setGeometry(QgsGeometry(QgsLineString(*row.points.T.tolist())))
        features.append(feature)
    layer.setCrs(crs)
    layer.dataProvider().truncate()
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    layer.triggerRepaint()
