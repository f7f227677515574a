"""Culmann's method: one plane through the toe of a slope with a level top. Angles in degrees.

Source: Favaretti.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....arrays import Array, Values


@dataclass(frozen=True)
class PlanarFace:
    """The surcharge covers the top. `crack_water` is the thrust of the water in the crack."""

    height: float
    slope_angle: float
    unit_weight: float
    cohesion: float
    friction_angle: float
    ru: float = 0.0
    surcharge: float = 0.0
    kh: float = 0.0
    kv: float = 0.0
    crack_depth: float = 0.0
    crack_water: float = 0.0


def plane_fos(face: PlanarFace, plane_angle: Values) -> Array:
    """F = [c L + (N - U) tan φ] / T, for a plane that ends at or behind the crest."""
    sin = np.sin(np.radians(plane_angle))
    cos = np.cos(np.radians(plane_angle))
    rise = face.height - face.crack_depth
    face_run = _run(face)
    length = rise / sin
    run = length * cos
    weight = face.unit_weight * (run * (face.height - rise / 2) - face_run * face.height / 2)
    down = weight * (1 + face.kv) + face.surcharge * (run - face_run)
    out = weight * face.kh + face.crack_water
    effective = np.maximum(down * cos - out * sin - face.ru * weight / cos, 0.0)
    resisting = face.cohesion * length + effective * math.tan(math.radians(face.friction_angle))
    return np.asarray(resisting / (down * sin + out * cos))


def critical_plane(face: PlanarFace) -> tuple[float, float]:
    """The least factor of safety, and the angle of its plane."""
    steepest = math.degrees(math.atan2(face.height - face.crack_depth, _run(face)))
    angles = np.linspace(0, steepest, 4001)[1:-1]
    factors = plane_fos(face, angles)
    return float(factors.min()), float(angles[factors.argmin()])


def _run(face: PlanarFace) -> float:
    return face.height / math.tan(math.radians(face.slope_angle))
