"""Less collecting of garbage, in a process that is ours alone: never inside the desktop."""

from __future__ import annotations

import gc

# More than the points that a batch keeps alive. At the usual threshold of 700 they would be looked
# through again and again. Few are in cycles, so counting references frees nearly all.
_NEW_OBJECTS = 400_000


def collect_less() -> None:
    """Collect seldom, and never look at the modules that are loaded by now."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS, 3, 3)
