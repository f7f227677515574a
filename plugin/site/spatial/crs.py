"""Points moved from one CRS to another, through GDAL. x is always east."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from osgeo import osr

from ....solver import InputError
from ....solver.arrays import Array

# A project's choices of datum transformation: source WKT, target WKT and PROJ pipeline.
Operations = tuple[tuple[str, str, str], ...]
_ALIKE = [
    "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS",
    "IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
]


def spatial_reference(wkt: str) -> Any:
    crs = osr.SpatialReference()
    if crs.ImportFromWkt(wkt):
        raise OSError("the CRS cannot be read")
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def transformed(points: Array, transform: Any) -> Array:
    if transform is None or not len(points):
        return points
    try:
        moved = np.array(transform.TransformPoints(points.tolist()))[:, :2]
    except RuntimeError:  # GDAL raises or gives infinity, as its user has set it to
        moved = np.full_like(points, np.nan)
    return np.where(np.isfinite(moved), moved, np.nan)


def _reversed(pipeline: str) -> str:
    """Older GDAL cannot be asked to run an operation backwards."""
    head, *steps = pipeline.split("+step")
    head, steps = (head, steps) if steps else ("+proj=pipeline", [head])
    swapped = {"+omit_fwd": "+omit_inv", "+omit_inv": "+omit_fwd", "+inv": ""}
    for words in (step.split() for step in reversed(steps)):
        head += " +step" if "+inv" in words else " +step +inv"
        head += "".join(f" {swapped.get(word, word)}" for word in words)
    return head


def _chosen(pair: tuple[Any, Any], pipeline: str) -> Any:
    for crs in pair:  # QGIS's pipelines take east first, whatever the CRS says
        crs.SetAxisMappingStrategy(osr.OAMS_AUTHORITY_COMPLIANT)
    options = osr.CoordinateTransformationOptions()
    options.SetOperation(pipeline)
    with suppress(RuntimeError):
        if transform := osr.CreateCoordinateTransformation(*pair, options):
            return transform
    raise InputError(
        "the project's datum transformation",
        f"it cannot be used here ({pipeline[:160]})",
        "Install its grid, or choose another in Project Properties, Transformations.",
    )


def transformation(source: str, target: str, operations: Operations = ()) -> Any:
    """From one WKT to another, or None if there is nothing to do. Not for sharing by threads."""
    if not source or not target or source == target:
        return None
    pair = spatial_reference(source), spatial_reference(target)
    for is_forward in (True, False):
        for *ends, pipeline in operations:
            ordered = pair if is_forward else pair[::-1]
            if all(crs.IsSame(spatial_reference(end), _ALIKE) for crs, end in zip(ordered, ends)):
                return _chosen(pair, pipeline if is_forward else _reversed(pipeline))
    return osr.CoordinateTransformation(*pair)


def to_degrees(wkt: str, points: Array, operations: Operations = ()) -> Array:
    """Longitudes and latitudes in WGS 84. NaN where the CRS has no way there."""
    try:
        transform = transformation(wkt, osr.SRS_WKT_WGS84_LAT_LONG, operations)
    except RuntimeError:
        transform = None
    is_placed = transform is not None and transform.this is not None
    return transformed(points, transform) if is_placed else np.full_like(points, np.nan)
