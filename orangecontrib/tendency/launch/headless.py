"""Running with no window, and a workflow's findings and pictures in such a run."""

import os
import re
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from AnyQt.QtCore import Qt, qInstallMessageHandler
from AnyQt.QtGui import QFont, QFontDatabase, QFontInfo
from AnyQt.QtWidgets import QApplication
from Orange.data.util import get_unique_names
from orangewidget.io import PngFormat
from orangewidget.settings import set_widget_settings_dir_components

from ..algorithms._core.errors import InputError
from ..reporting.staging import check_folder, write_whole
from .streams import print_finding, stopped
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
    sys.excepthook = partial(_note_error, errors)
    # The user's last-used settings must neither change the result nor be changed by the run.
    with tempfile.TemporaryDirectory() as settings:
        set_widget_settings_dir_components(settings, "headless")
        try:
            check_folder(folder)
            errors += task()
        except InputError as error:
            errors.append(str(error))
        except Exception:  # the hook would keep it to itself
            errors.append(traceback.format_exc())
        application.processEvents()
    sys.excepthook = sys.__excepthook__
    for text in errors:
        print(f"Error: {text}", file=sys.stderr)
    return int(bool(errors))


def _note_error(errors: list[str], *error: Any) -> None:
    """Qt hands over what is raised in its callbacks, Ctrl-C too, and would carry on."""
    if error[0] is KeyboardInterrupt:
        os._exit(stopped())
    errors.append("".join(traceback.format_exception(*error)))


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
    errors = workflow.errors()
    taken = list[str]()
    for title, widget in workflow.spreadsheets():
        print_finding(f"{title}: {widget.finding}", widget.notes)
    for title, widget in workflow.ours():
        print_finding(f"{title}: {widget.finding}", widget.notes, flags=False)
        taken.append(get_unique_names(taken, re.sub(r"\W+", "-", title).strip("-") or "widget"))
        pictures = _pictures(widget, taken[-1])
        if widget.outcome is None:
            done = write_whole(folder, {}, [folder / name for name in pictures])
        else:
            done = write_whole(folder, pictures)
        for line in done:
            print(f"  {line}")
    workflow.close()
    return errors


def _pictures(widget: Any, name: str) -> dict[str, Callable[[Path], None]]:
    """By the name of its file, what writes each of the widget's pictures."""
    widget.show()
    widget.resize(1140, 700)  # the offscreen platform claims a small screen
    QApplication.processEvents()
    return {
        f"{name}{word and '-'}{word}.png": partial(_write_picture, picture)
        for word, picture in widget.pictures().items()
    }


def _write_picture(picture: Any, path: Path) -> None:
    PngFormat.write(str(path), picture)
    path.stat()  # Qt fails without a word
