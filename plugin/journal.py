"""What a run understood and assumed. It is shown to the user and stored with the results."""

from __future__ import annotations

import traceback
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Callable

from ..solver import InputError
from ..solver.notes import Note
from ..solver.phrases import join_phrases, with_words
from .credentials import without_passwords


@dataclass
class Journal:
    tell: Callable[[str], None] = lambda message: None
    alert: Callable[[str], None] = lambda message: None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    faults: dict[str, InputError] = field(default_factory=dict)  # by the study that they spoil

    def assume(self, message: str) -> None:
        message = with_words(message, without_passwords)
        self.assumptions.append(message)
        self.tell(message)

    def warn(self, message: Note, *, first: bool = False) -> None:
        message = message.reworded(with_words(message, without_passwords))
        self.warnings.insert(0 if first else len(self.warnings), message)
        self.alert(message)

    def defer(self, study: str, error: InputError) -> None:
        """Bad input that matters only if this study is run."""
        if self.faults.setdefault(study, error) is error:
            self.assume(f"Left out, unless a study needs it: {error}")

    def check(self, studies: Iterable[str]) -> None:
        for name in studies:
            if name in self.faults:
                raise self.faults[name]


class NoteCounts:
    """How often each code occurs, with a few of its wordings as examples."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._examples: dict[str, list[Note]] = {}

    def add(self, note: Note) -> None:
        self.counts[note.code] += 1
        examples = self._examples.setdefault(note.code, [])
        if note not in examples and len(examples) < 3:
            examples.append(note)

    def example(self, code: str) -> Note:
        examples = self._examples[code]
        return examples[0].reworded(join_phrases("; ", examples))

    def most_common(self) -> list[tuple[Note, int]]:
        return [(self.example(code), count) for code, count in self.counts.most_common()]


def traceback_of(error: BaseException) -> str:
    """With its causes, which include the traceback of a worker process."""
    return "".join(traceback.format_exception(type(error), error, error.__traceback__))
