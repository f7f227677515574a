"""The triangulated surface of a LandXML 1.2 file, made into a grid."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import numpy as np
from osgeo import gdal, osr

from ...solver import InputError
from ...solver.arrays import Array
from ..formatting import truncated_list
from ..output.geopackage.storage.ogr_access import checked

_METRES = {"meter": 1.0, "foot": 0.3048, "USSurveyFoot": 1200 / 3937, "feet": 0.3048}
_METRES |= {"millimeter": 0.001, "centimeter": 0.01, "kilometer": 1000.0}
_CELL = 0.25  # metres, unless the grid would be too large
_MOST_CELLS = 50_000_000
_MOST_FACES = 5_000_000
_EXPORT = "Export the surface again, with its points and faces, or as a GeoTIFF."


@dataclass
class _Surface:
    points: dict[str, list[str]] = field(default_factory=dict)  # northing, easting and level
    faces: list[list[str]] = field(default_factory=list)


class _Reader:
    def __init__(self, path: str) -> None:
        self.surfaces: dict[str, _Surface] = {}
        self.units: dict[str, str] = {}
        self.system: dict[str, str] = {}
        self._path = path
        self._surface = _Surface()
        self._words: list[str] = []
        self._marks: dict[str, str] = {}
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._words.append, self._entity
        try:
            with open(path, "rb") as file:
                parser.ParseFile(file)
        except expat.ExpatError as error:
            cause = "the XML is broken or cut short"
            raise InputError(f"{path}: line {error.lineno}", cause, _EXPORT) from None

    def _entity(self, *_: Any) -> None:
        raise InputError(self._path, "it declares XML entities, which are not read", _EXPORT)

    def _start(self, name: str, marks: dict[str, str]) -> None:
        tag, self._marks = name.rpartition(" ")[2], marks
        self._words.clear()
        if tag == "Surface":
            title = marks.get("name", "")
            if title in self.surfaces:
                title += f" ({len(self.surfaces) + 1})"
            self._surface = self.surfaces[title] = _Surface()
        elif tag in ("Metric", "Imperial"):
            self.units = marks
        elif tag == "CoordinateSystem":
            self.system = marks

    def _end(self, name: str) -> None:
        tag = name.rpartition(" ")[2]
        words = "".join(self._words).split()
        if tag == "P":
            self._surface.points[self._marks.get("id", "")] = words
        elif tag == "F" and self._marks.get("i") != "1":  # i marks a face outside the boundary
            self._surface.faces.append(words)
            if len(self._surface.faces) > _MOST_FACES:
                cause = f"a surface has over {_MOST_FACES:,} faces"
                raise InputError(self._path, cause, "Export it as a GeoTIFF.")


def is_landxml(path: str) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        return b"<LandXML" in file.read(4000).replace(b"\0", b"")
    return False


def write_grid(path: str, name: str, target: str) -> None:
    """`name` chooses among several surfaces. `target` becomes a GeoTIFF of heights in metres."""
    reader = _Reader(path)
    triangles = _triangles(path, reader.surfaces, name)
    plan_unit = reader.units.get("linearUnit", "meter")
    units = [plan_unit, reader.units.get("elevationUnit", plan_unit)]
    if unknown := [unit for unit in units if unit not in _METRES]:
        raise InputError(path, f'its unit "{unknown[0]}" is not known', "Export it in metres.")
    plan = _METRES[plan_unit]
    crs = _crs(reader.system)
    if crs and not crs.IsProjected():
        raise InputError(path, "its CRS is not a projected one", "Export it in a projected CRS.")
    wanted = crs.GetLinearUnits() if crs else 1.0 if plan < 0.1 else plan
    wanted = plan if math.isclose(plan, wanted, rel_tol=1e-4) else wanted  # the two feet
    triangles *= [plan / wanted, plan / wanted, _METRES[units[1]]]
    low, high = triangles.min(axis=(0, 1))[:2], triangles.max(axis=(0, 1))[:2]
    cell = max(_CELL / wanted, math.sqrt(np.prod(high - low) / _MOST_CELLS))
    columns, rows = (int(n) + 1 for n in np.ceil((high - low) / cell))
    triangles[..., :2] = (triangles[..., :2] - [low[0], high[1]]) / [cell, -cell]
    driver = gdal.GetDriverByName("GTiff")
    options = ["TILED=YES", "COMPRESS=DEFLATE"]
    raster = checked(driver.Create(target, columns, rows, 1, gdal.GDT_Float32, options))
    raster.SetGeoTransform((low[0] - cell / 2, cell, 0, high[1] + cell / 2, 0, -cell))
    raster.SetProjection(crs.ExportToWkt() if crs else "")
    band = raster.GetRasterBand(1)
    band.SetNoDataValue(math.nan)
    band.SetUnitType("m")
    checked(band.WriteRaster(0, 0, columns, rows, _levels(triangles, columns, rows).tobytes()))


def _crs(system: dict[str, str]) -> Any:
    crs = osr.SpatialReference()
    code = system.get("epsgCode", "")
    with suppress(RuntimeError):
        if code.isdigit() and not crs.ImportFromEPSG(int(code)):
            return crs
    with suppress(RuntimeError):
        if system.get("ogcWktCode") and not crs.ImportFromWkt(system["ogcWktCode"]):
            return crs
    return None


def _triangles(path: str, surfaces: dict[str, _Surface], name: str) -> Array:
    """Faces, corners, and east, north and level."""
    names = [title for title, surface in surfaces.items() if surface.faces]
    if not names:
        raise InputError(path, "it holds no surface of triangles", _EXPORT)
    if name not in names and (name or len(names) > 1):
        remedy = f'Name one, as in "{path}|layername={names[0]}".'
        raise InputError(path, f"its surfaces are {truncated_list(names)}", remedy)
    surface = surfaces[name or names[0]]
    try:
        points = {key: [float(word) for word in words] for key, words in surface.points.items()}
        corners = np.array(
            [
                [points[face[corner]] for corner in (0, last - 1, last)]
                for face in surface.faces
                for last in range(2, len(face))
            ],
            float,
        )[:, :, [1, 0, 2]]
    except (KeyError, ValueError, IndexError):
        corners = np.array([np.nan])
    if not np.isfinite(corners).all():
        raise InputError(path, "a face lacks a point, or a point lacks a coordinate", _EXPORT)
    return corners


def _levels(triangles: Array, columns: int, rows: int) -> Array:
    """Linear within each triangle, whose corners are given in cells."""
    levels = np.full((rows, columns), np.nan, np.float32)
    margin = 1e-6
    for (x0, y0, z0), (x1, y1, z1), (x2, y2, z2) in triangles.tolist():
        area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
        left, top = (math.ceil(min(v) - margin) for v in ((x0, x1, x2), (y0, y1, y2)))
        right, bottom = (math.floor(max(v) + margin) + 1 for v in ((x0, x1, x2), (y0, y1, y2)))
        if area and left < right and top < bottom:
            x, y = np.arange(left, right) - x0, np.arange(top, bottom)[:, None] - y0
            u, v = (x * (y2 - y0) - y * (x2 - x0)) / area, (y * (x1 - x0) - x * (y1 - y0)) / area
            inside = (u >= -margin) & (v >= -margin) & (u + v <= 1 + margin)
            levels[top:bottom, left:right][inside] = (z0 + u * (z1 - z0) + v * (z2 - z0))[inside]
    return levels
