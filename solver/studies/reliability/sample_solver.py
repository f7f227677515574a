"""The factor of safety of many samples: on a few fixed surfaces, or by a search of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...arrays import Array
from ...geometry.model import Model
from ...methods.solution import HIGHEST_FOS
from ...results.result import Result, Slip
from ...slicing.edges import Slicing
from ..changes.variables import Variable, variation, varied_section
from ..context import StudyContext, evaluate_on, factor, factors

_BATCH = 1250  # samples
_FEW = Slicing(24, at_crossings=True, thin_toe=True)
_MOST_MINIMA = 3


class SampleSolver:
    """Samples have one row a variable, and one column each."""

    def __init__(
        self, context: StudyContext, model: Model, inputs: Sequence[Variable], searches: bool
    ) -> None:
        self._context, self._model, self._inputs = context, model, inputs
        self._searches = searches and bool(context.analysis.search)
        self.can_widen = bool(context.analysis.search) and not searches
        # A slip on real terrain has a slice at every vertex, which is more than samples need.
        self._slicing = _FEW if self.can_widen else None
        self._slips: list[tuple[Analysis, Slip, float]] = []
        self._keep(context.base, model)

    def _keep(self, result: Result, model: Model) -> None:
        """Each slip has the ratio that takes its few slices to the factor that was found."""
        minima = [(minimum.fos, minimum.surface) for minimum in result.minima[1:_MOST_MINIMA]]
        for fos, slip in [(result.fos, result.surface), *minima] if not self._searches else ():
            if fos and slip:
                given = replace(result.analysis, search=None, limits=None, surface=slip.given)
                ratio = fos / factors(evaluate_on(model, given, slip, self._slicing))[0]
                self._slips.append((given, slip, ratio if abs(ratio - 1) < 0.05 else 1.0))

    def widen(self, sample: Array) -> None:
        """Keep the surface that is critical for this sample too."""
        result = self._context.search(varied_section(self._context.section, self._inputs, sample))
        self._keep(result, self._varied(sample[:, None]))

    def _varied(self, samples: Array) -> Model:
        return self._model.varied(variation(self._model, self._inputs, samples))

    @property
    def surfaces(self) -> str:
        if self.can_widen:
            return f"fixed: the lowest of {len(self._slips)} critical surfaces"
        return "searched again each time" if self._searches else "fixed: the given surface"

    def solve(self, samples: Array) -> Array:
        """NaN for a sample with no answer."""
        found = []
        for start in range(0, samples.shape[1], _BATCH):
            part = samples[:, start : start + _BATCH]
            if self._searches:
                sections = [
                    varied_section(self._context.section, self._inputs, sample) for sample in part.T
                ]
                found.append(np.array([*map(factor, self._context.search_each(sections))]))
            else:
                model = self._varied(part)
                each = [
                    ratio * factors(evaluate_on(model, given, slip, self._slicing))
                    for given, slip, ratio in self._slips
                ]
                found.append(np.fmin.reduce(each))
        return np.asarray(np.minimum(np.concatenate(found), HIGHEST_FOS))
