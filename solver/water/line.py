"""Pore pressure from the head of a water line."""

from __future__ import annotations

from dataclasses import dataclass

from .. import values
from ..record import Record, optional, required
from ..values import Points


@dataclass(frozen=True)
class Water(Record):
    """A water line.

    Attributes:
        line: Its [x, z] points from left to right, in m or ft. It continues level past its ends.
        kind: "piezometric" takes the vertical head. "phreatic" multiplies that by cos² of its
            slope.
    """

    line: Points = required(values.line)
    kind: str = optional(values.choice(("piezometric", "phreatic")), "piezometric")

    def __hash__(self) -> int:
        """By its ends alone. A model looks its lines up by this, and they can be long."""
        return hash((self.line[0], self.line[-1], len(self.line), self.kind))
