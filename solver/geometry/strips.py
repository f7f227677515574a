"""Lines on a shared set of vertical strips, within each of which every line is straight."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Values, true_runs

_BUCKETS, _BUCKETS_A_STRIP = 8192, 32  # at the least
_FEW = 400  # below this many look-ups a binary search is quicker than the bucket table


@dataclass(frozen=True)
class Position:
    """Places along a section, as a strip and the distance into it."""

    strip: Array
    offset: Array


def _rounding_length(left: float, right: float) -> float:
    """Lengths below this are rounding, even far from the origin."""
    return max(1e-9 * (right - left), 16 * math.ulp(max(abs(left), abs(right))))


class Strips:
    def __init__(self, nodes: Array) -> None:
        self.nodes = nodes
        self.widths = nodes[1:] - nodes[:-1]
        self.extent = float(nodes[-1] - nodes[0])
        self._borders = nodes[1:-1]  # at which a place passes from one strip to the next
        self._look_ups = 0
        self._buckets = max(_BUCKETS, _BUCKETS_A_STRIP * len(nodes))
        self.middles = nodes[:-1] + self.widths / 2
        self.tiny = _rounding_length(float(nodes[0]), float(nodes[-1]))

    def tiny_at(self, x: Array) -> Values:
        """The length below which is rounding. It varies only among joined sections."""
        return self.tiny

    def totals_before(self, amounts: Array) -> Array:
        """The running total of an amount in each strip, up to the strip's left edge."""
        totals = np.zeros(len(amounts))
        np.add.accumulate(amounts[:-1], out=totals[1:])
        return totals

    @cached_property
    def _strip_of_bucket(self) -> Array:
        """The strip that each equal bucket lies in, or -1 where a node cuts the bucket."""
        holding = self._bucket(self._borders)
        table = np.cumsum(np.bincount(holding, minlength=self._buckets + 1))
        table[holding] = -1
        return table

    def _bucket(self, x: Array) -> Array:
        return ((x - self.nodes[0]) * (self._buckets / self.extent)).astype(np.intp)

    def _search(self, x: Array) -> Array:
        return np.asarray(self._borders.searchsorted(x, "right"))

    def locate(self, x: Array) -> Position:
        self._look_ups += x.size
        if x.size < _FEW or self._look_ups < self._buckets // 4:  # the table must repay its making
            strip = self._search(x)
        else:
            strip = self._strip_of_bucket.take(self._bucket(x), mode="clip")
            unsure = (strip.ravel() < 0).nonzero()[0]
            strip.put(unsure, self._borders.searchsorted(x.take(unsure), "right"))
        return Position(strip, x - self.nodes.take(strip, mode="clip"))

    def beside(self, x: Array, nudge: Values) -> Position:
        """The places x, each taken in the strip that lies a nudge away. That matters at a step."""
        place = self.locate(x + nudge)
        return Position(place.strip, place.offset - nudge)

    def trace(self, points: Array) -> Profile:
        """A polyline whose vertices are all nodes. It runs on level past its ends."""
        x, z = points[:, 0], points[:, 1]
        if _are_same(x, self.nodes):
            z = z.copy()  # contiguous, which `take` needs to be quick
            return Profile(self, z[:-1], z[1:])
        after = x.searchsorted(self.middles)
        high = np.minimum(after, len(x) - 1)
        low = np.maximum(after - 1, 0)
        start, level = x[low], z[low]
        slope = (z[high] - level) / (x[high] - start + (high == low))
        left = level + slope * (self.nodes[:-1] - start)
        return Profile(self, left, left + slope * self.widths)


def _are_same(first: Array, second: Array) -> bool:
    return len(first) == len(second) and first.tobytes() == second.tobytes()


class RunningIntegral:
    """The integral from the section's left end of a polynomial given strip by strip."""

    def __init__(self, strips: Strips, coefficients: Sequence[Array]) -> None:
        self._terms = [term / (power + 1) for power, term in enumerate(coefficients)]
        whole = self._terms[-1] * strips.widths
        for term in self._terms[-2::-1]:
            whole += term
            whole *= strips.widths
        self._start = strips.totals_before(whole)

    def between(self, edges: Position) -> Array:
        """The integral from each row of `edges` to the next; negative where x falls."""
        total = self._terms[-1].take(edges.strip, mode="clip")
        for term in (*self._terms[-2::-1], self._start):
            total *= edges.offset
            total += term.take(edges.strip, mode="clip")
        difference: Array = total[1:] - total[:-1]
        return difference


@dataclass(frozen=True, eq=False)
class Profile:
    """A line by its level at the left and right of each strip, so that it may step."""

    strips: Strips
    left: Array
    right: Array

    @cached_property
    def slope(self) -> Array:
        return np.asarray((self.right - self.left) / self.strips.widths)

    @cached_property
    def middle(self) -> Array:
        return np.asarray((self.left + self.right) / 2)

    @cached_property
    def steps(self) -> Array:
        """The x of each vertical step."""
        stepped = np.abs(self.left[1:] - self.right[:-1]) > 100 * self.strips.tiny
        return np.asarray(self.strips.nodes[1:-1][stepped])

    @cached_property
    def corners(self) -> Array:
        """Both ends of the line in each strip, so that all lines on these strips share their x."""
        nodes = self.strips.nodes
        return np.column_stack([nodes[:-1], self.left, nodes[1:], self.right]).reshape(-1, 2)

    @cached_property
    def points(self) -> Array:
        """The line as a polyline, with two points at a step."""
        keep = np.ones(len(self.corners), bool)
        keep[1:-1:2] = np.abs(self.left[1:] - self.right[:-1]) > 100 * self.strips.tiny
        return np.asarray(self.corners[keep])

    @cached_property
    def _integral(self) -> RunningIntegral:
        # Levels are taken from the first one, or thin slices on a high mountain lose digits.
        return RunningIntegral(self.strips, (self.left - self.left[0], self.slope))

    def at(self, place: Position) -> Array:
        level = self.slope.take(place.strip, mode="clip")
        level *= place.offset
        level += self.left.take(place.strip, mode="clip")
        return level

    def level(self, x: Array) -> Array:
        return self.at(self.strips.locate(x))

    def sides(self, x: Array) -> tuple[Array, Array]:
        """The lower and the higher level at x. They differ only at a step."""
        if not len(self.steps):
            level = self.level(x)
            return level, level
        before = self.at(self.strips.beside(x, -self.strips.tiny))
        after = self.at(self.strips.beside(x, self.strips.tiny))
        return np.minimum(before, after), np.maximum(before, after)

    def mean(self, edges: Position, per_run: Array) -> Array:
        """The exact mean level between successive edges, given 1 / (their difference in x)."""
        mean = self._integral.between(edges)
        mean *= per_run
        mean += self.left[0]
        return mean

    def shifted(self, rise: float) -> Profile:
        return Profile(self.strips, self.left + rise, self.right + rise)

    def where(self, chosen: Array, other: Profile) -> Profile:
        """This line in the chosen strips, and `other` in the rest."""
        count = np.count_nonzero(chosen)
        if count == 0:
            return other
        if count == np.size(chosen):
            return self
        return Profile(
            self.strips,
            np.where(chosen, self.left, other.left),
            np.where(chosen, self.right, other.right),
        )

    def highest(self, other: Profile) -> Profile:
        return self if other is self else self.where(self.middle >= other.middle, other)

    def lowest(self, other: Profile) -> Profile:
        return self if other is self else self.where(self.middle <= other.middle, other)

    def above(self, other: Profile) -> Array:
        """The strips in which this line is clear above the other."""
        return np.asarray(self.middle > other.middle + 10 * self.strips.tiny)

    def is_anywhere_above(self, other: Profile) -> bool:
        return other is not self and np.count_nonzero(self.above(other)) > 0


def common_profiles(lines: Sequence[Array], left: float, right: float) -> list[Profile]:
    """The lines on strips between `left` and `right`, cut at every vertex and crossing."""
    first = lines[0][:, 0]
    others = [line[:, 0] for line in lines[1:] if not _are_same(line[:, 0], first)]
    strips = _strips_at(np.concatenate([first, *others]) if others else first, left, right)
    profiles = [strips.trace(line) for line in lines]
    crossings = _crossings(profiles) if len(lines) > 1 else []
    if not crossings:
        return profiles
    strips = _strips_at(np.concatenate([strips.nodes, *crossings]), left, right)
    return [strips.trace(line) for line in lines]


def _crossings(profiles: Sequence[Profile]) -> list[Array]:
    """The x at which lines cross inside a strip."""
    strips = profiles[0].strips
    levels = np.array([(profile.left, profile.right) for profile in profiles])
    ranked = levels[levels[:, 0, 0].argsort()]
    if not np.count_nonzero(ranked[1:] < ranked[:-1]):  # they keep one order all the way
        return []
    lefts, rights = levels[:, 0], levels[:, 1]
    cuts = []
    for index in range(1, len(profiles)):
        before, after = lefts[:index] - lefts[index], rights[:index] - rights[index]
        line, strip = (before * after < 0).nonzero()
        if len(line):
            start = np.abs(before[line, strip])
            end = np.abs(after[line, strip])
            clear = np.minimum(start, end) > 10 * strips.tiny
            cuts.append((strips.nodes[strip] + strips.widths[strip] * start / (start + end))[clear])
    return cuts


def _strips_at(x: Array, left: float, right: float) -> Strips:
    """Of nodes that differ only by rounding, the first is kept."""
    close = 10 * _rounding_length(left, right)
    if x[0] == left and x[-1] == right and (x[1:] - x[:-1]).min() > 2 * close:
        return Strips(x.copy())
    nodes = np.concatenate([[left], x[(x > left + close) & (x < right - close)], [right]])
    nodes.sort()
    is_apart = np.ones(len(nodes), bool)
    is_apart[1:-1] = nodes[1:-1] - nodes[:-2] > close
    return Strips(nodes[is_apart])


def runs(strips: Strips, chosen: Array) -> Array:
    """The [from, to] x range of each unbroken run of chosen strips."""
    return np.asarray(strips.nodes[true_runs(chosen)])
