"""The states that Undo and Redo go back and forth between."""

from __future__ import annotations

from .state import State

_MOST_STEPS = 200


class History:
    """The dock's states for undo (`past`) and redo (`future`), with the nearest last in each."""

    def __init__(self) -> None:
        self.past: list[State] = []
        self.future: list[State] = []
        self._gesture: object = None

    def record(self, before: State, gesture: object = None) -> None:
        """All the changes of one gesture, such as a drag, are one step."""
        if gesture is None or gesture is not self._gesture:
            self.past = [*self.past[1 - _MOST_STEPS :], before]
        self.future, self._gesture = [], gesture

    def step(self, now: State, *, back: bool) -> State | None:
        source, sink = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return None
        sink.append(now)
        self._gesture = None
        return source.pop()
