"""Sections cut at random from the real terrain, with generated soils."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..plugin.journal import Journal
from ..plugin.screening.analyse import Analyser
from ..plugin.screening.problem import Problem
from ..plugin.settings import Settings
from ..plugin.site.alignment.stations import RoadPlace, Station
from ..plugin.site.sections import Site, Subsurface
from ..plugin.site.spatial.lines import measure
from ..plugin.site.strata.units import read_geology
from ..plugin.site.terrain.describing import describe_terrain
from ..plugin.site.terrain.raster import open_band
from ..plugin.site.terrain.samplers import ground_grid
from ..plugin.site.water.sources import OneDepth
from ..plugin.site.water.table import WaterTable
from ..plugin.tables.table import Row, Table

# Each terrain, with the shortest and longest section in its own unit.
_TERRAINS = (
    ("medellin/dem.tif", 80, 300),
    ("lozere/exemple_mnt.tif", 40, 150),
    ("rasters/Ososlid2014_m_6ftgrid.tif", 100, 400),
)
_COLUMNS = ("thickness", "unit_weight", "cohesion", "friction_angle", "impenetrable")


def _ground(random: np.random.RandomState, layered: bool) -> Subsurface:
    def soil(thickness: float | None) -> tuple[object, ...]:
        cohesion = random.choice([0, 2, 5, 10, 25])
        return thickness, random.uniform(17, 21), cohesion, random.uniform(22, 38), ""

    rows, water = [soil(None)], None
    if layered:
        rows = [soil(random.uniform(1.5, 6)) for _ in range(random.randint(1, 3))]
        rows.append((None, None, None, None, "yes") if random.rand() < 0.5 else soil(None))
        water = WaterTable(OneDepth(random.uniform(0.5, 8)))
    table = Table("soils", _COLUMNS, tuple(Row("", dict(zip(_COLUMNS, row))) for row in rows))
    return Subsurface(read_geology(None, table, {}, Journal()), water)


def random_sections(sites: Path, count: int, seed: int) -> Iterator[Problem]:
    """Every other one has layers and water, and two in five have a road across their middle."""
    random = np.random.RandomState(seed)
    made = 0
    terrains = []
    for name, *lengths in _TERRAINS:
        path = str(sites / name)
        terrain = describe_terrain(path, 1, open_band(path, 1).wkt, None, Journal())
        terrains.append((terrain, ground_grid(terrain).box(), lengths))
    while made < count:
        terrain, box, lengths = terrains[made % len(terrains)]
        bearing = random.uniform(0, 2 * np.pi)
        reach = random.uniform(*lengths) / 2
        step = reach * np.array([np.sin(bearing), np.cos(bearing)])
        (line,) = measure([random.uniform(*box) + np.outer([-1, 1], step)], terrain.wkt, "")
        if line is None:
            continue
        line = type(line)(line.points, line.x - line.length / 2, line.scale)
        road = RoadPlace("", 0, 0, 0, line.points, 7.0) if made % 5 < 2 else None
        analyser = Analyser(Site(terrain, _ground(random, bool(made % 2))), Settings())
        problem = analyser.problem(Station(f"random {made}", line, road), line)
        if isinstance(problem, Problem) and np.ptp(problem.ground.z) > 5:
            made += 1
            yield problem
