"""A file that appears whole or not at all."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...solver import InputError


@contextmanager
def whole_file(path: str) -> Iterator[str]:
    """Yields a path to write to, which then takes the place of `path`."""
    stem, extension = os.path.splitext(path)
    draft = f"{stem}.unfinished-{secrets.token_hex(3)}{extension}"
    try:
        yield draft
        os.replace(draft, path)
    except OSError as error:
        raise InputError(
            path,
            f"it cannot be written ({error.strerror or error}), and nothing was changed",
            "Check that the folder exists and that the file is not open elsewhere.",
        ) from None
    finally:
        with suppress(OSError):
            os.remove(draft)
