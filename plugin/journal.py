"""What a run understood and assumed. It is shown to the user and stored with the results."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Callable


@dataclass
class Journal:
    tell: Callable[[str], None] = lambda message: None
    alert: Callable[[str], None] = lambda message: None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def assume(self, message: str) -> None:
        self.assumptions.append(message)
        self.tell(message)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self.alert(message)


def some(names: list[str], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
