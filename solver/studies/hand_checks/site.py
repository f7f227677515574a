"""The critical slip as every hand check sees it, and the cases that none can take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...geometry.model import prepare
from ...inputs.section import Section
from ...results.result import Result
from .check import DoesNotApply
from .mass import Mass, measure_mass

_COLUMNS = 600


@dataclass(frozen=True, eq=False)
class CheckedSlip:
    """x runs in the direction of sliding, and `outline` from the head to the toe."""

    section: Section
    outline: Array
    circle: tuple[float, float, float] | None
    mass: Mass

    def refuse_supports(self, reach: float = 0.0) -> None:
        """For a method whose own surface may lie anywhere within `reach` of the slip's ends."""
        head, toe = self.outline[[0, -1], 0]
        for name, member in _supports(self.section, self.mass.direction):
            if member[:, 0].max() >= head - reach and member[:, 0].min() <= toe + reach:
                raise DoesNotApply(f"{name} holds the slope, and the method has no supports")

    def refuse_supports_across(self, outline: Array) -> None:
        for name, (start, end) in _supports(self.section, self.mass.direction):
            along, offset = end - start, outline - start
            aside = offset[:, 1] * along[0] - offset[:, 0] * along[1]
            crossing = np.flatnonzero((aside[:-1] * aside[1:] <= 0) & (np.diff(aside) != 0))
            share = aside[crossing] / -np.diff(aside)[crossing]
            points = offset[crossing] + share[:, None] * np.diff(offset, axis=0)[crossing]
            reach = points @ along / (along @ along)
            if ((reach >= 0) & (reach <= 1)).any():
                raise DoesNotApply(f"{name} crosses the slip, and the method has no supports")

    def loads_included(self) -> str:
        """A clause that names the loads on the mass, for a method that takes them all."""
        loads = self.mass.loads
        present = {
            "the seismic load": any(self.mass.seismic),
            "the surcharge": loads.surcharge.any(),
            "the line load": loads.has_line_load,
            "the ponded water": loads.pond_depth.any(),
            "the water in the crack" if loads.crack_water else "the crack": loads.crack_depth > 0,
        }
        names = [name for name, acts in present.items() if acts]
        listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        return f", with {listed}" if names else ""

    def loads_left_out(self) -> str:
        """A clause for the loads and supports that lie clear of the slip."""
        section, loads = self.section, self.mass.loads
        clear = (
            (section.surcharges and not loads.surcharge.any())
            or (section.line_loads and not loads.has_line_load)
            or _supports(section, 1.0)
        )
        return "; loads and supports clear of the slip are left out" if clear else ""


def survey(section: Section, result: Result) -> CheckedSlip:
    """A result's slip and its mass, measured for the hand checks."""
    slip = result.surface
    if slip is None or result.fos is None:
        raise DoesNotApply("there is no slip to check")
    if result.yield_coefficient is not None:
        raise DoesNotApply("the answer is a yield coefficient, not a factor of safety")
    if section.drawdown_to is not None:
        raise DoesNotApply("a rapid drawdown has two water levels, and the method has one")
    direction = 1.0 if slip.exit[0] > slip.entry[0] else -1.0
    outline = np.array(slip.points)[:: int(direction)] * [direction, 1.0]
    circle = slip.given.circle
    if circle:
        circle = (circle[0] * direction, circle[1], circle[2])
        outline = _arc(circle, outline[[0, -1]])
    mass = measure_mass(prepare(section), direction, outline, _COLUMNS)
    if any(material.strength_model.is_curved for material in mass.materials):
        raise DoesNotApply("the strength envelope is curved, and the method needs c and φ")
    if not mass.weight.sum() > 0:
        raise DoesNotApply("the slip has no weight")
    return CheckedSlip(section, outline, circle, mass)


def _arc(circle: tuple[float, float, float], ends: Array) -> Array:
    """Equal steps of angle, so that a steep head is measured as finely as the rest."""
    x, z, radius = circle
    first, last = np.arctan2(ends[:, 0] - x, np.maximum(z - ends[:, 1], 0.0))
    angles = np.linspace(first, last, _COLUMNS + 1)[1:-1]
    inner = np.column_stack([x + radius * np.sin(angles), z - radius * np.cos(angles)])
    return np.vstack([ends[0], inner, ends[1]])


def _supports(section: Section, direction: float) -> list[tuple[str, Array]]:
    return [
        (member.indefinite_noun, np.array(member.ends) * [direction, 1.0])
        for member in section.supports
        if getattr(member, "force", None) != 0 and getattr(member, "shear", None) != 0
    ]
