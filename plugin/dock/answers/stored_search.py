"""The `SlipSearch` of a slip that was stored, by this release or by an earlier one.

Releases up to 0.2.0 stored only an analysis and a `part`. That analysis may or may not have the
mantle's depth among its limits, in place of the user's own.
"""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np

from ....solver import Analysis, Limits, Section
from ....solver.geometry.model import prepare
from ....solver.search.slip_search import DEEP, SHALLOW, SlipSearch
from ....solver.search.target import LocalZone
from ...output.geopackage.reading.result_file import StoredRow
from ...output.geopackage.tables import SLIP_SEARCH
from ...screening.mechanisms import mantle_depth, parting_depth
from ...screening.threat import ThreatRules
from ...settings import DEFAULTS, Settings
from ..state import Roadside

_MANTLE_STEP = 0.5  # metres, by which a mantle that is measured again may differ


def search_of_row(
    slip: StoredRow, section: Section, road: Roadside | None, settings: Settings
) -> SlipSearch | None:
    """None for a load case, and in the first files of format 1."""
    if text := slip.cells.get(SLIP_SEARCH.name):
        return SlipSearch.from_dict(json.loads(text))
    if slip["search"] is None:
        return None
    first = Analysis.from_dict(json.loads(slip["search"]))
    used = first.limits or Limits()
    asked = replace(used, min_depth=settings.least_depth, max_depth=settings.max_depth)
    search = SlipSearch.named(settings.search, first.method, asked, settings.refine_below)
    search = replace(search, analysis=replace(search.analysis, slices=first.slices))
    return _beside(road, search, section, used) if road else search


def search_of_refined(search: SlipSearch, section: Section, road: Roadside | None) -> SlipSearch:
    """A refined section's own search, held to the side and mechanism that were screened."""
    if road is None:
        return search
    if road.slip_search:
        screened = SlipSearch.from_dict(json.loads(road.slip_search))
        return replace(screened, analysis=search.analysis, refine_below=search.refine_below)
    used = asked = search.analysis.limits or Limits()
    mantle = _mantle(section)
    if road.mechanism == SHALLOW and abs((used.max_depth or 0.0) - mantle) <= _MANTLE_STEP:
        asked = replace(used, max_depth=None)
    elif road.mechanism == DEEP and abs(used.min_depth - mantle) <= _MANTLE_STEP:
        asked = replace(used, min_depth=DEFAULTS.min_depth)
    search = replace(search, analysis=replace(search.analysis, limits=asked))
    return _beside(road, search, section, used)


def _beside(road: Roadside, search: SlipSearch, section: Section, used: Limits) -> SlipSearch:
    """From what an earlier release stored. `used` are the limits of its analysis."""
    search = replace(
        search, road=ThreatRules(*road.rules).road(road.width, road.level), side=road.side
    )
    if not road.part:
        return search
    asked = search.analysis.limits or Limits()
    mantle = _mantle(section)
    if used.max_depth and used.max_depth != asked.max_depth:
        mantle = used.max_depth
    elif used.min_depth != asked.min_depth:
        mantle = used.min_depth
    zone = None
    if stored := json.loads(road.part)["zone"]:
        (low, high), (first, last), offset = stored
        zone = LocalZone(room=(low, high), face=(first, last), offset=offset)
    model = prepare(section)
    deepest = float((model.ground.middle - model.floor.middle).max())
    mantle_or_none = parting_depth(mantle, deepest, asked)
    return replace(search, mechanism=road.mechanism, zone=zone, mantle=mantle_or_none)


def _mantle(section: Section) -> float:
    """From the typical thickness of whichever stratum is uppermost."""
    model = prepare(section)
    bases = [*(stratum.top for stratum in model.strata[1:]), model.floor]
    x = np.linspace(model.strips.nodes[0], model.strips.nodes[-1], 201)[1:-1]
    depths = model.ground.level(x) - np.array([base.level(x) for base in bases])
    return mantle_depth(float(np.median(np.where(depths > 0.01, depths, np.inf).min(axis=0))))
