"""The Spreadsheet widget."""

import os
import re
from dataclasses import asdict
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from AnyQt.QtCore import QSize, Qt
from AnyQt.QtWidgets import QFileDialog, QLabel
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Msg, Output, OWWidget

from .. import messages
from ..algorithms._core.errors import InputError
from ..jobs import spreadsheet
from ..notes import Notes, plural
from ..reading import SUFFIXES, ReadOptions
from ..reading.plain_cells import text_of
from ..views.sheet import Sheet, SheetView
from .base.background import Background
from .base.category import icon_path
from .controls.finding_bar import WORKING, FindingBar
from .controls.form import Form
from .controls.read_options import ReadControls

_GUESSED = asdict(ReadOptions())
_FLAGS = re.compile(r" \(--[-a-z, ]+\)")  # how messages name the command's way to a remedy
_EXAMPLE = Path(__file__).parents[1] / "workflows" / "data" / "cafe-survey.csv"


class OWSpreadsheet(OWWidget, Background):
    name = "Spreadsheet"
    description = "Open a table from Excel, CSV, SPSS or Stata, and see how it was read."
    icon = icon_path("Spreadsheet")
    priority = 1
    keywords = "spreadsheet, file, open, load, import, excel, xlsx, csv, ods, spss, stata, parquet"

    class Outputs:
        data = Output("Data", Table)

    class Error(OWWidget.Error):
        unreadable = Msg("{}")

    class Warning(OWWidget.Warning):
        doubtful = Msg("{}")

    settings_version = 1
    path = Setting("", schema_only=True)
    relative_path = Setting("", schema_only=True)  # from the workflow's folder; it is tried first
    sheet = Setting("", schema_only=True)
    encoding = Setting("", schema_only=True)
    delimiter = Setting("", schema_only=True)
    decimal = Setting("", schema_only=True)
    header = Setting("", schema_only=True)
    rows = Setting("", schema_only=True)
    all_rows = Setting(False, schema_only=True)

    def __init__(self) -> None:
        OWWidget.__init__(self)
        Background.__init__(self)
        self.loaded: spreadsheet.Loaded | None = None
        self.notes = Notes()
        self.answer = FindingBar()
        self.view = SheetView()
        self.mainArea.layout().addWidget(self.answer)
        self.mainArea.layout().addWidget(self.view, 1)

        form = Form(self, "File")
        self.file_name = form.add("", QLabel(textFormat=Qt.TextFormat.PlainText))
        _, self.reload_button = form.buttons(
            ("Open…", self.browse, "Choose a file. You can also drop one on this window."),
            ("Reload", self.reload, "Read the file again, after it has changed."),
        )
        form.buttons(
            ("Open Example", partial(self.open_file, _EXAMPLE), "The tutorial's made-up survey.")
        )
        self.options = ReadControls(self, self.view.selected_rows, self.read)
        self.view.selectionModel().selectionChanged.connect(lambda: self.options.follow_selection())
        gui.rubber(self.controlArea)
        self.reset_button = gui.button(
            self.buttonsArea, self, "Undo My Corrections", self.reset, autoDefault=False
        )
        self.setAcceptDrops(True)
        self.resize(QSize(1140, 620).boundedTo(self.screen().availableGeometry().size() * 0.9))
        self._find_beside_workflow()
        self.read()

    @property
    def finding(self) -> str:
        """The sentence on display."""
        return self.answer.sentence.text()

    def browse(self) -> None:
        start = self.path or self.workflowEnv().get("basedir") or str(Path.home())
        tables = " ".join(f"*{suffix}" for suffix in SUFFIXES)
        kinds = f"Tables ({tables});;All files (*)"
        path, _ = QFileDialog.getOpenFileName(self, "Open a Table", start, kinds)
        if path:
            self.open_file(path)

    def open_file(self, path: str | os.PathLike[str]) -> None:
        """Corrections are kept only for a file of the same name, as when it has been moved."""
        is_another = Path(path).name != Path(self.path).name
        self.path = os.path.abspath(path)
        self._note_relative_path(self.workflowEnv().get("basedir"))
        self.forget_stages()
        if is_another:
            self.reset()
        else:
            self.read()

    def reload(self) -> None:
        self.forget_stages()
        self.read()

    def reset(self) -> None:
        for setting, value in _GUESSED.items():
            setattr(self, setting, value)
        self.read()

    def read(self) -> None:
        """Start reading with the current settings. The cells stay in sight meanwhile."""
        self.cancel()
        self.clear_messages()
        chosen = {setting: getattr(self, setting) for setting in _GUESSED}
        name = Path(self.path).name or "No file is open."
        self.file_name.setText(
            self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 250)
        )
        self.file_name.setToolTip(self.path and f"<p>{escape(self.path)}</p>")
        self.reload_button.setEnabled(bool(self.path))
        self.reset_button.setEnabled(chosen != _GUESSED)
        if not self.path:
            self.options.show(None)
            self.answer.say("Open a file, or drop one here.", f"It reads {', '.join(SUFFIXES)}.")
            return
        self.notes = Notes()
        self.answer.say(WORKING)
        try:
            options = ReadOptions.of(**chosen)
        except InputError as error:
            self.failed(error)
        else:
            self.run(partial(spreadsheet.run, path=Path(self.path), options=options))

    def has_small_input(self) -> bool:
        return True

    def succeeded(self, result: spreadsheet.Loaded) -> None:
        self._show(result, result.problem)

    def failed(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            error = messages.Errors.out_of_memory()
        self._show(None, str(error))
        if not isinstance(error, InputError):
            raise error

    def on_partial_result(self, _result: Any) -> None:
        """There are none."""

    def _show(self, loaded: spreadsheet.Loaded | None, problem: str) -> None:
        self.loaded = loaded
        self.view.show_sheet(_sheet(loaded) if loaded else Sheet())
        self.options.show(loaded)
        if loaded and loaded.opened:
            self.notes = loaded.opened.notes
            rows, columns = loaded.opened.frame.shape
            sentence = f"{plural(rows, 'row')} and {plural(columns, 'column')}."
            self.answer.say(sentence, _FLAGS.sub("", self.notes.details))
            warnings = _FLAGS.sub("", "\n".join(self.notes.warnings))
            self.Warning.doubtful(warnings, shown=bool(warnings))
        else:
            self.answer.say("This file cannot be used as it is.", _FLAGS.sub("", problem))
            self.Error.unreadable(_FLAGS.sub("", problem))
        self.Outputs.data.send(loaded.table if loaded else None)

    def send_report(self) -> None:
        self.report_items([("File", escape(self.path))])
        self.report_paragraph(f"<b>{escape(self.finding)}</b>")
        for text in filter(None, (self.answer.details.text(), *self.notes.warnings)):
            self.report_paragraph(escape(text))
        chosen = [name for name, guess in _GUESSED.items() if getattr(self, name) != guess]
        corrections = [
            (name.replace("_", " "), escape(repr(getattr(self, name)))) for name in chosen
        ]
        if corrections:
            self.report_items("Your corrections", corrections)

    def workflowEnvChanged(self, key: str, value: Any, _old: Any) -> None:
        """The Canvas names the workflow's new folder just before it saves."""
        if key == "basedir":
            self._note_relative_path(value)

    def _find_beside_workflow(self) -> None:
        folder = self.workflowEnv().get("basedir")
        if folder and self.relative_path and os.path.isfile(Path(folder, self.relative_path)):
            self.path = os.path.abspath(Path(folder, self.relative_path))
        if os.path.isfile(self.path):
            self._note_relative_path(folder)

    def _note_relative_path(self, folder: str | None) -> None:
        try:
            relative = os.path.relpath(self.path, folder) if folder and self.path else ""
        except ValueError:  # on another drive
            relative = ""
        self.relative_path = relative.replace(os.sep, "/")

    def dragEnterEvent(self, event: Any) -> None:
        if _dropped_file(event):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        if path := _dropped_file(event):
            self.open_file(path)

    def onDeleteWidget(self) -> None:
        self.shutdown()
        self.forget_stages()
        self.view.show_sheet(Sheet())
        self.loaded = None
        super().onDeleteWidget()


def _dropped_file(event: Any) -> str:
    return next((url.toLocalFile() for url in event.mimeData().urls()), "")


def _sheet(loaded: spreadsheet.Loaded) -> Sheet:
    grid = loaded.grid
    cells = grid.cells if grid.frame is not None else grid.texts
    if not loaded.opened or loaded.table is None:
        return Sheet(cells, text_of, {place: str(place + 1) for place in range(cells.shape[1])})
    layout = loaded.opened.layout
    titles = {
        place: f"{name}\n{_type_of(loaded.table.domain[name])}"
        for place, name in zip(layout.columns, loaded.opened.frame, strict=True)
    }
    is_data = np.zeros(len(grid), bool)
    is_data[layout.rows] = True
    remarks = {place: why.name.lower() for place, why in layout.asides.items()}
    remarks |= dict.fromkeys(layout.header, "names")
    return Sheet(cells, text_of, titles, layout.header, is_data, remarks)


def _type_of(variable: Any) -> str:
    if variable.is_continuous:
        return "dates or times" if variable.is_time else "numbers"
    return "categories" if variable.is_discrete else "text"


if __name__ == "__main__":
    WidgetPreview(OWSpreadsheet).run()
