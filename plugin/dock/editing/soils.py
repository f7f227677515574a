"""The values of a section's own soils."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ....solver import InputError, Material, Section
from ...shown_units import shown_unit
from ...site.strata.rock_columns import ROCK_QUANTITIES
from ...site.strata.soil_columns import QUANTITIES
from ...site.strata.soils import PRESUMED
from ...tables.table import Row, Table

VALUES = ("unit_weight", "cohesion", "friction_angle", "saturated_unit_weight", "ru")
COLUMNS = ("name", *VALUES[:3], "impenetrable", *VALUES[3:], *ROCK_QUANTITIES)


def cells(material: Material) -> dict[str, Any]:
    given = material.to_dict()
    return {**given, **given.get("hoek_brown", {})}


def with_values(section: Section, name: str, typed: dict[str, Any]) -> Section:
    """`typed` has the cells that change. A typed value is no longer presumed."""
    before = section.materials[name]
    given = {
        **before.to_dict(),
        **{k: v for k, v in typed.items() if k in (*VALUES, "impenetrable")},
    }
    rock = {
        **given.get("hoek_brown", {}),
        **{k: v for k, v in typed.items() if k in ROCK_QUANTITIES},
    }
    rock = {key: value for key, value in rock.items() if value is not None}
    given["hoek_brown"] = rock or None
    if rock and not before.hoek_brown:
        given.update(cohesion=None, friction_angle=None, deviations=None)
    for key, quantity in {**QUANTITIES, **ROCK_QUANTITIES}.items():
        if typed.get(key) is not None:  # in the range that a soils table allows
            metric = typed[key] / shown_unit(quantity.unit, section.units)[1]
            quantity.read(Table(name, (key,), ()), Row("typed", {key: metric}), key)
    try:
        soil = Material.from_dict(given)
    except InputError as error:
        raise error.inside(name, ": ") from None
    changed = replace(section, materials={**section.materials, name: soil})
    new_name = typed.get("name", "").strip() or name
    return renamed(changed, name, new_name if soil == before else new_name.replace(PRESUMED, ""))


def renamed(section: Section, old: str, new: str) -> Section:
    """The section with a soil renamed, in its layers and zones too. A name in use is refused."""
    if new != old and new in section.materials:
        raise InputError(new, "another soil has that name", "Choose another.")

    def bodies(listed: Any) -> Any:
        return tuple(replace(b, material=new) if b.material == old else b for b in listed)

    return replace(
        section,
        materials={new if key == old else key: soil for key, soil in section.materials.items()},
        layers=bodies(section.layers),
        zones=bodies(section.zones),
    )
