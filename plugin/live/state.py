"""The dock's inputs and sections, as they are saved with a QGIS project. SI units."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from ...solver import InputError, Surface, values
from ...solver.methods import METHODS
from ...solver.record import Record, optional, required
from ...solver.values import Point, Points
from ..site.terrain import HEIGHT_UNITS
from .soil_rows import COLUMNS, STARTING_ROWS, SoilRows

VERSION = 1
MOST_SECTIONS = 500


@dataclass(frozen=True)
class Inputs(Record):
    """Layers are named by their ids in the project."""

    terrain: str = optional(values.text, "")
    band: int = optional(values.whole(1, 65535), 1)
    height_unit: str = optional(values.choice(("auto", *HEIGHT_UNITS)), "auto")
    geology: str = optional(values.text, "")
    unit_field: str = optional(values.text, "")
    water: str = optional(values.text, "")
    water_field: str = optional(values.text, "")
    soils: SoilRows = optional(values.list_of(values.list_of(values.text, len(COLUMNS)), 2000), ())
    water_depth: float | None = optional(values.not_negative)
    seismic: float = optional(values.not_negative, 0.0)
    surcharge: float = optional(values.not_negative, 0.0)
    crack_depth: float = optional(values.not_negative, 0.0)
    crack_fill: float = optional(values.number(0, 1), 0.0)
    method: str = optional(values.choice(METHODS), "bishop")
    min_depth: float = optional(values.not_negative, 1.0)
    roads: str = optional(values.text, "")
    spacing: float = optional(values.positive, 20.0)
    half_width: float = optional(values.positive, 100.0)
    road_width: float = optional(values.not_negative, 7.0)
    target: float = optional(values.positive, 1.5)
    output: str = optional(values.text, "")


@dataclass(frozen=True)
class Sketch(Record):
    """A section in the dock: a `line` on the map, a typed `ground`, or a whole `section_file`."""

    name: str = required(values.text)
    line: Points | None = optional(values.points)
    crs: str = optional(values.text, "")  # of the line, as WKT
    ground: Points | None = optional(values.line)
    section_file: str = optional(values.text, "")
    analysis: int = optional(values.whole(0, 1000), 0)  # which of the file's
    entry: Point | None = optional(values.span)
    exit: Point | None = optional(values.span)
    surface: Surface | None = optional(Surface.from_dict)
    loaded: Point | None = optional(values.span)  # where the surcharge stands


@dataclass(frozen=True)
class State(Record):
    inputs: Inputs = required(Inputs.from_dict)
    sketches: tuple[Sketch, ...] = optional(values.list_of(Sketch.from_dict, MOST_SECTIONS), ())
    current: int | None = optional(values.whole(0, MOST_SECTIONS))
    results: str = optional(values.text, "")  # the GeoPackage that is open


def fresh_state() -> State:
    return State(Inputs(soils=STARTING_ROWS))


def dump_state(state: State) -> str:
    return json.dumps({"version": VERSION, **state.to_dict()}, separators=(",", ":"))


def load_state(text: str) -> State:
    place = "the project's Slope Screen settings"
    try:
        data: dict[str, Any] = dict(json.loads(text))
    except (ValueError, TypeError):
        raise InputError(place, "they are damaged", "Restore the project from a backup.") from None
    if data.pop("version", None) != VERSION:
        raise InputError(place, "they are from a newer release", "Update Slope Screen.")
    try:
        state = State.from_dict(data)
    except InputError as error:
        raise error.inside(place, ": ") from None
    if (state.current or 0) > max(len(state.sketches) - 1, 0):
        raise InputError(place, "they are damaged", "Restore the project from a backup.")
    return state
