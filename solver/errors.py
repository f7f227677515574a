"""The one exception type for a user's mistake."""

from __future__ import annotations


class InputError(ValueError):
    """Bad input. It reads as one line: the place, the cause, then the remedy.

    Attributes:
        place: The file, key or row at fault.
        cause: What is wrong there.
        remedy: What to do about it.
    """

    def __init__(self, place: str, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)
        self.place = place
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        prefix = f"{self.place}: " if self.place else ""
        return " ".join(f"{prefix}{self.cause.rstrip('.')}. {self.remedy}".split())

    def inside(self, parent: str, separator: str = ".") -> InputError:
        """The same error, with its place given from one level further out."""
        if not self.place or self.place.startswith("["):
            separator = ""
        return type(self)(f"{parent}{separator}{self.place}", self.cause, self.remedy)


class MissingKey(InputError):
    """A value that is needed has not been given."""
