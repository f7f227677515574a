"""How the section on show finds its surface."""

from __future__ import annotations

from dataclasses import replace

from qgis.PyQt.QtCore import QSignalBlocker
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QPlainTextEdit, QWidget

from ...plugin.dock.answers.refined import own_problem, with_analysis
from ...plugin.dock.editing.handles import with_limits, with_own_surface
from ...plugin.dock.editing.typed import surface_text, typed_surface
from ...plugin.settings import SETTINGS
from ...solver.search.slip_search import SlipSearch
from ...solver.units import UNITS
from ..dialogs.limits_dialog import LimitsDialog
from ..editor import Editor
from ..session import Session
from ..words import tr
from .layouts import button, column, hint, narrow, row

SEARCH, LIMITED, CIRCLE, POLYLINE = range(4)


class AnalysisChoice(QComboBox):
    """The method or the search: the section's own if it has one, and else the site's."""

    def __init__(self, session: Session, editor: Editor, key: str) -> None:
        super().__init__()
        self._session, self._editor, self._key = session, editor, key
        for value, title in SETTINGS[key].choices.items():
            self.addItem(tr(title), value)
        self.currentIndexChanged.connect(session.messages.guarded(self._chosen))
        session.stateChanged.connect(self._refresh)
        session.answerChanged.connect(self._refresh)
        self._refresh()

    def _is_own(self) -> bool:
        user_section = self._session.sketch
        return self._session.opened is not None or bool(user_section and user_section.section_file)

    def _refresh(self) -> None:
        session, user_section, answer = self._session, self._session.sketch, self._session.answer
        value = getattr(session.state.inputs, self._key)
        if user_section and user_section.alternative:
            slip_search = SlipSearch(own_problem(user_section)[1], user_section.refine_below)
            value = (
                slip_search.kind
                if self._key == "search"
                else getattr(slip_search.analysis, self._key)
            )
        elif self._is_own() and answer and answer.asked:
            is_stored = session.opened is not None and self._key == "search"
            value = (
                answer.asked.search.kind if is_stored else getattr(answer.asked.analysis, self._key)
            )
        with QSignalBlocker(self):
            self.setCurrentIndex(self.findData(value))

    def _chosen(self) -> None:
        changes = {self._key: self.currentData()}
        try:
            if self._is_own():
                self._editor.update(lambda user_section: with_analysis(user_section, **changes))
            else:
                self._session.set_inputs(**changes)
        finally:
            self._refresh()


class SearchControls(QWidget):
    """The choice of slip for a section: a free search, limits, or a given circle or polyline."""

    def __init__(self, session: Session, editor: Editor) -> None:
        super().__init__()
        self._session, self._editor, guarded = session, editor, session.messages.guarded
        self.mode = narrow(QComboBox())
        self.mode.addItems([tr("Free search"), tr("Within limits")])
        self.mode.addItems([tr("My own circle"), tr("My own polyline")])
        self.mode.activated.connect(self._set_mode)
        self._hint = hint()
        self.coordinates = QPlainTextEdit()
        self.coordinates.setMaximumHeight(90)
        self.use = button(tr("Apply"), guarded(self._use_coordinates))
        self.shape = narrow(AnalysisChoice(session, editor, "search"))
        self.limits = button("", guarded(lambda: LimitsDialog(session, editor, self).open()))
        self.whole_side = QCheckBox(tr("Every slip on this side, not one mechanism"))
        self.whole_side.clicked.connect(guarded(self._set_side))
        top = row(self.mode, self.shape, self.limits)
        column(self, top, self.whole_side, self._hint, self.coordinates, self.use)
        session.stateChanged.connect(self._refresh)
        session.answerChanged.connect(self._refresh)

    def _refresh(self) -> None:
        user_section, answer = self._session.sketch, self._session.answer
        surface = user_section.surface if user_section else None
        mode = LIMITED if user_section and (user_section.entry or user_section.limits) else SEARCH
        if (
            user_section
            and user_section.section_file
            and not user_section.alternative
            and answer
            and answer.asked
        ):
            surface = answer.asked.analysis.surface
        if surface:
            mode = POLYLINE if surface.polyline else CIRCLE
            self.coordinates.setPlainText(surface_text(surface))
        self.mode.setCurrentIndex(mode)
        self.mode.setEnabled(bool(answer and answer.section))
        self.limits.setEnabled(self.mode.isEnabled())
        self.limits.setText(
            tr("Limits (on)…") if user_section and user_section.limits else tr("Limits…")
        )
        for widget in (self.shape, self.limits, self.coordinates, self.use):
            widget.setVisible((surface is None) == (widget in (self.shape, self.limits)))
        self.whole_side.setVisible(bool(answer and answer.road and answer.road.mechanism))
        self.whole_side.setChecked(bool(user_section and user_section.whole_side))
        unit = UNITS[answer.section.units if answer and answer.section else "si"].length
        hints = (
            "",
            tr("Drag the green (entry) and blue (exit) markers on the plot.")
            if user_section and user_section.entry
            else tr("Choose this again for entry and exit markers."),
            tr("Drag the dots, or give centre x, level and radius ({})."),
            tr("Drag the dots, or give x and level ({}), one point a line."),
        )
        self._hint.setText(hints[mode].format(unit))
        self._hint.setVisible(mode != SEARCH)

    def _set_side(self) -> None:
        is_whole = self.whole_side.isChecked()
        self._editor.update(lambda user_section: replace(user_section, whole_side=is_whole))

    def _set_mode(self, mode: int) -> None:
        answer, control = self._session.answer, self._editor.control
        if answer is None:
            return
        with self._session.messages.reporting():
            if mode == SEARCH:
                control(lambda s: replace(s, entry=None, exit=None, surface=None, limits=None))
            elif mode == LIMITED:
                control(lambda user_section: with_limits(user_section, answer))
            else:
                control(
                    lambda user_section: with_own_surface(
                        user_section, answer, circle=mode == CIRCLE
                    )
                )
        self._refresh()

    def _use_coordinates(self) -> None:
        circle = self.mode.currentIndex() == CIRCLE
        surface = typed_surface(self.coordinates.toPlainText(), circle=circle)
        self._editor.control(lambda user_section: replace(user_section, surface=surface))
