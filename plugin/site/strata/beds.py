"""Dipping beds and weak seams: each is a slab between two planes through a point."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.notes import Note, info, unsafe
from ....solver.values import Points
from ...formatting import counted, truncated_list
from ...tables.quantities import LENGTHS, Quantity
from ...tables.table import Table, simplified, text
from ..located import COORDINATE_NAMES, ReadingContext, locate
from ..spatial.kriging import distances
from ..spatial.trace import Trace
from ..terrain.heights import check_heights, depth_quantity, level_quantity, read_column
from .dips import DIP, DIP_DIRECTION, Dip, DipColumns
from .soil_columns import NAME_SPELLINGS, QUANTITIES
from .soils import Soil, SoilList

MOST_BEDS = 10_000
_DEPTH = depth_quantity("depth", "top_depth", "depth_to_top", "depth_bgl")
_LEVEL = level_quantity("level", "top_level", "elevation", "top_elevation", "elev", "rl", "z")
_EXTENT = Quantity(("extent", "radius"), LENGTHS, "m", 0.1, 100_000)
_THICKNESS = QUANTITIES["thickness"]
_QUANTITIES = (_DEPTH, _LEVEL, _EXTENT, _THICKNESS, DIP, DIP_DIRECTION)
_HEADERS = {simplified(name) for quantity in _QUANTITIES for name in quantity.spellings}


def is_bed_header(name: str) -> bool:
    return simplified(name) in {*_HEADERS, *COORDINATE_NAMES, "soil"}


@dataclass(frozen=True)
class Bed:
    soil: Soil
    level: float  # of its top, at its point
    dip: Dip
    thickness: float | None  # square to the bed; None goes on to depth


@dataclass(frozen=True)
class BedCut:
    soil: Soil
    outlines: tuple[Points, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class Beds:
    name: str
    points: Array
    extents: Array  # a section that comes this near to the point is cut by the bed
    beds: tuple[Bed, ...]

    def along(self, trace: Trace, cover: Array, rockhead: Array) -> list[BedCut]:
        """Top down. A bed replaces neither the superficial deposits nor impenetrable ground."""
        line = trace.line
        places = line.local(self.points)
        feet = line.nearest(self.points).clip(*trace.span)
        apart = np.hypot(*(places - line.local(line.map_points(feet))).T)
        planes = []
        for index in np.flatnonzero(apart <= self.extents).tolist():
            bed = self.beds[index]
            planes.append((bed, bed.level + (trace.metres - places[index]) @ bed.dip.gradient))
        planes.sort(key=lambda plane: -round(plane[1].mean(), 6))
        highest = trace.z - cover
        lowest = np.maximum(trace.z - rockhead, trace.out_of_reach)
        return [_cut(trace, bed, top, np.maximum(highest, lowest), lowest) for bed, top in planes]

    def covers(self, point: Array, scale: Array) -> bool:
        apart = distances(np.zeros((1, 2)), (self.points - point) @ scale.T)
        return bool((apart <= self.extents).any())


def _cut(trace: Trace, bed: Bed, top: Array, highest: Array, lowest: Array) -> BedCut:
    bottom = top - (bed.thickness or np.inf) / math.cos(math.radians(bed.dip.angle))
    # A thin, steep seam may pass between two places, so it gets places of its own.
    fine = trace.refined(marks=_meetings(trace.x, [top, bottom], [highest, lowest]))
    floor = fine.carried(trace, lowest)
    ceiling = fine.carried(trace, highest)
    upper, lower = (
        np.clip(np.interp(fine.x, trace.x, np.maximum(plane, -1e9)), floor, ceiling).round(5)
        for plane in (top, bottom)
    )
    outlines = []
    for start, end in fine.spans(upper - lower > 1e-3):
        here = (fine.x >= start) & (fine.x <= end)
        x = fine.x[here].tolist()
        outlines.append((*zip(x, upper[here].tolist()), *zip(x[::-1], lower[here][::-1].tolist())))
    apparent = math.degrees(math.atan2(abs(top[-1] - top[0]), np.ptp(trace.x)))
    name, notes = bed.soil.name, []
    if outlines:
        notes.append(info("apparent_dip", f"{name} is cut at an apparent dip of {apparent:.1f}°."))
    if ((bottom < lowest) & (top > lowest - 10) & (lowest > trace.out_of_reach)).any():
        text = f"{name} runs into impenetrable ground, where no slip can follow it."
        notes.append(unsafe("bed_in_rock", text))
    return BedCut(bed.soil, tuple(outlines), tuple(notes))


def _meetings(x: Array, planes: list[Array], limits: list[Array]) -> list[float]:
    found = []
    for gap in (plane - limit for plane in planes for limit in limits):
        at = np.flatnonzero(np.sign(gap[:-1]) * np.sign(gap[1:]) < 0)
        found += (x[at] + (x[at + 1] - x[at]) * gap[at] / (gap[at] - gap[at + 1])).round(6).tolist()
    return found


def read_beds(table: Table, soils: SoilList, context: ReadingContext) -> Beds:
    """The dipping beds of a table that gives a point, a soil and a dip for each."""
    if len(table.rows) > MOST_BEDS:
        raise InputError(table.name, f"it has over {MOST_BEDS:,} beds", "Clip it to the site.")
    named = table.first_column(("soil", *NAME_SPELLINGS))
    if named is None:
        remedy = f'Add a column "soil" with names from the soils table. {table.choose_one}'
        raise InputError(table.name, "no column names the soil of each bed", remedy)
    points = locate(table, context)
    dips = DipColumns(table)
    columns = [table.column(q.spellings) for q in (_DEPTH, _LEVEL, _EXTENT, _THICKNESS)]
    depths, levels, extents, thicknesses = (
        read_column(quantity, table, column, context.height_unit)
        for quantity, column in zip(_QUANTITIES, columns)
    )
    unused = [name for name in table.columns if name != named and not is_bed_header(name)]
    if unused := [name for name in unused if simplified(name) not in ("fid", "id", "name")]:
        context.journal.warn(
            unsafe(
                "unused_columns",
                f"{table.name}: these columns are not used: {truncated_list(unused)}.",
            )
        )
    ground = context.ground.values(points)
    check_heights(f"{table.name}: column {columns[0]}", depths, ground, False, context.journal)
    check_heights(f"{table.name}: column {columns[1]}", levels, ground, True, context.journal)
    tops = np.where(np.isnan(levels), ground - np.nan_to_num(depths), levels)
    beds = []
    for index, row in enumerate(table.rows):
        dip = dips.read(row)
        thickness = float(thicknesses[index])
        if dip is None:
            raise table.refuse(row, "dip", "there is no dip", "Give it, with 0 for a level bed.")
        if thickness == 0:
            raise table.refuse(row, "thickness", "it is 0", "Leave it blank for a bed to depth.")
        if abs(ground[index] - depths[index] - levels[index]) > 1:
            raise table.refuse(row, "level", "it disagrees with the depth", "Keep one of them.")
        if np.isnan(tops[index] + points[index, 0]):
            cause = "the bed has no position, or lies off the terrain and has no level"
            raise InputError(f"{table.name}: {row.place}", cause, "Give both, or remove it.")
        soil = soils.named(text(row.cells[named]), f"{table.name}: {row.place}, column {named}")
        if soil.material.unit_weight is None and not math.isnan(thickness):
            cause = f"{soil.name} has soil below it, so a slip may carry it"
            raise table.refuse(row, named, cause, "Give its unit weight in the soils table.")
        beds.append(Bed(soil, tops[index], dip, None if math.isnan(thickness) else thickness))
    outcrops = np.isnan(depths) & np.isnan(levels)
    endless = np.isnan(thicknesses)
    context.journal.assume(
        f"{table.name}: {counted(len(beds), 'bed')}, {outcrops.sum()} with no depth or level "
        f"(cropping out at its point), and {endless.sum()} with no thickness (going on to depth)."
    )
    return Beds(table.name, points, np.nan_to_num(extents, nan=context.reach), tuple(beds))
