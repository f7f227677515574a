"""Which engine finds surfaces, and a record of what each was used for."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ..errors import InputError
from ..kernel.pool import KERNELS
from .minima import COMPILED, NUMPY

AUTOMATIC = "auto"
ENGINES = AUTOMATIC, COMPILED, NUMPY
VARIABLE = "SLOPESCREEN_ENGINE"
_NO_KERNEL = (
    "The compiled search cannot be used ({}), so numpy searches in its place. The results are as "
    "good, and take much longer."
)
KERNEL_FAILED = (
    "The compiled search failed ({}), so numpy took over. The results are as good, and take longer."
)


@dataclass
class EngineLog:
    """What became of the searches that the kernel was meant to do."""

    choice: str
    failure: str = ""  # the first reason why the kernel gave no answer, as a clause
    # The titles of the sections that went to numpy, by what the kernel does not know of them.
    not_covered: dict[str, set[str]] = field(default_factory=dict)


_current: ContextVar[EngineLog | None] = ContextVar("engine", default=None)


def default_choice() -> str:
    """That of the environment variable, or else "auto"."""
    choice = os.environ.get(VARIABLE, "").strip().lower() or AUTOMATIC
    if choice not in ENGINES:
        remedy = f"Give one of {', '.join(ENGINES)}."
        raise InputError(VARIABLE, f'"{choice[:60]}" is not an engine', remedy)
    return choice


def chosen_engine(choice: str | None = None) -> tuple[str, str]:
    """The engine that a choice comes to here, and a message if "auto" has to do without the kernel.

    Raises:
        InputError: If "compiled" is asked for, and the kernel cannot start.
    """
    choice = choice or default_choice()
    if choice not in ENGINES:
        raise InputError("engine", f"{choice!r} is not known", f"Give {', '.join(ENGINES)}.")
    if choice == NUMPY:
        return NUMPY, ""
    if not (cause := KERNELS.unavailable()):
        return COMPILED, ""
    if choice == COMPILED:
        remedy = "Choose auto or numpy, or install Slope Screen with its kernel."
        raise InputError("engine", f"the compiled search cannot be used ({cause})", remedy)
    return NUMPY, _NO_KERNEL.format(cause)


@contextmanager
def searching_by(choice: str) -> Iterator[EngineLog]:
    """Within this, on this thread, searches use that engine. A kernel's failure is only logged."""
    log = EngineLog(choice)
    token = _current.set(log)
    try:
        yield log
    finally:
        _current.reset(token)


def current_log() -> EngineLog:
    """That of the innermost `searching_by`, or else one that nobody reads."""
    return _current.get() or EngineLog(default_choice())
