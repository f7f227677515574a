"""A report as a QGIS print layout, and that as a PDF or a project. Main thread only."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutRenderContext,
    QgsPrintLayout,
    QgsProject,
)

from ....journal import Journal
from ..blocks import Report
from .flow import Flow
from .layers import Layers
from .maps import Maps
from .pages import Pages


def add_layout(project: Any, report: Report, journal: Journal) -> QgsPrintLayout:
    """The project gains the layout, and a group with the layers of its maps."""
    pages = Pages(project, report.details)
    manager = project.layoutManager()
    names = (f"Slope Screen report {number}".removesuffix(" 1") for number in range(1, 10_000))
    pages.layout.setName(next(name for name in names if manager.layoutByName(name) is None))
    manager.addLayout(pages.layout)  # at once, so that it can never outlive its project
    layers = Layers(project, report.results, report.units, journal) if report.results else None
    Flow(pages, Maps(layers, report.units) if layers else None).set_all(report.blocks)
    layout = pages.finish(report)
    layout.renderContext().setDpi(200)
    layout.renderContext().setFlag(QgsLayoutRenderContext.Flag.FlagLosslessImageRendering)
    if layers:
        layers.group.setItemVisibilityChecked(False)
        layers.group.setExpanded(False)
    return layout


@contextmanager
def _own_project(report: Report, journal: Journal) -> Iterator[tuple[QgsProject, QgsPrintLayout]]:
    project = QgsProject()
    wkt = report.results.wkt if report.results else ""
    try:
        project.setCrs(QgsCoordinateReferenceSystem.fromWkt(wkt))
        if wkt:  # QGIS 3.22 cannot measure on the ellipsoid of a CRS with no code
            project.setEllipsoid("EPSG:7030")
        project.setTitle(report.title)
        yield project, add_layout(project, report, journal)
    finally:
        project.clear()  # or its layers would hold the results open


def save_pdf(report: Report, path: str, journal: Journal) -> None:
    """Lay out the report and write it as a PDF. An unfinished file raises `OSError`."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.flags |= QgsLayoutRenderContext.Flag.FlagLosslessImageRendering
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    settings.appendGeoreference, settings.exportMetadata = False, False
    with _own_project(report, journal) as (_, layout):
        result = QgsLayoutExporter(layout).exportToPdf(path, settings)
    with open(path, "rb") as file:  # Qt does not tell of a full disk
        file.seek(max(file.seek(0, 2) - 16, 0))
        if result != QgsLayoutExporter.ExportResult.Success or b"%%EOF" not in file.read():
            raise OSError("QGIS could not finish the PDF")


def save_project(report: Report, path: str, journal: Journal) -> None:
    with _own_project(report, journal) as (project, _):
        for group in project.layerTreeRoot().children():
            group.setItemVisibilityChecked(True)
        project.writeEntryBool("Paths", "/Absolute", True)  # it is written in a draft folder
        if not project.write(path):
            raise OSError(project.error())
