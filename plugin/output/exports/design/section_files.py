"""Sections as they were analysed, in the files that `slopescreen solve` reads."""

from __future__ import annotations

from pathlib import Path

from ...request import Format, Request
from ..chosen_sections import chosen_sections


def _write(request: Request, path: str) -> None:
    for chosen in chosen_sections(request, path):
        Path(chosen.path).write_text(chosen.text + "\n", encoding="utf-8")


SECTION_FILE = Format("Section file", _write)
