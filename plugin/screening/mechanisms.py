"""What the map gives to the three mechanisms: a side's local zone, and the depth of the mantle."""

from __future__ import annotations

import math

from ...solver import Limits
from ...solver.search.target import LocalZone
from ..site.terrain.earthworks import RoadProfile

# A local slip ends within this many heights of its face. In clay with no friction, that leaves
# the critical base circle within a few per cent of the one with unlimited room.
_ROOM = 1.5
_LEAST_ROOM = 4.0  # metres
_USUAL_MANTLE, _THICKEST_MANTLE = 3.0, 10.0  # metres
_THINNEST_DEEP = 0.3  # metres of soil under the mantle, for there to be a deep slip


def local_zone(profile: RoadProfile, side: str) -> LocalZone | None:
    """The x ranges, in metres, of a side's cut or fill and of the room for a slip local to it.

    None if that side has no earthwork.
    """
    face = profile.earthworks.get(side)
    if face is None:
        return None
    way = -1 if side == "left" else 1
    room = max(_ROOM * face.height, _LEAST_ROOM)
    # A slip through both the face and the slope across the road is not local.
    inner, outer = face.near - way * min(room, face.room), face.far + way * room
    return LocalZone(
        room=(min(inner, outer), max(inner, outer)),
        face=(min(face.near, face.far), max(face.near, face.far)),
        offset=profile.offset,
    )


def mantle_depth(top_layer: float) -> float:
    """The uppermost stratum if it is 3 to 10 m thick, and otherwise 3 m.

    It is rounded up to half a metre, so that neighbouring sections share a batch.
    """
    is_mantle = _USUAL_MANTLE < top_layer <= _THICKEST_MANTLE
    return math.ceil(2 * top_layer - 0.01) / 2 if is_mantle else _USUAL_MANTLE


def parting_depth(mantle: float, deepest_soil: float, limits: Limits | None) -> float | None:
    """The mantle's depth, or None if the soil or the limits leave no room for a deep slip."""
    deepest = min(deepest_soil, (limits.max_depth if limits else None) or math.inf)
    return mantle if deepest > mantle + _THINNEST_DEEP else None
