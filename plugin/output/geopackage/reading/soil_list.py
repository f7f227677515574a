"""The distinct soils of a run, read from the sections that it stored."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any, Callable

from .....solver import InputError, Material
from ....site.sections import UNKNOWN
from .result_file import ResultFile
from .section_plan import planned_sections


@dataclass(frozen=True)
class ListedSoil:
    name: str  # two soils may share one, if their values differ
    # In kPa and kN/m³. Its bedding angle means nothing here: each section has its own.
    material: Material
    sections: int  # that hold it


def run_soils(results: ResultFile, each: Callable[[], None] = lambda: None) -> list[ListedSoil]:
    """By name, with the values as given. `each` is called for every section."""
    counts: Counter[tuple[str, str]] = Counter()
    try:
        for planned in planned_sections(results):
            each()
            files = {row["section_file"] for row in (planned.row, *planned.slips)}
            counts.update(
                {
                    (name, _identity(material))
                    for text in files - {None}
                    for name, material in json.loads(text)["materials"].items()
                    if name != UNKNOWN.name
                }
            )
    except (json.JSONDecodeError, KeyError):
        raise InputError(results.path, "a stored section is damaged", "Screen again.") from None
    return [
        ListedSoil(name, Material.from_dict(json.loads(values)), counts[name, values])
        for name, values in sorted(counts, key=lambda pair: (pair[0].casefold(), pair))
    ]


def _identity(material: dict[str, Any]) -> str:
    material.get("anisotropy", {}).pop("bedding_angle", None)
    return json.dumps(material, sort_keys=True)
