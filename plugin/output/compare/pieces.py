"""What a comparison needs of one run: its pieces of road or its section lines, in a given CRS."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Callable

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ...site.spatial.crs import transformation
from ...site.spatial.lines import SectionLine, measure
from ..geopackage.reading.result_file import ResultFile, StoredRow
from ..geopackage.storage.ogr_access import checked, quietly
from ..geopackage.tables import ROAD, SECTIONS

_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class RunPiece:
    line: SectionLine
    section_id: int
    name: str  # of its route, or of its section line
    start: float | None  # the chainage of its first point
    station: Array | None  # where its section crosses the road
    factors: dict[str | None, float | None]  # by side. A section line has the one side None
    status: str


def read_pieces(results: ResultFile, wkt: str, check: Callable[[], None]) -> list[RunPiece]:
    """A run's pieces of road, or its section lines, moved into the CRS `wkt`."""
    on_road, pieces = results.is_corridor, []
    chainages = {row["section_id"]: row["chainage_m"] for row in results.rows(SECTIONS)}
    rows = (row for row in results.rows(ROAD if on_road else SECTIONS) if row.points is not None)
    while batch := list(islice(rows, _AT_ONCE)):
        check()
        paths = _moved([row.points for row in batch if row.points is not None], results, wkt)
        for row, line in zip(batch, measure(paths, wkt, results.path)):
            if line and on_road:
                pieces.append(_of_road(row, line, chainages.get(row["section_id"])))
            elif line:
                number, name, status = row["section_id"], row["name"], row["status"]
                pieces.append(
                    RunPiece(
                        line=line,
                        section_id=number,
                        name=name,
                        start=None,
                        station=None,
                        factors={None: row["fos"]},
                        status=status,
                    )
                )
    return pieces


def _of_road(row: StoredRow, line: SectionLine, chainage: float | None) -> RunPiece:
    at = line.length / 2 if chainage is None else chainage - row["from_m"]
    factors: dict[str | None, float | None] = {"left": row["fos_left"], "right": row["fos_right"]}
    station = line.map_points(np.array([at]))[0]
    return RunPiece(
        line=line,
        section_id=row["section_id"],
        name=row["route"],
        start=row["from_m"],
        station=station,
        factors=factors,
        status=row["status"],
    )


def _moved(paths: list[Array], results: ResultFile, wkt: str) -> list[Array]:
    if results.wkt == wkt:
        return paths
    try:
        with quietly():
            move = transformation(results.wkt, wkt, results.operations)
            checked(move and move.this)
            points = np.array(move.TransformPoints(np.vstack(paths).tolist()))[:, :2]
    except OSError:
        points = np.array([np.nan])
    if not np.isfinite(points).all():
        cause = "its lines cannot be placed in the CRS of the other run"
        raise InputError(results.path, cause, "Compare two runs of the same place.")
    return list(np.split(points, np.cumsum([len(path) for path in paths])[:-1]))
