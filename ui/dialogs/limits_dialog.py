"""The classic controls of a search, for one section."""

from __future__ import annotations

from dataclasses import replace

from qgis.PyQt.QtWidgets import QLineEdit, QWidget

from ...plugin.dock.editing.limits import limits_text, suggested_grid, typed_limits
from ...solver.units import UNITS
from ..editor import Editor
from ..session import Session
from ..widgets.layouts import button
from ..words import tr
from .form_dialog import FormDialog


class LimitsDialog(FormDialog):
    """In the units that the section is stored in."""

    def __init__(self, session: Session, editor: Editor, parent: QWidget) -> None:
        answer, user_section = session.answer, session.sketch
        unit = UNITS[answer.section.units if answer and answer.section else "si"].length
        rows = {
            "depth": (tr("Depth ({})"), tr("least, or least and most")),
            "length": (tr("Length ({})"), tr("least, or least and most")),
            "area": (tr("Area ({}²)"), tr("least, or least and most")),
            "through": (tr("Circles through ({})"), tr("x, level")),
            "tangent": (tr("Circles tangent to ({})"), tr("a level, or x, level, x, level…")),
            "radius": (tr("Circles of radius ({})"), ""),
            "grid": (tr("Grid of centres ({})"), tr("from x, to x, from level, to level")),
        }
        lines = {key: QLineEdit() for key in rows}
        shown = limits_text(user_section.limits if user_section else None)
        for key, line in lines.items():
            line.setPlaceholderText(rows[key][1])
            line.setText(shown[key])

        def suggest() -> None:
            if answer and answer.result and answer.result.surface:
                lines["grid"].setText(suggested_grid(answer.result.surface))

        def use() -> None:
            limits = typed_limits({key: line.text() for key, line in lines.items()})
            editor.control(lambda user_section: replace(user_section, limits=limits))

        grid = button(tr("Put a grid round the present centre"), suggest, "suggest")
        grid.setAutoDefault(False)
        fields = [*((rows[key][0].format(unit), line) for key, line in lines.items()), ("", grid)]
        advice = tr("Leave a line blank for no limit. A limit can hide a weaker slip.")
        super().__init__(parent, tr("Search limits"), fields, use, advice)
        self.lines = lines
