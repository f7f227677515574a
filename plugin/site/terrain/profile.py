"""The ground line of one section, with what the terrain could not supply."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solver.arrays import Array, true_runs
from ....solver.notes import Note, info, unsafe
from ....solver.phrases import Amount, join_phrases, metres, phrase
from ....solver.values import Point
from ..spatial.lines import SectionLine, map_points_of, square_to
from .design import DesignedTerrain
from .elevation import Terrain

_MOST_SAMPLES = 4000
_BRIDGE = 4.6  # cells between good levels. One missing cell spoils up to three on a diagonal
_WALL_SLOPE = math.tan(math.radians(60))
_WALL_HEIGHT = 2.0  # metres
_STRAIGHT, _LOOSEST = 0.01, 0.02  # a section's tolerance: a share of a cell, and at most metres
_EIGHT_PLACES = np.linspace(0, 1, 8)


@dataclass(frozen=True, eq=False)
class Ground:
    """The terrain's profile along a section: the level `z` at each `x`, in metres."""

    x: Array
    z: Array
    cell: float  # ground metres
    gaps: tuple[Point, ...]  # x ranges with no terrain, which no slip may cross
    notes: tuple[Note, ...]
    natural: Array | None = None  # the levels before a design, if that changes them
    tolerance: float = 0.0  # metres by which a section may stray from it, to have fewer vertices

    @property
    def natural_z(self) -> Array:
        return self.z if self.natural is None else self.natural

    def level(self, x: float) -> float:
        return float(np.interp(x, self.x, self.z))

    def covers(self, x: float) -> bool:
        return bool(self.x[0] <= x <= self.x[-1]) and not any(a < x < b for a, b in self.gaps)

    def walls(self) -> list[Point]:
        """The x ranges of near-vertical steps."""
        steep = np.abs(self.z[1:] - self.z[:-1]) >= _WALL_SLOPE * (self.x[1:] - self.x[:-1])
        if not np.count_nonzero(steep):
            return []
        start, end = true_runs(steep).T
        high = np.abs(self.z[end] - self.z[start]) >= _WALL_HEIGHT
        return list(zip(self.x[start[high]].tolist(), self.x[end[high]].tolist()))


def cut_grounds(terrain: Terrain, lines: Sequence[SectionLine]) -> list[Ground | None]:
    """Levels at about half a cell, to the millimetre. None for a line that misses the terrain."""
    if not lines:
        return []
    cells = [terrain.cell_size(line.scale) for line in lines]
    places = [_sample_places(line, cell) for line, cell in zip(lines, cells)]
    points = map_points_of(lines, places)
    x = np.concatenate(places).round(3)
    z = terrain.levels(points).round(3)
    natural = (
        terrain.natural_levels(points).round(3) if isinstance(terrain, DesignedTerrain) else None
    )
    ends = [0, *itertools.accumulate(map(len, places))]
    grounds = []
    for line, cell, part in zip(lines, cells, map(slice, ends, ends[1:])):
        before = None if natural is None else natural[part]
        grounds.append(_ground(x[part], z[part], before, cell, line.length))
    return grounds


def _sample_places(line: SectionLine, cell: float) -> Array:
    step = max(cell / 2, min(cell, 0.5))
    length = line.length
    count = min(max(2 * round(length / step / 2), 2), _MOST_SAMPLES)
    x = np.arange(count + 1.0) * (length / count) + line.x[0]
    x[-1] = line.x[-1]
    return np.asarray(x)


def _ground(x: Array, z: Array, natural: Array | None, cell: float, length: float) -> Ground | None:
    """From every sample of a line, with NaN where there is no terrain."""
    count, known = len(x) - 1, np.isfinite(z).nonzero()[0]
    x, z = x[known], z[known]
    if len(known) < 2 or x[0] == x[-1]:
        return None
    notes = []
    if known[0] or known[-1] < count:
        notes.append(
            info(
                "terrain_ends",
                "The terrain covers only {where}, and that part is analysed.",
                where=ranges([(x[0], x[-1])]),
            )
        )
    if length / count > 1.5 * cell:
        notes.append(
            unsafe(
                "sparse_samples",
                "The line is so long that it is sampled every {step:.1f}.",
                step=metres(length / count),
            )
        )
    holes = []
    if known[-1] - known[0] >= len(known):
        holes = [(float(x[i]), float(x[i + 1])) for i in np.flatnonzero(np.diff(known) > 1)]
    gaps = [(start, end) for start, end in holes if end - start > _BRIDGE * cell]
    bridged = [hole for hole in holes if hole not in gaps]
    if bridged:
        notes.append(
            info(
                "gap_bridged",
                "A short gap in the terrain is bridged at {where}.",
                where=ranges(bridged),
            )
        )
    if gaps:
        notes.append(
            unsafe(
                "terrain_gap",
                "There is no terrain at {where}, and no slip crosses that gap.",
                where=ranges(gaps),
            )
        )
    natural = None if natural is None or (natural[known] == z).all() else natural[known]
    return Ground(
        x=x,
        z=z,
        cell=cell,
        gaps=tuple(gaps),
        notes=tuple(notes),
        natural=natural,
        tolerance=min(_STRAIGHT * cell, _LOOSEST),
    )


def ranges(spans: list[Point]) -> str:
    """The first few ranges of x, in metres, as a phrase."""
    shown = [
        phrase(
            "{start:.0f} to {end:.0f}",
            start=Amount(start, "m", shows_unit=False),
            end=Amount(end, "m", shows_unit=count == min(len(spans), 3)),
        )
        for count, (start, end) in enumerate(spans[:3], start=1)
    ]
    more = f" and {len(spans) - 3} more places" if len(spans) > 3 else ""
    return phrase("x = {shown}{more}", shown=join_phrases(" and ", shown), more=more)


def obliquities(
    terrain: Terrain, stretches: Sequence[tuple[SectionLine, Ground, Point]]
) -> list[float | None]:
    """The angle from each section to the fall line, in degrees clockwise, over an x range."""
    if not stretches:
        return []
    lines, grounds, spans = zip(*stretches)
    start, end = np.array(spans, float).T
    edges = start[:, None] + (end - start)[:, None] * _EIGHT_PLACES
    points = map_points_of(lines, list(edges)).reshape(*edges.shape, 2)
    reach = np.maximum([ground.cell for ground in grounds], np.minimum((end - start) / 4, 10.0))
    scales = np.array([line.scale for line in lines])[:, None]
    aside = reach[:, None, None] * square_to(points[:, 1:] - points[:, :-1], scales)
    middles = (points[:, 1:] + points[:, :-1]) / 2
    beside = np.concatenate([middles + aside, middles - aside]).reshape(-1, 2)
    right, left = terrain.levels(beside).reshape(2, len(lines), -1)
    known = np.isfinite(right - left)
    levels = np.array([np.interp(x, ground.x, ground.z) for x, ground in zip(edges, grounds)])
    across = np.where(known, right - left, 0.0).sum(axis=1) / (2 * reach)
    along = np.where(known, np.diff(levels), 0.0).sum(axis=1) / (edges[:, 1] - edges[:, 0])
    angles = np.degrees(np.arctan2(across * np.copysign(1, along), np.abs(along)))
    return [angle if has else None for angle, has in zip(angles.tolist(), known.any(axis=1))]
