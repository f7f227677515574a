"""What the two algorithms share: reading the site, running the job, and handing back layers."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterLayer,
    QgsWkbTypes,
)

from ...solver import InputError
from ..job import Job, Summary, run_job
from ..journal import Journal
from ..output.replace import check_output
from ..output.styles import table_styles
from ..output.tables import ResultTable, layer_uri
from ..screening.analyse import Settings
from ..screening.classes import read_breaks
from ..screening.loads import Loads
from ..screening.workers import Cancelled, Workers
from ..site.geology import read_geology
from ..site.sections import Site
from ..site.sheets import read_sheet
from ..site.soil_columns import is_soil_header
from ..site.stations import Plan
from ..site.table import Table
from ..site.water import read_water
from .features import FeatureReader, settle_crs
from .loading import load_on_completion
from .parameters import SOIL_FIELDS, explained, ground_parameters
from .settings import read_settings
from .sources import VectorSource, sheet_file, unreadable, vector_source
from .terrain_layer import TerrainLayer, copy_terrain


@dataclass(frozen=True)
class _Inputs:
    """Copied on the main thread, so that the run touches no layer and no project."""

    terrain: TerrainLayer
    lines: VectorSource
    ground: dict[str, VectorSource]
    soils_file: str | None  # in place of a soils layer
    settings: dict[str, Any]
    styles: dict[str, str]
    output: str


class SectionAlgorithm(QgsProcessingAlgorithm):
    lines_parameter: ClassVar[str]
    tables: ClassVar[tuple[ResultTable, ...]]

    def __init__(self, processes: bool = False) -> None:
        """`processes` is for the command line alone."""
        super().__init__()
        self._processes = processes

    def own_parameters(self) -> list[Any]:
        raise NotImplementedError

    def plan(self, lines: Table, wkt: str, settings: dict[str, Any], journal: Journal) -> Plan:
        raise NotImplementedError

    def analysis_settings(self, settings: dict[str, Any]) -> Settings:
        names = ("SEISMIC", "TRAFFIC", "CRACK_DEPTH", "CRACK_FILL")
        loads = Loads(*(settings.get(name, 0.0) for name in names))
        return Settings(settings["METHOD"], settings["MIN_DEPTH"], loads=loads)

    def summarise(self, summary: Summary, settings: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    def createInstance(self) -> SectionAlgorithm:
        return type(self)(self._processes)

    def initAlgorithm(self, configuration: Any = None) -> None:
        terrain = QgsProcessingParameterRasterLayer("DEM", "Terrain")
        output = QgsProcessingParameterFileDestination("OUTPUT", "Results", "GeoPackage (*.gpkg)")
        for parameter in (
            explained(terrain, "A bare-earth terrain model, in any CRS and unit."),
            *self.own_parameters(),
            *ground_parameters(),
            explained(
                output, "A GeoPackage. If it exists, only Slope Screen's tables are replaced."
            ),
        ):
            self.addParameter(parameter)
        for table in self.tables:
            if table.dimensions:
                self.addOutput(QgsProcessingOutputVectorLayer(table.name.upper(), table.title))

    def checkParameterValues(self, parameters: Any, context: Any) -> tuple[bool, str]:
        """QGIS's own check names only the parameter, so ours goes first."""
        try:
            if self._copy_inputs(parameters, context).soils_file:
                parameters = {**parameters, "SOILS": None}  # QGIS need not be able to open it
        except InputError as error:
            return False, str(error)
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        try:
            self._inputs = self._copy_inputs(parameters, context)
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        return True

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        inputs = self._inputs
        journal = Journal(feedback.pushInfo, feedback.pushWarning)
        try:
            job = self._job(inputs, context, journal)
            summary = run_job(
                job, journal, lambda share: feedback.setProgress(100 * share), feedback.isCanceled
            )
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        except Cancelled:
            feedback.pushInfo(f"Cancelled. {inputs.output} was not changed.")
            return {}
        for line in self.summarise(summary, inputs.settings):
            feedback.pushInfo(line)
        shown = [table for table in self.tables if table.dimensions]
        load_on_completion(context, inputs.output, shown)
        layers = {table.name.upper(): layer_uri(inputs.output, table) for table in shown}
        return {"OUTPUT": inputs.output, **layers}

    def _copy_inputs(self, parameters: Any, context: Any) -> _Inputs:
        settings = read_settings(self, parameters, context)
        terrain = self.parameterAsRasterLayer(parameters, "DEM", context)
        if terrain is None:
            raise unreadable(parameters.get("DEM") or "terrain", "a raster")
        soils_file = sheet_file(parameters.get("SOILS"), context)
        names = [self.lines_parameter, "GEOLOGY", "WATER"] + ["SOILS"] * (not soils_file)
        found = {name: vector_source(self, parameters, name, context) for name in names}
        sources = {name: source for name, source in found.items() if source}
        if self.lines_parameter not in sources:
            raise InputError(self.lines_parameter.lower(), "none is given", "Give a line layer.")
        output = self.parameterAsFileOutput(parameters, "OUTPUT", context)
        check_output(output, self.tables)
        return _Inputs(
            terrain=copy_terrain(terrain, settings["BAND"]),
            lines=sources.pop(self.lines_parameter),
            ground=sources,
            soils_file=soils_file,
            settings=settings,
            styles=table_styles(self.tables, read_breaks(settings["CLASS_BREAKS"])),
            output=output,
        )

    def _job(self, inputs: _Inputs, context: Any, journal: Journal) -> Job:
        settings, path, extent = inputs.settings, inputs.terrain.path, inputs.terrain.extent
        crs = settle_crs(path, inputs.terrain.crs, extent, inputs.lines, journal)
        terrain = inputs.terrain.describe(crs, settings["HEIGHT_UNIT"], journal)
        reader = FeatureReader(crs, extent, context.transformContext(), journal)
        kinds = QgsWkbTypes.GeometryType
        lines = reader.table(inputs.lines, kinds.LineGeometry)
        plan = self.plan(lines, terrain.wkt, settings, journal)
        ground = {
            name: reader.table(source, kinds.PolygonGeometry)
            for name, source in inputs.ground.items()
        }
        if inputs.soils_file:
            ground["SOILS"] = read_sheet(inputs.soils_file, is_soil_header, journal)
        chosen = {
            key: settings[name] for key, name in {**SOIL_FIELDS, "unit": "UNIT_FIELD"}.items()
        }
        site = Site(
            terrain,
            read_geology(ground.get("GEOLOGY"), ground.get("SOILS"), chosen, journal),
            read_water(
                ground.get("WATER"), settings["WATER_FIELD"], settings["WATER_DEPTH"], journal
            ),
        )
        uris = {"DEM": path, self.lines_parameter: inputs.lines.uri}
        uris.update({"SOILS": inputs.soils_file} if inputs.soils_file else {})
        uris.update((name, source.uri) for name, source in inputs.ground.items())
        return Job(
            algorithm=f"slopescreen:{self.name()}",
            lines_name=lines.name,
            plan=plan,
            site=site,
            settings=self.analysis_settings(settings),
            target=settings.get("TARGET"),
            workers=Workers(settings["WORKERS"], self._processes),
            output=inputs.output,
            tables=self.tables,
            styles=inputs.styles,
            recorded_inputs={name: _absolute(uri) for name, uri in uris.items()},
            recorded_settings=settings,
        )


def _absolute(uri: str) -> str:
    path, bar, options = uri.partition("|")
    return os.path.abspath(path) + bar + options if os.path.exists(path) else uri
