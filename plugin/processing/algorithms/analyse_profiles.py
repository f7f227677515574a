"""slopescreen:analyse_profiles"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFeatureSource

from ....solver.results.result import format_fos
from ...journal import Journal
from ...output.geopackage.tables import PROFILE_TABLES
from ...run.tally import RunTally
from ...settings import OF_PROFILES, Settings
from ...site.alignment.stations import Plan, plan_profiles
from ...site.terrain.elevation import TerrainSource
from ...tables.table import Table
from ..inputs.parameter_kinds import LINES, explained
from ..section_algorithm import SectionAlgorithm


class AnalyseProfiles(SectionAlgorithm):
    lines_parameter = "LINES"
    tables = PROFILE_TABLES
    takes = OF_PROFILES

    def name(self) -> str:
        return "analyse_profiles"

    def displayName(self) -> str:
        return "Analyse section lines"

    def tags(self) -> list[str]:
        return ["slope", "stability", "landslide", "factor of safety", "profile", "cross-section"]

    def shortHelpString(self) -> str:
        return (
            "Cuts a section along each line and finds its critical slip, in either direction.\n"
            "Draw lines down the fall line, from well behind the crest to well past the toe. Give "
            "the soil as geology polygons with strengths, as a soils table for the whole site, or "
            "as both, joined by unit.\n"
            "This is screening: two-dimensional, and only as good as the soil and water assumed. "
            "Read each section's status and notes."
        )

    def lines_input(self) -> Any:
        lines = QgsProcessingParameterFeatureSource("LINES", "Section lines", [LINES])
        return explained(lines, "One section is cut along each line.")

    def plan(
        self, lines: Table, terrain: TerrainSource, settings: Settings, journal: Journal
    ) -> Plan:
        return plan_profiles(lines, terrain.wkt, settings.name_field)

    def summarise(self, summary: RunTally, settings: Settings) -> list[str]:
        lines = [summary.solved]
        lines += ["    F  Section"] if summary.lowest else []
        return lines + [f"{format_fos(fos):>5}  {name}" for fos, name in summary.lowest]
