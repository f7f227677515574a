"""What a user added to our tables, carried over to the rows of a new run at the same places."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from osgeo import ogr

from ....schema import ResultTable
from ..own_columns import added_columns, free_names, own_columns
from ..storage.ogr_access import checked
from ..storage.ogr_layers import NO_INDEX, add_layer, geometry, stored_reference, stored_wkt
from ..tables import ALL_TABLES, KEPT, RUN, SECTIONS, SLIPS, WORK_TABLES
from .run_places import RunPlaces, rows_of

_OTHER_SIDE = {"left": "right", "right": "left"}
_KINDS = ("mechanism", "load_case", "remedy", "hand_check", "soil")  # that tell a side's rows apart


def _key(table: ResultTable, cells: dict[str, Any], is_reversed: bool = False) -> tuple[Any, ...]:
    side = cells.get("side")
    kinds = [name for name in _KINDS if table is not SLIPS or name != "mechanism"]
    kinds = ["remedy"] if "rank" in cells else kinds  # what governs a slope may change
    field_names = {field.name for field in table.fields}
    return (
        _OTHER_SIDE.get(side or "") if is_reversed else side,
        *(cells.get(name) for name in kinds if name in field_names),
    )


class Carrier:
    """From the file of an earlier run into the draft of a new one."""

    def __init__(
        self, old: Any, old_names: Sequence[str], draft: Any, tables: Sequence[ResultTable]
    ) -> None:
        self._old, self._draft, self._tables = old, draft, tables
        self._names = old_names
        self._wkt = stored_wkt(draft.GetLayerByName(SECTIONS.name))
        self.carried = self.kept = 0

    def carry(self) -> list[ResultTable]:
        """Returns the tables that the draft has gained."""
        old_tables = [
            table for table in ALL_TABLES if table.name in self._names and table not in WORK_TABLES
        ]
        release_columns = own_columns(self._old) if old_tables else {}
        if added := {
            t: extra for t in old_tables if (extra := added_columns(self._old, t, release_columns))
        }:
            self._now = RunPlaces(self._draft, [table.name for table in self._tables], self._wkt)
            self._then = RunPlaces(self._old, self._names, self._wkt)
            for table, columns in added.items():
                self._carry_table(table, columns)
        return [KEPT] if self.kept else []

    def _carry_table(self, table: ResultTable, columns: list[Any]) -> None:
        has_place = table in self._tables and table.dimensions > 0
        layer: Any = self._draft.GetLayerByName(table.name) if has_place else None
        names = _columns_like(layer, table, columns) if has_place else []
        free: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        for row in rows_of(self._draft, table) if has_place else ():
            cells = row.items()
            for number in self._now.covered(cells):
                free[number, _key(table, cells)].append(row.GetFID())
        taken: set[int] = set()
        for row in rows_of(self._old, table):
            values = [row.GetField(column.name) for column in columns]
            if all(value in (None, "") for value in values):
                continue
            result_cells = {
                n: v for n, v in row.items().items() if n not in {c.name for c in columns}
            }
            matches = [
                fid for place in self._places(table, result_cells) for fid in free.get(place, ())
            ]
            if matches := [fid for fid in matches if fid not in taken]:
                taken.add(best := max(matches, key=matches.count))
                new = layer.GetFeature(best)
                _copy_cells(row, columns, new, names)
                checked(layer.SetFeature(new))
                self.carried += 1
            else:
                self._keep(table, row, result_cells, columns)

    def _places(self, table: ResultTable, cells: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
        """The new sections that lie where an old row does. A road may now run the other way."""
        for number in self._then.covered(cells):
            counterpart = self._then.counterpart(number, self._now, is_stretch="rank" in cells)
            if counterpart:
                section_id, is_reversed = counterpart
                yield section_id, _key(table, cells, is_reversed)

    def _keep(self, table: ResultTable, row: Any, ours: dict[str, Any], columns: list[Any]) -> None:
        if not self.kept:
            add_layer(self._draft, KEPT, stored_reference(self._wkt), options=NO_INDEX)
        layer = self._draft.GetLayerByName(KEPT.name)
        names = _columns_like(layer, KEPT, columns)
        [run] = rows_of(self._old, RUN) if table is not RUN else [row]
        cells = {"from_table": table.name, "created": run["created"], **ours}
        new = ogr.Feature(layer.GetLayerDefn())
        for name in (field.name for field in KEPT.fields if cells.get(field.name) is not None):
            new.SetField(name, cells[name])
        _copy_cells(row, columns, new, names)
        new.SetGeometry(geometry(KEPT, self._then.points(row)))
        checked(layer.CreateFeature(new))
        self.kept += 1


def _columns_like(layer: Any, table: ResultTable, columns: list[Any]) -> list[str]:
    """The layer's column for each of a user's, which is made if need be."""
    kinds = {field.name.lower(): field.type for field in layer.schema}
    names: list[str] = []
    for column, name in zip(columns, free_names(table, columns)):
        while kinds.get(name.lower(), column.type) != column.type or name in names:
            name = f"my_{name}"
        if name.lower() not in kinds:
            made = ogr.FieldDefn(name, column.type)
            made.SetSubType(column.GetSubType())
            checked(layer.CreateField(made))
            kinds[name.lower()] = column.type
        names.append(name)
    return names


def _copy_cells(source: Any, columns: list[Any], target: Any, names: list[str]) -> None:
    places = [-1] * source.GetFieldCount()
    for column, name in zip(columns, names):
        places[source.GetFieldIndex(column.name)] = target.GetFieldIndex(name)
    shape = target.geometry() and target.geometry().Clone()
    fid = target.GetFID()
    checked(target.SetFromWithMap(source, 1, places))
    target.SetGeometry(shape)
    target.SetFID(fid)
