"""Piles with a given shear force."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .. import values
from ..arrays import Array
from ..record import optional, required
from ..units import PER_LENGTH
from .base import (
    Action,
    Drawing,
    Shaft,
    active_or_passive,
    column_of,
)
from .soil import SurroundingSoil


@dataclass(frozen=True)
class Pile(Shaft):
    """A force square to the pile and against the sliding, where the slip surface cuts it.

    Attributes:
        head: The [x, z] of its top, in m or ft.
        tip: The [x, z] of its foot.
        shear: In kN or lb, for each metre or foot run of slope.
        kind: An "active" force is applied in full. A "passive" one is divided by F.
    """

    noun = "pile"
    indefinite_noun = "a pile"
    drawing = Drawing(width=3.5)
    action = Action.SHEAR

    shear: float = required(values.not_negative, dimension=PER_LENGTH)
    kind: str = optional(active_or_passive, "passive")

    @classmethod
    def capacity(
        cls, members: Sequence[Pile], soil: SurroundingSoil, before: Array, beyond: Array
    ) -> Array:
        """The whole shear force, wherever it is cut."""
        return column_of(members, "shear")
