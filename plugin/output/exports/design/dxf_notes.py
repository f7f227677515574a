"""What a section's drawing says in words, since a DXF holds no strengths and no loads."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .....solver import Material, Section
from .....solver.results.result import format_fos
from ....site.sections import UNKNOWN
from ....site.spatial.crs import spatial_reference
from ...solved_section import SolvedSection

_SOIL_VALUES = {
    "unit_weight": "unit weight {:g} kN/m³",
    "saturated_unit_weight": "saturated {:g} kN/m³",
    "cohesion": "cohesion {:g} kPa",
    "friction_angle": "friction angle {:g}°",
    "ru": "ru {:g}",
    "impenetrable": "impenetrable",
}
_NOT_USED_AS_GIVEN = ("deviations", "undrained_strength", "undrained", "water")


def place_notes(solved: SolvedSection) -> Iterator[str]:
    """The drawing's title, and sentences on its axes, its place on the map and its base."""
    section = solved.section
    yield solved.title
    origin = "from the start of the line"
    if solved.road_width is not None:
        origin = "from the centreline, positive to the right of rising chainage"
    yield f"Metres, at true scale. X is the distance {origin}. Y is the level."
    if solved.line:
        ends = np.array([section.ground[0][0], section.ground[-1][0]])
        places = (
            f"X = {x:g} is at {east:.10g}, {north:.10g}"
            for x, (east, north) in zip(ends, solved.line.map_points(ends))
        )
        crs = spatial_reference(solved.wkt).GetName() if solved.wkt else "no CRS"
        yield f"{'; '.join(places)} ({crs})."
    if section.base is None:
        yield "The base is drawn only to close the model. The analysis had none."


def soil_notes(section: Section, layers: Mapping[str, str]) -> Iterator[str]:
    for name, layer in layers.items():
        values = "not analysed" if name == UNKNOWN.name else _described(section.materials[name])
        yield f"Layer {layer} is {name}: {values}"


def _described(material: Material) -> str:
    given = material.to_dict()
    parts = [words.format(given.pop(key)) for key, words in _SOIL_VALUES.items() if key in given]
    others = (key for key in given if key not in _NOT_USED_AS_GIVEN)
    return ", ".join([*parts, *(f"{key} {json.dumps(given[key])}" for key in others)])


def slip_notes(solved: SolvedSection, layers: Sequence[str]) -> Iterator[str]:
    """A line on each result, with its DXF layer, factor and method, then the section's notes."""
    for layer, result in zip(layers, solved.results):
        if not (result.surface and result.fos):
            yield f"No result: {result.status}."
            continue
        given, shape = result.surface.given, ""
        if circle := given.circle or given.composite:
            kind = "circle" if given.circle else "circle that follows any rock,"
            shape = ", {} centre ({:.3f}, {:.3f}), radius {:.3f}".format(kind, *circle)
        yield f"Layer {layer}: F = {format_fos(result.fos, 3)}, {result.analysis.method}{shape}"
    yield from solved.notes
