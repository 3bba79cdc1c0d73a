"""A saved workflow, running without the Canvas window."""

import time
from functools import cache
from pathlib import Path
from typing import Any

from AnyQt.QtCore import QEvent
from AnyQt.QtWidgets import QApplication
from Orange.canvas.config import Config
from orangecanvas.registry import WidgetRegistry
from orangecanvas.scheme import readwrite
from orangecanvas.scheme.node import UserMessage

from ..widgets.base.job_widget import JobMixin
from ..widgets.owspreadsheet import OWSpreadsheet

# Load the settings that the Canvas would load without asking. Its older versions never ask.
_POLICIES = getattr(readwrite, "PickleFallback", None)
_SAFE_TYPES = {"pickle_fallback": _POLICIES.RESTRICTED} if _POLICIES else {}


@cache
def registry() -> WidgetRegistry:
    """All installed widgets, found as the Canvas finds them."""
    found = WidgetRegistry()
    Config.widget_discovery(found).run(Config.widgets_entry_points())
    return found


class Workflow:
    """Loads a file and runs it to the end; needs a QApplication.

    Unlike the Canvas, it refuses a file that does not load whole.
    """

    def __init__(self, path: Path) -> None:
        self.scheme = Config.workflow_constructor()
        self.scheme.set_runtime_env("basedir", str(path.resolve().parent))
        self.scheme.signal_manager.pause()
        with path.open("rb") as stream:
            self.scheme.load_from(stream, registry=registry(), **_SAFE_TYPES)
        self.widgets = [(n.title, self.scheme.widget_for_node(n)) for n in self.scheme.nodes]
        self.scheme.signal_manager.resume()
        settle(self.scheme)

    def ours(self) -> list[tuple[str, Any]]:
        """The titles and widgets of this add-on that find something."""
        return [(title, widget) for title, widget in self.widgets if isinstance(widget, JobMixin)]

    def spreadsheets(self) -> list[tuple[str, Any]]:
        return [pair for pair in self.widgets if isinstance(pair[1], OWSpreadsheet)]

    def errors(self) -> list[str]:
        """The error messages on display in any widget."""
        return [
            f"{node.title}: {message.contents}"
            for node in self.scheme.nodes
            for message in node.state_messages()
            if message.contents and message.severity == UserMessage.Error
        ]

    def close(self) -> None:
        self.widgets = []
        self.scheme.clear()
        QApplication.sendEvent(self.scheme, QEvent(QEvent.Type.Close))
        QApplication.processEvents()


def settle(scheme: Any) -> None:
    """Return when all widgets have finished.

    Orange's own runner waits for a signal that threaded widgets never let it send.
    """
    manager = scheme.signal_manager
    quiet = 0
    while quiet < 10:  # some widgets start their work from a short timer
        QApplication.processEvents()
        time.sleep(0.005)
        waiting = manager.active_nodes() + manager.blocking_nodes() + manager.invalidated_nodes()
        quiet = 0 if waiting or manager.has_pending() else quiet + 1
