"""A layer that slides on a plane parallel to an endless slope.

Angles are in degrees, and depth is vertical. r_u is the pore pressure on the plane over γ × depth.

Sources: Favaretti; the USACE technical manual, chapter 8.
"""

from __future__ import annotations

import math


def infinite_slope(
    slope_angle: float,
    depth: float,
    unit_weight: float,
    cohesion: float,
    friction_angle: float,
    ru: float = 0.0,
    *,
    surcharge: float = 0.0,
    kh: float = 0.0,
    kv: float = 0.0,
) -> float:
    """F = [c + (σ - u) tan φ] / τ. With no load, that is

        F = (1 - r_u sec² β) tan φ / tan β + c / (γ z sin β cos β)

    Where the water would lift the layer, friction is nil and not negative.
    """
    sin = math.sin(math.radians(slope_angle))
    cos = math.cos(math.radians(slope_angle))
    soil = unit_weight * depth
    down, out = soil * (1 + kv) + surcharge, soil * kh
    normal = (down * cos - out * sin) * cos
    shear = (down * sin + out * cos) * cos
    effective = max(normal - ru * soil, 0.0)
    return (cohesion + effective * math.tan(math.radians(friction_angle))) / shear


def parallel_seepage_ru(
    slope_angle: float, unit_weight: float, water_unit_weight: float, wet_share: float = 1.0
) -> float:
    """r_u = (X / T) (γw / γ) cos² β, where the lowest `wet_share` X / T of the layer is wet."""
    return wet_share * water_unit_weight / unit_weight * math.cos(math.radians(slope_angle)) ** 2


def emerging_seepage_ru(
    slope_angle: float, unit_weight: float, water_unit_weight: float, flow_angle: float = 0.0
) -> float:
    """r_u = (γw / γ) / (1 + tan β tan θ), for flow that leaves the face at θ below horizontal."""
    tangents = math.tan(math.radians(slope_angle)) * math.tan(math.radians(flow_angle))
    return water_unit_weight / unit_weight / (1 + tangents)
