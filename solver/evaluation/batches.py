"""Single surfaces, each on a model of its own, solved together on the fine slicing.

One surface costs numpy more in overhead than in arithmetic. So models are joined where they can
be, and surfaces with about as many slices share a batch. The factors are the same as alone.
"""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..arrays import Array
from ..geometry.joined import join_key, joined
from ..geometry.model import Model
from ..geometry.surfaces import Surfaces, stacked
from ..slicing.edges import fine
from .evaluate import Evaluation, evaluate

_MOST_JOINED = 300  # surfaces. A longer row of sections would lose digits of x
_MOST_SLICES = 20_000  # in a batch, so that its arrays stay in the processor's cache
_MOST_PADDING = 3_000  # slices of no width, which cost about as much as one more batch


class SurfaceOnModel(NamedTuple):
    """One surface to solve, as a batch of one, with its model and its analysis."""

    model: Model
    analysis: Analysis
    surface: Surfaces


@dataclass(frozen=True)
class SolvedBatch:
    """Surfaces that were solved together by one method, with one column each."""

    members: Sequence[SurfaceOnModel]
    surfaces: Surfaces  # as they lie in the model of `solved`, which may be a joined one
    solved: Evaluation
    shifts: Array  # how far that is from their own x

    @classmethod
    def of_one(cls, analysis: Analysis, surface: Surfaces, solved: Evaluation) -> SolvedBatch:
        member = SurfaceOnModel(solved.slices.model, analysis, surface)
        return cls(members=[member], surfaces=surface, solved=solved, shifts=np.zeros(1))

    @cached_property
    def own_x(self) -> Array:
        """The x of the slices' edges, each in its own section. The ends are exact."""
        x = self.solved.slices.x
        if not self.shifts.any():
            return x
        entry = np.concatenate([member.surface.entry for member in self.members])
        exit_ = np.concatenate([member.surface.exit for member in self.members])
        inner = np.where(x == self.surfaces.entry, entry, x - self.shifts)
        return np.where(x == self.surfaces.exit, exit_, inner)

    def take(self, columns: list[int]) -> SolvedBatch:
        """The chosen columns, which must be in order."""
        if len(columns) == len(self.members):
            return self
        return SolvedBatch(
            members=[self.members[column] for column in columns],
            surfaces=self.surfaces.take(columns),
            solved=self.solved.take(columns),
            shifts=self.shifts[columns],
        )

    def alone(self, column: int) -> Evaluation:
        """One surface as a batch of one, on its own model."""
        member = self.members[column]
        chosen = slice(column, column + 1)
        if len(self.members) == 1 and member.model is self.solved.slices.model:
            return self.solved
        one = self.solved.take(chosen)
        slices = dataclasses.replace(
            one.slices, model=member.model, x=self.own_x[:, chosen], centre=member.surface.centre
        )
        return Evaluation(slices, one.solution, one.status)


def solve_in_batches(members: Sequence[SurfaceOnModel]) -> Iterator[tuple[list[int], SolvedBatch]]:
    """Each batch, with the places of its columns among `members`."""
    for alike in _groups(members):
        for start in range(0, len(alike), _MOST_JOINED):
            yield from _solved_group(members, alike[start : start + _MOST_JOINED])


def factors_of_all(members: Sequence[SurfaceOnModel]) -> tuple[Array, Array]:
    """The factor of each surface, which is infinite where it has none, and its status."""
    fos = np.empty(len(members))
    status = np.empty(len(members), int)
    for places, batch in solve_in_batches(members):
        fos[places], status[places] = batch.solved.fos, batch.solved.status
    return fos, status


def _groups(members: Sequence[SurfaceOnModel]) -> list[list[int]]:
    """The places of the members that can share a model and a method."""
    if len(members) == 1:
        return [[0]]
    numbers: dict[Hashable, int] = {}
    model_numbers: dict[Model, int] = {}
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for place, (model, analysis, surface) in enumerate(members):
        if model.section.rain:  # a wide batch would take its pressures from a table
            groups[place].append(place)
            continue
        if model not in model_numbers:
            model_numbers[model] = numbers.setdefault(join_key(model) or model, len(numbers))
        method = analysis.method, analysis.ordinary_form, analysis.side_function, analysis.slices
        groups[model_numbers[model], method, analysis.search is None, type(surface)].append(place)
    return list(groups.values())


def _solved_group(
    members: Sequence[SurfaceOnModel], places: list[int]
) -> Iterator[tuple[list[int], SolvedBatch]]:
    group = [members[place] for place in places]
    models = list(dict.fromkeys(member.model for member in group))
    model = models[0]
    shifts = np.zeros(len(group))
    analysis = group[0].analysis
    if len(models) > 1:
        model = row = joined(models)
        shift_of = dict(zip(models, row.strips.shifts.tolist()))
        shifts = np.array([shift_of[member.model] for member in group])
    for columns in _of_like_length(model, group, shifts):
        chosen = [group[column] for column in columns]
        surfaces = stacked([member.surface for member in chosen])
        if len(models) > 1:
            surfaces = surfaces.shifted(shifts[columns])
        solved = evaluate(model, surfaces, analysis, fine(analysis.slices))
        batch = SolvedBatch(
            members=chosen, surfaces=surfaces, solved=solved, shifts=shifts[columns]
        )
        yield [places[column] for column in columns], batch


def _of_like_length(
    model: Model, group: Sequence[SurfaceOnModel], shifts: Array
) -> Iterator[list[int]]:
    """The group parted into batches, so that little of each is padding."""
    if len(group) == 1:
        yield [0]
        return
    entry = np.concatenate([member.surface.entry for member in group]) + shifts
    exit_ = np.concatenate([member.surface.exit for member in group]) + shifts
    nodes = np.abs(model.strips.nodes.searchsorted(entry) - model.strips.nodes.searchsorted(exit_))
    corners = [len(member.surface.corners()) for member in group]
    counts = (np.maximum(nodes, corners) + group[0].analysis.slices).tolist()
    batch: list[int] = []
    total = 0
    for column in sorted(range(len(group)), key=counts.__getitem__):
        padded = counts[column] * len(batch)
        if padded > _MOST_SLICES or padded - total > _MOST_PADDING:
            yield batch
            batch, total = [], 0
        batch.append(column)
        total += counts[column]
    yield batch
