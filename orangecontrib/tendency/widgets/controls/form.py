"""Controls tied to settings. Choices are saved by name, so their labels and order can change."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QComboBox, QFormLayout, QToolButton, QWidget
from Orange.widgets import gui


class Form:
    """A box of labelled controls. With `folded`, it opens by a click on its title."""

    def __init__(self, master: Any, title: str, folded: bool = False, parent: Any = None) -> None:
        self.master, self.layout = master, QFormLayout()
        self.layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        self.layout.setVerticalSpacing(4)
        parent = parent or master.controlArea
        if folded:
            self.toggle = QToolButton(text=title, checkable=True, autoRaise=True)
            self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            self.toggle.toggled.connect(self._fold)
            parent.layout().addWidget(self.toggle)
        self.box = gui.widgetBox(parent, folded or title, orientation=self.layout)
        if folded:
            self._fold(False)

    def add(self, label: str, control: QWidget, tooltip: str = "") -> Any:
        control.setToolTip(tooltip)
        self.layout.addRow(*filter(None, [label and f"{label}:"]), control)
        if name := self.layout.labelForField(control):
            name.setToolTip(tooltip)
        if hasattr(self, "toggle"):  # the control area does not widen when the box opens
            self.toggle.setMinimumWidth(self.box.sizeHint().width())
        return control

    def show_row(self, control: QWidget, shown: bool) -> None:
        for part in filter(None, (control, self.layout.labelForField(control))):
            part.setVisible(shown)

    def choice(
        self,
        label: str,
        setting: str,
        options: Mapping[Any, str],
        callback: Callable[[], Any],
        tooltip: str = "",
    ) -> QComboBox:
        combo, values = narrow_combo(), list(options)
        combo.addItems(list(options.values()))

        def show(value: Any) -> None:
            combo.setCurrentIndex(values.index(value))

        def choose(index: int) -> None:
            setattr(self.master, setting, values[index])
            callback()

        show(getattr(self.master, setting))
        combo.activated.connect(choose)
        self.master.connect_control(setting, show)
        setattr(self.master.controls, setting, combo)
        return self.add(label, combo, tooltip)

    def spin(
        self,
        label: str,
        setting: str,
        low: float,
        high: float,
        callback: Callable[[], Any],
        tooltip: str = "",
        step: float = 1,
        suffix: str = "",
    ) -> Any:
        """Whole numbers if `step` is one."""
        whole = isinstance(step, int)
        spin = gui.spin(
            None,
            self.master,
            setting,
            low,
            high,
            step,
            callback=callback,
            keyboardTracking=False,
            alignment=Qt.AlignmentFlag.AlignRight,
            spinType=int if whole else float,
            decimals=None if whole else len(str(step).split(".")[1]),
        )
        spin.setSuffix(suffix)
        return self.add(label, spin, tooltip)

    def slider(
        self,
        label: str,
        setting: str,
        low: int,
        high: int,
        callback: Callable[[], Any],
        tooltip: str = "",
    ) -> Any:
        slider = gui.hSlider(
            None,
            self.master,
            setting,
            minValue=low,
            maxValue=high,
            callback=callback,
            createLabel=False,
        )
        return self.add(label, slider, tooltip)

    def check(
        self, label: str, setting: str, callback: Callable[[], Any], tooltip: str = ""
    ) -> Any:
        return self.add(
            "", gui.checkBox(None, self.master, setting, label, callback=callback), tooltip
        )

    def buttons(self, *actions: tuple[str, Callable[[], Any], str]) -> list[QToolButton]:
        """A row of buttons, each given as text, action and tooltip."""
        row = gui.hBox(None, spacing=2)
        self.layout.addRow(row)
        return [button(row, *action) for action in actions]

    def _fold(self, opened: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.box.setVisible(opened)


def button(row: QWidget, text: str, action: Callable[[], Any], tooltip: str) -> QToolButton:
    result = QToolButton(text=text, toolTip=tooltip)
    result.setSizePolicy(result.sizePolicy().Policy.Expanding, result.sizePolicy().Policy.Fixed)
    result.clicked.connect(lambda: action())
    row.layout().addWidget(result)
    return result


def narrow_combo() -> QComboBox:
    """A combo box that long entries do not widen."""
    combo = QComboBox(minimumContentsLength=16)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return combo


def name_in_tooltip(combo: QComboBox) -> None:
    """For a choice among the user's columns, whose names may not fit."""
    combo.currentTextChanged.connect(lambda text: combo.setToolTip(f"<p>{escape(text)}</p>"))


def set_quietly(spin: Any, value: float) -> None:
    """Show a value without triggering the control's callback."""
    blocked = spin.blockSignals(True)
    spin.setValue(value)
    spin.blockSignals(blocked)
