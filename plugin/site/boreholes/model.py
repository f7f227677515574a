"""The strata between boreholes, and how they give way to the mapped column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solver import Borehole
from ....solver.arrays import Array
from ....solver.notes import unsafe
from ....solver.phrases import metres, phrase
from ...formatting import counted, truncated_list
from ..located import ReadingContext
from ..spatial.kriging import Kriging, distances, is_better_by_level, weighed
from ..spatial.nearby import Near, PointSet, distance_weight
from ..spatial.trace import Trace
from ..strata.soils import Soil
from ..strata.stack import Stack, aligned, in_order
from .correlation import correlate
from .logs import Log

_MOST_DRAWN = 6
_TOLERANCE = 0.001  # metres


@dataclass(frozen=True, eq=False)
class Logged:
    stack: Stack
    distance: Array  # to the nearest hole
    end: Array  # the depth at which the logs end


@dataclass(frozen=True, eq=False)
class Boreholes:
    """The arrays have one row a stratum and one column a hole."""

    name: str
    logs: tuple[Log, ...]
    holes: PointSet
    reach: float
    soils: tuple[Soil, ...]
    present: Array
    tops: Array  # below the terrain
    bound: Array  # 0 if the top was logged, -1 if it is above the hole, 1 if below it
    by_level: Array  # for each stratum, whether its top is interpolated as a level

    def near(self, trace: Trace) -> Near:
        return self.holes.near(trace)

    def drawn(self, trace: Trace, near: Near) -> tuple[Borehole, ...]:
        start, end = trace.span
        order = np.argsort(np.abs(near.offset).round(3), kind="stable").tolist()
        beyond = np.abs(near.offset) > 1, (near.x <= start) | (near.x >= end)
        shown = [
            i for i in order if abs(near.offset[i]) < self.reach and not np.all(beyond, axis=0)[i]
        ]
        return tuple(
            _record(self.logs[near.index[i]], near.x[i], near.offset[i])
            for i in shown[:_MOST_DRAWN]
        )

    def along(self, trace: Trace, near: Near, mapped: Stack) -> Logged:
        places = trace.line.local(near.points)
        distance = distances(trace.metres, places).min(axis=1)
        weight = np.where(
            mapped.known, distance_weight(distance, self.reach), distance <= self.reach
        )
        if not weight.any():
            return Logged(mapped, distance, np.full(len(trace.x), np.inf))
        used = np.abs(near.offset) <= 2 * self.reach
        logged, end = self._between(trace, near.index[used], places[used])
        stack = _blended(
            _below_logs(logged, mapped, end), mapped, weight, trace.z - trace.out_of_reach
        )
        return Logged(stack, distance, np.where(weight > 0, end, np.inf))

    def _between(self, trace: Trace, index: Array, places: Array) -> tuple[Stack, Array]:
        logs = [self.logs[i] for i in index]
        ground = np.array([log.ground for log in logs])
        surfaces = _Surfaces(places, np.vstack([trace.metres, places]))
        everywhere = np.ones(len(index), bool)
        count = len(trace.x)
        strata = np.flatnonzero(self.present[:, index].any(axis=1))
        tops = np.zeros((len(strata), count))
        for row, stratum in enumerate(strata[1:], start=1):
            datum = ground * self.by_level[stratum]
            top = surfaces.bounded(self.tops[stratum, index] - datum, self.bound[stratum, index])
            tops[row] = top[:count] + trace.z * self.by_level[stratum]
        tops = in_order(tops)
        for row in range(len(strata) - 2, 0, -1):
            # A stratum that the holes round about lack pinches out, and leaves no film.
            has = self.present[strata[row], index] | (self.bound[strata[row], index] != 0)
            if not has.all():
                share = surfaces.through(everywhere, has.astype(float))[:count]
                kept = np.clip(10 * share - 0.5, 0, 1)
                tops[row] = tops[row + 1] - kept * np.maximum(tops[row + 1] - tops[row], 0)
        ends = np.array([log.ground - log.collar + log.bases[-1] for log in logs])
        stack = Stack(tuple(self.soils[s] for s in strata), in_order(tops)).tidied()
        return stack, surfaces.through(everywhere, ends)[:count]


class _Surfaces:
    """Surfaces through some of the holes. The last of the `places` are the holes themselves."""

    def __init__(self, holes: Array, places: Array) -> None:
        self._holes, self._places = holes, places
        self._weights: dict[bytes, Array] = {}

    def through(self, used: Array, values: Array) -> Array:
        if used.tobytes() not in self._weights:
            self._weights[used.tobytes()] = Kriging(self._holes[used]).weights(self._places)
        return weighed(self._weights[used.tobytes()], values[used])

    def bounded(self, values: Array, bound: Array) -> Array:
        """A hole that missed the contact counts only if the surface would run through its log."""
        used = bound == 0 if (bound == 0).any() else bound < 0
        used = used if used.any() else ~used
        while True:
            surface = self.through(used, values)
            broken = ~used & (bound * (values - surface[-len(values) :]) > _TOLERANCE)
            if not broken.any():
                return surface
            used = used | broken


def _below_logs(logged: Stack, mapped: Stack, end: Array) -> Stack:
    """The last logged soil goes on down, until the map has a weaker soil or a deeper contact.

    So the end of a hole is never taken for rockhead.
    """
    if not mapped.soils:
        return logged
    depth = float(end.mean())
    logged_strength, mapped_strength = (
        np.array([soil.strength_at(depth) for soil in s.soils]) for s in (logged, mapped)
    )
    last = logged_strength[len(logged_strength) - 1 - logged.present[::-1].argmax(axis=0)]
    takes_over = (mapped.tops > end + _TOLERANCE) | (mapped_strength[:, None] < last)
    takes_over &= mapped.present & (mapped.bases > end) & np.isinf(logged.rockhead)
    start = np.maximum(end, np.where(logged.present, logged.tops, 0.0).max(axis=0))
    below = np.where(takes_over, np.maximum(mapped.tops, start), np.inf)
    return Stack(logged.soils + mapped.soils, in_order(np.vstack([logged.tops, below]))).tidied()


def _blended(logged: Stack, mapped: Stack, weight: Array, deepest: Array) -> Stack:
    logged, mapped = aligned(logged, mapped)
    mixed = weight * np.minimum(logged.tops, deepest) + (1 - weight) * np.minimum(
        mapped.tops, deepest
    )
    return Stack(logged.soils, np.where(mixed < deepest - _TOLERANCE, mixed, np.inf))


def _record(log: Log, x: float, offset: float) -> Borehole:
    layers = tuple((soil.name, round(base, 3)) for soil, base in zip(log.soils, log.bases))
    water = None if np.isnan(log.strike) else log.strike
    return Borehole(log.name, round(x, 3), round(log.collar, 3), layers, round(offset, 1), water)


def model_boreholes(name: str, all_logs: Sequence[Log], context: ReadingContext) -> Boreholes:
    """The strata that the logs share, with the depth of each one's top in each hole, in metres.

    Logs with no soils are left out.
    """
    logs = [log for log in all_logs if log.soils]
    points = np.array([log.point for log in logs])
    places = context.in_metres(points)
    soils, strata = correlate(logs, places)
    shape = len(soils), len(logs)
    present = np.zeros(shape, bool)
    tops = np.full(shape, np.inf)
    bound = np.zeros(shape, np.int8)
    for hole, (log, hole_strata) in enumerate(zip(logs, strata)):
        present[hole_strata, hole], tops[hole_strata, hole] = True, log.tops
        tops[hole_strata[-1] + 1 :, hole] = log.bases[-1]
        tops[:, hole] = in_order(tops[:, hole]) + log.ground - log.collar
        bound[: hole_strata[0] + 1, hole], bound[hole_strata[-1] + 1 :, hole] = -1, 1
    ground = np.array([log.ground for log in logs])
    by_level = _modes(name, soils, places, ground, tops, (bound == 0), context)
    context.journal.assume(
        phrase(
            "{name}: {logs}. Each gives the strata out to {near}, "
            "and has no influence beyond {reach}.",
            name=name,
            logs=counted(len(logs), "log"),
            near=metres(context.reach / 2),
            reach=metres(context.reach),
        )
    )
    holes = PointSet(points)
    return Boreholes(
        name, tuple(logs), holes, context.reach, tuple(soils), present, tops, bound, by_level
    )


def _modes(
    name: str,
    soils: Sequence[Soil],
    places: Array,
    ground: Array,
    tops: Array,
    logged: Array,
    context: ReadingContext,
) -> Array:
    """Each contact is a level or a depth, whichever predicts it better from hole to hole."""
    if context.interpolate != "auto":
        return np.full(len(soils), context.interpolate == "level")
    found = [
        is_better_by_level(places[is_logged], (ground - top)[is_logged], top[is_logged])
        for top, is_logged in zip(tops, logged)
    ]
    most = found.count(True) > found.count(False)
    by_level = np.array([most if mode is None else mode for mode in found])
    if logged.any() and set(found) == {None}:
        context.journal.warn(
            unsafe(
                "contacts_ambiguous",
                f"{name}: the logs cannot tell whether contacts lie level or follow the ground, so "
                "they follow the ground. Choose to interpolate by level for bedded strata or fill.",
            )
        )
    for mode, words in ((True, "by level"), (False, "by depth below the ground")):
        chosen = (by_level == mode) & logged.any(axis=1)
        if names := list(dict.fromkeys(s.name for s, is_chosen in zip(soils, chosen) if is_chosen)):
            context.journal.assume(
                f"{name}: interpolated {words}: the top of {truncated_list(names)}."
            )
    return by_level
