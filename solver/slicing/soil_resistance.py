"""What the soil can put on a buried member, summed along that member.

Surcharges are left out of the overburden, since they may be absent when the slope is loaded.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..angles import tan_degrees
from ..arrays import Array, Values
from ..geometry.model import Model
from ..inputs.supports import Geosynthetic, PileRow, Support
from .base_properties import Bases, pore_pressure, strength, tangents, weigh

_PIECES = 200  # of a member
_MIDDLES = (np.arange(_PIECES) + 0.5) / _PIECES
_LEAST_FRICTION = 1e-6  # Ito and Matsui's general equation tends to that for φ = 0
_MOST_EXPONENT = 50.0  # keeps the pressure finite where piles almost touch


@dataclass(frozen=True)
class RunningSum:
    """Along each of several members. Its results have one row a member."""

    sums: Array  # by member, by end of a piece, and by sample of a study
    lengths: Array  # as a column

    @classmethod
    def of(cls, per_length: Array, members: Sequence[Support]) -> RunningSum:
        """From one row for each piece, as `_soil_along` gives them."""
        lengths = np.array([[math.dist(*member.ends)] for member in members])
        sums = np.zeros((len(members), _PIECES + 1, per_length.shape[1]))
        np.cumsum(per_length.reshape(len(members), _PIECES, -1), axis=1, out=sums[:, 1:])
        sums *= lengths[..., None] / _PIECES
        return cls(sums, lengths)

    @property
    def whole(self) -> Array:
        return np.asarray(self.sums[:, -1])

    def up_to(self, distance: Array) -> Array:
        place = distance * (_PIECES / self.lengths)
        piece = np.minimum(place.astype(np.intp), _PIECES - 1)
        member = np.arange(len(self.sums))[:, None]
        sample = np.arange(place.shape[1]) % self.sums.shape[2]
        low, high = self.sums[member, piece, sample], self.sums[member, piece + 1, sample]
        return np.asarray(low + (place - piece) * (high - low))


def sheet_forces(model: Model, sheets: tuple[Geosynthetic, ...], from_start: Array) -> Array:
    """What each sheet holds where it is cut: the least of its strength, and its grip each side."""
    grip = _pullout(model, sheets)
    one_side = grip.up_to(from_start)
    strengths = np.array([[sheet.tensile_capacity] for sheet in sheets])
    return np.asarray(np.minimum(np.minimum(one_side, grip.whole - one_side), strengths))


@lru_cache(maxsize=128)
def _pullout(model: Model, sheets: tuple[Geosynthetic, ...]) -> RunningSum:
    """2 (a + σ'v tan δ) for each unit of length, as both faces grip."""
    bases, stress = _soil_along(model, sheets)
    adhesion = np.repeat([[sheet.interface_adhesion] for sheet in sheets], _PIECES, axis=0)
    tangent = [[tan_degrees(sheet.interface_friction_angle)] for sheet in sheets]
    grip = adhesion + stress * np.repeat(tangent, _PIECES, axis=0)
    return RunningSum.of(2 * grip * _is_buried(bases), sheets)


@lru_cache(maxsize=64)
def limit_pressure(model: Model, row: PileRow) -> RunningSum:
    """The force on one pile, from its head down."""
    bases, stress = _soil_along(model, [row])
    cohesion, friction, _ = strength(bases, 0.0)
    cohesion, friction = tangents(model, bases.stratum, stress, cohesion, friction)
    pressure = ito_matsui(cohesion, friction, stress, row.spacing, row.spacing - row.diameter)
    return RunningSum.of(pressure * _is_buried(bases), [row])


def ito_matsui(
    cohesion: Values, tan_friction: Values, stress: Values, spacing: float, gap: float
) -> Array:
    """The force for each unit of a pile's length, as soil squeezes plastically between piles.

    Ito and Matsui (1975), Soils and Foundations 15(4), with σ'v for γz. `spacing` is their D1 and
    `gap` their D2.
    """
    tan = np.maximum(tan_friction, _LEAST_FRICTION)
    angle = np.arctan(tan)
    root = np.tan(math.pi / 4 + angle / 2)
    flow = root * root  # Nφ
    power = root * tan + flow - 1
    arching = spacing * np.exp(np.minimum(power * math.log(spacing / gap), _MOST_EXPONENT))
    exponent = (spacing - gap) / gap * flow * tan * np.tan(math.pi / 8 + angle / 4)
    growth = np.exp(np.minimum(exponent, _MOST_EXPONENT))
    ratio = (2 * tan + 2 * root + 1 / root) / power
    of_cohesion = arching * (growth - 2 * root * tan - 1) / (flow * tan)
    of_cohesion = of_cohesion + ratio * (arching - spacing) + 2 * gap / root
    return np.asarray(cohesion * of_cohesion + stress * (arching * growth - gap) / flow)


def _is_buried(bases: Bases) -> Array:
    return np.asarray(bases.level <= bases.tops[0] + 100 * bases.model.strips.tiny)


def _soil_along(model: Model, members: Sequence[Support]) -> tuple[Bases, Array]:
    """The middle of each piece as the base of a slice of unit width, and σ'v there.

    Each has one row for each piece, of one member after another.
    """
    start, end = np.array([member.ends for member in members]).transpose(1, 2, 0)[..., None]
    x, level = (start + _MIDDLES * (end - start)).reshape(2, -1, 1)
    x = np.clip(x, model.strips.nodes[0], model.strips.nodes[-1])
    places = model.strips.locate(x)
    tops = [stratum.top.at(places) for stratum in model.strata]
    waters = {water: line.at(places) for water, line in model.waters.items()}
    if model.variation:
        waters = {water: model.variation.water(at, tops[0]) for water, at in waters.items()}
        level = np.repeat(level, len(model.variation.rise), axis=1)
    stratum = sum(top > level for top in tops[1:])
    width, flat = np.ones_like(level), np.zeros_like(level)
    bases = Bases(model, (x, x), np.ones(1), width, flat, level, stratum, tops, waters)
    weight = total = weigh(bases, False)[0]
    if pond := model.section.water:
        total = weight + model.section.water_weight * np.maximum(waters[pond] - tops[0], 0.0)
    return bases, np.asarray(total - pore_pressure(bases, weight, total)[0])
