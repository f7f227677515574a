"""The yield coefficient: the horizontal acceleration at which the factor of safety is 1."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..inputs.loads import Earthquake, Seismic
from ..inputs.section import Section
from ..inputs.study_options import Studies
from ..notes import OK, info, unsafe
from ..results.result import Displacement, Result, format_fos
from ..results.study_result import StudyResult, search_warnings
from .context import StudyContext, factor
from .threshold import Trial, find_threshold

_HIGHEST = 2.0  # g
_MAGNITUDES = 5.3, 7.6  # that the regression was fitted to


@dataclass(frozen=True, eq=False)
class YieldResult(StudyResult):
    coefficient: float | None  # in g
    displacement: Displacement | None
    result: Result  # at that coefficient
    section: Section


def with_seismic_coefficient(section: Section, kh: float) -> Section:
    return replace(section, seismic=Seismic(kh, section.seismic.kv if section.seismic else 0.0))


def earthquake(context: StudyContext, options: Studies) -> YieldResult:
    """The least coefficient over all surfaces, which is seldom that of the static minimum."""
    section, result = context.section, context.base
    if section.seismic and section.seismic.kh:
        section = with_seismic_coefficient(section, 0.0)
        result = context.search(section)
    if not factor(result) >= 1:
        status = result.status
        if result.fos:
            text = f"no yield coefficient: it fails at rest, with F = {format_fos(result.fos)}"
            status = info("fails_at_rest", text)
        return YieldResult(
            status=status,
            warnings=(),
            coefficient=None,
            displacement=None,
            result=result,
            section=section,
        )
    start = Trial(0.0, section, result)
    threshold = find_threshold(
        context, lambda kh: with_seismic_coefficient(section, kh), 1.0, start, _HIGHEST
    )
    trial, quake = threshold.trial, options.earthquake
    if not threshold.met:
        status = info("still_stands", f"no yield coefficient: it still stands at {_HIGHEST:g} g")
        if threshold.unsolved:
            status = unsafe("no_answer", f"no yield coefficient: {threshold.unsolved}")
        return YieldResult(
            status=status,
            warnings=(),
            coefficient=None,
            displacement=None,
            result=trial.result,
            section=trial.section,
        )
    warnings = [*threshold.warnings, *search_warnings(trial.result)]
    displacement = newmark(trial.value, quake) if quake and trial.value else None
    low, high = _MAGNITUDES
    if displacement and quake and quake.magnitude and not low <= quake.magnitude <= high:
        warnings.append(
            unsafe(
                "magnitude_range",
                f"The displacement is fitted to magnitudes of {low} to {high} only.",
            )
        )
    return YieldResult(
        status=OK,
        warnings=tuple(warnings),
        coefficient=trial.value,
        displacement=displacement,
        result=trial.result,
        section=trial.section,
    )


def newmark(coefficient: float, quake: Earthquake) -> Displacement:
    """A rigid block's displacement, by the regressions of Jibson (2007)."""
    ratio = coefficient / quake.pga
    if ratio >= 1:
        return Displacement(0.0, 0.0, 0.0)
    rest = math.log10(1 - ratio)
    log_ratio = math.log10(ratio)
    if quake.magnitude is None:
        log, deviation = 0.215 + 2.341 * rest - 1.438 * log_ratio, 0.510
    else:
        log, deviation = -2.710 + 2.335 * rest - 1.478 * log_ratio + 0.424 * quake.magnitude, 0.454
    return Displacement(10**log, 10 ** (log - deviation), 10 ** (log + deviation))
