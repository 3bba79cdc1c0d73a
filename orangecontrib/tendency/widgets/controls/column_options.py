"""The menu of the Columns editor that says how the selected columns are to be read."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtWidgets import QInputDialog, QMenu, QWidget

from ...columns import Column, Schema
from ...columns.choices import VARIANTS
from ...columns.constants import MOST_POINTS
from ...columns.fields import spelling
from ...columns.rating_words import is_no_answer
from ...columns.shared_levels import batteries
from .level_order import LevelOrderDialog


class ColumnOptions(QMenu):
    """`chosen` has the names of some columns, and what to change in the `Choice` of each."""

    chosen = pyqtSignal(list, dict)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, toolTipsVisible=True)
        self.dialog: Any = None

    def fill(self, schema: Schema, names: list[str]) -> None:
        self.clear()
        columns = [schema[name] for name in names]
        order = self._add("Order the Answers…", "Make them a rating, in your order.")
        order.setEnabled(2 <= len(_answers(schema, names)) <= MOST_POINTS)
        order.triggered.connect(lambda: self.ask_for_order(schema, names))
        period = self._add("Wraps Round After…", "Such as 24 for hours, or 360 for bearings.")
        period.triggered.connect(lambda: self._ask_for_period(columns))
        self.addSeparator()
        self._add_switch(
            "Blank Means 0",
            "As in a pivot table. Among listed answers, a blank then means none of them.",
            all(_is_filled(column) or column.choice.blank_is_zero for column in columns),
            lambda on: self.chosen.emit(
                names, {"blank_is_zero": on, "as_typed": _undoes(on, columns)}
            ),
        )
        self._add_switch(
            "Take Cells as Typed",
            "No spellings are merged, “<0.5” is no number, and no blank is 0.",
            all(column.choice.as_typed for column in columns),
            lambda on: self.chosen.emit(names, {"as_typed": on, "blank_is_zero": False}),
        )
        for column in [column for column in columns if column.role in VARIANTS]:
            self.addSeparator()
            for variant, meaning in VARIANTS[column.role].items():
                text = f"{column.role.capitalize()}: {variant}"
                choose = partial(self._choose_variant, column, variant)
                self._add_switch(text, meaning, column.variant == variant, choose)

    def ask_for_order(self, schema: Schema, names: list[str]) -> None:
        answers = _answers(schema, names)
        first = schema[names[0]]
        levels = [answer for answer in answers if not is_no_answer(answer)]
        if first.field.levels and not first.field.coded:  # it has an order already
            levels = list(first.field.levels)
        ordered = set(map(spelling, levels))
        others = [answer for answer in answers if spelling(answer) not in ordered]
        self.dialog = LevelOrderDialog(self.parentWidget(), levels, others)
        self.dialog.accepted.connect(
            lambda: self.chosen.emit(names, {"kind": "ordered", "levels": self.dialog.levels()})
        )
        self.dialog.open()

    def _ask_for_period(self, columns: Sequence[Column]) -> None:
        names = [column.name for column in columns]
        self.dialog = QInputDialog(self.parentWidget(), windowTitle="Cyclic Column")
        self.dialog.setLabelText("Its values start again after:")
        self.dialog.setDoubleRange(0.01, 1e9)
        self.dialog.setDoubleValue(columns[0].field.period or 24)
        self.dialog.doubleValueSelected.connect(
            lambda period: self.chosen.emit(names, {"kind": "cyclic", "period": period})
        )
        self.dialog.open()

    def _choose_variant(self, column: Column, variant: str, _on: bool) -> None:
        self.chosen.emit([column.name], {"variant": variant})

    def _add(self, text: str, tooltip: str) -> Any:
        action = self.addAction(text)
        action.setToolTip(tooltip)
        return action

    def _add_switch(self, text: str, tooltip: str, on: bool, turn: Callable[[bool], Any]) -> None:
        action = self._add(text, tooltip)
        action.setCheckable(True)
        action.setChecked(on)
        action.toggled.connect(turn)


def _answers(schema: Schema, names: list[str]) -> list[str]:
    """Of these columns, and of all that share their answers; or more than a scale can have."""
    wanted = set(names)
    peers = [name for group in batteries(schema.given) if wanted & set(group) for name in group]
    found: dict[str, str] = {}
    for name in dict.fromkeys((*names, *peers)):
        found |= {spelling(text): text for text in schema.values(name, MOST_POINTS + 1)}
        if len(found) > 2 * MOST_POINTS:  # thousands of columns may be selected
            break
    return list(found.values())


def _undoes(zero: bool, columns: Sequence[Column]) -> bool:
    """Whether the user turns off what was guessed, which only "as typed" can say."""
    return not zero and any(_is_filled(c) and not c.choice.blank_is_zero for c in columns)


def _is_filled(column: Column) -> bool:
    return column.field.blank_as is not None
