"""Running a workflow with no window: print what our widgets found, and save their pictures."""

import re
import sys
import tempfile
import traceback
import warnings
from pathlib import Path
from typing import Any

from AnyQt.QtCore import Qt, qInstallMessageHandler
from AnyQt.QtWidgets import QApplication
from Orange.data.util import get_unique_names
from orangewidget.io import PngFormat
from orangewidget.settings import set_widget_settings_dir_components

from .workflow import Workflow, registry


def run(path: Path, folder: Path) -> int:
    """The exit status: 0, or 1 after any error."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)  # for WebEngine
    application = QApplication(["orange"])
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # What Qt and Orange's libraries tell their programmers would bury the findings.
    qInstallMessageHandler(lambda *_: None)
    warnings.showwarning = lambda *_args, **_options: None
    errors: list[str] = []
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    # The user's last-used settings must neither change the result nor be changed by the run.
    with tempfile.TemporaryDirectory() as settings:
        set_widget_settings_dir_components(settings, "headless")
        errors += _report(path, folder)
        application.processEvents()
    sys.excepthook = sys.__excepthook__
    for error in errors:
        print(f"Error: {error}", file=sys.stderr)
    return int(bool(errors))


def _report(path: Path, folder: Path) -> list[str]:
    if not registry().has_category("Cluster Tendency"):
        return ["Orange does not find the add-on. Install it with pip; see the README."]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        return [f"Cannot create {folder} ({error.strerror}). Choose another folder with --out."]
    try:
        workflow = Workflow(path)
    except Exception as error:  # Orange raises many kinds
        cause = f"{type(error).__name__}: {error}"
        return [f"Cannot load {path} ({cause}). Open it in the Canvas, and save it again."]
    errors, taken = workflow.errors(), list[str]()
    for title, widget in workflow.ours():
        print(f"{title}: {widget.finding}")
        for note in (*widget.notes.facts, *widget.notes.warnings):
            print(f"  {note}")
        if widget.outcome is not None:
            taken.append(get_unique_names(taken, re.sub(r"\W+", "-", title).strip("-") or "widget"))
            errors += _save_pictures(widget, folder, taken[-1])
    workflow.close()
    return errors


def _save_pictures(widget: Any, folder: Path, name: str) -> list[str]:
    widget.show()
    widget.resize(1140, 700)  # the offscreen platform claims a small screen
    QApplication.processEvents()
    for word, picture in widget.pictures().items():
        target = folder / f"{name}{word and '-'}{word}.png"
        try:
            target.write_bytes(b"")  # Qt fails without a word
        except OSError as error:
            return [f"Cannot write {target} ({error.strerror}). Choose another folder with --out."]
        PngFormat.write(str(target), picture)
        print(f"  saved {target}")
    return []
