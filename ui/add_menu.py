"""The menu of what can be added to a section, for a button or for a place on the plot."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QMenu, QWidget

from ..plugin.dock.editing import lines, members
from ..plugin.site.supports.kinds import KINDS
from ..solver.values import Point
from .dialogs.member_dialogs import LOADS, load_dialog, support_dialog
from .dialogs.shape_dialogs import layer_dialog, line_dialog
from .editor import Editor
from .session import Session
from .words import tr


def fill_add_menu(
    menu: QMenu, parent: QWidget, session: Session, editor: Editor, at: Point | None = None
) -> None:
    """Add an action for each support, load and line that the section on show can be given.

    `at` is the point of the section at which a new support or load starts.
    """
    shown = session.shown
    if shown is None or (section := shown.section) is None:
        return

    def add(title: str, dialog: Callable[..., Any], *more: Any) -> None:
        make = partial(dialog, parent, editor, *more)
        menu.addAction(f"{title}…", session.messages.guarded(lambda: make().open()))

    for key, kind in KINDS.items():
        add(tr(kind.title), support_dialog, shown, section, key, at)
    menu.addSeparator()
    for field in LOADS:
        add(tr(members.TITLES[field]), load_dialog, section, field, at)
    menu.addSeparator()
    add(tr("Layer"), layer_dialog, section)
    add(tr("Water line"), line_dialog, section, lines.WATER)
