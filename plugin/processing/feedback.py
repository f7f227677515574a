"""What an algorithm tells Processing: its progress, its notes, and why it stopped."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Callable

from qgis.core import QgsProcessingException

from ...solver import InputError
from ..journal import Journal
from ..screening.outcome import Cancelled
from ..shown_units import sentence_in


def journal_to(feedback: Any, units: str = "si") -> Journal:
    """A journal that also writes to Processing's log, in those units."""
    return Journal(
        tell=lambda text: feedback.pushInfo(sentence_in(text, units)),
        alert=lambda text: feedback.pushWarning(sentence_in(text, units)),
    )


def progress_to(feedback: Any) -> Callable[[float], None]:
    """Takes the share that is done, and raises `Cancelled` once the user has asked."""

    def progress(share: float) -> None:
        feedback.setProgress(100 * share)
        if feedback.isCanceled():
            raise Cancelled

    return progress


@contextmanager
def explaining(feedback: Any) -> Iterator[None]:
    """Bad input fails the algorithm with no traceback. Cancelling leaves the block quietly."""
    try:
        yield
    except InputError as error:
        raise QgsProcessingException(str(error)) from None
    except Cancelled:
        feedback.pushInfo("Cancelled. The output was not changed.")
