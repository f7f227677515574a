"""slopescreen:screen_area"""

from __future__ import annotations

import os
from dataclasses import asdict
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterFeatureSource,
)

from ....solver.phrases import metres, phrase
from ....solver.results.result import format_fos
from ...formatting import counted
from ...journal import Journal
from ...output.exports.formats import Export
from ...output.geopackage.reading.result_file import open_results
from ...output.geopackage.tables import AREA_GRID, AREA_TABLES, layer_uri
from ...output.request import Request
from ...run.tally import RunTally
from ...screening.area.fall_lines import LONGEST, SLENDEREST
from ...settings import OF_AN_AREA, Settings
from ...site.alignment.blocks import SIDE, plan_area
from ...site.alignment.stations import Plan
from ...site.layer_declaration import POLYGONS
from ...site.terrain.elevation import TerrainSource
from ...tables.table import Table
from ..inputs.parameter_kinds import explained
from ..section_algorithm import SectionAlgorithm


def within_parameter(help_text: str) -> Any:
    kinds = [QgsProcessing.SourceType.TypeVectorPolygon]
    return explained(
        QgsProcessingParameterFeatureSource("WITHIN", "Area", kinds, optional=True), help_text
    )


class ScreenArea(SectionAlgorithm):
    """The algorithm that maps the lowest factor of safety in each cell of a terrain."""

    lines_parameter, lines_hold = "WITHIN", POLYGONS
    tables, takes, leaves_out = AREA_TABLES, OF_AN_AREA, ("SEARCH", "REFINE_BELOW")

    def name(self) -> str:
        return "screen_area"

    def displayName(self) -> str:
        return "Screen an area"

    def tags(self) -> list[str]:
        return ["slope", "stability", "landslide", "susceptibility", "factor of safety", "raster"]

    def shortHelpString(self) -> str:
        return (
            "Maps the lowest factor of safety of a slip that starts in each cell of a terrain.\n"
            "Each cell has a section down its fall line. The raster is saved beside the results, "
            "which keep the section of the weakest cell in each block."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        self.addOutput(QgsProcessingOutputRasterLayer("RASTER", "Lowest factor of safety"))

    def lines_input(self) -> Any:
        return within_parameter("Polygons to screen. By default, the whole terrain.")

    def plan(
        self, lines: Table, terrain: TerrainSource, settings: Settings, journal: Journal
    ) -> Plan:
        """Divide the area into blocks, and record the grid and the limits on a slip's length."""
        plan, grid = plan_area(terrain, lines, settings.cell_size, journal)
        self._recorded[AREA_GRID] = asdict(grid)
        journal.assume(
            phrase(
                "Slips are circles that follow any rock. They are at most {ratio:g} times as "
                "long as the soil is deep, and {longest:.0f}. Longer slides, and those along a "
                "seam, may be weaker.",
                ratio=SLENDEREST,
                longest=metres(max(LONGEST, 4 * grid.cell)),
            )
        )
        return plan

    def summarise(self, summary: RunTally, settings: Settings) -> list[str]:
        blocks = sum(summary.statuses.counts.values())
        lowest = (
            f" The lowest factor is {format_fos(summary.lowest[0][0])}." if summary.lowest else ""
        )
        return [f"{counted(blocks, 'block')} of {SIDE} by {SIDE} cells screened.{lowest}"]

    def hand_back(self, output: str, journal: Journal, context: Any) -> dict[str, Any]:
        """Write the safety raster beside the results, have QGIS load it, and give the outputs."""
        raster = f"{os.path.splitext(output)[0]}_safety.tif"
        export = Export(Request(open_results(output), journal=journal), raster)
        try:
            export.work()
            export.finish()
        finally:
            export.discard()
        journal.tell(f"The raster is in {raster}")
        details = QgsProcessingContext.LayerDetails(
            "Lowest factor of safety", context.project(), "RASTER"
        )
        details.forceName = True
        context.addLayerToLoadOnCompletion(raster, details)
        layers = {t.name.upper(): layer_uri(output, t) for t in self.tables if t.dimensions}
        return {"OUTPUT": output, "RASTER": raster, **layers}
