"""Running with no window, and a workflow's findings and pictures in such a run."""

import re
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from AnyQt.QtCore import Qt, qInstallMessageHandler
from AnyQt.QtGui import QFont, QFontDatabase, QFontInfo
from AnyQt.QtWidgets import QApplication
from Orange.data.util import get_unique_names
from orangewidget.io import PngFormat
from orangewidget.settings import set_widget_settings_dir_components

from ..notes import Notes
from ..reporting.files import ANOTHER_FOLDER
from ..wording.offers import with_flag
from .workflow import Workflow, registry


def run(task: Callable[[], list[str]], folder: Path) -> int:
    """`task` writes into `folder` and returns its errors. The exit status: 0, or 1 after any."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)  # for WebEngine
    # What Qt and Orange's libraries tell their programmers would bury the findings.
    qInstallMessageHandler(lambda *_: None)
    warnings.showwarning = lambda *_args, **_options: None
    application = QApplication(["orange"])
    _ensure_a_font(application)
    errors: list[str] = []
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    # The user's last-used settings must neither change the result nor be changed by the run.
    with tempfile.TemporaryDirectory() as settings:
        set_widget_settings_dir_components(settings, "headless")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            errors.append(f"Cannot create {folder} ({error.strerror}). {ANOTHER_FOLDER}")
        else:
            try:
                errors += task()
            except Exception:  # the hook would keep it to itself
                errors.append(traceback.format_exc())
        application.processEvents()
    sys.excepthook = sys.__excepthook__
    for text in errors:
        print(f"Error: {text}", file=sys.stderr)
    return int(bool(errors))


def print_finding(sentence: str, notes: Notes, flags: bool = True) -> None:
    """With `flags`, each offer names the one that takes it up."""
    print(sentence)
    offers = [with_flag(offer) if flags else offer.text for offer in notes.offers]
    for note in (*notes.facts, *notes.warnings, *offers):
        print(f"  {note}")


def _ensure_a_font(application: QApplication) -> None:
    """On Windows the offscreen platform finds none. Matplotlib, which Orange needs, ships one."""
    if QFontInfo(application.font()).family():  # the boxes that Qt falls back on have no name
        return
    import matplotlib

    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        QFontDatabase.addApplicationFont(str(Path(matplotlib.get_data_path(), "fonts/ttf", name)))
    application.setFont(QFont("DejaVu Sans", 9))


def workflow_findings(path: Path, folder: Path) -> list[str]:
    if not registry().has_category("Cluster Tendency"):
        return ["Orange does not find the add-on. Install it with pip; see the README."]
    try:
        workflow = Workflow(path)
    except Exception as error:  # Orange raises many kinds
        cause = f"{type(error).__name__}: {error}"
        return [f"Cannot load {path} ({cause}). Open it in the Canvas, and save it again."]
    errors, taken = workflow.errors(), list[str]()
    for title, widget in workflow.ours():
        print_finding(f"{title}: {widget.finding}", widget.notes, flags=False)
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
            return [f"Cannot write {target} ({error.strerror}). {ANOTHER_FOLDER}"]
        PngFormat.write(str(target), picture)
        print(f"  saved {target}")
    return []
