"""The loads and supports of a section, as a list. Rows that are alike are one entry."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from typing import Any

from ....solver import Section
from ....solver.inputs.section import SUPPORTS
from ....solver.supports.base import Support
from ....solver.units import UNITS
from ....solver.values import Point
from ...site.supports.placing import level_at
from .lines import without_unused

# The fields of a section, with the title of one entry.
TITLES = {
    **{key: kind.noun.capitalize() for key, kind in SUPPORTS.items()},
    "zones": "Wall",
    "surcharges": "Surcharge",
    "line_loads": "Line load",
    "seismic": "Seismic load",
    "tension_crack": "Tension crack",
}
_SINGLE = ("seismic", "tension_crack")
_ENDS = ("head", "tip", "from", "to")


@dataclass(frozen=True)
class MemberEntry:
    field: str
    indices: tuple[int, ...]
    values: Mapping[str, Any]  # those that can be typed
    words: str


def _listed(section: Section, field: str) -> tuple[Any, ...]:
    members = getattr(section, field)
    if field in _SINGLE:
        return () if members is None else (members,)
    return tuple(members)


def _values(member: Any) -> dict[str, Any]:
    given = {**{k: v for k, v in vars(member).items() if isinstance(v, float)}, **member.to_dict()}
    if isinstance(member, Support):
        (x0, z0), (x1, z1) = member.ends
        dip = math.degrees(math.atan2(z0 - z1, abs(x1 - x0)))
        size = {"length": round(math.dist(*member.ends), 2), "dip": round(dip, 1) + 0.0}
        given = {**size, **{key: value for key, value in given.items() if key not in _ENDS}}
        if hasattr(member, "shear_capacity"):
            given.setdefault("shear_capacity", 0.0)
    return {k: v for k, v in given.items() if isinstance(v, float) and k not in ("start", "end")}


def entries(section: Section) -> list[MemberEntry]:
    """The section's members as rows of a list. Neighbouring supports that are alike share a row."""
    member_entries = []
    for field in TITLES:
        listed = [
            (i, _values(member))
            for i, member in enumerate(_listed(section, field))
            if field != "zones" or member.wall
        ]
        for _, group in groupby(listed, itemgetter(1 if field in SUPPORTS else 0)):
            indices, values = zip(*group)
            member_entries.append(
                MemberEntry(field, indices, values[0], _words(section, field, indices, values[0]))
            )
    return member_entries


def _words(
    section: Section, field: str, indices: tuple[int, ...], values: Mapping[str, Any]
) -> str:
    units, title = UNITS[section.units], TITLES[field]
    if field in SUPPORTS:
        rows = f" × {len(indices)}" if len(indices) > 1 else ""
        return f"{title}{rows}, {values['length']:.1f} {units.length} long"
    if field == "zones":
        return f"{title} of {section.zones[indices[0]].material}"
    unit = {"pressure": units.stress, "force": units.force, "depth": units.length, "kh": "g"}
    return title + "".join(f", {values[k]:.4g} {u}" for k, u in unit.items() if k in values)


def _with(section: Section, field: str, listed: list[Any]) -> Section:
    changes: dict[str, Any] = {
        field: next(iter(listed), None) if field in _SINGLE else tuple(listed)
    }
    return replace(section, **changes)


def added(section: Section, field: str, given: Mapping[str, Any]) -> Section:
    """A load. `placed` lays out supports."""
    return _with(section, field, [given] if field in _SINGLE else [*_listed(section, field), given])


def without(section: Section, entry: MemberEntry) -> Section:
    kept = [m for i, m in enumerate(_listed(section, entry.field)) if i not in entry.indices]
    changed = _with(section, entry.field, kept)
    return without_unused(changed) if entry.field == "zones" else changed


def retyped(section: Section, entry: MemberEntry, typed: Mapping[str, float]) -> Section:
    """Each support keeps its head."""
    listed = list(_listed(section, entry.field))
    for index in entry.indices:
        member, given = listed[index], {**listed[index].to_dict(), **typed}
        if isinstance(member, Support):
            (x0, z0), (x1, _) = member.ends
            length = given.pop("length")
            dip = math.radians(given.pop("dip"))
            tip = x0 + math.copysign(length * math.cos(dip), x1 - x0), z0 - length * math.sin(dip)
            given["tip" if "tip" in given else "to"] = round(tip[0], 6), round(tip[1], 6)
            if not given.get("shear_capacity", True):
                del given["shear_capacity"]
        listed[index] = given
    return _with(section, entry.field, listed)


def grips(section: Section) -> list[Point]:
    """Both ends of each support in turn."""
    return [end for member in section.supports for end in member.ends]


def dragged(section: Section, grip: int, to: Point) -> Section:
    """A head slides along the ground, and takes its member with it. A tip moves freely."""
    field, index = [(f, i) for f in SUPPORTS for i, _ in enumerate(getattr(section, f))][grip // 2]
    listed = list(getattr(section, field))
    (x0, z0), (x1, z1) = listed[index].ends
    ends = [(x0, z0), to]
    if grip % 2 == 0:
        head = to[0], level_at(section, to[0])
        ends = [head, (x1 + head[0] - x0, z1 + head[1] - z0)]
    given = listed[index].to_dict()
    listed[index] = {**given, **dict(zip((key for key in _ENDS if key in given), ends))}
    return _with(section, field, listed)
