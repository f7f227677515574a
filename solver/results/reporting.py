"""What a search found, made into results."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..evaluation.evaluate import Evaluation, evaluate
from ..geometry.model import Model
from ..geometry.surfaces import Arcs, Surfaces
from ..inputs.analysis import Analysis, Limits
from ..methods.status import Status
from ..notes import Note, info, unsafe
from ..rain.infiltration import Moment
from ..search.minima import Minima
from ..slicing.edges import fine
from ..slicing.slicer import slice_surfaces
from .describing import describe, slip_of
from .result import Minimum, Result
from .search_notes import limit_warnings, shape_warnings

LEVEL_GROUND = info("level_ground", "no slope: nothing drives a slip")
_STORM_GAP = 0.01
_WHEN_OPENED = (
    *("base_tension", "crest_tension", "interslice_tension"),
    *("thrust_line_outside", "side_shear_exceeded"),
)
_NO_FACTOR = Status.NOT_DRIVEN, Status.NO_CONVERGENCE


def results_of(model: Model, analysis: Analysis, found: Sequence[Minima]) -> list[Result]:
    solved = _solved(model, analysis, [minima.surface for minima in found if minima.surface])
    return [
        dataclasses.replace(_report(model, analysis, minima, solved), engine=minima.engine)
        for minima in found
    ]


def results_of_all(items: Sequence[tuple[Model, Analysis, Minima]], *, brief: bool) -> list[Result]:
    """One result for each search, in order. Each may have its own model and analysis.

    `brief` leaves out what is made when a result is opened: the tables of slices and side forces,
    the curves, the history, and the notes on internal forces that are only for information.
    """
    with np.errstate(all="ignore"):
        results = [results_of(model, analysis, [found])[0] for model, analysis, found in items]
    return [_brief(result) for result in results] if brief else results


def _brief(result: Result) -> Result:
    warnings = tuple(note for note in result.warnings if note.code not in _WHEN_OPENED)
    return dataclasses.replace(
        result, warnings=warnings, slices=None, side_forces=None, curves=None, history=()
    )


def searched_in_time(
    model: Model, analysis: Analysis, result: Result, search: Callable[[Model], Minima]
) -> Result:
    """Where a storm's bound is well under the factor, another slip may be weaker at that moment."""
    if not (result.storm and result.fos) or result.fos < result.storm.bound * (1 + _STORM_GAP):
        return result
    (other,) = results_of(model, analysis, [search(model.at(Moment(result.storm.worst)))])
    is_lower = other.fos is not None and other.fos < result.fos
    return dataclasses.replace(other, tried=result.tried) if is_lower else result


def _solved(model: Model, analysis: Analysis, surfaces: list[Surfaces]) -> Iterator[Evaluation]:
    """Each surface in its turn. Circles go in one batch, which costs no more than one of them."""
    slicing = fine(analysis.slices)
    arcs = [surface for surface in surfaces if isinstance(surface, Arcs)]
    if len(arcs) == len(surfaces) > 1:
        fields = np.hstack([arc.as_rows() for arc in arcs])
        batch = evaluate(model, Arcs.from_rows(fields), analysis, slicing)
        return (batch.take(slice(index, index + 1)) for index in range(len(surfaces)))
    return (evaluate(model, surface, analysis, slicing) for surface in surfaces)


def _report(
    model: Model, analysis: Analysis, found: Minima, solved: Iterator[Evaluation]
) -> Result:
    tried = {str(status.note): count for status, count in found.tried.items()}
    if found.surface is None:
        return Result(
            analysis, _why_nothing(model, analysis, found.tried), tried=tried, grid=found.grid
        )
    slicing, final = fine(analysis.slices), next(solved)
    if (status := Status(final.status[0])) in _NO_FACTOR:  # it was solved only by its rounding
        return Result(analysis, _no_surface(status.note), tried=tried, grid=found.grid)
    result = describe(analysis, found.surface, final)
    warnings: list[Note] = []
    minima = [
        Minimum(fos, slip_of(analysis, other, slice_surfaces(model, other, slicing)))
        for fos, other in found.minima[1:]
        if not result.storm  # their factors are only bounds
    ]
    if result.surface and result.fos:
        minima.insert(0, Minimum(result.fos, result.surface))
        warnings += limit_warnings(model, analysis.limits or Limits(), result.surface)
        warnings += shape_warnings(model, analysis, result.surface)
        if found.lowest_unsolved < 0.97 * result.fos:
            warnings.append(
                unsafe(
                    "unsolved_surfaces",
                    "The method has no admissible solution for some surfaces that may be weaker "
                    f"(roughly {found.lowest_unsolved:.2f}). Compare the methods.",
                )
            )
    said = (*warnings, *result.warnings)
    return dataclasses.replace(
        result, warnings=said, tried=tried, minima=tuple(minima), grid=found.grid
    )


def _no_surface(reason: str) -> Note:
    return unsafe("no_surface", f"no admissible surface: {reason}")


def _why_nothing(model: Model, analysis: Analysis, tried: Counter[Status]) -> Note:
    soil = (model.ground.middle - model.floor.middle).max()
    if soil <= 10 * model.strips.tiny:
        return info("all_rock", "no admissible surface: the ground is impenetrable throughout")
    if soil < (analysis.limits or Limits()).min_depth * (1 - 1e-6):
        return _no_surface("the soil is thinner than the minimum depth")
    if soil < model.crack_depth:
        return _no_surface("the soil is thinner than the tension crack")
    refused = [status for status, _ in tried.most_common() if status > Status.NOT_DRIVEN]
    if refused and not tried[Status.OK]:
        return _no_surface(refused[0].note)
    return LEVEL_GROUND if tried[Status.NOT_DRIVEN] else _no_surface("none fits within the limits")


def warned(result: Result, *warnings: Note) -> Result:
    return dataclasses.replace(result, warnings=(*warnings, *result.warnings))
