"""Supports as the kernel takes them: straight members, each with its force along its length."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Array
from ..geometry.model import Model
from ..inputs.supports import Anchor, Geosynthetic, Nail, Pile, PileRow, Reinforcement, Support
from ..slicing.soil_resistance import limit_pressure, sheet_forces
from ..slicing.supports import alike
from ..values import Point
from .coverage import NotCovered

_SHARES = np.linspace(0.0, 1.0, 65)  # of its length, at which a member's force is given


class Action(IntEnum):
    """Which way a member's force acts."""

    PULL = 0  # along it
    TENSION = 1  # along it, and only if the sliding stretches it
    TENSION_ALONG_SLIP = 2
    SHEAR = 3  # square to it


@dataclass(frozen=True, eq=False)
class Member:
    """It acts where it first leaves the sliding mass, going from its first end."""

    ends: tuple[Point, Point]
    action: Action
    kind: str
    force: Array  # for a slip that cuts it at each of `_SHARES`
    head: float | None = None  # if given, the part in the mass holds no more than this and its bond
    bond: float = 0.0

    @property
    def numbers(self) -> list[float]:
        """As `read_members` in c/model.c takes them."""
        start, end = self.ends
        flags = self.action, self.kind == "passive", self.head is not None
        return [*start, *end, *flags, self.head or 0.0, self.bond, *self.force.tolist()]


def members_of(model: Model) -> Iterator[Member]:
    """One for each support, or two for a sheet, which may leave the mass towards either end."""
    for support in model.section.supports:
        if not isinstance(support, Geosynthetic):
            yield from _members(model, support)
    for sheets in alike(model.section.geosynthetics):
        lengths = np.array([[math.dist(*sheet.ends)] for sheet in sheets])
        for sheet, force in zip(sheets, sheet_forces(model, sheets, _SHARES * lengths)):
            yield from _sheet(sheet, force)


def _members(model: Model, support: Support) -> Iterator[Member]:
    before = _SHARES * math.dist(*support.ends)
    beyond, everywhere = before[::-1], np.ones(len(before))
    if isinstance(support, Anchor):
        bonded = np.minimum(beyond / support.bond_length, 1) if support.bond_length else everywhere
        yield Member(support.ends, Action.PULL, support.kind, support.force * bonded, support.force)
    elif isinstance(support, Nail):
        is_tangent = support.force_direction == "tangent_to_slip"
        held = np.minimum(support.bond_per_length * beyond, support.tensile_capacity)
        yield Member(
            ends=support.ends,
            action=Action.TENSION_ALONG_SLIP if is_tangent else Action.TENSION,
            kind=support.kind,
            force=held / support.spacing,
            head=support.plate_capacity / support.spacing,
            bond=support.bond_per_length / support.spacing,
        )
    elif isinstance(support, Reinforcement):
        force = support.force * everywhere
        if support.pullout:
            force = np.minimum(force, support.pullout * np.minimum(before, beyond))
        yield from _sheet(support, force)
    elif isinstance(support, Pile):
        yield Member(support.ends, Action.SHEAR, support.kind, support.shear * everywhere)
    elif isinstance(support, PileRow):
        pushed = limit_pressure(model, support).up_to(before)[0]
        force = np.minimum(pushed, support.shear_capacity or math.inf) / support.spacing
        yield Member(support.ends, Action.SHEAR, support.kind, force)
    else:
        raise NotCovered(support.noun)


def _sheet(sheet: Reinforcement | Geosynthetic, force: Array) -> Iterator[Member]:
    yield Member((sheet.start, sheet.end), Action.TENSION, sheet.kind, force)
    yield Member((sheet.end, sheet.start), Action.TENSION, sheet.kind, force[::-1])
