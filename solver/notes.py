"""Statuses and warnings: a sentence for people, with a code and a severity for programs.

Code may branch on, count or style by the code or the severity. It never reads the sentence.
A note with a quantity in it is written as a template and typed values, as a `Phrase` is:

    unsafe("terrain_gap", "There is no terrain for {width:.0f}.", width=metres(width))
"""

from __future__ import annotations

from collections.abc import Iterable

from .phrases import Phrase, phrase, phrase_of

UNSAFE, CAUTIOUS, INFO = SEVERITIES = "unsafe", "cautious", "info"


class Note(Phrase):
    """A string that also says what it is about.

    Attributes:
        code: A short name that stays the same when the sentence is reworded.
        severity: "unsafe" where the factor of safety may be too high, or the slope is unchecked,
            "cautious" where it may be too low, and otherwise "info".
    """

    code: str
    severity: str

    def __new__(cls, text: str, code: str, severity: str) -> Note:
        note = super().__new__(cls, text)
        note.code, note.severity = code, severity
        if isinstance(text, Phrase) and text.values:
            note.template, note.values = text.template, text.values
        return note

    def __reduce__(self) -> tuple[type[Note], tuple[str, str, str]]:
        return Note, self.parts

    @property
    def parts(self) -> tuple[str, str, str]:
        """Its text, code and severity, from which `Note(*parts)` makes it again."""
        text = phrase_of(self.template, self.values) if self.values else str(self)
        return text, self.code, self.severity

    def reworded(self, text: str) -> Note:
        """The same code and severity, with another text or phrase."""
        return Note(text, self.code, self.severity)


def unsafe(code: str, text: str, /, **values: object) -> Note:
    """A note that the factor may be too high. With values, `text` is their template."""
    return Note(phrase(text, **values) if values else text, code, UNSAFE)


def cautious(code: str, text: str, /, **values: object) -> Note:
    """A note that the factor may be too low. With values, `text` is their template."""
    return Note(phrase(text, **values) if values else text, code, CAUTIOUS)


def info(code: str, text: str, /, **values: object) -> Note:
    """A note that puts no factor in doubt. With values, `text` is their template."""
    return Note(phrase(text, **values) if values else text, code, INFO)


def by_severity(notes: Iterable[Note]) -> list[Note]:
    """The unsafe ones first, and otherwise in their own order."""
    return sorted(notes, key=lambda note: SEVERITIES.index(note.severity))


OK = info("ok", "ok")


def worth_reading(notes: Iterable[Note]) -> list[Note]:
    """Those that could change a decision, the unsafe first."""
    return by_severity(dict.fromkeys(note for note in notes if note.severity != INFO))
