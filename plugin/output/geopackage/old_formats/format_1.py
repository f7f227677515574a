"""What a result file of format 1 (release 0.1.0) lacks, worked out from its sentences.

That release stored no codes. Its wording can no longer change, so its text can be read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from .....solver.notes import INFO, UNSAFE, Note
from ....screening.outcome import SideNote
from .old_wording import read_amounts

_CODES = {
    "^ok$": "ok",
    "^no terrain": "no_terrain",
    "^no soil data": "no_soil",
    "^skipped: the road": "flagged",
    "^skipped": "no_length",
    "^failed": "failed",
    "^no slope": "level_ground",
    "^no admissible surface": "no_surface",
    "^does not apply": "no_pool",
    "^under it": "fails_when_drained",
    "^holds": "holds_when_saturated",
    "fails at rest": "fails_at_rest",
    "still stands": "still_stands",
    "^cannot": "target_not_reached",
    "^none is": "not_needed",
    "": "no_answer",
}
_MEASURES = {"^kN$": "force", "drained$": "drained", "fill$": "fill", "cut$": "cut"}
# Each later column, with the column that it is worked out from and the patterns, in order.
DERIVED = {
    **{f"{name}_code": (name, _CODES) for name in ("status", "failure_status", "target_status")},
    "measure": ("unit", _MEASURES),
}
LATER_COLUMNS = {*DERIVED, "mechanism", "start_x_m", "end_x_m"}
_NEXT_NOTE = r"(?<=\.) (?=[A-Z])(?!A tension crack|Compare|Use |Check|For silt|The mass must)"
_MILD = ("Tension ", "The line of thrust", "The side shear", "The section is turned")


def derived(column: str, cells: Mapping[str, Any]) -> str | None:
    source, patterns = DERIVED[column]
    text = cells.get(source)
    return text and next((v for pattern, v in patterns.items() if re.search(pattern, text)), None)


def derived_expression(column: str) -> str:
    """`derived`, for QGIS."""
    source, patterns = DERIVED[column]
    cases = (f"WHEN \"{source}\" ~ '{pattern}' THEN '{v}'" for pattern, v in patterns.items())
    return f"CASE {' '.join(cases)} END"


def split_notes(text: str | None, side: str | None) -> Iterator[SideNote]:
    """A row's notes, which were stored as one text. Any that is not known is taken as unsafe."""
    for whole in filter(None, re.split(_NEXT_NOTE, text or "")):
        label, _, rest = whole.partition(": ")
        where, words = (label.lower(), rest) if label in ("Left", "Right") else (side, whole)
        severity = INFO if words.startswith(_MILD) else UNSAFE
        yield SideNote(where, Note(read_amounts(words), "format_1", severity))
