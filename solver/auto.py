"""The `auto` search: circles first, then whatever more the ground calls for.

1. Composite circles, by the method that was asked for. On uniform ground that is all.
2. If that method has no solution on the weakest circles, Bishop's takes its place.
3. With layers, rock, bedding, reinforced soil or a point load, polylines are searched too.
   Spencer's method takes the place of one that needs a circle.
4. The lower is kept. Moments about a centre mean little where a circle follows the rock, so there
   the polyline is kept in any case.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .evaluation.evaluate import evaluate
from .geometry.model import Model, prepare
from .geometry.weak_layers import has_layers
from .inputs.analysis import AUTO, Analysis
from .inputs.section import Section
from .methods import METHODS
from .notes import info, unsafe
from .results.describing import describe
from .results.reporting import results_of, searched_in_time, warned
from .results.result import Minimum, Result, Slip, format_fos
from .results.search_notes import WEAK_LAYER_CODES
from .search.dispatch import search
from .search.engine import find_polylines
from .search.steady import arcs_of, steadied
from .search.target import Target
from .search.tasks import PolylineEffort, PolylineTask
from .slicing.edges import fine

_WORTH_A_POLYLINE = 0.005  # it must be this much lower, since a circle is simpler to check
_UNSTEADY = 0.02  # it may be this much higher than a circle that cannot be kept off a contact
_LEFT_BEHIND = 0.03  # so far above a circle, which it could copy, its search has been held back
_SAME_SOIL = 0.05  # strengths that differ by less make no layer


def first_search(analysis: Analysis) -> Analysis:
    return replace(analysis, search="composite") if analysis.search == AUTO else analysis


def polyline_search(analysis: Analysis) -> Analysis:
    method = "spencer" if METHODS[analysis.method].needs_centre else analysis.method
    return replace(analysis, search="noncircular", method=method, ordinary_form=None)


def calls_for_polylines(model: Model, circle: Slip | None) -> bool:
    section = model.section
    if circle and (circle.given.composite or _touches_floor(model, circle)):
        return True
    is_bedded = any(soil.anisotropy for soil in model.soils.values())
    is_reinforced = section.nails or section.geosynthetics  # a wedge may pass behind them
    return bool(is_bedded or is_reinforced or section.line_loads or has_layers(model, _SAME_SOIL))


def _touches_floor(model: Model, slip: Slip) -> bool:
    x, z = slip.xz[:, 1:-1]
    return model.has_floor and bool((z - model.floor.level(x)).min() < 0.01 * slip.depth)


def is_rough_guide(result: Result) -> bool:
    is_composite = result.surface is not None and result.surface.given.composite is not None
    return is_composite and METHODS[result.analysis.method].needs_centre


def finish_auto(section: Section, analysis: Analysis, target: Target, circle: Result) -> Result:
    """What `auto` makes of the answer of its first search, for a caller that ran that itself."""
    with np.errstate(all="ignore"):
        return beyond_circles(prepare(section), analysis, target, circle)


def beyond_circles(model: Model, analysis: Analysis, target: Target, circle: Result) -> Result:
    """The result's own analysis names the search and the method that gave it."""
    if analysis.limits and analysis.limits.of_circles:
        return circle
    if not METHODS[circle.analysis.method].needs_centre and _has_unsolved(circle):
        circle = _by_bishop(model, target, circle)
    if not calls_for_polylines(model, circle.surface):
        return circle
    polylines = polyline_search(analysis)
    arc = arcs_of(circle.surface) if circle.surface else None
    task = PolylineTask(model, polylines, target, arc, PolylineEffort.QUICK)
    (found,) = find_polylines([task])
    (free,) = results_of(model, polylines, [found])
    free = searched_in_time(
        model, polylines, free, lambda at: find_polylines([replace(task, model=at)])[0]
    )
    if free.fos is None:
        return circle  # with its warning of any weak layer
    is_kept = not is_rough_guide(circle) and free.fos > (circle.fos or np.inf) * (
        1 - _WORTH_A_POLYLINE
    )
    if is_kept:
        circle, is_steady = _steady_circle(model, circle)
        is_kept = free.fos > (circle.fos or 0) * (
            1 - _WORTH_A_POLYLINE if is_steady else 1 + _UNSTEADY
        )
    if not is_kept:
        title = METHODS[polylines.method].title
        text = f"The ground calls for a noncircular slip, which is solved by {title}."
        text += f" The lowest circle has F = {format_fos(circle.fos)}." if circle.fos else ""
        return replace(free, warnings=(*free.warnings, info("auto_noncircular", text)))
    return _with_weak_layers_searched(circle, free)


def _with_weak_layers_searched(circle: Result, free: Result) -> Result:
    """The circle's warning of a weak layer is answered only if the polylines kept up with it."""
    notes = tuple(note for note in circle.warnings if note.code not in WEAK_LAYER_CODES)
    best = free.fos or 0
    if notes != circle.warnings and best > (circle.fos or np.inf) * (1 + _LEFT_BEHIND):
        text = (
            "A slip along the weak layer may be weaker than this circle: the best that was solved "
            f"there has F = {format_fos(best)}, and others may have no solution. "
            "Add a tension crack, or try the noncircular search with another method."
        )
        notes += (unsafe("weak_layer_unsolved", text),)
    return replace(circle, warnings=notes)


def _has_unsolved(result: Result) -> bool:
    notes = (result.status, *result.warnings)
    return any(note.code in ("unsolved_surfaces", "no_surface") for note in notes)


def _by_bishop(model: Model, target: Target, circle: Result) -> Result:
    """On steep clay the critical circle may have no root with inclined side forces."""
    simple = replace(circle.analysis, method="bishop", side_function=None)
    (other,) = results_of(model, simple, search(model, simple, [target]))
    if not other.fos or is_rough_guide(other) or other.fos >= (circle.fos or np.inf):
        return circle
    title = METHODS[circle.analysis.method].title
    text = f"{title} has no solution on the weakest circles, so Bishop's method is used."
    return warned(other, info("method_changed", text))


def _steady_circle(model: Model, circle: Result) -> tuple[Result, bool]:
    if circle.surface is None or not model.boundaries:
        return circle, True
    _, arc, is_steady = steadied(model, circle.analysis, arcs_of(circle.surface))
    moved = describe(
        circle.analysis, arc, evaluate(model, arc, circle.analysis, fine(circle.analysis.slices))
    )
    return replace(
        moved, warnings=circle.warnings, tried=circle.tried, minima=_with_first(moved, circle)
    ), is_steady


def _with_first(result: Result, before: Result) -> tuple[Minimum, ...]:
    first = (Minimum(result.fos, result.surface),) if result.fos and result.surface else ()
    return (*first, *before.minima[1:])
