"""A matplotlib canvas on white paper, which reads the same in a light or a dark theme."""

from __future__ import annotations

import warnings
from typing import Any

import qgis.PyQt.QtWidgets  # noqa: F401  (matplotlib takes the Qt binding that is already loaded)
from matplotlib.figure import Figure
from matplotlib.text import Text

from ...plugin.output.figures.scripts import shape_texts

try:
    from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
except ImportError:  # before matplotlib 3.5, as in QGIS's builds for macOS
    from matplotlib.backends.backend_qt5agg import FigureCanvasQTAgg


class Plot(FigureCanvasQTAgg):
    """Axes keep margins of a fixed number of pixels, whatever the widget's size."""

    def __init__(self, margins: tuple[int, int, int, int], rows: int = 1) -> None:
        super().__init__(Figure(figsize=(3, 1.5), dpi=96, facecolor="white"))
        self._margins = margins  # left, bottom, right, top
        self.all_axes = self.figure.subplots(rows, sharex=True, squeeze=False)[:, 0]
        self.axes = self.all_axes[0]
        self.setMinimumSize(160, 100)
        self.mpl_connect("resize_event", self._fit)

    def draw(self) -> None:
        shape_texts(self.figure)
        super().draw()

    def _fit(self, event: Any = None) -> None:
        left, bottom, right, top = self._margins
        width = max(self.width(), 160)
        height = max(self.height(), 100)
        self.figure.subplots_adjust(
            left / width, bottom / height, 1 - right / width, 1 - top / height, hspace=0.12
        )

    def wipe(self, message: str = "") -> None:
        """Clear the axes, or hide them behind a message."""
        for axes in self.all_axes:
            axes.clear()
            axes.set_visible(not message)
        for text in list(self.figure.texts):
            text.remove()
        if message:
            self.figure.text(0.5, 0.5, message, ha="center", va="center", color="#555", fontsize=9)
        self.draw_idle()

    def finish(self) -> None:
        for axes in self.all_axes:
            axes.tick_params(labelsize=7.5, length=2, pad=2)
            for axis in (axes.xaxis, axes.yaxis):
                axis.label.set_size(7.5)
                axis.labelpad = 1
        self._fit()
        self.draw_idle()


class FittedPlot(Plot):
    """Its margins fit its labels, which change from one plot to the next."""

    def __init__(self) -> None:
        super().__init__((0, 0, 0, 0))

    def _fit(self, event: Any = None) -> None:
        for text in self.figure.findobj(Text):
            text.set_fontsize(7.5)
        with warnings.catch_warnings():  # in a tiny dock the labels cannot fit
            warnings.simplefilter("ignore", UserWarning)
            self.figure.tight_layout(pad=0.3)
