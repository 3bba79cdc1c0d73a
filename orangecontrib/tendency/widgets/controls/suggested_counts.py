"""A short list of the counts that are worth a look."""

from collections.abc import Callable, Mapping
from typing import Any

from AnyQt.QtWidgets import QListWidget

from ...notes import plural


class CountList(QListWidget):
    """A click calls back with that count, or with None for the first, the widget's own."""

    def __init__(self, callback: Callable[[int | None], Any]) -> None:
        super().__init__(visible=False)
        self._counts: list[int] = []
        self.setFixedHeight(4 * self.fontMetrics().height() + 22)
        for signal in (self.itemClicked, self.itemActivated):
            signal.connect(lambda: callback([None, *self._counts[1:]][self.currentRow()]))

    def show_counts(self, roles: Mapping[int, str], current: int = 0) -> None:
        """Hidden unless there is a choice."""
        self.clear()
        self._counts = list(roles)
        for count, role in roles.items():
            self.addItem(f"{plural(count, 'cluster') if count > 1 else 'No clusters'} ({role})")
        self.setCurrentRow(self._counts.index(current) if current in roles else -1)
        self.setVisible(len(roles) > 1)
