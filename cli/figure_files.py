"""Figures that a command is asked for, refused before any work if they cannot be made."""

from __future__ import annotations

from ..plugin.dependencies import missing_packages
from ..solver import InputError


def check_figure(path: str) -> None:
    if not path.lower().endswith((".png", ".svg", ".pdf")):
        raise InputError(path, "that is not a figure format", "Use .png, .svg or .pdf.")
    check_drawing(path)


def check_drawing(path: str) -> None:
    if missing := missing_packages(("matplotlib",)):
        raise InputError(path, "it cannot be drawn", missing)
