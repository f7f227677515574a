"""One CSV file a table. The named file holds the sections."""

from __future__ import annotations

from itertools import chain

from .....solver.notes import info
from ...csv_file import write_csv
from ...geopackage.tables import SECTIONS
from ...request import Format, Request
from ..table_stream import beside
from .sheets import result_sheets


def _write(request: Request, path: str) -> None:
    example = None
    for sheet in result_sheets(request):
        is_named = sheet.name == SECTIONS.name or request.field_list
        destination = path if is_named else beside(path, sheet.name)
        guarded = write_csv(destination, chain([sheet.headings], sheet.rows))
        example = example or guarded
    if example:
        request.journal.warn(
            info(
                "export_apostrophe",
                "Text that a spreadsheet would run as a formula has an apostrophe before it, as "
                f"in {example[:40]}. The XLSX workbook holds it unchanged.",
            )
        )


CSV = Format("CSV tables", _write)
