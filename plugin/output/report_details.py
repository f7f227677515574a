"""Who a report is by and for, and its paper."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime

from ...solver import values
from ...solver.record import Record, optional

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}  # millimetres
TITLES = {
    "project": "Project",
    "client": "Client",
    "author": "Author",
    "date": "Date",
    "revision": "Revision",
}


@dataclass(frozen=True)
class Details(Record):
    """A blank date is that of the day on which the report is made."""

    project: str = optional(values.text, "")
    client: str = optional(values.text, "")
    author: str = optional(values.text, "")
    date: str = optional(values.text, "")
    revision: str = optional(values.text, "")
    paper: str = optional(values.choice(PAPERS), "a4")
    title_block: str = optional(values.text, "")  # a layout template

    def dated(self) -> Details:
        return replace(self, date=self.date or datetime.now().astimezone().date().isoformat())

    def filled(self) -> dict[str, str]:
        return {title: getattr(self, key) for key, title in TITLES.items() if getattr(self, key)}
