"""Work that follows a widget's answer, and holds up neither its outputs nor the workflow."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import QObject
from Orange.widgets.utils.concurrent import ConcurrentMixin


class Sequel(QObject, ConcurrentMixin):
    """Runs one task at a time, and calls back with its result, or with the error that it raised."""

    def __init__(self, callback: Callable[[Any], Any]) -> None:
        QObject.__init__(self)
        ConcurrentMixin.__init__(self)
        self._callback = callback

    def on_done(self, box: list[Any]) -> None:
        self._callback(box.pop())
