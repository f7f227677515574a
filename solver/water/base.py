"""What the slicer, the kernel, the studies and the reports need of a source of pore pressure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import Field
from enum import IntEnum
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ..arrays import Array, Values
from ..record import Record, missing_units
from ..units import Units
from ..values import Points

if TYPE_CHECKING:
    from ..geometry.model import Model
    from ..inputs.section import Section
    from .line import Water

_PARTS = ("noun", "follows_table", "pressure", "description")


class KernelFormula(IntEnum):
    """How the kernel works out a stratum's pore pressure. c/model.h has the same numbers."""

    CONSTANT = 0
    RU = 1
    PIEZOMETRIC = 2
    PHREATIC = 3
    GRID = 4  # it interpolates between samples of `PressureSource.pressure`


class PressurePlaces(NamedTuple):
    """The places at which pore pressure is wanted, such as the bases of slices. In m or ft."""

    model: Model
    sides: tuple[Array, Array]  # the x of each slice's two edges
    width: Values
    level: Array
    ground: Array  # the level of the ground above
    waters: Mapping[Water, Array]  # the level of each of the model's water lines
    weight: Values  # of the soil above, in kN/m or lb/ft. It is NaN on the kernel's grid

    @property
    def x(self) -> Array:
        """The x of each place."""
        return (self.sides[0] + self.sides[1]) / 2


class PressureSource:
    """A rule for pore pressure, held in a field of a `Section` or of a `Material`.

    A soil's own source comes before the section's, and the section's before its water line.
    A subclass that lacks `noun`, `follows_table`, `pressure` or `description` is refused when it
    is defined. So is a `Record` with a field that is not text and declares no `dimension`.
    """

    noun: ClassVar[str]  # completes "the pressures are given as"
    # Whether moving the water line moves its pressures. If not, a study that would move the line
    # says so, and a load case with a line of its own takes the source off the section.
    follows_table: ClassVar[bool]

    def __init_subclass__(cls) -> None:
        inherited = vars(PressureSource)
        missing = [name for name in _PARTS if getattr(cls, name, None) is inherited.get(name)]
        for name, field in vars(cls).items():
            if isinstance(field, Field):
                missing += missing_units(name, cls.__annotations__[name], field)
        if missing:
            raise TypeError(f"The source of pressure {cls.__name__} lacks {', '.join(missing)}.")

    def pressure(self, places: PressurePlaces) -> Values:
        """The pore pressure at each place, in kPa or psf. It is negative for suction."""
        raise NotImplementedError

    def description(self, units: Units) -> str:
        """A few words with its values, for a legend or a report."""
        raise NotImplementedError

    def prepare(self, model: Model) -> None:
        """Do any slow work for a section's new model, and raise `InputError` if it does not fit."""

    def kernel_formula(self) -> tuple[KernelFormula, float]:
        """The kernel's formula for it, and the one number that the formula takes."""
        return KernelFormula.GRID, 0.0

    def obstacle_to(self, study: str, section: Section) -> str | None:
        """Why the named study cannot be made on a section with this source, if it cannot."""

    def is_drier_than_saturated(self, unit_weight: float, water_weight: float) -> bool:
        """Whether a soil's own source gives way when water is put at the ground."""
        return False

    def is_extrapolated(self, x: Array, level: Array) -> Array | None:
        """Which places lie beyond its data, if any can."""

    def marks(self) -> Points:
        """The [x, z] points that stand for it in a figure."""
        return ()


def sources_in(record: Record) -> dict[str, PressureSource]:
    """The sources of pore pressure that a record's fields hold, by the names of the fields."""
    held = vars(record)
    names = record.__dataclass_fields__
    return {name: held[name] for name in names if isinstance(held[name], PressureSource)}
