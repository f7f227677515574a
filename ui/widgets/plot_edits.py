"""What can be taken hold of on the plot, and what moving it does. In the displayed units."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

from ...plugin.dock.editing import lines, members
from ...plugin.dock.editing.handles import Handle, dragged, handles
from ...solver import Section
from ...solver.values import Point, Points
from ..editor import Editor
from ..session import Session

POINT, GRIP = "point", "grip"  # of the line that is being edited, and of a support


class PlotEdits:
    """The handles on the section's plot, and the edits that are made with them."""

    def __init__(self, session: Session, editor: Editor) -> None:
        self._session, self._editor = session, editor

    @property
    def _section(self) -> Section | None:
        return self._session.shown.section if self._session.shown else None

    def _line(self) -> tuple[Points, list[int]]:
        section, editor = self._section, self._editor
        if section is None or editor.line is None:
            return (), []
        points = lines.points_of(section, editor.line)
        return points, lines.corners(points, section.units, editor.pinned)

    @property
    def has_line(self) -> bool:
        return bool(self._line()[0])

    def handles(self) -> list[Handle]:
        """The search's handles, with the corners of the chosen line or else the members' grips.

        They are in the units of the section on show.
        """
        user_section, answer, length = (
            self._session.sketch,
            self._session.answer,
            self._editor.length,
        )
        if answer is None or self._section is None:
            return []
        of_search = handles(user_section, answer) if user_section and not answer.plain else []
        of_search = [
            replace(handle, x=handle.x * length, z=handle.z * length) for handle in of_search
        ]
        points, corners = self._line()
        if points:
            return [*of_search, *(Handle(POINT, index, *points[index]) for index in corners)]
        grips = members.grips(self._section) if user_section and user_section.alternative else []
        return [*of_search, *(Handle(GRIP, index, *point) for index, point in enumerate(grips))]

    def take_hold(self, handle: Handle) -> Callable[[Point], None]:
        """Gives the function that moves it. Every move starts from the section as it is now."""
        session = self._session
        editor = self._editor
        gesture = object()
        section, user_section, answer, which = (
            self._section,
            session.sketch,
            session.answer,
            editor.line,
        )
        points, corners = self._line()
        length = editor.length
        pinned = {points[index][0] for index in corners if index != handle.index}

        def move(to: Point) -> None:
            """Edit the section so that the held handle is at this point of the plot."""
            if section and handle.kind == POINT and which is not None:
                moved = lines.moved(points, corners, handle.index, (round(to[0], 2), to[1]))
                editor.pinned = {*pinned, round(to[0], 2)}
                editor.change(lambda _: lines.with_line(section, which, moved), gesture)
            elif section and handle.kind == GRIP:
                editor.change(lambda _: members.dragged(section, handle.index, to), gesture)
            elif user_section and answer:
                at = replace(handle, x=to[0] / length, z=to[1] / length)
                session.edit(dragged(user_section, answer, at), gesture=gesture)

        return move

    def add_point(self, at: Point) -> None:
        points, corners = self._line()
        at = round(at[0], 2), round(at[1], 2)
        self._editor.pinned = {at[0], *(points[index][0] for index in corners)}
        self._set(lines.inserted(points, corners, at))

    def delete_point(self, handle: Handle) -> None:
        points, corners = self._line()
        self._editor.pinned = {points[index][0] for index in corners if index != handle.index}
        self._set(lines.removed(points, corners, handle.index))

    def _set(self, points: Points) -> None:
        if (which := self._editor.line) is not None:
            self._editor.change(lambda section: lines.with_line(section, which, points))
