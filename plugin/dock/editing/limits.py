"""A search's limits as the dock's lines of text, and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....solver import InputError, Limits
from ....solver.results.result import Slip
from .typed import typed_numbers

_SIZES = ("depth", "length", "area")
_COUNTS = {**dict.fromkeys(_SIZES, (1, 2)), "through": (2,), "radius": (1,), "grid": (4,)}


def _text(numbers: Any) -> str:
    listed = np.ravel([] if numbers is None else numbers)
    return ", ".join(f"{number:.10g}" for number in listed)


def limits_text(limits: Limits | None) -> dict[str, str]:
    given = limits or Limits()
    shown = {key: _text(getattr(given, key)) for key in ("through", "tangent", "radius")}
    for size in _SIZES:
        least = getattr(given, f"min_{size}")
        most = getattr(given, f"max_{size}")
        shown[size] = _text([least, most] if most else least or None)
    return {**shown, "grid": _text(given.grid and [given.grid.x, given.grid.z])}


def typed_limits(texts: Mapping[str, str]) -> Limits | None:
    given: dict[str, Any] = {}
    for key, numbers in ((key, typed_numbers(text, key)) for key, text in texts.items()):
        count = len(numbers)
        if not count:
            continue
        if count not in _COUNTS.get(key, (1, *range(4, count + 1, 2))):
            raise InputError(key, f"{count} numbers do not fit here", "Clear it to see what does.")
        if key in _SIZES:
            given.update(zip((f"min_{key}", f"max_{key}"), numbers))
        elif key == "grid":
            given[key] = {"x": numbers[:2], "z": numbers[2:]}
        else:
            pairs = list(zip(numbers[::2], numbers[1::2]))
            given[key] = numbers[0] if count == 1 else pairs[0] if count == 2 else pairs
    return Limits.from_dict(given) if given else None


def suggested_grid(slip: Slip) -> str:
    """Round the circle's centre, or round where one would be."""
    (head_x, head_z), (toe_x, _) = slip.entry, slip.exit
    reach = max(abs(head_x - toe_x) / 2, 2.0)
    x, z = (slip.given.circle or slip.given.composite or (toe_x, head_z + reach))[:2]
    return _text(np.round([x - reach, x + reach, max(z - reach, head_z), z + reach]))
