"""Loads that apply to every section of a run."""

from __future__ import annotations

import dataclasses
from typing import Any

from ...solver import Section, Seismic, Surcharge, TensionCrack
from ..settings import Settings


def with_loads(section: Section, settings: Settings, road_width: float | None) -> Section:
    """The section with the run's earthquake, crack, and traffic over `road_width` metres."""
    added: dict[str, Any] = {}
    if settings.seismic and section.seismic is None:  # the map's own comes first
        added["seismic"] = Seismic(settings.seismic)
    if settings.crack_depth:
        added["tension_crack"] = TensionCrack(settings.crack_depth, settings.crack_fill)
    if settings.traffic and road_width:
        traffic = Surcharge(-road_width / 2, road_width / 2, settings.traffic)
        added["surcharges"] = (traffic, *section.surcharges)
    return dataclasses.replace(section, **added) if added else section
