"""Linear referencing: the one answer to "is this the same place on the road?".

A place is on the nearest line that lies beside it, within a tolerance. Names, spacing and the
direction of drawing do not matter. Where the place comes from a line of its own, the two lines must
also run within 30° of each other, and each must be the other's nearest.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np

from ....solver.arrays import Array
from ..spatial.lines import SectionLine

MOVED_CENTRELINE = 10.0  # metres that a road may be moved between runs, and keep its users' entries
_PARALLEL = math.cos(math.radians(30))  # a road that crosses another is not that road
_STEP = 2.0  # metres between the places at which a line is looked for in another network
_SLIVER = 0.25  # metres. Ends this near each other are one end
_MUTUAL = 0.8  # of the distance between two roads: a third that is nearer than this comes between
_AT_ONCE = 200  # places, so that a long piece of winding road needs no great array


@dataclass(frozen=True)
class Location:
    """A place on a network."""

    line: int  # its index
    x: float  # metres, as that line measures them
    heading: Array  # of the line there: a unit vector east and north


@dataclass(frozen=True)
class Match:
    """A part of a line, from one x to another, and the other network's line that lies there."""

    start: float
    end: float
    other: int | None
    is_reversed: bool = False


@dataclass(frozen=True)
class _Feet:
    """For each of some places, the nearest point of a network. Lengths are in metres."""

    line: Array
    x: Array
    heading: Array
    offset: Array  # from the place to that point
    distance: Array  # infinite where no line is beside the place


class Network:
    """The lines of one run, with a grid to find them by. `tolerance` is in metres."""

    def __init__(self, lines: Sequence[SectionLine], tolerance: float) -> None:
        self.lines = lines
        self.tolerance = tolerance
        sizes = [max(line.length, tolerance) * line.units_per_metre for line in lines]
        self._size = max(float(np.median(sizes)), max(sizes) / 50) if sizes else 1.0
        self._squares: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for index, line in enumerate(lines):
            for square in product(*self._ranges(line, 0.0)):
                self._squares[square].append(index)

    def _ranges(self, line: SectionLine, metres: float) -> list[range]:
        margin = metres * np.hypot(*np.linalg.inv(line.scale).T)
        first = (line.points.min(axis=0) - margin) // self._size
        last = (line.points.max(axis=0) + margin) // self._size
        return [range(int(low), int(high) + 1) for low, high in zip(first, last)]

    def near(self, line: SectionLine) -> list[int]:
        """The indices of the lines that may come within twice the tolerance of a line."""
        columns, rows = self._ranges(line, 2 * self.tolerance)
        if len(columns) * len(rows) > len(self._squares):  # a long line among short ones
            squares = [key for key in self._squares if key[0] in columns and key[1] in rows]
        else:
            squares = list(product(columns, rows))
        return sorted({index for square in squares for index in self._squares.get(square, ())})

    def locate(self, line: SectionLine, x: float, among: Sequence[int]) -> Location | None:
        """Where a point of a line lies on some of these lines, whichever way they run."""
        if not among:
            return None
        feet = self._feet(line, among, line.local(line.map_points(np.array([x]))))
        if feet.distance[0] > self.tolerance:
            return None
        return Location(line=int(feet.line[0]), x=float(feet.x[0]), heading=feet.heading[0])

    def counterparts(self, line: SectionLine, x: Array, home: Network) -> list[Location | None]:
        """Where each x of a line of `home` lies on this network, if on the same road."""
        near = self.near(line)
        if not near:
            return [None] * len(x)
        places = line.local(line.map_points(x))
        headings = line.headings(x)
        feet = self._feet(line, near, places, headings)
        is_same = feet.distance <= self.tolerance
        if (is_same & (feet.distance > _SLIVER)).any():
            # A new road beside an old one is not the old one, if that is at home as well.
            back = home._feet(line, home.near(line), places + feet.offset, headings)
            is_same &= back.distance >= _MUTUAL * feet.distance - _SLIVER
        locations = map(Location, feet.line.tolist(), feet.x.tolist(), feet.heading)
        return [location if same else None for location, same in zip(locations, is_same)]

    def _feet(
        self, frame: SectionLine, among: Sequence[int], places: Array, headings: Array | None = None
    ) -> _Feet:
        """Places are in metres from the start of `frame`. With headings, lines must be parallel."""
        paths = [frame.local(self.lines[index].points) for index in among]
        owners = np.repeat(among, [len(path) - 1 for path in paths])
        starts = np.vstack([path[:-1] for path in paths])
        steps = np.vstack([np.diff(path, axis=0) for path in paths])
        lengths = np.hypot(*steps.T)
        directions = steps / lengths[:, None]
        # From here, a row is a place and a column is a segment.
        from_starts = places[:, None] - starts
        unbounded = (from_starts * directions).sum(axis=2)
        along = unbounded.clip(0, lengths)
        offsets = along[..., None] * directions - from_starts
        distances = np.hypot(offsets[..., 0], offsets[..., 1])
        # Outside a bend the nearest point is a corner, which is a little past both its segments.
        is_beside = np.abs(unbounded - along) <= (_SLIVER + distances) / 2
        if headings is not None:
            is_beside &= np.abs(headings @ directions.T) >= _PARALLEL
        distances = np.where(is_beside, distances, np.inf)
        segment = distances.argmin(axis=1)
        nearest = np.arange(len(places)), segment
        start_x = np.concatenate([self.lines[index].x[:-1] for index in among])
        return _Feet(
            line=owners[segment],
            x=start_x[segment] + along[nearest],
            heading=directions[segment],
            offset=offsets[nearest],
            distance=distances[nearest],
        )


def along_road(line: SectionLine, home: Network, other: Network) -> Iterator[Match]:
    """The whole of a piece of road, cut wherever its counterpart changes."""
    cuts = _cuts(line, other)
    middles = (cuts[1:] + cuts[:-1]) / 2
    counterparts: list[tuple[int | None, bool]] = []
    for x in np.array_split(middles, math.ceil(len(middles) / _AT_ONCE)):
        for place, heading in zip(other.counterparts(line, x, home), line.headings(x)):
            counterparts.append(
                (place.line, bool(place.heading @ heading < 0)) if place else (None, False)
            )
    first = 0
    for (index, is_reversed), run in groupby(counterparts):
        last = first + len(list(run))
        yield Match(float(cuts[first]), float(cuts[last]), index, is_reversed)
        first = last


def _cuts(line: SectionLine, other: Network) -> Array:
    """Where the other network's lines end, and enough places between to see where roads part."""
    near = other.near(line)
    if not near:
        return line.x[[0, -1]]
    in_metres = SectionLine(line.local(line.points), line.x, np.eye(2))
    ends = line.local(np.vstack([other.lines[index].points[[0, -1]] for index in near]))
    x = in_metres.nearest(ends)
    is_close = np.hypot(*(in_metres.map_points(x) - ends).T) <= other.tolerance
    cuts = [line.x[0]]
    for at in np.sort(x[is_close]):
        if cuts[-1] + _SLIVER < at < line.x[-1] - _SLIVER:
            cuts.append(at)
    cuts.append(line.x[-1])
    parts = (np.linspace(a, b, math.ceil((b - a) / _STEP) + 1)[1:] for a, b in zip(cuts, cuts[1:]))
    return np.concatenate([cuts[:1], *parts])


def whole_line(line: SectionLine, home: Network, other: Network) -> Iterator[Match]:
    """A section line has one factor, so it matches as a whole or not at all."""
    index = _twin(line, other)
    if index is not None:
        twin = other.lines[index]
        rivals = [gap_between(twin, home.lines[rival]) for rival in home.near(twin)]
        if min(rivals) + 0.01 < gap_between(twin, line):
            index = None
    yield Match(float(line.x[0]), float(line.x[-1]), index)


def _twin(line: SectionLine, network: Network) -> int | None:
    gaps = [(gap_between(line, network.lines[index]), index) for index in network.near(line)]
    gap, index = min(gaps, default=(math.inf, None))
    return index if gap <= network.tolerance else None


def gap_between(line: SectionLine, other: SectionLine) -> float:
    """The furthest apart that two lines are, walked together from either end, in metres."""
    shares = np.linspace(0.0, 1.0, 65)
    here = line.local(line.map_points(line.x[0] + shares * line.length))
    there = line.local(other.map_points(other.x[0] + shares * other.length))
    return min(float(np.hypot(*(here - walk).T).max()) for walk in (there, there[::-1]))
