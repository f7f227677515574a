"""A surface that the user gives, turned into the sliding masses that it cuts from the ground."""

from __future__ import annotations

import dataclasses

import numpy as np

from ..analysis import Surface
from ..arrays import Array
from ..geometry.model import Model
from ..geometry.surfaces import Arcs, Polylines, Surfaces
from ..units import UNITS

# Coordinates are typed to three or four figures, so "on the ground" and "on the base" are met
# to this fraction of the surface's width.
_TYPED = 1e-3
_DRAWN = 0.008  # metres: the least of that, for a small surface
# A toe circle whose numbers are rounded may pass this fraction of its radius under the toe.
_GRAZING = 2e-4
_TOUCHING = 100  # times the rounding of a length: a surface so near the ground parts two masses


class Unusable(Exception):
    """The surface cuts no mass that can be analysed. The message is the result's status."""


def masses(model: Model, given: Surface) -> Surfaces:
    """Each separate mass, once for each direction in which it might slide."""
    whole = _whole(given)
    with np.errstate(all="ignore"):
        x = _meetings(model, whole, given)
    middle = (x[:-1] + x[1:]) / 2
    level = whole.level(middle[:, None])[:, 0]
    floor = model.floor.level(middle)
    depth = model.ground.level(middle) - np.maximum(level, floor)
    if given.ends:
        entry, exit_ = given.ends
        within = (middle > min(given.ends)) & (middle < max(given.ends))
        slack = _slack(model, abs(entry - exit_))
        if not within.any() or depth[within].min() < -slack or depth[within].max() <= 0:
            raise Unusable("the surface is not below the ground all the way between its ends")
        spans = np.array([sorted(given.ends)])
    else:
        spans = _buried_spans(model, whole, x, depth > 10 * model.strips.tiny)
    if not len(spans):
        if (level < model.ground.level(middle)).any():
            raise Unusable("the surface lies wholly in impenetrable ground")
        raise Unusable("the surface does not cut the ground")
    faults = [_fault(model, whole, given, span, x) for span in spans]
    if all(faults):
        raise Unusable(faults[int(np.argmax(spans[:, 1] - spans[:, 0]))])
    spans = spans[[not fault for fault in faults]]
    ends = np.array([given.ends]) if given.ends else np.vstack([spans, spans[:, ::-1]])
    # An end that stops short of the ground can only be the foot of the crack.
    ends = ends[[_on_ground(model, whole, exit_, abs(exit_ - entry)) for entry, exit_ in ends]]
    copies = whole.take(np.zeros(len(ends), np.intp))
    return dataclasses.replace(copies, entry=ends[:, 0], exit=ends[:, 1])


def is_plainly_admissible(model: Model, line: Polylines) -> bool:
    """A quick test that `masses` will take a polyline whole, given that it ends on the ground.

    It holds where the line is under the ground and above the floor at every bend of any of them.
    """
    x, z, strips = line.x[:, 0], line.z[:, 0], model.strips
    hair = _TYPED * (x[-1] - x[0]) / 2  # `masses` ignores so small a mass at an end
    first, last = strips.nodes.searchsorted((x[0] + hair, x[-1] - hair))
    inner = np.concatenate([strips.nodes[first:last], x[1:-1]])
    level = np.interp(inner, x, z)
    if (model.ground.sides(inner)[0] - level).min(initial=np.inf) <= _TOUCHING * strips.tiny:
        return False
    if not model.has_floor:
        return True
    first = strips.nodes.searchsorted(x[0], "right")
    last = strips.nodes.searchsorted(x[-1])
    inner = np.concatenate([strips.nodes[first:last], x[1:-1]])
    return not _cuts_floor(model, inner, np.interp(inner, x, z), x[-1] - x[0])


def _cuts_floor(model: Model, x: Array, level: Array, width: float) -> bool:
    return bool((model.floor.sides(x)[1] - level).max(initial=0) > _slack(model, width))


def _slack(model: Model, width: float) -> float:
    return max(_TYPED * width, min(_DRAWN * UNITS[model.section.units].metre, 10 * _TYPED * width))


def _whole(given: Surface) -> Surfaces:
    circle = given.circle or given.composite
    if circle:
        x, z, radius = np.array(circle)[:, None]
        return Arcs(x, z, radius, x - radius, x + radius)
    points = np.array(given.polyline)
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    # A vertical end is a crack drawn by hand, and carries no force.
    if points[0, 0] == points[1, 0]:
        points = points[1:]
    if len(points) > 2 and points[-1, 0] == points[-2, 0]:
        points = points[:-1]
    if (np.diff(points[:, 0]) == 0).any():
        raise Unusable("the surface has a vertical step, which slices cannot follow")
    return Polylines(points[:, :1], points[:, 1:], points[:1, 0], points[-1:, 0])


def _meetings(model: Model, whole: Surfaces, given: Surface) -> Array:
    """Every x at which the surface may pass into or out of the soil."""
    nodes = model.strips.nodes
    low = max(nodes[0], whole.entry[0])
    high = min(nodes[-1], whole.exit[0])
    if low >= high:
        raise Unusable("the surface lies outside the section")
    x = np.concatenate([nodes, whole.corners()[:, 0], given.ends or ()])
    x = np.unique(np.clip(x, low, high))
    run = np.diff(x)
    meetings = [x]
    strip = model.strips.locate(x[:-1] + run / 2).strip
    for line in (model.ground, model.floor):
        level = line.left[strip] + line.slope[strip] * (x[:-1] - nodes[strip])
        share = whole.meets(
            np.zeros(len(run), np.intp), x[:-1], level, run, line.slope[strip] * run
        )
        meetings.append((x[:-1] + share * run)[(share > 0) & (share < 1)])
    return np.unique(np.concatenate(meetings))


def _buried_spans(model: Model, whole: Surfaces, x: Array, buried: Array) -> Array:
    """Runs of buried intervals, parted wherever the surface so much as touches the ground."""
    level = whole.level(x[:, None])[:, 0]
    depth = model.ground.sides(x)[0] - level
    touches = depth <= _TOUCHING * model.strips.tiny
    if isinstance(whole, Arcs):
        reach = _GRAZING * min(whole.radius[0], np.ptp(x))
        square_to_arc = depth * (whole.centre_z[0] - level) / whole.radius[0]
        touches |= (square_to_arc <= reach) & (depth <= 10 * reach) & np.isin(x, model.strips.nodes)
    before = np.append(False, buried)
    after = np.append(buried, False)
    spans = np.column_stack([x[after & (touches | ~before)], x[before & (touches | ~after)]])
    widths = spans[:, 1] - spans[:, 0]
    return np.asarray(spans[widths > max(_TYPED * widths.max(initial=0), 1e3 * model.strips.tiny)])


def _depth_at(model: Model, whole: Surfaces, x: float, width: float) -> float:
    """How far the surface lies below the lowest soil near x."""
    near = x + _TYPED * width * np.array([-1.0, 0.0, 1.0])
    level = max(whole.level(np.array([[x]]))[0, 0], model.floor.level(near).max())
    return float(model.ground.level(near).min() - level)


def _on_ground(model: Model, whole: Surfaces, x: float, width: float) -> bool:
    """Measured square to the surface, since a steep end magnifies a rounded number."""
    step = _slack(model, width)
    slope = np.ptp(whole.level(np.array([[x - step], [x + step]]))) / (2 * step)
    return bool(_depth_at(model, whole, x, width) <= step * min(np.hypot(1, slope), 5))


def _fault(model: Model, whole: Surfaces, given: Surface, span: Array, x: Array) -> str:
    width = span[1] - span[0]
    buried = [end for end in span if not _on_ground(model, whole, end, width)]
    for index, end in enumerate(buried):
        if index or _depth_at(model, whole, end, 0.0) > model.crack_depth + _TYPED * width:
            if end in (model.strips.nodes[0], model.strips.nodes[-1]):
                return f"the surface runs out of the section below ground, at x = {end:g}"
            return f"the surface ends below the ground, at x = {end:g}"
    inside = np.union1d(x, (x[1:] + x[:-1]) / 2)
    inside = inside[(inside > span[0]) & (inside < span[1])]
    level = whole.level(inside[:, None])[:, 0]
    if not given.composite and _cuts_floor(model, inside, level, width):
        return "the surface cuts the base or impenetrable ground" + (
            "; give it as a composite to follow that" if given.circle else ""
        )
    outcrops = model.outcrops
    if ((outcrops[:, 0] > span[0]) & (outcrops[:, 1] < span[1])).any():
        return "the surface crosses bare impenetrable ground"
    return ""
