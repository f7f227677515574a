"""Values and sentences in the units that are displayed."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from ..solver.conversion import scale
from ..solver.phrases import Amount, Phrase, filled
from ..solver.units import FORCE, LENGTH, PER_LENGTH, STRESS, UNITS, WEIGHT
from .tables.table import Row, Table

_METRIC = {
    "m": ("length", LENGTH),
    "kPa": ("stress", STRESS),
    "kN/m³": ("unit_weight", WEIGHT),
    "kN": ("whole_force", FORCE),
    "kN/m": ("force", PER_LENGTH),
}


_OTHERS = {"m²": ("ft²", 0.3048**-2), "m³": ("ft³", 0.3048**-3), "km": ("mi", 1 / 1.609344)}


def shown_unit(metric: str, units: str) -> tuple[str, float]:
    """Its name, and what a metric value is multiplied by."""
    if metric in _OTHERS and units != "si":
        return _OTHERS[metric]
    if metric not in _METRIC:
        return {"fraction": ("%", 100.0), "degrees": ("°", 1.0)}.get(metric, (metric, 1.0))
    name, dimension = _METRIC[metric]
    return getattr(UNITS[units], name), scale(dimension, "si", units)


def scaled_text(text: str, factor: float, digits: int) -> str:
    """A cell that is not a number is left as it is. One with its own unit needs no factor."""
    table = Table("Soils table", ("cell",), ())
    if factor == 1 or not re.fullmatch(r"[-+\d.,\s]*\d([eE][-+]?\d+)?\.?\s*", text):
        return text
    number = table.number(Row("the typed value", {"cell": text}), "cell") or 0.0
    return f"{number * factor:.{digits}g}"


def significant(value: float, digits: int = 3) -> str:
    """With no exponent, and no digit before the point is lost."""
    decimals = max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def measured(value: float, metric: str, units: str, digits: int = 3) -> str:
    name, factor = shown_unit(metric, units)
    space = "" if name in "°%" else " "
    return f"{significant(value * factor, digits)}{space}{name}"


def sentence_in(text: str, units: str) -> str:
    """A phrase or a note, with its metric amounts in those units. Plain text stays as it is."""
    if units == "si" or not (isinstance(text, Phrase) and text.values):
        return text
    return filled(text.template, (_amount_in(amount, units) for amount in text.values))


def _amount_in(amount: Amount, units: str) -> Amount:
    """With as many figures as it was written with, two at least, and one more decimal at most."""
    unit, factor = shown_unit(amount.unit, units)
    if factor == 1:
        return amount
    written = Decimal(amount.digits.replace(",", "")).as_tuple()
    number = round(amount.number * factor, 1 - int(written.exponent)) or 0.0
    return Amount(number, unit, amount.shows_unit, significant(number, max(len(written.digits), 2)))
