"""Culmann's plane, and Taylor's and Bishop and Morgenstern's charts, on the fitted slope."""

from __future__ import annotations

import math

from ...charts.bishop_morgenstern import CHART_RU, coefficients
from ...charts.janbu import stability_numbers
from ...charts.taylor import taylor_fos
from ...charts.unit_slope import Circles, UnitSlope
from .check import DoesNotApply, figure, friction_angle
from .formulas.culmann import PlanarFace, critical_plane
from .simple_slope import SimpleSlope

_FLATTEST_PLANE = 45.0  # degrees. On a flatter face a plane reads twice as high as a circle
_STEEPEST_COEFFICIENTS = 63.5  # degrees, or 0.5 to 1
_BELOW_TOE, _FAR_BELOW_TOE = 0.1, 0.5  # of the height


def check_culmann(slope: SimpleSlope) -> tuple[float, str]:
    section, mass = slope.site.section, slope.site.mass
    chord = math.dist(*slope.site.outline[[0, -1]])
    if slope.angle < _FLATTEST_PLANE and mass.length.sum() > chord * (1 + 1e-6):
        raise DoesNotApply(f"a face of {slope.angle:.0f}° is too flat to fail on a plane")
    if slope.depth > _BELOW_TOE:
        raise DoesNotApply("the slip passes below the toe")
    if slope.pond:
        raise DoesNotApply("water stands against the slope")
    if slope.crack_depth > 0.9 * slope.height:
        raise DoesNotApply("the crack is as deep as the slope")
    if slope.submerged and any(mass.seismic):
        raise DoesNotApply("buoyant weight cannot stand for a shaken slope under water")
    kh, kv = mass.seismic
    thrust = section.water_weight * slope.crack_water**2 / 2
    face = PlanarFace(
        height=slope.height,
        slope_angle=slope.angle,
        unit_weight=slope.unit_weight,
        cohesion=slope.cohesion,
        friction_angle=slope.friction_angle,
        ru=slope.ru,
        surcharge=slope.surcharge,
        kh=kh,
        kv=kv,
        crack_depth=slope.crack_depth,
        crack_water=thrust,
    )
    fos, angle = critical_plane(face)
    return fos, (
        f"{slope}{f', r_u = {slope.ru:.2f}' * bool(slope.ru)}{slope.site.loads_included()}: the "
        f"weakest plane through the toe rises at {angle:.0f}°. It usually reads above a curved "
        f"search, and far above unless the face is near vertical{slope.site.loads_left_out()}."
    )


def check_taylor(slope: SimpleSlope) -> tuple[float, str]:
    refuse_loads(slope)
    if slope.ru > 1e-3:
        raise DoesNotApply("there is pore pressure on the slip")
    refuse_no_cohesion(slope)
    ratio = slope.cohesion / (slope.unit_weight * slope.height)
    if slope.friction_angle:
        if slope.depth > _BELOW_TOE and len(slope.site.mass.materials) > 1:
            raise DoesNotApply("the slip passes through layers below the toe")
        if slope.depth > _FAR_BELOW_TOE:
            raise DoesNotApply("the slip lies far deeper than the chart's circles")
        fos = taylor_fos(slope.angle, ratio, slope.friction_angle)
        developed = friction_angle(math.tan(math.radians(slope.friction_angle)) / fos)
        reading, held = f"φd = {developed:.1f}°", False
    else:
        fos = ratio * stability_numbers([UnitSlope(slope.angle, circles(slope))])[0]
        reading, held = f"D = {1 + slope.depth:.2f}", True
    return fos, f"{slope}: c / FγH = {ratio / fos:.4f} at {reading}. {caveat(slope, held)}"


def check_bishop_morgenstern(slope: SimpleSlope) -> tuple[float, str]:
    refuse_loads(slope)
    if not slope.friction_angle:
        raise DoesNotApply("the chart is for effective stress, and the soil has no friction")
    if slope.angle > _STEEPEST_COEFFICIENTS:
        raise DoesNotApply(f"a face of {slope.angle:.0f}° is steeper than the chart goes")
    ratio = rounded(slope.cohesion / (slope.unit_weight * slope.height))
    ru = round(slope.ru, 4)
    dry = UnitSlope(slope.angle, circles(slope), ratio, rounded(slope.friction_angle))
    ((m, n),) = coefficients([dry], ru if ru > 0.01 else CHART_RU / 5)
    return m - n * ru, (
        f"{slope}, mean r_u = {ru:.2f}: m = {m:.2f} and n = {n:.2f} at c / γH = {figure(ratio)} "
        f"and D = {1 + slope.depth:.2f}. {caveat(slope)}"
    )


def circles(slope: SimpleSlope) -> Circles:
    """Those as deep as the slip: the mean strength belongs to that depth and to no other."""
    return Circles("tangent" if slope.depth > _BELOW_TOE else "any", slope.depth)


def rounded(value: float) -> float:
    """So that rounding in the last digits cannot send a mirrored slope's search another way."""
    return float(f"{value:.5g}")


def refuse_loads(slope: SimpleSlope) -> None:
    refuse_seismic(slope)
    loads = {"surcharge": slope.surcharge, "pond": slope.pond, "tension crack": slope.crack_depth}
    for name, size in loads.items():
        if size:
            raise DoesNotApply(f"the chart has no {name}")


def refuse_seismic(slope: SimpleSlope) -> None:
    if any(slope.site.mass.seismic):
        raise DoesNotApply("the chart has no seismic load")


def refuse_no_cohesion(slope: SimpleSlope) -> None:
    if slope.cohesion < 1e-4 * slope.unit_weight * slope.height:
        raise DoesNotApply("the soil has no cohesion")


def caveat(slope: SimpleSlope, held: bool = True) -> str:
    """`held` is whether a firm base holds the chart's circles to the depth of the slip."""
    mass = slope.site.mass
    varies = mass.cohesion.max() > 1.01 * mass.cohesion.min() or len(mass.materials) > 1
    reach = "as low as" if circles(slope).kind == "tangent" else "no lower than"
    family = f"that goes {reach} the slip" if held else "of any depth"
    return (
        f"It is the weakest circle {family}, on a simple slope fitted to the ground over the slip"
        f"{' with the mean soil along it' * bool(varies)}, and may read below a given surface or a "
        f"limited search{slope.site.loads_left_out()}."
    )
