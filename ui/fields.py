"""Input widgets, each bound both ways to one of the session's inputs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Callable

from qgis.gui import QgsDoubleSpinBox, QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QFrame, QLabel, QScrollArea, QWidget

from .session import Session


def follow(session: Session, widget: QWidget, key: str, show: Callable[[Any], None]) -> Any:
    """Show the input now and whenever the state changes, without echoing it back."""

    def refresh() -> None:
        with QSignalBlocker(widget):
            show(getattr(session.state.inputs, key))

    widget.setObjectName(key)
    session.stateChanged.connect(refresh)
    refresh()
    return widget


def number_field(
    session: Session, key: str, unit: str, span: tuple[float, float, float], scale: float = 1.0
) -> QgsDoubleSpinBox:
    """`span` is the least, the most and the step, in the unit shown: `scale` × the input's."""
    box = QgsDoubleSpinBox()
    box.setRange(*span[:2])
    box.setSingleStep(span[2])
    box.setDecimals(3 if span[2] < 0.05 else 2 if span[2] < 1 else 1)
    box.setSuffix(f" {unit}" if unit else "")
    box.setShowClearButton(False)
    box.setKeyboardTracking(False)
    box.valueChanged.connect(lambda value: session.set_inputs(**{key: value / scale}))

    def show(value: float | None) -> None:
        if value is not None and value * scale != box.value():
            box.setValue(value * scale)

    return follow(session, box, key, show)


def choice_field(session: Session, key: str, titles: Mapping[str, str]) -> QComboBox:
    box = QComboBox()
    for value, title in titles.items():
        box.addItem(title, value)
    box.currentIndexChanged.connect(lambda: session.set_inputs(**{key: box.currentData()}))
    return follow(session, box, key, lambda value: box.setCurrentIndex(box.findData(value)))


def _narrow(box: QComboBox) -> None:
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)


def layer_field(session: Session, key: str, kind: Any, empty: str) -> QgsMapLayerComboBox:
    """Only the user's own choice counts: the box also changes by itself as layers come and go."""
    box = QgsMapLayerComboBox()
    _narrow(box)
    box.setFilters(kind)
    box.setAllowEmptyLayer(True, empty)

    def chosen() -> None:
        session.set_inputs(**{key: box.currentLayer().id() if box.currentLayer() else ""})

    def show(layer_id: str) -> None:
        box.setLayer(session.project.mapLayer(layer_id))
        box.setCurrentIndex(max(box.currentIndex(), 0))  # or the empty choice shows no text

    box.activated.connect(chosen)
    session.layersChanged.connect(lambda: show(getattr(session.state.inputs, key)))
    return follow(session, box, key, show)


def column_field(session: Session, key: str, layer_key: str) -> QgsFieldComboBox:
    box = QgsFieldComboBox()
    _narrow(box)
    box.setAllowEmptyFieldName(True)
    box.activated.connect(lambda: session.set_inputs(**{key: box.currentField()}))

    def show(name: str) -> None:
        layer = session.project.mapLayer(getattr(session.state.inputs, layer_key))
        if box.layer() is not layer:
            box.setLayer(layer)
        box.setField(name)
        box.setEnabled(layer is not None)

    return follow(session, box, key, show)


def form(parent: QWidget, *rows: tuple[Any, Any]) -> QFormLayout:
    layout = QFormLayout(parent)
    layout.setContentsMargins(6, 6, 6, 6)
    layout.setVerticalSpacing(4)
    for label, field in rows:
        layout.addRow(label, field)
    return layout


def hint(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setStyleSheet("font-style: italic")
    return label


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(widget)
    return area
