"""The control for the smallest cluster, in rows or as a share of them."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QSizePolicy
from Orange.widgets import gui

from .form import Form

_MOST_ROWS = 10**7
_MOST_PERCENT = 99
_USUAL_PERCENT = 5


class MinSizeControl:
    """Calls back with None for any size, with a number of rows, or with a share below 1."""

    def __init__(self, form: Form, callback: Callable[[float | None], Any]) -> None:
        self._callback = callback
        self.spin = QDoubleSpinBox(keyboardTracking=False, specialValueText="Any")
        self.spin.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.spin.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.spin.setMinimumWidth(self.spin.fontMetrics().horizontalAdvance("0" * 9))
        self.unit = QComboBox()
        self.unit.addItems(["rows", "%"])
        self.spin.valueChanged.connect(self._changed)
        self.unit.activated.connect(self._changed)
        row = gui.hBox(None)
        row.layout().addWidget(QLabel("Smallest cluster:"))  # or it would widen all the labels
        row.layout().addWidget(self.spin, 1)
        row.layout().addWidget(self.unit)
        tooltip = "No cluster will be smaller than this, also with a typed number of clusters."
        form.add("", row, tooltip)

    def show(self, size: float | None) -> None:
        if size is not None:
            self.unit.setCurrentIndex(int(size < 1))
        blocked = self.spin.blockSignals(True)
        self.spin.setDecimals(1 if self._in_percent else 0)
        self.spin.setMaximum(_MOST_PERCENT if self._in_percent else _MOST_ROWS)
        self.spin.setValue((size or 0) * (100 if self._in_percent else 1))
        self.spin.blockSignals(blocked)

    @property
    def _in_percent(self) -> bool:
        return self.unit.currentIndex() == 1

    def _changed(self) -> None:
        value = self.spin.value()
        if self._in_percent:
            size = round((value if value <= _MOST_PERCENT else _USUAL_PERCENT) / 100, 3)
        else:
            size = round(value)
        self.show(size or None)
        self._callback(size or None)
