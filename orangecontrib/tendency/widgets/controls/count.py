"""The control for a number of clusters."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QCheckBox, QSpinBox
from Orange.widgets import gui

from .form import Form, set_quietly


class CountControl:
    """A number to type, beside a box that leaves it to the widget. That calls back with None."""

    def __init__(
        self, form: Form, label: str, callback: Callable[[int | None], Any], tooltip: str = ""
    ) -> None:
        self.spin = QSpinBox(minimum=1, maximum=999, keyboardTracking=False)
        self.spin.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.automatic = QCheckBox("Automatic", checked=True)
        self.spin.valueChanged.connect(callback)
        self.automatic.clicked.connect(lambda on: callback(None if on else self.spin.value()))
        self.row = gui.hBox(None)
        self.row.layout().addWidget(self.spin, 1)
        self.row.layout().addWidget(self.automatic)
        form.add(label, self.row, tooltip)

    def show(self, count: int, automatic: bool) -> None:
        set_quietly(self.spin, count)
        self.automatic.setChecked(automatic)
