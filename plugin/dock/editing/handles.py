"""The points that can be dragged on the plot, and what dragging one does to a user section."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....solver import Surface
from ....solver.values import Point
from ..answers.answer import Answer
from ..state import UserSection


@dataclass(frozen=True)
class Handle:
    kind: str  # the field of the user section that it moves: entry, exit, loaded or surface
    index: int
    x: float
    z: float


def _level(answer: Answer, x: float) -> float:
    ground = np.array(answer.section.ground if answer.section else [(0, 0)])
    return float(np.interp(x, *ground.T))


def _span(user_section: UserSection, answer: Answer, kind: str) -> Point | None:
    if kind != "loaded":
        return None if user_section.surface else getattr(user_section, kind)
    return answer.loaded and (user_section.loaded or answer.loaded)


def _surface_points(surface: Surface, answer: Answer) -> list[Point]:
    """A polyline's vertices, or the two ends of a circle's arc and the point midway."""
    circle, slip = surface.circle or surface.composite, answer.result and answer.result.surface
    if not circle:
        return list(surface.polyline or ())
    centre_x, centre_z, radius = circle
    ends = np.array(slip.given.ends) if slip else centre_x + radius * np.array([-0.7, 0.7])
    first, last = np.sort(np.arcsin(np.clip((ends - centre_x) / radius, -1, 1)))
    angles = np.array([first, (first + last) / 2, last])
    return list(zip(centre_x + radius * np.sin(angles), centre_z - radius * np.cos(angles)))


def handles(user_section: UserSection, answer: Answer) -> list[Handle]:
    """The points to drag: ends of the entry, exit and loaded ranges, and points of a surface."""
    if answer.section is None:
        return []
    span_handles = [
        Handle(kind, index, x, _level(answer, x))
        for kind in ("entry", "exit", "loaded")
        for index, x in enumerate(_span(user_section, answer, kind) or ())
    ]
    points = _surface_points(user_section.surface, answer) if user_section.surface else []
    return span_handles + [Handle("surface", index, *point) for index, point in enumerate(points)]


def dragged(user_section: UserSection, answer: Answer, moved: Handle) -> UserSection:
    """`user_section` and `answer` are as they were when the drag began."""
    if answer.section is None:
        return user_section
    x = round(float(np.clip(moved.x, answer.section.ground[0][0], answer.section.ground[-1][0])), 2)
    if span := _span(user_section, answer, moved.kind) if moved.kind != "surface" else None:
        ends = sorted([x, span[1 - moved.index]])
        return (
            user_section
            if ends[0] == ends[1]
            else UserSection.from_dict({**user_section.to_dict(), moved.kind: ends})
        )
    if user_section.surface is None:
        return user_section
    points = _surface_points(user_section.surface, answer)
    is_end = moved.index in (0, len(points) - 1)
    points[moved.index] = x, round(_level(answer, x) if is_end else moved.z, 3)
    if np.diff([point[0] for point in points]).min() <= 0:
        return user_section
    if user_section.surface.polyline:
        return replace(user_section, surface=Surface(polyline=tuple(points)))
    return replace(user_section, surface=_circle_through(points) or user_section.surface)


def _circle_through(points: list[Point]) -> Surface | None:
    first, *others = np.array(points)
    sides = np.array(others) - first
    if np.linalg.det(sides) <= 1e-4 * (sides[1] @ sides[1]):  # straight, or arched upward
        return None
    centre = np.linalg.solve(2 * sides, (sides**2).sum(axis=1))
    return Surface.from_dict({"composite": np.append(first + centre, np.hypot(*centre)).round(3)})


def with_limits(user_section: UserSection, answer: Answer) -> UserSection:
    """Entry and exit ranges round the present slip, to drag from."""
    if answer.section is None:
        return user_section
    left, right = answer.section.ground[0][0], answer.section.ground[-1][0]
    slip = answer.result and answer.result.surface
    head, toe = (slip.entry[0], slip.exit[0]) if slip else (right, left)
    reach = abs(head - toe) / 3
    entry, exit_ = (np.clip([x - reach, x + reach], left, right).round(2) for x in (head, toe))
    return replace(
        user_section, entry=(entry[0], entry[1]), exit=(exit_[0], exit_[1]), surface=None
    )


def with_own_surface(user_section: UserSection, answer: Answer, *, circle: bool) -> UserSection:
    """The present slip as the user's own surface, to drag from."""
    if answer.section is None:
        return user_section
    slip = answer.result and answer.result.surface
    left, right = answer.section.ground[0][0], answer.section.ground[-1][0]
    if slip:
        left, right = sorted(slip.given.ends or (slip.entry[0], slip.exit[0]))
    x = np.linspace(left, right, 3 if circle else 6)
    z = np.array([_level(answer, place) for place in x])
    z[1:-1] = np.interp(x[1:-1], *np.array(slip.points).T) if slip else z[1:-1] - (right - left) / 8
    points = list(zip(x.round(3).tolist(), z.round(3).tolist()))
    given = slip.given.circle or slip.given.composite if slip else None
    if circle and given:
        return replace(user_section, surface=Surface.from_dict({"composite": np.round(given, 3)}))
    surface = _circle_through(points) if circle else None
    return replace(user_section, surface=surface or Surface(polyline=tuple(points)))
