"""The settings that say how each section is analysed, and how a run is done."""

from __future__ import annotations

from dataclasses import dataclass

from ...solver.methods import METHODS
from ...solver.record import Record
from .declaration import Affects, choice, flag, number, text, whole

_SEARCHES = {
    "composite": "Circles, following rock",
    "circular": "Whole circles",
    "noncircular": "Any shape (slower)",
    "planar": "Planes",
    "wedge": "Two-part wedges",
    "block": "Blocks",
    "logspiral": "Log spirals",
    "auto": "As the ground calls for",
}
_ENGINES = {
    "": "Default",
    "auto": "Compiled, if it can start",
    "compiled": "Compiled",
    "numpy": "numpy (slower)",
}


@dataclass(frozen=True)
class AnalysisSettings(Record):
    """Depths are in metres."""

    target: float = number(
        "Target factor of safety",
        1.5,
        (0.1, 10),
        step=0.1,
        group="corridor_advanced",
        is_usual=True,
        affects=Affects.STUDIES,
        help="Stretches under this are hot spots. The water rise and the remedies aim at it.",
    )
    method: str = choice(
        "Method",
        {name: method.title for name, method in METHODS.items()},
        is_usual=True,
        affects=Affects.SECTION,
        help="The limit-equilibrium method.",
    )
    search: str = choice(
        "Slip surfaces",
        _SEARCHES,
        "auto",
        affects=Affects.SECTION,
        help=(
            "auto tries circles, and any shape too where there are layers or rock. composite tries "
            "only circles, which follow any rock that they meet, and is quicker."
        ),
    )
    refine_below: float | None = number(
        "Noncircular search under a factor of",
        None,
        (0.1, 100),
        step=0.1,
        start=1.5,
        group="corridor_advanced",
        affects=Affects.SECTION,
        help=(
            "Slips under this, and any near a thin weak layer, are searched again for any shape."
        ),
    )
    min_depth: float = number(
        "Minimum slip depth",
        1.0,
        (0, 100),
        unit="m",
        step=0.5,
        group="ground_advanced",
        affects=Affects.SECTION,
        help="Thinner slips are left out, so that terrain noise is not the answer.",
    )
    max_depth: float | None = number(
        "Maximum slip depth",
        None,
        (0.1, 1000),
        unit="m",
        start=10,
        group="ground_advanced",
        affects=Affects.SECTION,
        help="Deeper slips are left out.",
    )
    seismic: float = number(
        "Seismic coefficient",
        0.0,
        (0, 1),
        unit="g",
        step=0.01,
        group="loads",
        affects=Affects.SECTION,
        help="The horizontal pseudo-static coefficient, where no seismic layer gives one.",
    )
    crack_depth: float = number(
        "Tension crack depth",
        0.0,
        (0, 100),
        unit="m",
        step=0.25,
        group="loads",
        affects=Affects.SECTION,
        help="Every slip starts at a crack this deep. Shallower slips are left out.",
    )
    crack_fill: float = number(
        "Water in the crack",
        0.0,
        (0, 1),
        unit="fraction",
        step=0.25,
        group="loads",
        affects=Affects.SECTION,
        help="From 0 for dry to 1 for full.",
    )
    class_breaks: str = text(
        "Class breaks",
        "1.0, 1.3, 1.5, 2.0",
        affects=Affects.DISPLAY,
        help="Four rising factors of safety that divide the map's colours.",
    )
    display_units: str = choice(
        "Show results in",
        {"si": "Metres and kPa", "imperial": "Feet and psf"},
        affects=Affects.DISPLAY,
        help="For the dock, the log and reports. Stored columns stay in metres and kPa.",
    )
    engine: str = choice(
        "Search engine",
        _ENGINES,
        group="ground_advanced",
        affects=Affects.EXECUTION,
        help=(
            "What finds the slips. The compiled search is much quicker, and auto uses it if it can "
            "start. Left out, the variable SLOPESCREEN_ENGINE decides, or else it is auto."
        ),
    )
    workers: int = whole(
        "Workers",
        0,
        (0, 256),
        affects=Affects.EXECUTION,
        help="Processes that analyse sections at once; 0 chooses.",
    )
    scheduler: str = text(
        "Dask scheduler",
        affects=Affects.EXECUTION,
        help="An address such as tcp://HOST:8786. Its workers then do the work.",
    )
    resume: bool = flag(
        "Stop if an unfinished run cannot be resumed",
        affects=Affects.EXECUTION,
        help=(
            "A stopped run resumes by itself. If its inputs have changed it starts again, or "
            "with this is refused and kept."
        ),
    )
