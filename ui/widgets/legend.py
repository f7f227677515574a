"""The plot's legend, as a line of text under it, where it can cover nothing."""

from __future__ import annotations

import html
from typing import Any

from matplotlib.colors import to_hex
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel

_LONGEST = 150  # characters in all, beyond which the soils' values are left to the tooltip


class Legend(QLabel):
    """A plot's legend as wrapped text. Long labels are cut short, and are whole in the tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self.setStyleSheet(
            "QLabel { background: white; color: #222; font-size: 7.5pt; padding: 1px }"
        )

    def describe(self, axes: Any) -> None:
        artists, labels = axes.get_legend_handles_labels()
        labels = [label.replace(r"\$", "$") for label in labels]
        is_long = sum(map(len, labels)) > _LONGEST
        short = [label.rpartition(": ")[0] or label if is_long else label for label in labels]
        entries = (f"{_key(a)}&nbsp;{html.escape(label)}" for a, label in zip(artists, short))
        self.setText(" &nbsp; ".join(entries))
        self.setToolTip("".join(f"<p>{html.escape(label)}</p>" for label in labels))
        self.setVisible(bool(labels))


def _key(artist: Any) -> str:
    if hasattr(artist, "get_linestyle") and hasattr(artist, "get_marker"):
        marker = "" if artist.get_marker() == "None" else "●"
        sign = {"-": "━", "None": marker}.get(artist.get_linestyle(), "╍")
        return f'<span style="color: {to_hex(artist.get_color())}">{sign}</span>'
    face = artist.get_facecolor()
    if not len(face) or artist.get_hatch():
        return '<span style="color: #777777">▨</span>'
    return f'<span style="color: {to_hex(face if len(face) == 4 else face[0])}">█</span>'
