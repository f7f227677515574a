"""Soil columns: their layers top down, each with a thickness or a raster for its base."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ....solver import InputError
from ....solver.notes import cautious, unsafe
from ...formatting import truncated_list
from ...journal import Journal
from .dips import Dip
from .soil_depth import NAME as MODELLED
from .soils import ASSUMED_ROCK, Course

Column = tuple[Course, ...]


@dataclass(frozen=True)
class Unit:
    name: str
    column: Column  # empty if no soil is given for the unit

    def __hash__(self) -> int:
        return hash(self.name)  # far quicker than that of every soil's values


@dataclass
class ColumnMaker:
    """Completes the columns of one layer, and gathers what it has to assume."""

    name: str
    bases: Sequence[str]  # the names of the rasters, which give a column's lowest contacts
    is_cover: bool = False  # the columns lie on other ground
    _on_rock: set[str] = field(default_factory=set)
    _endless: set[str] = field(default_factory=set)
    _based: dict[str, set[str]] = field(default_factory=dict)

    def unit(
        self, name: str, courses: Column, thickness: float | None = None, dip: Dip | None = None
    ) -> Unit:
        """A polygon's own thickness and dip fill those that the table leaves blank."""
        if not courses:
            return Unit(name, ())
        column = [self._dipping(course, dip) for course in courses]
        may_end = self.is_cover and not column[-1].soil.material.impenetrable
        for index, course in enumerate(column if may_end else column[:-1]):
            if course.thickness is None:
                column[index] = replace(course, thickness=thickness)
                thickness = None
        last = column[-1]
        if last.soil.material.impenetrable:
            ends = False
        else:
            ends = last.thickness is not None or len(self.bases) >= (1 if may_end else len(column))
        self._give_bases(column, len(column) - 1 + ends)
        for course in column[:-1]:
            if course.thickness is None and course.base is None:
                cause = "a blank thickness means to depth, but another layer follows"
                remedy = "Give its thickness, or put the rows in different units."
                raise InputError(course.place, cause, remedy)
        if not ends:
            column[-1] = replace(last, thickness=None)
            self._endless |= {last.soil.name} if may_end else set()
        elif not self.is_cover:
            self._on_rock.add(last.soil.name)
            column.append(Course(ASSUMED_ROCK, None))
        return Unit(name, tuple(column))

    def _dipping(self, course: Course, dip: Dip | None) -> Course:
        if not course.soil.bedding or course.soil.dip:
            return course
        if dip is None:
            cause = f"{course.soil.name} has a strength along its bedding, but no dip"
            raise InputError(self.name, cause, "Give dip and dip_direction for it, or its polygon.")
        return replace(course, soil=replace(course.soil, dip=dip))

    def _give_bases(self, column: list[Course], contacts: int) -> None:
        if 0 < contacts < len(self.bases):
            raise InputError(
                column[0].place,
                f"there are {len(self.bases)} rasters of bases, but this unit has only {contacts}",
                "Give every unit a row for each raster. Two rows may hold the same soil.",
            )
        for base, name in enumerate(self.bases if contacts else ()):
            index = contacts - len(self.bases) + base
            column[index] = replace(column[index], base=base)
            self._based.setdefault(name, set()).add(column[index].soil.name)

    def finish(self, journal: Journal) -> None:
        for raster, soils in self._based.items():
            journal.assume(
                f"{raster.replace(MODELLED, 'The modelled depth')} gives the base of "
                f"{truncated_list(sorted(soils))}."
            )
        if self._on_rock and list(self.bases) != [MODELLED]:
            journal.warn(
                unsafe(
                    "assumed_rock",
                    f"{self.name}: nothing is given below {truncated_list(sorted(self._on_rock))}, "
                    "so the ground there is taken as impenetrable. Leave the thickness blank for "
                    "soil that goes on to depth.",
                )
            )
        if self._endless:
            journal.warn(
                cautious(
                    "endless_soil",
                    f"{self.name}: no thickness is given for "
                    f"{truncated_list(sorted(self._endless))}, so it goes on to depth and "
                    "hides the bedrock.",
                )
            )
