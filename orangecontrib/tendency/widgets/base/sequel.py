"""Work that follows a widget's answer, and holds up neither its outputs nor the workflow."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import QObject, Signal
from Orange.widgets.utils.concurrent import ConcurrentMixin, TaskState


class Sequel(QObject, ConcurrentMixin):
    """Runs one task at a time, and calls back with its result, or with the error that it raised."""

    progressed = Signal(float)  # in percent

    def __init__(self, callback: Callable[[Any], Any]) -> None:
        QObject.__init__(self)
        ConcurrentMixin.__init__(self)
        self._callback = callback

    def on_done(self, box: list[Any]) -> None:
        self._callback(box.pop())

    def _connect_signals(self, state: TaskState) -> None:
        super()._connect_signals(state)
        state.progress_changed.connect(self.progressed)

    def _disconnect_signals(self, state: TaskState) -> None:
        super()._disconnect_signals(state)
        state.progress_changed.disconnect(self.progressed)
