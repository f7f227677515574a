"""The three kinds of slip that a side of a road may have. Every slip is of exactly one kind.

- local: it takes in part of the side's cutting or embankment, and ends near that face.
- shallow: any other that is no deeper than the soil mantle.
- deep: the rest.
"""

from __future__ import annotations

import json
import math
from dataclasses import astuple

from ...solver.results.result import Slip
from ...solver.search.target import LocalZone, Road, Target
from ..site.terrain.earthworks import RoadProfile

LOCAL, SHALLOW, DEEP = MECHANISMS = "local", "shallow", "deep"
# A local slip ends within this many heights of its face. In clay with no friction, that leaves
# the critical base circle within a few per cent of the one with unlimited room.
_ROOM = 1.5
_LEAST_ROOM = 4.0  # metres
_USUAL_MANTLE, _THICKEST_MANTLE = 3.0, 10.0  # metres


def local_zone(profile: RoadProfile, side: str) -> LocalZone | None:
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


def part_json(target: Target) -> str:
    return json.dumps({"zone": target.zone and astuple(target.zone), "is_local": target.is_local})


def part_target(road: Road, side: str, text: str) -> Target:
    part = json.loads(text)
    zone = part["zone"] and LocalZone(
        tuple(part["zone"][0]), tuple(part["zone"][1]), part["zone"][2]
    )
    return Target.beside(road, side, zone, is_local=part["is_local"])


def mechanism_of(slip: Slip, zone: LocalZone | None, mantle: float) -> str:
    """For a slip that was not sought as one kind."""
    left, right = sorted((slip.entry[0], slip.exit[0]))
    if zone and zone.room[0] <= left < zone.face[1] and zone.face[0] < right <= zone.room[1]:
        return LOCAL
    return SHALLOW if slip.depth <= mantle else DEEP
