"""Rain as people hold it: a table of design depths, or the record of a gauge."""

from __future__ import annotations

import re

import numpy as np

from ....solver import InputError
from ....solver.arrays import Array
from ....solver.notes import unsafe
from ....solver.water.storm import Rain, RainTable, read_rain_table
from ...journal import Journal
from ...tables.quantities import HOURS, RAIN_DEPTHS, Quantity
from ...tables.table import Row, Table, simplified, text
from ...tables.times import TIME_HEADERS, row_times

_DURATION = Quantity(("duration", "hours", "rain_hours"), HOURS, "h", 0.01, 10_000)
_DEPTHS = ("rain", "rainfall", "depth", "precipitation", "precip", "prcp", "mm", "rain_depth")
_DEPTH = Quantity(_DEPTHS, RAIN_DEPTHS, "mm", 0, 20_000)
_TOTAL = Quantity(("cumulative", "cumulative_rain", "accumulated"), RAIN_DEPTHS, "mm", 0, 1e7)
_RATES = {"mm/h": 1.0, "mm/hr": 1.0, "in/h": 25.4, "in/hr": 25.4}
_INTENSITY = Quantity(("intensity", "rain_rate", "rate"), _RATES, "mm/h", 0, 3000)
_YEARS = Quantity(
    ("return_period", "return", "years", "ari"), {"years": 1.0, "yr": 1.0}, "years", 0.1, 1e5
)
_PERIOD_HEADER = re.compile(
    r"(?:t|tr|rp|ari)?[ _=]*(\d+(?:[.,]\d+)?)[ _-]*(?:y|yr|yrs|year|years|a)?"
    r"(?:[ _]*\(?(mm|in)\)?)?",
    re.IGNORECASE,
)
_KNOWN = {
    simplified(name)
    for names in (
        *(q.spellings for q in (_DURATION, _DEPTH, _TOTAL, _INTENSITY, _YEARS)),
        TIME_HEADERS,
    )
    for name in names
}
_LONGEST, _MOST_PERIODS = 240.0, 60  # hours of a record that are taken, and in how many periods


def is_rain_header(name: str) -> bool:
    is_period = _PERIOD_HEADER.fullmatch(name) and re.search("[a-zA-Z]", name)
    return simplified(name) in _KNOWN or bool(is_period)


def _rain(quantity: Quantity, table: Table, row: Row, column: str) -> float | None:
    if re.match(r"[-−]\s*[\d.,]*[1-9]", text(row.cells[column])):
        raise table.refuse(row, column, "the rain is negative", "Leave a missing reading blank.")
    return quantity.read(table, row, column)


def read_design_depths(table: Table) -> RainTable:
    """One row a duration and one column a return period, or else one row for each pair."""
    duration = table.column(_DURATION.spellings)
    years = table.column(_YEARS.spellings)
    depth = table.column(_DEPTH.spellings)
    rate = table.column(_INTENSITY.spellings)
    wide = {name: match for name in table.columns if (match := _PERIOD_HEADER.fullmatch(name))}
    if not duration or not (wide or (years and (depth or rate))):
        remedy = "Give duration (h), and a column of mm for each return period, such as 10 yr."
        raise InputError(table.name, "it is not a table of rain by return period", remedy)
    rows = []
    for row in table.rows:
        if (hours := _DURATION.read(table, row, duration)) is None:
            raise table.refuse(row, duration, "the cell is blank", "Give the duration.")
        if years and (column := depth or rate):
            period = _YEARS.read(table, row, years)
            if (
                period is None
                or (amount := _rain(_DEPTH if depth else _INTENSITY, table, row, column)) is None
            ):
                raise table.refuse(
                    row, years if period is None else column, "the cell is blank", "Fill it in."
                )
            rows.append((period, hours, amount if depth else amount * hours))
            continue
        for name, match in wide.items():
            if (amount := _rain(_DEPTH, table, row, name)) is not None:
                rows.append((float(match[1].replace(",", ".")), hours, amount))
    if not rows:
        raise InputError(table.name, "it holds no rain", "Fill in the depths.")
    try:
        return read_rain_table(rows)
    except InputError as error:
        raise error.inside(table.name, ": ") from None


def design_storm(table: RainTable, years: float, hours: float | None) -> Rain:
    """Even rain of that duration. With none, blocks nested round one peak hold every duration."""
    periods = sorted({row[0] for row in table})
    depths = []
    durations = sorted({row[1] for row in table})
    for duration in durations:
        logs, amounts = zip(*((np.log(t), mm) for t, h, mm in table if h == duration))
        if not logs[0] <= np.log(years) <= logs[-1]:
            remedy = f"Give {periods[0]:g} to {periods[-1]:g} years, and leave no cell blank."
            raise InputError("return-period", f"the table has no {years:g}-year storm", remedy)
        depths.append(float(np.interp(np.log(years), logs, amounts)))
    if hours:
        if not durations[0] <= hours <= durations[-1]:
            remedy = f"Give {durations[0]:g} to {durations[-1]:g} hours."
            raise InputError("rain-hours", "it is outside the table", remedy)
        depth = float(np.exp(np.interp(np.log(hours), np.log(durations), np.log(depths))))
        return Rain(((hours, depth / hours),))
    spans = np.diff(durations, prepend=0.0)
    peak, *rest = zip(spans.tolist(), (np.diff(depths, prepend=0.0) / spans).tolist())
    halves = [(span / 2, max(rate, 0.0)) for span, rate in rest]
    return Rain((*halves[::-1], peak, *halves))


def read_gauge(table: Table, journal: Journal) -> Rain:
    """Each reading is the rain since the one before. A long record gives its wettest ten days."""
    candidates = ((q, table.column(q.spellings)) for q in (_DEPTH, _INTENSITY, _TOTAL))
    quantity, column = next(((q, name) for q, name in candidates if name), (_DEPTH, ""))
    if not column or len(table.rows) < 2:
        remedy = f"Give two rows or more, with date or hours, and rain (mm). {table.choose_one}"
        raise InputError(table.name, "it is not a record of rain", remedy)
    times = row_times(table)
    amounts = np.array([_rain(quantity, table, row, column) for row in table.rows], float)
    steps = np.diff(times)
    usual = float(np.median(steps))
    steps = np.append(usual, steps)
    if blank := int(np.isnan(amounts).sum()):
        journal.warn(
            unsafe("rain_gaps", f"{table.name}: {blank:,} blank readings are taken as dry.")
        )
    if quantity is _TOTAL:
        known = np.flatnonzero(~np.isnan(amounts))
        for fall in known[1:][np.diff(amounts[known]) < 0][:1]:
            raise table.refuse(
                table.rows[fall], column, "the total falls", "Give the rain of each step."
            )
        amounts[known] = np.diff(amounts[known], prepend=amounts[known[:1]])
    elif (
        quantity is _DEPTH
        and len(amounts) > 5
        and (np.diff(amounts) >= 0).all()
        and len(set(amounts)) > 3
    ):
        cause = "it never falls, as if it were a running total"
        raise table.refuse_column(column, cause, "Name it cumulative, or add a last row with 0.")
    # A gauge may leave out its dry spells, so a reading after a long gap is of one usual step.
    wet = np.where(steps > 3 * usual, usual, steps)
    amounts = np.nan_to_num(amounts) * (wet if quantity is _INTENSITY else 1.0)
    totals = np.cumsum(amounts)
    if not totals[-1]:
        raise table.refuse_column(column, "it holds no rain", "Check the column.")
    hours = np.column_stack([times - wet, times]).ravel()
    fallen = np.column_stack([totals - amounts, totals]).ravel()
    storm = _wettest(hours, fallen)
    unit = quantity.unit_of(table, column)[0]
    part = ", its wettest ten days" if storm.depth < 0.999 * totals[-1] else ""
    journal.assume(f'{table.name}: {storm} from "{column}" ({unit}){part}.')
    return storm


def _wettest(hours: Array, fallen: Array) -> Rain:
    end = hours[(fallen - np.interp(hours - _LONGEST, hours, fallen)).argmax()]
    edges = np.unique(np.clip(hours, end - _LONGEST, end).round(9))
    rainy = np.flatnonzero(np.diff(np.interp(edges, hours, fallen)) > 1e-9)
    edges = edges[rainy[0] : rainy[-1] + 2]
    totals = np.interp(edges, hours, fallen)
    while len(edges) > _MOST_PERIODS + 1:  # the neighbours that differ least are merged
        spans = np.diff(edges)
        moved = (
            np.abs(np.diff(np.diff(totals) / spans))
            * spans[1:]
            * spans[:-1]
            / (spans[1:] + spans[:-1])
        )
        edges, totals = (np.delete(series, moved.argmin() + 1) for series in (edges, totals))
    rates = np.maximum(np.diff(totals), 0.0) / np.diff(edges)
    return Rain(tuple(zip(np.diff(edges).round(9).tolist(), rates.round(6).tolist())))
