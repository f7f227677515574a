"""The slips of a solved batch: their points, their sizes, and what solves each again."""

from __future__ import annotations

import numpy as np

from .. import values
from ..analysis import Surface
from ..arrays import Array
from ..evaluation.batches import SolvedBatch, SurfaceOnModel
from ..geometry.model import Model
from ..geometry.surfaces import Arcs
from ..slicing.slices import Slices
from .result import Slip

LIFTED = 1e-5  # of a slip's width: a circle that the floor raises by more is a composite


def slips_of(batch: SolvedBatch) -> list[Slip]:
    """One slip for each column."""
    slices = batch.solved.slices
    count = len(batch.members)
    is_real = slices.width > 0
    is_kept = np.ones(slices.x.shape, bool)
    is_kept[1:] = is_real
    # The points of all slips, one slip after another, and each from its head to its toe.
    all_points = np.array([batch.own_x.T[is_kept.T], slices.z.T[is_kept.T]])
    stops = np.cumsum(is_kept.sum(axis=0)).tolist()
    steps = slices.direction.astype(int).tolist()
    is_lifted = _are_lifted(batch).tolist()
    depths = _depths(slices).tolist()
    lengths = slices.base_length.sum(axis=0).tolist()
    areas = slices.area.tolist()
    centres = (slices.centre_of_mass - batch.shifts).tolist()
    cracks = [0.0] * count if slices.crack is None else slices.crack.tolist()
    by_stratum = _lengths_by_stratum(slices).tolist()
    is_wet = (is_real & (slices.pore_pressure > 0)).any(axis=0).tolist()
    slips = []
    for column, (member, start, stop) in enumerate(zip(batch.members, [0, *stops], stops)):
        from_head = all_points[:, start:stop]
        xz = from_head[:, :: steps[column]].copy()
        slip = Slip(
            xz=xz,
            given=_given(member, xz, is_lifted[column]),
            batch=member.surface,
            entry=(from_head.item(0, 0), from_head.item(1, 0)),
            exit=(from_head.item(0, -1), from_head.item(1, -1)),
            depth=depths[column],
            length=lengths[column],
            area=areas[column],
            centre_of_mass=centres[column],
            crack_depth=cracks[column],
            main_soil=_main_soil(member.model, by_stratum[column]),
            is_wet=is_wet[column],
        )
        slips.append(slip)
    return slips


def _are_lifted(batch: SolvedBatch) -> Array:
    slices = batch.solved.slices
    if not (isinstance(batch.surfaces, Arcs) and slices.model.has_floor):
        return np.zeros(len(batch.members), bool)
    lift = (slices.z - batch.surfaces.level(slices.x)).max(axis=0)
    return np.asarray(lift > LIFTED * np.abs(slices.x[-1] - slices.x[0]))


def _depths(slices: Slices) -> Array:
    """The greatest thickness of each mass. A face that stands just beyond an end is not in it."""
    x, hair = slices.x, 2 * slices.model.strips.tiny
    left = np.minimum(x[0], x[-1])
    right = np.maximum(x[0], x[-1])
    inward = np.minimum(np.maximum(x, left + hair), right - hair)
    return np.asarray((slices.model.ground.sides(inward)[1] - slices.z).max(axis=0))


def _lengths_by_stratum(slices: Slices) -> Array:
    """The length of base in each stratum, with one row a surface."""
    strata = len(slices.model.strata)
    count = slices.width.shape[1]
    bins = np.broadcast_to(slices.stratum + strata * np.arange(count), slices.width.shape)
    lengths = np.bincount(bins.ravel(), slices.base_length.ravel(), strata * count)
    return lengths.reshape(count, strata)


def _main_soil(model: Model, lengths: list[float]) -> str:
    """A soil may make up several strata."""
    totals: dict[str, float] = {}
    for stratum, length in zip(model.strata, lengths):
        totals[stratum.name] = totals.get(stratum.name, 0.0) + length
    return max(totals, key=totals.__getitem__)


def _given(member: SurfaceOnModel, xz: Array, is_lifted: bool) -> Surface:
    surface = member.surface
    if isinstance(surface, Arcs):
        circle = surface.centre_x.item(), surface.centre_z.item(), surface.radius.item()
        ends = surface.entry.item(), surface.exit.item()
        if is_lifted:
            return Surface(composite=circle, ends=ends)
        return Surface(circle=circle, ends=ends)
    if member.analysis.search:  # its own vertices, from which the very same slices come again
        return Surface(polyline=values.line(np.concatenate([surface.x, surface.z], axis=1)))
    return Surface(polyline=values.line(xz.T))
