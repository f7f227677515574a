"""Many studies advanced together, so that their searches share batches.

A study is plain code that asks for one search after another. Here each has a thread, used as a
coroutine: only one runs at a time, and in a fixed order, so the results can be repeated.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextvars import copy_context
from typing import Any, Callable, Generic, TypeVar

import numpy as np

from ..results.result import Result
from ..search.critical import Question

Searcher = Callable[[Sequence[Question], bool], list[Result]]  # as `critical_slips`
T = TypeVar("T")


class _Abandoned(BaseException):
    """Ends a task when another has failed."""


class _Task(Generic[T]):
    value: T

    def __init__(self, work: Callable[[Searcher], T]) -> None:
        self.asked: tuple[Sequence[Question], bool] | None = None  # None once it has ended
        self.answers: list[Result] | None = []
        self._error: BaseException | None = None
        self._go, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        context = copy_context()  # a new thread would not know the caller's choice of engine
        threading.Thread(target=context.run, args=(self._run, work), daemon=True).start()
        self._paused.acquire()

    def _run(self, work: Callable[[Searcher], T]) -> None:
        try:
            with np.errstate(all="ignore"):
                self.value = work(self._search)
        except BaseException as error:
            self._error = error
        self.asked = None
        self._paused.release()

    def _search(self, questions: Sequence[Question], every_minimum: bool) -> list[Result]:
        self.asked = questions, every_minimum
        self._paused.release()
        self._go.acquire()
        if self.answers is None:
            raise _Abandoned
        return self.answers

    def check(self) -> None:
        if self._error:
            raise self._error

    def resume(self, answers: list[Result] | None) -> None:
        self.answers = answers
        self._go.release()
        self._paused.acquire()


def in_lockstep(works: Sequence[Callable[[Searcher], T]], searcher: Searcher) -> list[T]:
    """What each work returns. It must make its searches with the searcher that it is given."""
    if len(works) == 1:
        return [works[0](searcher)]
    tasks: list[_Task[Any]] = []
    try:
        for work in works:
            tasks.append(_Task(work))
            tasks[-1].check()
        while waiting := [(task, task.asked) for task in tasks if task.asked]:
            # Thorough searches come late in a study, so they wait until more can go together.
            is_thorough = all(asked[1] for _, asked in waiting)
            group = [(task, asked[0]) for task, asked in waiting if asked[1] == is_thorough]
            answers = iter(searcher([q for _, questions in group for q in questions], is_thorough))
            for task, questions in group:
                task.resume([next(answers) for _ in questions])
                task.check()
        return [task.value for task in tasks]
    finally:
        for task in tasks:
            if task.asked:
                task.resume(None)
