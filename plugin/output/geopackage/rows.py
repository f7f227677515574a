"""The rows that a station and a hot spot make in the tables of a result GeoPackage."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ....solver.inputs.load_case import BASE
from ....solver.notes import SEVERITIES, worth_reading
from ...schema import ResultRow, make_row, rounded
from ...screening.hotspots import HotSpot
from ...screening.outcome import CriticalSlip, Outcome, SideNote, on_side
from .area_cells import block_row
from .tables import HOTSPOTS, MECHANISM_SLIPS, NOTES, ROAD, SECTIONS, SLIPS


def outcome_rows(section_id: int, outcome: Outcome) -> Iterator[ResultRow]:
    station, road, worst = outcome.station, outcome.station.road, outcome.worst
    cells: dict[str, Any] = {
        "section_id": section_id,
        "name": station.name,
        "fos": worst and worst.fos,
        **{f"fos_{slip.side}": slip.fos for slip in outcome.slips},
        "status": outcome.status,
        "notes": " ".join(
            map(str, sorted(outcome.notes, key=lambda p: SEVERITIES.index(p.note.severity)))
        ),
        "obliquity_deg": worst and rounded(worst.obliquity, 1),
        "section_file": outcome.section_file,
    }
    if evidence := outcome.provenance:
        cells.update(
            strata_source=evidence.strata,
            strata_distance_m=rounded(evidence.strata_distance, 1),
            water_source=evidence.water,
            water_distance_m=rounded(evidence.water_distance, 1),
        )
    if road and station.line:
        cells.update(
            start_x_m=float(station.line.x[0]),
            end_x_m=float(station.line.x[-1]),
            route=road.route,
            chainage_m=rounded(road.chainage),
            from_m=rounded(road.start),
            to_m=rounded(road.end),
            road_width_m=road.width,
            turn_deg=station.turn,
        )
    if station.block and station.line:
        cells.update(start_x_m=float(station.line.x[0]), end_x_m=float(station.line.x[-1]))
    yield make_row(SECTIONS, station.line.points if station.line else None, cells)
    slips = [slip for base in outcome.slips for slip in (base, *base.cases)]
    for slip in slips:
        yield make_row(SLIPS, slip.points, _slip_cells(section_id, slip))
    for slip in outcome.mechanisms:
        yield make_row(MECHANISM_SLIPS, slip.points, _slip_cells(section_id, slip))
    if station.block and outcome.cells is not None:
        yield block_row(section_id, station.block, outcome.cells)
    if road:
        yield make_row(ROAD, road.points, cells)
    yield from _note_rows(section_id, outcome, [*slips, *outcome.mechanisms])


def _note_rows(section_id: int, outcome: Outcome, slips: list[CriticalSlip]) -> Iterator[ResultRow]:
    """A slip's notes are under its mechanism and load case, and the section's under neither."""
    of_slips = dict.fromkeys(
        (placed, slip.load_case, slip.mechanism)
        for slip in slips
        for placed in on_side(slip.side, slip.notes)
    )
    taken = {placed for placed, case, _ in of_slips if case == BASE}
    for placed in dict.fromkeys(outcome.notes):
        if placed not in taken:
            yield note_row(section_id, placed)
    yield from (note_row(section_id, *key) for key in of_slips)


def _slip_cells(section_id: int, slip: CriticalSlip) -> dict[str, Any]:
    return {
        "section_id": section_id,
        "side": slip.side,
        "load_case": slip.load_case,
        "method": slip.method,
        "fos": slip.fos,
        "threat": slip.threat,
        "depth_m": rounded(slip.depth),
        "length_m": rounded(slip.length),
        "area_m2": rounded(slip.area),
        "entry_x_m": rounded(slip.entry_x),
        "exit_x_m": rounded(slip.exit_x),
        "obliquity_deg": rounded(slip.obliquity, 1),
        "notes": " ".join(worth_reading(slip.notes)),
        "shape": slip.shape,
        "turn_deg": slip.turn if slip.side else None,
        "section_file": slip.section_file,
        "search": slip.search,
        "start_x_m": slip.span[0] if slip.side and slip.span else None,
        "end_x_m": slip.span[1] if slip.side and slip.span else None,
        "mechanism": slip.mechanism,
        "road_share": rounded(slip.road_share),
        "ground": slip.ground,
        "analysis": slip.again,
        "part": slip.part,
    }


def note_row(
    section_id: int | None, placed: SideNote, load_case: str = BASE, mechanism: str | None = None
) -> ResultRow:
    """A note on the whole run has no section."""
    cells = {
        "section_id": section_id,
        "side": placed.side,
        "code": placed.note.code,
        "severity": placed.note.severity,
        "text": placed.note,
        "load_case": None if section_id is None else load_case,
        "mechanism": mechanism,
    }
    return make_row(NOTES, None, cells)


def hotspot_row(rank: int, spot: HotSpot) -> ResultRow:
    cells = {
        "rank": rank,
        "route": spot.route,
        "side": spot.side,
        "from_m": rounded(spot.start),
        "to_m": rounded(spot.end),
        "length_m": rounded(spot.end - spot.start),
        "fos": spot.worst.fos,
        "threat": spot.worst.threat,
        "section_id": spot.worst.section_id,
        "required": spot.worst.required,
        "load_case": spot.worst.load_case,
        "pf": spot.probability,
        "beta": rounded(spot.reliability_index, 3),
    }
    return make_row(HOTSPOTS, spot.points, cells)
