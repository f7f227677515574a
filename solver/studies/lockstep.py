"""Many studies advanced together, so that their searches and their surfaces share batches.

A study is plain code that asks for one step after another. Here each has a thread, used as a
coroutine: only one runs at a time, and in a fixed order, so the results can be repeated.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any, Callable, Generic, TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Step:
    """Work that costs less for each item when it is done on many at once."""

    answer: Callable[[Sequence[Any]], list[Any]]  # one answer for each item
    rank: int  # it waits until no step of a lower rank is asked for, and so gathers more items


Runner = Callable[[Step, Sequence[Any]], list[Any]]


def at_once(step: Step, items: Sequence[Any]) -> list[Any]:
    """The runner that waits for no other study."""
    return step.answer(items)


class _Abandoned(BaseException):
    """Ends a task when another has failed."""


class _Task(Generic[T]):
    value: T

    def __init__(self, work: Callable[[Runner], T]) -> None:
        self.step: Step | None = None  # that it waits for. None once it has ended
        self.items: Sequence[Any] = ()
        self._answers: list[Any] | None = []
        self._error: BaseException | None = None
        # Each lock is a signal: one thread waits to acquire it, and the other releases it.
        self._go = threading.Lock()
        self._paused = threading.Lock()
        self._go.acquire()
        self._paused.acquire()
        context = copy_context()  # a new thread would not know the caller's choice of engine
        threading.Thread(target=context.run, args=(self._run, work), daemon=True).start()
        self._paused.acquire()

    def _run(self, work: Callable[[Runner], T]) -> None:
        try:
            with np.errstate(all="ignore"):
                self.value = work(self._ask)
        except BaseException as error:
            self._error = error
        self.step = None
        self._paused.release()

    def _ask(self, step: Step, items: Sequence[Any]) -> list[Any]:
        self.step, self.items = step, items
        self._paused.release()
        self._go.acquire()
        if self._answers is None:
            raise _Abandoned
        return self._answers

    def check(self) -> None:
        if self._error:
            raise self._error

    def resume(self, answers: list[Any] | None) -> None:
        self._answers = answers
        self._go.release()
        self._paused.acquire()


def in_lockstep(works: Sequence[Callable[[Runner], T]], runner: Runner = at_once) -> list[T]:
    """What each work returns. It must take its steps with the runner that it is given."""
    if len(works) == 1:
        return [works[0](runner)]
    tasks: list[_Task[Any]] = []
    try:
        for work in works:
            tasks.append(_Task(work))
            tasks[-1].check()
        while steps := [task.step for task in tasks if task.step]:
            step = min(steps, key=lambda asked: asked.rank)
            group = [task for task in tasks if task.step is step]
            answers = iter(runner(step, [item for task in group for item in task.items]))
            for task in group:
                task.resume([next(answers) for _ in task.items])
                task.check()
        return [task.value for task in tasks]
    finally:
        for task in tasks:
            if task.step:
                task.resume(None)
