"""Why a trial surface has no factor of safety."""

from __future__ import annotations

from enum import IntEnum

from ..notes import INFO, UNSAFE, Note


class Status(IntEnum):
    OK = 0
    NOT_DRIVEN = 1
    NO_CONVERGENCE = 2
    NO_ROOT = 3
    LOW_M_ALPHA = 4
    IMPENETRABLE = 5
    ABOVE_CRACK = 6
    OUTSIDE_LIMITS = 7

    @property
    def note(self) -> Note:
        return _NOTES[self]


# numpy is slow to take an enum, so the inner loops use these.
OK, NOT_DRIVEN, NO_CONVERGENCE = map(int, (Status.OK, Status.NOT_DRIVEN, Status.NO_CONVERGENCE))

_TEXT = {
    Status.OK: "ok",
    Status.NOT_DRIVEN: "nothing drives the slip",
    Status.NO_CONVERGENCE: "no convergence",
    Status.NO_ROOT: "no convergence: no admissible side forces balance both forces and moments",
    Status.LOW_M_ALPHA: "the surface is too steep for the method (low m-alpha)",
    Status.IMPENETRABLE: "the surface cuts impenetrable ground",
    Status.ABOVE_CRACK: "the surface is shallower than the tension crack",
    Status.OUTSIDE_LIMITS: "the area of the mass is outside the limits",
}
_NOTES = {
    status: Note(text, status.name.lower(), INFO if status <= NOT_DRIVEN else UNSAFE)
    for status, text in _TEXT.items()
}
