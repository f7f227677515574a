"""The figures and the dock's plots, on the Python and matplotlib of QGIS's builds for macOS.

conda-forge has no QGIS for that Python. So Qt is real here, and QGIS's own classes are stand-ins.
"""

from __future__ import annotations

import importlib
import pkgutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any
from unittest.mock import MagicMock

EXAMPLE = Path(__file__).parents[1] / "docs" / "examples" / "cutting.json"


class _StandIns(type):
    def __getattr__(cls, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return MagicMock(name=name)


class _Module(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return _StandIns(name, (), {"__init__": lambda *values, **named: None})


def imitate_qgis() -> None:
    sys.modules.update({name: _Module(name) for name in ("qgis", "qgis.core", "qgis.gui")})
    sys.modules["qgis.PyQt"] = importlib.import_module("PyQt5")
    for name in ("QtCore", "QtGui", "QtWidgets", "QtXml", "sip"):
        sys.modules[f"qgis.PyQt.{name}"] = importlib.import_module(f"PyQt5.{name}")


def import_everything() -> int:
    """Import every module of solver, plugin, ui and cli, and return their count."""
    names = [
        module.name
        for part in ("solver", "plugin", "ui", "cli")
        for module in pkgutil.walk_packages(
            importlib.import_module(f"slopescreen.{part}").__path__, f"slopescreen.{part}."
        )
    ]
    for name in names:
        importlib.import_module(name)
    return len(names)


def draw_figures(folder: Path) -> None:
    from slopescreen.cli.main import main

    for arguments in (
        ["solve", str(EXAMPLE), "--figure", str(folder / "section.png")],
        ["charts", "--output", str(folder / "charts.png"), "--chart=janbu-gradient"],
    ):
        if main(arguments):
            raise SystemExit(f"slopescreen {arguments[0]} failed")


def draw_plots(folder: Path) -> None:
    """Draw the report's picture and the dock's plot into a folder, and try picking a handle."""
    from slopescreen.plugin.dock.answers.answer import Answer
    from slopescreen.plugin.output.report.chapters.pictures import section_picture
    from slopescreen.plugin.output.solved_section import SolvedSection
    from slopescreen.solver import solve
    from slopescreen.solver.section_file import loads
    from slopescreen.ui.widgets.section_plot import SectionPlot

    section, (analysis, *_) = loads(EXAMPLE.read_text(encoding="utf-8"))
    result = solve(section, analysis)
    breaks = (1.0, 1.3, 1.5)
    (folder / "report.png").write_bytes(
        section_picture(SolvedSection("", section, (result,)), breaks).png
    )
    answer = Answer("example", result.status, section, (result,))
    session: Any = MagicMock(answer=answer, shown=answer, sketch=None, opened=None, breaks=breaks)
    plot = SectionPlot(session, MagicMock(line=None))
    plot.resize(700, 400)
    plot.refresh()
    plot.show()
    plot.draw()
    handle: Any = SimpleNamespace(x=section.ground[0][0], z=section.ground[0][1])
    plot.handles = [handle]
    x, y = plot.axes.transData.transform(section.ground[0])
    if plot._handle_at(SimpleNamespace(x=x, y=y)) is not handle:
        raise SystemExit("a handle cannot be picked up")
    plot.grab().save(str(folder / "plot.png"))


def run(folder: Path) -> None:
    imitate_qgis()
    application = sys.modules["qgis.PyQt.QtWidgets"].QApplication([])
    count = import_everything()
    draw_figures(folder)
    draw_plots(folder)
    application.processEvents()
    version = importlib.import_module("matplotlib").__version__
    print(f"Python {sys.version.split()[0]}, matplotlib {version}: {count} modules load and draw.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(sys.argv[1] if sys.argv[1:] else scratch))
