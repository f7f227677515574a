"""Supports as the kernel takes them: straight members, each with its force along its length."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..geometry.model import Model
from ..slicing.soil_resistance import soil_of
from ..slicing.supports import alike
from ..supports.base import BuriedSheet, Support
from ..values import Point

_SHARES = np.linspace(0.0, 1.0, 65)  # of its length, at which a member's force is given


def members_of(model: Model) -> Iterator[list[float]]:
    """The numbers of each member, as `read_members` in c/model.c takes them.

    A member acts where it first leaves the sliding mass, going from its first end. So a sheet,
    which may leave towards either end, gives two.
    """
    for supports in alike(model.section):
        before = _SHARES * np.array([[math.dist(*support.ends)] for support in supports])
        forces = supports[0].capacity(supports, soil_of(model), before, before[:, ::-1])
        for support, force in zip(supports, np.broadcast_to(forces, before.shape)):
            first, last = support.ends
            yield _numbers(support, first, last, force)
            if isinstance(support, BuriedSheet):
                yield _numbers(support, last, first, force[::-1])


def _numbers(support: Support, start: Point, end: Point, force: Array) -> list[float]:
    head = support.head_resistance
    held = (True, head.plate, head.bond) if head else (False, 0.0, 0.0)
    return [*start, *end, support.action, support.is_passive, *held, *force.tolist()]
