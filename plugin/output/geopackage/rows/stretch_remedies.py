"""The remedies of a hot spot. Each of its sections takes those of the nearest that was sized."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .....solver.notes import OK, info
from .....solver.studies.remedies import simplest
from .....solver.studies.remedies.sizing import not_reached
from ....schema import ResultRow, make_row, rounded
from ....screening.register.hotspots import HotSpot
from ....screening.sides import ScreenedSide
from ....studies.remedies import CARRIED, REMEDIES, SPOT_REMEDIES

_Cells = dict[str, Any]
_TAKEN = "side", "route", "remedy", "works", "load_case", "unit", "per_metre", "simplest", "measure"


class SizedRemedies:
    """The remedies that the second pass has sized, by section and side."""

    def __init__(self) -> None:
        self._rows: dict[tuple[int, str], list[ResultRow]] = {}

    def add(self, rows: Iterable[ResultRow], sides: Mapping[int, Sequence[str]]) -> None:
        """Keep those rows of `REMEDIES` that are of the sides, which are by section id."""
        for row in rows:
            cells = _cells(row)
            if cells["side"] in sides[cells["section_id"]]:
                self._rows.setdefault((cells["section_id"], cells["side"]), []).append(row)

    def rows(self, rank: int, spot: HotSpot) -> Iterator[ResultRow]:
        """The remedies at each station of a hot spot, and then their totals."""
        numbers = [sample.section_id for sample in spot.samples]
        sized = [number for number in numbers if (number, spot.side) in self._rows]
        if not sized:
            return
        by_remedy: dict[str, list[tuple[float, _Cells]]] = {}
        for number, side in zip(numbers, spot.samples):
            nearest = min(sized, key=lambda other: abs(other - number))
            for solved in self._rows[nearest, spot.side]:
                row = solved if nearest == number else _carried(_cells(solved), side)
                yield row
                if (cells := _cells(row))["remedy"]:
                    by_remedy.setdefault(cells["remedy"], []).append((side.end - side.start, cells))
        totals = [_total(spot, pieces) for pieces in by_remedy.values()]
        first = simplest([(t["remedy"], t["measure"], t["quantity"]) for t in totals])
        for total in totals:
            cells = {**total, "rank": rank, "simplest": int(total["remedy"] == first)}
            yield make_row(SPOT_REMEDIES, spot.points, cells)


def _cells(row: ResultRow) -> _Cells:
    return dict(zip(row.table.names, row.values))


def _carried(sized: _Cells, side: ScreenedSide) -> ResultRow:
    cells = {name: sized[name] for name in _TAKEN}
    cells.update(section_id=side.section_id, chainage_m=rounded(side.chainage))
    cells["fos"] = side.governing.fos if side.governing else None
    where = f"as at section {sized['section_id']}, and not solved here"
    if sized["per_metre"] is None:
        cells["status"] = info(sized["status_code"], f"{sized['status']} ({where})")
    else:
        cells["status"] = CARRIED.reworded(where)
        cells["quantity"] = rounded(sized["per_metre"] * side.treated)
    return make_row(REMEDIES, side.points, cells)


def _total(spot: HotSpot, pieces: Sequence[tuple[float, _Cells]]) -> _Cells:
    """A stretch has a quantity only if the remedy is enough at all its sections."""
    enough = [(length, cells) for length, cells in pieces if cells["per_metre"] is not None]
    count = len(spot.samples)
    short = count - len(enough)
    most = max((cells for _, cells in enough), key=lambda c: c["per_metre"], default={})
    return {
        **{"side": spot.side, "route": spot.route},
        **{"fos": spot.worst.fos, "section_id": spot.worst.section_id},
        **{name: pieces[0][1][name] for name in ("remedy", "measure", "unit")},
        **{"from_m": rounded(spot.start), "to_m": rounded(spot.end)},
        "status": not_reached(f"at {short} of {count} sections") if short else OK,
        "works": most.get("works", ""),
        "per_metre": most.get("per_metre"),
        "quantity": None if short else rounded(sum(c["quantity"] for _, c in enough), 0),
        "treated_m": rounded(sum(length for length, _ in enough)),
    }
