"""What every study returns."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..notes import Note
from ..phrases import Phrase
from ..record import Record
from .result import Result
from .search_notes import SEARCH_CODES


@dataclass(frozen=True, eq=False)
class StudyResult:
    """A study with no answer returns this alone, with the reason as its status."""

    status: Note
    warnings: tuple[Note, ...]

    def to_dict(self) -> dict[str, Any]:
        plain: dict[str, Any] = _plain(self)
        return {**plain, "status_code": self.status.code}


def search_warnings(result: Result | None) -> list[Note]:
    """The warnings that put a search's minimum in doubt."""
    return [note for note in (result.warnings if result else ()) if note.code in SEARCH_CODES]


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Result):
        whole = value.to_dict()
        return {key: whole[key] for key in ("method", "status", "fos", "surface", "warnings")}
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, (tuple, np.ndarray)):
        return [_plain(item) for item in value]
    if isinstance(value, Phrase):
        return str(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
