"""Longitudes and latitudes, for the formats that know no other coordinates."""

from __future__ import annotations

import numpy as np
from osgeo import osr

from .....solver import InputError
from .....solver.arrays import Array
from .....solver.notes import info
from ....site.spatial.crs import transformation
from ...geopackage.storage.ogr_access import quietly
from ...request import Request

_DECIMALS = 8  # about a millimetre


class Wgs84:
    def __init__(self, request: Request, format_name: str) -> None:
        self._path, wkt = request.results.path, request.results.wkt
        if not wkt:
            raise InputError(
                self._path,
                f"its terrain had no CRS, and {format_name} needs longitudes and latitudes",
                "Export a GeoPackage or a shapefile, or give the terrain a CRS and screen again.",
            )
        try:
            with quietly():
                chosen = (*request.operations, *request.results.operations)
                self._transform = transformation(wkt, osr.SRS_WKT_WGS84_LAT_LONG, chosen)
        except OSError:
            raise self._refusal() from None
        if self._transform is None or self._transform.this is None:
            raise self._refusal()
        # Their Z is in the terrain's unit and datum, which a reader would take for its own.
        request.journal.warn(
            info(
                "export_plan_only",
                f"{format_name} holds the slips in plan only, without their levels.",
            )
        )

    def _refusal(self) -> InputError:
        cause = "its coordinates cannot be turned into longitudes and latitudes"
        return InputError(self._path, cause, "Export a GeoPackage or a shapefile.")

    def of(self, points: Array, is_ring: bool) -> list[list[float]]:
        """A ring comes back anticlockwise, as both formats ask."""
        try:
            with quietly():
                degrees = np.array(self._transform.TransformPoints(points[:, :2].tolist()))[:, :2]
        except OSError:
            raise self._refusal() from None
        if not (np.abs(degrees) <= (360, 90)).all():
            raise self._refusal()
        east, north = (degrees - degrees[0]).T
        if is_ring and east[:-1] @ north[1:] < east[1:] @ north[:-1]:
            degrees = degrees[::-1]
        return list(degrees.round(_DECIMALS).tolist())
