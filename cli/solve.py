"""slopescreen solve: a section file in, and a table, JSON, CSV or a figure out."""

from __future__ import annotations

import argparse
import json
import os
from collections.abc import Sequence

from ..plugin.dependencies import missing_packages
from ..plugin.output.slice_rows import write_slices_csv
from ..plugin.output.whole_file import whole_file
from ..solver import InputError, read_section_file, solve
from ..solver.section import UNITS
from .report import report

_FIGURE_FORMATS = (".png", ".svg", ".pdf")


def solve_command(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> int:
    parser.description = "Solve each analysis of a section file. Results are in the file's units."
    add = parser.add_argument
    add("section", metavar="SECTION.json", help="the section file")
    add("--json", action="store_true", help="print a JSON list, with one result an analysis")
    add("--table", action="store_true", help="also print each analysis's slices and iterations")
    add("--csv", metavar="FILE.csv", help="write the slice tables")
    add("--figure", metavar="FILE", help="draw the section at true scale, as .png, .svg or .pdf")
    add("--analysis", metavar="N", type=int, help="run only this analysis, counted from 1")
    flags = parser.parse_args(arguments)
    _check_outputs(flags)

    section, analyses = read_section_file(flags.section)
    if flags.analysis is not None:
        if not 1 <= flags.analysis <= len(analyses):
            cause = f"there is no analysis {flags.analysis}"
            raise InputError(flags.section, cause, f"Choose from 1 to {len(analyses)}.")
        analyses = analyses[flags.analysis - 1 : flags.analysis]
    results = [solve(section, analysis) for analysis in analyses]
    if flags.csv:
        with (
            whole_file(flags.csv) as path,
            open(path, "w", newline="", encoding="utf-8-sig") as file,
        ):
            write_slices_csv(file, results, UNITS[section.units])
    if flags.figure:
        from ..plugin.output.figure import section_figure

        # Several methods usually find much the same surface, so the figure shows the lowest.
        lowest = min(results, key=lambda result: result.fos or float("inf"))
        with whole_file(flags.figure) as path:
            section_figure(section, [lowest]).savefig(path)
    if flags.json:
        print(json.dumps([result.to_dict() for result in results], allow_nan=False))
    else:
        print("\n".join(report(section, results, slices=flags.table)))
    return 0


def _check_outputs(flags: argparse.Namespace) -> None:
    for path in (flags.csv, flags.figure):
        if path and os.path.realpath(path) == os.path.realpath(flags.section):
            raise InputError(path, "this is the section file itself", "Choose another name.")
    if flags.figure and not flags.figure.lower().endswith(_FIGURE_FORMATS):
        raise InputError(flags.figure, "that is not a figure format", "Use .png, .svg or .pdf.")
    if flags.figure and (missing := missing_packages(("matplotlib",))):
        raise InputError(flags.figure, "it cannot be drawn", missing)
