"""Polylines and text as a DXF file of release 12, the plainest that programs read.

OGR's driver is not used: it writes a polygon as a hatch, which is no boundary to a slope program.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .....solver.arrays import Array

_LONGEST_NAME = 31
_METRES = 6

Tag = tuple[int, object]


@dataclass(frozen=True, eq=False)
class Polyline:
    layer: str
    points: Array
    is_closed: bool = False


@dataclass(frozen=True)
class DxfText:
    layer: str
    x: float
    y: float
    height: float
    words: str


def layer_name(words: str, taken: Collection[str]) -> str:
    """In the capitals, digits and underscores that release 12 allows, and unlike any other."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", words) if not unicodedata.combining(c))
    stem = re.sub("[^A-Z0-9]+", "_", plain.upper()).strip("_")
    name, copy = stem[:_LONGEST_NAME], 1
    while name in taken:
        copy += 1
        name = f"{stem[: _LONGEST_NAME - len(str(copy)) - 1]}_{copy}"
    return name


def _literal(words: str) -> str:
    """Kept from being read as CAD's codes for symbols, control characters and Unicode."""
    words = re.sub(r"[\x00-\x1f]", " ", words).replace("^", "^ ")
    words = re.sub("%{2,}", lambda match: "%%%" * len(match[0]), words)
    words = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", words)
    return "".join(c if c.encode("cp1252", "ignore") else _escaped(c) for c in words)


def _escaped(character: str) -> str:
    units = character.encode("utf-16-be").hex().upper()
    return "".join(f"\\U+{units[start : start + 4]}" for start in range(0, len(units), 4))


def _point(x: float, y: float, code: int = 10) -> list[Tag]:
    return [(code, f"{x:.4f}"), (code + 10, f"{y:.4f}")]


def _table(name: str, records: Sequence[Sequence[Tag]]) -> Iterator[Tag]:
    yield from ((0, "TABLE"), (2, name), (70, len(records)))
    for record in records:
        yield from ((0, name), *record)
    yield 0, "ENDTAB"


def _head(colours: Mapping[str, int], corners: Array) -> Iterator[Tag]:
    low = corners.min(axis=0)
    high = corners.max(axis=0)
    yield from ((0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"))
    yield from ((9, "$DWGCODEPAGE"), (3, "ANSI_1252"), (9, "$INSUNITS"), (70, _METRES))
    yield from ((9, "$EXTMIN"), *_point(*low), (30, 0.0), (9, "$EXTMAX"), *_point(*high), (30, 0.0))
    yield from ((0, "ENDSEC"), (0, "SECTION"), (2, "TABLES"))
    # The view that it opens in: the ground may lie thousands of metres above the origin.
    view: list[Tag] = [(2, "*ACTIVE"), (70, 0), *_point(0, 0), *_point(1, 1, 11)]
    x, y = (low + high) / 2
    view += [*_point(x, y, 12), *_point(0, 0, 13), *_point(1, 1, 14)]
    view += [*_point(1, 1, 15), *_point(0, 0, 16), (36, 1.0), *_point(0, 0, 17), (37, 0.0)]
    view += [(40, f"{1.1 * ((high - low) / (1.5, 1)).max():.1f}"), (41, 1.5), (42, 50.0)]
    yield from _table("VPORT", [view])
    solid: list[Tag] = [(2, "CONTINUOUS"), (70, 0), (3, "Solid"), (72, 65), (73, 0), (40, 0.0)]
    yield from _table("LTYPE", [solid])
    layers = {"0": 7, **colours}.items()
    yield from _table("LAYER", [[(2, n), (70, 0), (62, c), (6, "CONTINUOUS")] for n, c in layers])
    font: list[Tag] = [(2, "STANDARD"), (70, 0), (40, 0.0), (41, 1.0), (50, 0.0), (71, 0)]
    yield from _table("STYLE", [[*font, (42, 1.0), (3, "arial.ttf"), (4, "")]])
    yield 0, "ENDSEC"


def _entities(lines: Sequence[Polyline], texts: Sequence[DxfText]) -> Iterator[Tag]:
    yield from ((0, "SECTION"), (2, "ENTITIES"))
    for line in lines:
        layer = 8, line.layer
        yield from ((0, "POLYLINE"), layer, (66, 1), *_point(0, 0), (30, 0.0))
        yield 70, int(line.is_closed)
        points = line.points.round(4)
        for x, y in points[np.append(True, np.diff(points, axis=0).any(axis=1))]:
            yield from ((0, "VERTEX"), layer, *_point(x, y), (30, 0.0))
        yield from ((0, "SEQEND"), layer)
    for text in texts:
        yield from ((0, "TEXT"), (8, text.layer), *_point(text.x, text.y), (30, 0.0))
        yield from ((40, f"{text.height:.3f}"), (1, _literal(text.words)))
    yield from ((0, "ENDSEC"), (0, "EOF"))


def write_dxf(
    path: str, colours: Mapping[str, int], lines: Sequence[Polyline], texts: Sequence[DxfText]
) -> None:
    """`colours` gives every layer its number in CAD's palette. Lengths are metres."""
    corners = np.vstack([*(line.points for line in lines), *([(t.x, t.y)] for t in texts)])
    with open(path, "w", encoding="cp1252", newline="\r\n") as file:
        for code, value in (*_head(colours, corners), *_entities(lines, texts)):
            file.write(f"{code:3d}\n{value}\n")
