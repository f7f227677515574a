"""Every format, by the ending of its file, and one export from start to finish."""

from __future__ import annotations

import glob
import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtGui import QFont, QFontMetrics

from ....solver import InputError
from ....solver.notes import info
from ...dependencies import FOR_FIGURES, missing_packages
from ...formatting import truncated_list
from ..geopackage.own_columns import our_tables
from ..geopackage.storage.ogr_access import open_geopackage, quietly
from ..geopackage.tables import FOOTPRINTS_NAME
from ..geopackage.writing.replace import layer_names
from ..report.blocks import Report
from ..report.content import report_content
from ..report.printing.layout import save_pdf, save_project
from ..report.record import record_path, save_record
from ..request import Format, Request
from ..whole_file import DraftFolder
from .design.dxf import DXF
from .design.section_files import SECTION_FILE
from .gis.geojson import GEOJSON
from .gis.geopackage_layers import GEOPACKAGE
from .gis.gpx import GPX
from .gis.kml import KML
from .gis.shapefiles import SHAPEFILE
from .safety_raster.raster import RASTER
from .spreadsheets.csv_tables import CSV
from .spreadsheets.workbook import WORKBOOK


def _report(request: Request, path: str) -> Report:
    if not request.sheet:
        save_record(request.results, record_path(path))
    return report_content(request, os.path.basename(record_path(path)))


def _finish_pdf(request: Request, report: Report, path: str) -> None:
    save_pdf(report, path, request.journal)


def _finish_project(request: Request, report: Report, path: str) -> None:
    save_project(report, path, request.journal)


FORMATS = {
    ".pdf": Format("Report", _report, finish=_finish_pdf),
    ".qgz": Format("Report layout", _report, finish=_finish_project),
    ".xlsx": WORKBOOK,
    ".csv": CSV,
    ".gpkg": GEOPACKAGE,
    ".shp": SHAPEFILE,
    ".geojson": GEOJSON,
    ".kml": KML,
    ".tif": RASTER,
    ".dxf": DXF,
    ".json": SECTION_FILE,
    ".gpx": GPX,
}
_ONLY_FOR = {"sheet": (".pdf", ".qgz"), "field_list": (".xlsx", ".csv", ".kml", ".gpx")}
_ALIASES = {".tiff": ".tif"}
# What QGIS and GDAL keep beside a file, and would go on using with the new one.
_STALE = {".tif": (".tif.aux.xml", ".tif.ovr"), ".shp": (".prj", ".qml", ".qix", ".sbn", ".sbx")}
_NOT_THE_USERS = {FOOTPRINTS_NAME, "layer_styles"}


class Export:
    """Make it and call `finish` on the main thread. `work` may run on any."""

    def __init__(self, request: Request, path: str) -> None:
        ending = os.path.splitext(path)[1].lower()
        if (ending := _ALIASES.get(ending, ending)) not in FORMATS:
            raise InputError(path, "its ending is not a format", f"Use {', '.join(FORMATS)}.")
        for option, endings in _ONLY_FOR.items():
            if getattr(request, option) and ending not in endings:
                cause = f'this format has no "{option.replace("_", " ")}"'
                raise InputError(path, cause, f"Use {', '.join(endings)}.")
        self._format, self._path, self._made = FORMATS[ending], path, None
        self.request = replace(request, styles=self._format.styles(request.results))
        self._spare([path])
        if ending in (".pdf", ".qgz"):
            check_drawing(path)
        if ending in (".shp", ".tif"):
            self._spare_others([os.path.splitext(path)[0] + ".qml"])
        if request.results.edited:
            request.journal.warn(request.results.edited)
        self._draft = DraftFolder(path)

    def work(self) -> None:
        try:
            with self._draft.writing():
                self._made = self._format.write(self.request, self._draft.path)
        except BaseException:
            self.discard()
            raise

    def finish(self) -> list[str]:
        """Returns the files that were written."""
        with self._draft.writing():
            self._format.finish(self.request, self._made, self._draft.path)
            self._spare(self._draft.destinations)
            self._spare_others(self._draft.destinations)
            paths = self._draft.publish()
        for stem, ending in map(os.path.splitext, paths):
            for stale in {stem + suffix for suffix in _STALE.get(ending, ())} - set(paths):
                with suppress(OSError):
                    os.remove(stale)
        stem, ending = os.path.splitext(os.path.abspath(self._path))
        if older := sorted(set(glob.glob(f"{glob.escape(stem)}_*{ending}")) - set(paths)):
            names = truncated_list([*map(os.path.basename, older)])
            self.request.journal.warn(
                info("stale_files", f"These files beside it are not of this export: {names}.")
            )
        return paths

    def discard(self) -> None:
        self._draft.discard()

    def _spare_others(self, paths: list[str]) -> None:
        beside = [path for path in paths if os.path.exists(path)]
        if beside and not os.path.exists(self._path):  # so it is not an earlier export's
            raise InputError(beside[0], "the export would write over it", "Choose another name.")

    def _spare(self, paths: list[str]) -> None:
        """Refuse to write over the results, the run's inputs, or a user's own layers."""
        results = self.request.results
        inputs: list[Any] = [results.path, *results.inputs.values()]
        uris = (
            str(uri) for given in inputs for uri in (given if isinstance(given, list) else [given])
        )
        kept = [file for file in (uri.split("|")[0] for uri in uris) if os.path.isfile(file)]
        for path in filter(os.path.isfile, paths):
            if any(os.path.samefile(path, file) for file in kept):
                raise InputError(
                    path, "it is the results, or one of their inputs", "Choose another name."
                )
            if path.lower().endswith(".gpkg") and (theirs := _foreign_tables(path)):
                raise InputError(
                    path, f"it holds other data ({truncated_list(theirs)})", "Choose another name."
                )


def check_drawing(path: str) -> None:
    if missing := missing_packages(FOR_FIGURES):
        raise InputError(path, "it cannot be drawn", missing)
    if not QFontMetrics(QFont()).inFont("a"):
        remedy = "Set QT_QPA_FONTDIR to a folder of fonts, such as C:\\Windows\\Fonts."
        raise InputError(path, "Qt finds no fonts, so every letter would be a box", remedy)


def _foreign_tables(path: str) -> list[str]:
    try:
        with quietly():
            file = open_geopackage(path)
            names = [
                *layer_names(file),
                *(["a raster"] if file.RasterCount or file.GetSubDatasets() else []),
            ]
            result_tables = our_tables(file)
            return [
                name
                for name in names
                if not result_tables or name not in {*result_tables, *_NOT_THE_USERS}
            ]
    except OSError:
        return ["it is locked, or is not a GeoPackage"] if os.path.getsize(path) else []
