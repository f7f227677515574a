"""What a run understood and assumed. It is shown to the user and stored with the results."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Callable

from ..solver import InputError


@dataclass
class Journal:
    tell: Callable[[str], None] = lambda message: None
    alert: Callable[[str], None] = lambda message: None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: dict[str, InputError] = field(default_factory=dict)  # by the study that they spoil

    def assume(self, message: str) -> None:
        self.assumptions.append(message)
        self.tell(message)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self.alert(message)

    def defer(self, study: str, error: InputError) -> None:
        """Bad input that matters only if this study is run."""
        if self.faults.setdefault(study, error) is error:
            self.assume(f"Left out, unless a study needs it: {error}")

    def check(self, studies: Iterable[str]) -> None:
        for name in studies:
            if name in self.faults:
                raise self.faults[name]


def some(names: list[str], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
