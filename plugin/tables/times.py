"""The time of each row of a record: dates as people write them, or hours since its start."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np

from ...solver import InputError
from ...solver.arrays import Array
from .quantities import HOURS, Quantity
from .table import Table, is_blank, text

_ELAPSED = Quantity(("hours", "hour", "elapsed", "time", "t"), HOURS, "h", 0, 1e7)
_DATES, _CLOCK = ("datetime", "timestamp", "date", "date_time", "day"), ("time", "clock")
TIME_HEADERS = (*_ELAPSED.spellings, *_DATES, *_CLOCK)
_DAY_FORMS = ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d %b %Y", "%d-%b-%Y")
_TIME_FORMS = (" %H:%M", "", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")


def row_times(table: Table) -> Array:
    """In hours, rising."""
    day = table.first_column(_DATES)
    clock = table.first_column(_CLOCK)
    column = day or table.first_column(_ELAPSED.spellings)
    if column is None:
        raise InputError(
            table.name, "no column gives the time", f"Name one date, or hours. {table.choose_one}"
        )
    for row in (row for row in table.rows if is_blank(row.cells[column])):
        raise table.refuse(row, column, "the cell is blank", "Give the time of each reading.")
    if day or re.search(r"\d[-/.]\d+[-/.]\d", text(table.rows[0].cells[column])):
        named = [column, *([clock] if clock and clock != column else [])]
        times = _dated(
            table, [" ".join(_written(row.cells[c]) for c in named) for row in table.rows], column
        )
    else:
        times = np.array([_ELAPSED.read(table, row, column) for row in table.rows], float)
    for place in np.flatnonzero(~(np.diff(times) > 0))[:1]:
        cause = "it is not later than the time before it"
        raise table.refuse(
            table.rows[place + 1], column, cause, "Sort the times, and give each once."
        )
    return times


def _written(cell: object) -> str:
    """QGIS gives a date as an object of Qt's."""
    for name in ("toPyDateTime", "toPyDate", "toPyTime"):
        if hasattr(cell, name):
            return str(getattr(cell, name)())
    return text(cell)


def _dated(table: Table, cells: list[str], column: str) -> Array:
    cleaned = [re.sub(r"(:\d\d)(\.\d+)?\s*(Z|UTC|[+-]\d\d:?\d\d)?$", r"\1", c) for c in cells]
    cleaned = [re.sub("[/.]", "-", re.sub(r"(?<=\d)T", " ", cell)) for cell in cleaned]
    forms = [form for form in _DAY_FORMS if not np.isnan(_parsed(cleaned[0], form))]
    readings = [[_parsed(cell, form) for cell in cleaned] for form in forms] or [[np.nan]]
    whole = [np.array(hours) for hours in readings if not np.isnan(hours).any()]
    if not whole:
        place = max(int(np.isnan(hours).argmax()) for hours in readings)
        cause = f'"{cells[place][:40]}" is not a date'
        raise table.refuse(table.rows[place], column, cause, "Write it like 2026-03-31 14:00.")
    # Read the wrong way round, days become months.
    return min(whole, key=lambda hours: float(np.ptp(hours)))


def _parsed(cell: str, day_form: str) -> float:
    is_midnight = " 24:00" in cell
    cell = cell.replace(" 24:00", " 00:00")
    for time_form in _TIME_FORMS:
        with suppress(ValueError):
            moment = datetime.strptime(cell, day_form + time_form)
            return (moment - datetime(2000, 1, 1)) / timedelta(hours=1) + 24 * is_midnight
    return np.nan
