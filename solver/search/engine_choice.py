"""Which engine finds surfaces, and a record of what each was used for."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ..errors import InputError
from ..kernel.pool import KERNELS
from ..notes import Note, info
from .minima import COMPILED, NUMPY

AUTOMATIC = "auto"
ENGINES = AUTOMATIC, COMPILED, NUMPY
VARIABLE = "SLOPESCREEN_ENGINE"
_NO_KERNEL = "The compiled search cannot be used ({}), so numpy searches, which takes much longer."
_KERNEL_FAILED = "The compiled search failed ({}), so numpy took over, which takes longer."


@dataclass
class EngineLog:
    """What became of the searches that the kernel was meant to do."""

    choice: str
    has_answered: bool = False  # whether the kernel did any of them
    failure: str = ""  # the first reason why the kernel gave no answer, as a clause
    # The titles of the sections that went to numpy, by what the kernel does not know of them.
    not_covered: dict[str, set[str]] = field(default_factory=dict)

    @property
    def used(self) -> str:
        """The engine to record: numpy, unless the kernel has answered."""
        return COMPILED if self.has_answered else NUMPY

    def add(self, other: EngineLog) -> None:
        """Take in the log of other searches, such as those of a worker."""
        self.has_answered |= other.has_answered
        self.failure = self.failure or other.failure
        for reason, titles in other.not_covered.items():
            self.not_covered.setdefault(reason, set()).update(titles)

    def failure_note(self) -> Note | None:
        """That the kernel failed, if it did."""
        return info("kernel_failed", _KERNEL_FAILED.format(self.failure)) if self.failure else None

    def coverage_note(self) -> Note | None:
        """How many sections went to numpy, and why, if any did."""
        if not self.not_covered:
            return None
        count = len(set().union(*self.not_covered.values()))
        sections = "1 section" if count == 1 else f"{count:,} sections"
        reasons = "; ".join(
            f"{reason} ({len(titles):,})" for reason, titles in sorted(self.not_covered.items())
        )
        text = f"{sections} went to numpy, for what the compiled search does not cover: {reasons}."
        return info("not_compiled", text)

    def notes(self) -> list[Note]:
        """All that a run has to say of its engine."""
        return [note for note in (self.failure_note(), self.coverage_note()) if note]


_current: ContextVar[EngineLog | None] = ContextVar("engine", default=None)


def default_choice() -> str:
    """That of the environment variable, or else "auto"."""
    choice = os.environ.get(VARIABLE, "").strip().lower() or AUTOMATIC
    if choice not in ENGINES:
        remedy = f"Give one of {', '.join(ENGINES)}."
        raise InputError(VARIABLE, f'"{choice[:60]}" is not an engine', remedy)
    return choice


def chosen_engine(choice: str | None = None) -> tuple[str, Note | None]:
    """The engine that a choice comes to here, and a note if "auto" has to do without the kernel.

    Raises:
        InputError: If "compiled" is asked for, and the kernel cannot start.
    """
    choice = choice or default_choice()
    if choice not in ENGINES:
        raise InputError("engine", f"{choice!r} is not known", f"Give {', '.join(ENGINES)}.")
    if choice == NUMPY:
        return NUMPY, None
    if not (cause := KERNELS.unavailable()):
        return COMPILED, None
    if choice == COMPILED:
        remedy = "Choose auto or numpy, or install Slope Screen with its kernel."
        raise InputError("engine", f"the compiled search cannot be used ({cause})", remedy)
    return NUMPY, info("no_kernel", _NO_KERNEL.format(cause))


@contextmanager
def searching_by(choice: str) -> Iterator[EngineLog]:
    """Within this, on this thread, searches use that engine. A kernel's failure is only logged."""
    log = EngineLog(choice)
    token = _current.set(log)
    try:
        yield log
    finally:
        _current.reset(token)


def is_chosen() -> bool:
    """Whether this is within `searching_by`."""
    return _current.get() is not None


def current_log() -> EngineLog:
    """That of the innermost `searching_by`, or else one that nobody reads."""
    return _current.get() or EngineLog(default_choice())
