"""The slopes of a run, in the order in which to visit them."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import replace

from ....solver.search.slip_search import LOCAL
from ....solver.search.target import SIDES
from ...site.terrain.earthworks import HILLSIDE
from ..sides import ScreenedSide
from .claims import Claims
from .joining import falls_short, slopes_of
from .slopes import Slope, storm_order


class SlopeFinder:
    """Takes stations in their order along the road."""

    def __init__(self, ranking: str = "factor") -> None:
        self._ranking = ranking
        self._found: list[Slope] = []
        self._open: dict[str, list[ScreenedSide]] = {side: [] for side in SIDES}

    def add(self, samples: Sequence[ScreenedSide]) -> None:
        for side, run in self._open.items():
            sample = next((s for s in samples if s.side == side), None)
            is_wanted = sample is not None and bool(sample.earthwork or falls_short(sample))
            if run and not (sample and is_wanted and sample.route == run[-1].route):
                self._found += slopes_of(run)
                run.clear()
            if sample and is_wanted:
                run.append(sample)

    def ranked(self) -> list[Slope]:
        """The most urgent first. Each slide counts for the first slope that it governs."""
        self.add(())
        faces, slides = Claims[Slope](), Claims[Slope]()
        for slope in self._found:
            if slope.kind != HILLSIDE:
                _claim(faces, slope, LOCAL)
        # A section that is turned may meet the earthwork next along the road.
        found = [_unclaimed(faces, s) if s.kind == HILLSIDE else s for s in self._found]
        waiting = [(self._order(slope), place, slope) for place, slope in enumerate(found) if slope]
        heapq.heapify(waiting)
        listed = []
        while waiting:
            _, place, slope = heapq.heappop(waiting)
            slip = slope.governing
            if slip and slip.shortfall and (slip.mechanism != LOCAL or slope.kind == HILLSIDE):
                if owner := slides.owner(slip, slope.samples[0].scale):
                    rest = _unclaimed(slides, slope)
                    if rest and len(rest.slips) < len(slope.slips):
                        heapq.heappush(waiting, (self._order(rest), place, rest))
                        continue
                    if rest is None:
                        owner.also.append(slope)
                        continue
                _claim(slides, slope, slip.mechanism)
            listed.append(slope)
        return listed

    def _order(self, slope: Slope) -> tuple[float, ...]:
        """One with no factor comes before those that are known to meet the target."""
        slip, likeliest = slope.governing, slope.likeliest
        order = -slope.priority, slip.fos / slip.required if slip else 0.0
        if self._ranking == "rain" and slip:
            return *storm_order(slope.rain), *order
        if self._ranking != "probability":
            return order
        if likeliest is None:  # it may be the worst of all
            return -2.0, 0.0, *order
        return -(likeliest.probability or 0.0), likeliest.reliability_index or 0.0, *order


def _claim(claims: Claims[Slope], slope: Slope, mechanism: str) -> None:
    sample = slope.samples[len(slope.samples) // 2]
    for slip in slope.slips:
        if slip.shortfall and slip.mechanism == mechanism:
            claims.add(slip, sample.scale, sample.end - sample.start, slope)


def _unclaimed(claims: Claims[Slope], slope: Slope) -> Slope | None:
    """Without the slips that are listed elsewhere. None for a hillside that then passes."""
    scale, is_built = slope.samples[0].scale, slope.kind != HILLSIDE
    rest = [
        slip
        for slip in slope.slips
        if not slip.shortfall
        or (is_built and slip.mechanism == LOCAL)
        or not claims.covers(slip, scale)
    ]
    if len(rest) == len(slope.slips):
        return slope
    if is_built:
        return replace(slope, slips=rest or slope.slips)
    return replace(slope, slips=rest) if any(slip.shortfall for slip in rest) else None
