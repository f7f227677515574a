"""Coordinates as a person types them or pastes them from a spreadsheet."""

from __future__ import annotations

import re

from ....solver import InputError, Surface, values
from ....solver.values import Points
from ...tables.table import Row, Table


def _cells(line: str) -> list[str]:
    """Tabs, semicolons or spaces part the numbers if there are any, so commas may be decimal."""
    parts = re.split(r"\s*[;\t]\s*|,?\s+", line.strip())
    return parts if len(parts) > 1 else parts[0].split(",")


def _numbers(text: str, place: str, names: tuple[str, ...]) -> list[tuple[float, ...]]:
    table = Table(place, names, ())
    rows: list[tuple[float, ...]] = []
    for number, line in enumerate(text.splitlines(), start=1):
        if not line.strip() or (not rows and not re.search(r"\d", line)):  # blank, or a header
            continue
        cells = _cells(line)
        if len(cells) != len(names) or not all(cells):
            cause = f'"{line.strip()[:40]}" is not {len(names)} numbers'
            raise InputError(f"{place}: line {number}", cause, f"Give {', '.join(names)}.")
        row = Row(f"line {number}", dict(zip(names, cells)))
        rows.append(tuple(table.number(row, name) or 0.0 for name in names))
    return rows


def typed_numbers(text: str, place: str) -> list[float]:
    """Any number of them, on one line."""
    if re.fullmatch(r"-?\d+,\d+", text.strip()):
        cause = f'"{text.strip()}" could be one number or two'
        raise InputError(place, cause, "Use a decimal point, or a space after the comma.")
    cells = _cells(text) if text.strip() else []
    names = tuple(str(number) for number in range(1, len(cells) + 1))
    row = Row("typed", dict(zip(names, cells)))
    table = Table(place, names, ())
    return [table.number(row, name) or 0.0 for name in names]


def typed_line(text: str, place: str) -> Points:
    points = _numbers(text, place, ("x", "level"))
    try:
        return values.line(points[::-1] if points and points[0][0] > points[-1][0] else points)
    except InputError as error:
        raise InputError(place, error.cause, error.remedy) from None


def typed_surface(text: str, *, circle: bool) -> Surface:
    if not circle:
        return Surface(polyline=typed_line(text, "slip surface"))
    rows = _numbers(text, "circle", ("centre x", "centre level", "radius"))
    if len(rows) != 1 or rows[0][2] <= 0:
        raise InputError("circle", "this is not one circle", "Give centre x, level and radius.")
    return Surface.from_dict({"composite": rows[0]})


def surface_text(surface: Surface) -> str:
    rows = surface.polyline or [surface.circle or surface.composite or ()]
    return "\n".join("  ".join(f"{value:.3f}" for value in row) for row in rows)
