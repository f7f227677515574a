"""The checks that work on the slip itself: the infinite slope, moments and the friction circle."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ...results.result import format_fos
from .check import DoesNotApply, figure, measure
from .formulas.friction_circle import friction_circle_fos
from .formulas.infinite_slope import emerging_seepage_ru, infinite_slope, parallel_seepage_ru
from .formulas.moments import moment_fos
from .simple_slope import is_submerged
from .site import CheckedSlip

_THICKEST = 0.15  # depth over length. The ends of a thicker slip carry too much of it
_MOST_TAPER = 5.0  # degrees between the base and the ground, over its middle or from end to end


def check_infinite_slope(site: CheckedSlip) -> tuple[float, str]:
    """The factor of safety of a shallow slip as an infinite slope, and the working."""
    section, mass, loads = site.section, site.mass, site.mass.loads
    site.refuse_supports()
    if loads.has_line_load or np.ptp(loads.surcharge) > 0.01 * loads.surcharge.max():
        raise DoesNotApply("a load covers only part of the slip")
    submerged = is_submerged(mass)
    if loads.pond_depth.any() and (not submerged or any(mass.seismic)):
        raise DoesNotApply("water stands on the slip, and buoyant weight cannot stand for it")

    # The middle half of the slip, clear of its ends, stands for the endless layer.
    span = mass.x[-1] - mass.x[0]
    part = np.abs(mass.middle - mass.x[0] - span / 2) < span / 4
    width = mass.width[part]
    angle, ground_angle = (
        -math.degrees(math.atan(np.polyfit(mass.middle[part] - mass.x[0], z, 1, w=width**0.5)[0]))
        for z in (mass.base[part], mass.ground[part])
    )
    depth = float(np.average(mass.height[part], weights=width))
    thickness = depth * math.cos(math.radians(angle)) / math.dist(*site.outline[[0, -1]])
    if thickness > _THICKEST:
        raise DoesNotApply(f"the slip is not shallow: it is {thickness:.2f} as thick as it is long")
    overall = math.degrees(math.atan2(mass.z[0] + loads.crack_depth - mass.z[-1], span))
    taper = max(abs(angle - ground_angle), abs(angle - overall))
    if taper > min(_MOST_TAPER, 0.2 * angle) or depth <= 0:
        raise DoesNotApply("the slip does not run parallel to one even slope")

    weight = float(mass.weight[part].sum())
    water = section.water_weight
    unit_weight = weight / (depth * width.sum()) - water * submerged
    ru = 0.0 if submerged else float(mass.pore_pressure[part] @ width) / weight
    cohesion = mass.mean_cohesion(part)
    friction = mass.mean_friction(part)
    kh, kv = mass.seismic
    surcharge = float(loads.surcharge.mean())
    soil = angle, depth, unit_weight, cohesion, friction
    fos = partial(infinite_slope, *soil, surcharge=surcharge, kh=kh, kv=kv)
    inputs = [
        f"A layer {measure(section, depth, 'length')} deep at {angle:.1f}°",
        f"{'buoyant ' * submerged}γ = {measure(section, unit_weight, 'unit_weight')}",
        f"c = {measure(section, cohesion, 'stress')}, φ = {friction:.1f}°, r_u = {ru:.2f}",
        *([f"q = {measure(section, surcharge, 'stress')}"] if surcharge else []),
        *([f"kh = {figure(kh)}, kv = {figure(kv)}"] if any(mass.seismic) else []),
    ]
    others = ""
    if friction and not submerged:
        parallel, emerging = (
            format_fos(fos(ratio(angle, unit_weight, water)))
            for ratio in (parallel_seepage_ru, emerging_seepage_ru)
        )
        others = (
            f" ({format_fos(fos(0.0))} if dry; if full, {parallel} with parallel seepage and "
            f"{emerging} with horizontal seepage)"
        )
    return fos(ru), (
        f"{', '.join(inputs)}{others}. It is the middle half of the slip, without the ends"
        f"{' or the crack' * (loads.crack_depth > 0)}, so it usually reads below the search"
        f"{site.loads_left_out()}."
    )


def check_moments(site: CheckedSlip) -> tuple[float, str]:
    """The factor of safety of a circle with φ = 0, from moments, and the working."""
    section, mass = site.section, site.mass
    if mass.tan_friction.any():
        raise DoesNotApply("the soil on the slip has friction")
    x, z, radius = _circle(site)
    overturning = _overturning(site, x, z)
    weight = float(mass.weight.sum())
    arc = float(mass.length.sum())
    cohesion = mass.mean_cohesion()
    return moment_fos(radius, [(cohesion, arc)], [(weight, overturning / weight)]), (
        f"A mean c = {measure(section, cohesion, 'stress')} on {measure(section, arc, 'length')} "
        f"of arc at R = {measure(section, radius, 'length')}, against an overturning moment of "
        f"{measure(section, overturning, 'moment')}{site.loads_included()}. It is exact for this "
        "circle, so it should match any method that balances moments."
    )


def check_friction_circle(site: CheckedSlip) -> tuple[float, str]:
    """The factor of safety of a circle by the friction circle method, and the working."""
    section, mass = site.section, site.mass
    if not mass.tan_friction.any():
        raise DoesNotApply("with no friction it is the moment method")
    x, z, radius = _circle(site)
    friction = mass.one_friction_angle()
    overturning = _overturning(site, x, z)
    run = mass.width
    rise = np.diff(mass.z)
    water = -float(mass.pore_pressure @ rise), float(mass.pore_pressure @ run)
    load = mass.forces.forward.sum() + water[0], water[1] - mass.forces.downward.sum()
    cohesion = -float(mass.cohesion @ run), -float(mass.cohesion @ rise)
    # Only the size of the reaction enters the method, so it cannot tell a pull from a push.
    if load[0] * rise.sum() - load[1] * run.sum() <= 0:
        raise DoesNotApply("the water lifts the mass off the slip")
    cohesion_moment = radius * float(mass.cohesion @ mass.length)
    steep = ", though above Bishop's on so steep a slip" if -rise.sum() > 0.8 * run.sum() else ""
    return friction_circle_fos(radius, load, overturning, cohesion, cohesion_moment, friction), (
        f"A weight of {measure(section, mass.weight.sum(), 'force')} and a pore water force of "
        f"{measure(section, math.hypot(*water), 'force')} on a circle of "
        f"R = {measure(section, radius, 'length')}, mean "
        f"c = {measure(section, mass.mean_cohesion(), 'stress')} and φ = {friction:.1f}°"
        f"{site.loads_included()}. It puts all the normal stress at one point, so it usually "
        f"reads a little below a rigorous method{steep}."
    )


def _circle(site: CheckedSlip) -> tuple[float, float, float]:
    if site.circle is None:
        raise DoesNotApply("the slip is not a whole circular arc")
    site.refuse_supports_across(site.outline)
    return site.circle


def _overturning(site: CheckedSlip, x: float, z: float) -> float:
    moment = site.mass.forces.overturning(x, z)
    if moment <= 0:
        raise DoesNotApply("nothing turns the mass about the centre")
    return moment
