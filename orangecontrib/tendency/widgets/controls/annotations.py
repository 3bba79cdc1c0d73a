"""Choosing the labels and the colour strip for one side of a matrix."""

from collections.abc import Callable
from typing import Any

import numpy as np
from Orange.data import Table, Variable
from Orange.widgets.utils.itemmodels import VariableListModel

from ...tables.source import Source
from ...views.shading import Strip
from ...views.side import Side
from .form import Form, name_in_tooltip, narrow_combo


class _ColumnChoice:
    """A column saved by name: "" stands for no column, and None for the default."""

    def __init__(
        self, form: Form, label: str, setting: str, none: str, callback: Callable[[], Any]
    ) -> None:
        self._master, self._setting, self._callback = form.master, setting, callback
        self._model = VariableListModel([None], placeholder=none)
        self.combo = form.add(label, narrow_combo())
        self.combo.setModel(self._model)
        name_in_tooltip(self.combo)
        self.combo.activated.connect(self._choose)
        setattr(form.master.controls, setting, self.combo)

    def offer(self, variables: list[Variable], default: Variable | None) -> Variable | None:
        """List `variables` and return the one in force."""
        if list(self._model)[1:] != variables:
            self._model[:] = [None, *variables]
        names = ["", *(variable.name for variable in variables)]
        saved = getattr(self._master, self._setting)
        index = names.index(saved if saved in names else default.name if default else "")
        self.combo.setCurrentIndex(index)
        return variables[index - 1] if index else None

    def _choose(self, index: int) -> None:
        setattr(self._master, self._setting, self._model[index].name if index else "")
        self._callback()


class Annotations:
    """Edits the settings ``<prefix>label`` and ``<prefix>strip``."""

    def __init__(self, form: Form, prefix: str, title: str, callback: Callable[[], Any]) -> None:
        names = [f"{title} {word}".strip().capitalize() for word in ("labels", "colors")]
        self._label = _ColumnChoice(form, names[0], f"{prefix}label", "Numbers", callback)
        self._strip = _ColumnChoice(form, names[1], f"{prefix}strip", "None", callback)

    def clear(self) -> None:
        self._label.offer([], None)
        self._strip.offer([], None)

    def side(self, source: Source, order: np.ndarray, subset: Table | None) -> Side:
        """The side of an image that shows the rows of `source.space` in `order`."""
        items = source.items
        label = self._label.offer(items.label_choices(), items.default_label())
        colour = self._strip.offer(items.colour_choices(), items.default_colour())
        side = _side(source, order, label, colour)
        if (members := items.members(subset)) is not None:
            side.subset = members[source.rows[order]]
        return side


def plain_side(source: Source, order: np.ndarray) -> Side:
    """A side with the default labels, for which there are no controls."""
    return _side(source, order, source.items.default_label(), None)


def _side(
    source: Source, order: np.ndarray, label: Variable | None, colour: Variable | None
) -> Side:
    items, rows = source.items, source.rows[order]

    def describe(position: int) -> str:
        row = int(rows[position])
        texts = [
            items.text(row, variable) for variable in dict.fromkeys([label, colour]) if variable
        ]
        return f"{items.noun} {items.number(row)}" + (f": {', '.join(texts)}" if texts else "")

    side = Side(len(rows), describe, lambda position: items.text(int(rows[position]), label))
    if colour is not None:
        variable, values = items.colour_column(colour)
        side.strip = Strip.of(variable, values[rows])
    return side
