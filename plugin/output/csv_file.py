"""Rows as a CSV file that a spreadsheet opens as it was written."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from typing import Any

from .whole_file import whole_file


def save_csv(path: str, rows: Iterable[Iterable[Any]]) -> None:
    with whole_file(path) as draft:
        write_csv(draft, rows)


def write_csv(path: str, rows: Iterable[Iterable[Any]]) -> str | None:
    """Returns the first text that had to be guarded, if any."""
    first = None
    # Without the byte order mark, Excel reads the file in the local code page.
    with open(path, "w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        for row in map(list, rows):
            cells = [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]
            guarded = (new for new, old in zip(cells, row) if isinstance(old, str) and new != old)
            first = first or next(guarded, None)
            writer.writerow(cells)
    return first


def spreadsheet_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads it."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
