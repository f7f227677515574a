"""Depths along an inclined hole, made vertical."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from ....solver.notes import Note, info, unsafe
from ....solver.phrases import metres, phrase
from ...formatting import truncated_list

_FLATTEST = 10.0  # degrees. Less is a hole whose inclination was measured from the vertical
_ASIDE = 5.0  # metres

Leg = tuple[float, float]  # where it starts along the hole, and its degrees below the horizontal


def _parts(along: float, legs: Sequence[Leg]) -> Iterator[tuple[float, float]]:
    """The length and the angle in radians of each leg, down to a distance."""
    ordered = sorted(legs)
    starts, ends = [0.0, *(s for s, _ in ordered[1:])], [*(s for s, _ in ordered[1:]), math.inf]
    for start, end, (_, degrees) in zip(starts, ends, ordered):
        angle = abs(degrees) if abs(degrees) >= _FLATTEST else 90 - abs(degrees)
        yield max(min(along, end) - start, 0.0), math.radians(angle)


def vertical(along: float, legs: Sequence[Leg]) -> float:
    if not legs or not along > 0:
        return along
    return round(sum(length * math.sin(angle) for length, angle in _parts(along, legs)), 4)


def inclination_notes(
    name: str, holes: Mapping[str, tuple[float, Sequence[Leg]]]
) -> Iterator[Note]:
    """`holes` has each one's length and legs."""
    aside = {
        hole: sum(length * abs(math.cos(angle)) for length, angle in _parts(*pair))
        for hole, pair in holes.items()
    }
    if inclined := [hole for hole, distance in aside.items() if distance > 0.01]:
        text = (
            f"{name}: depths are made vertical in the inclined holes {truncated_list(inclined)}. "
            "Their inclination is read from the horizontal, "
            f"or under {_FLATTEST:g}° from the vertical."
        )
        if max(aside.values()) <= _ASIDE:
            yield info("inclined_holes", text)
        else:
            far = phrase(
                " Their logs stand at the collars, up to {distance:.0f} out of place.",
                distance=metres(max(aside.values())),
            )
            yield unsafe("inclined_holes_displaced", text + far)
