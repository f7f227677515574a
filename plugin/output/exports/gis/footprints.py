"""The ground that each critical slip covers in plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from .....solver.notes import Note, info
from ....schema import CHAINAGE, ROUTE, Field, ResultTable
from ...geopackage.reading.result_file import ResultFile, StoredRow
from ...geopackage.reading.section_plan import PlannedSection, strip_outline
from ...geopackage.tables import FOOTPRINTS_NAME, SLIPS

_OF_THE_SLIP = ("section_id", "side", "method", "fos", "threat", "depth_m", "notes")
_ID, *_SHARED = (field for field in SLIPS.fields if field.name in _OF_THE_SLIP)
FOOTPRINTS = ResultTable(
    FOOTPRINTS_NAME,
    "Slip footprints",
    2,
    (
        *(_ID, ROUTE, CHAINAGE, *_SHARED),
        Field("span_m", float, "Head to toe, in plan (m)"),
        Field("width_m", float, "Width drawn (m)"),
    ),
    has_rings=True,
)


def footprints_of(planned: PlannedSection) -> Iterator[StoredRow]:
    """Each row's points are a closed ring, anticlockwise in a right-handed CRS."""
    for slip in planned.slips:
        line = planned.line_of(slip)
        width = planned.width_of(slip)
        head, toe = slip["entry_x_m"], slip["exit_x_m"]
        cells = {name: slip[name] for name in _OF_THE_SLIP}
        cells.update({field.name: planned.row[field.name] for field in (ROUTE, CHAINAGE)})
        cells.update(span_m=round(abs(toe - head), 2), width_m=round(width, 2) or None)
        is_drawn = width > 0 and head != toe
        yield StoredRow(strip_outline(line, head, toe, width) if line and is_drawn else None, cells)


def width_note(results: ResultFile) -> Note:
    width = "its piece of road" if results.is_corridor else "a twentieth of its section's length"
    return info(
        "footprint_width",
        f"Each footprint runs from its slip's head to its toe, and is drawn as wide as {width}. "
        "The analysis is in two dimensions, and does not find the width of a slide.",
    )


def footprint_styles(results: ResultFile) -> Mapping[str, str]:
    from ...styles.footprints import footprint_qml  # here, so that the writers load without QGIS

    return {FOOTPRINTS.name: footprint_qml(FOOTPRINTS, results.breaks)}
