"""The button that saves the workbook and the report, and the line that says where they went."""

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from AnyQt.QtCore import Qt, QUrl
from AnyQt.QtWidgets import QFileDialog, QLabel, QMessageBox, QPushButton

from ...algorithms._core.errors import InputError
from ...jobs.saving import save, suggested_path
from ...judging.work import Work
from ...reporting import Report
from ...reporting.files import Saved, is_our_page
from .sequel import Sequel

_TITLE = "Save Workbook and Report"


class SavingMixin:
    """The widget provides `report_maker`, and calls `add_save_button` and `offer_saving`.

    Saving runs beside the widget's own work, and ends with the result that it began with.
    """

    outcome: Any
    run_on: Any
    _last_folder: Path | None = None

    def report_maker(self) -> Callable[[Work], Report]:
        """What makes the report of the present `outcome`, without touching the widget."""
        raise NotImplementedError

    def add_save_button(self, area: Any) -> None:
        self.saver = Sequel(self._saved)
        self.saver.progressed.connect(lambda done: self._say(f"Saving… {done:.0f}%"))
        self.save_button = QPushButton(f"{_TITLE}…", autoDefault=False, enabled=False)
        self.save_button.setToolTip(
            "An Excel workbook with every row's cluster, the profiles and the comparison;\n"
            "and beside it a report that any browser opens."
        )
        self.save_button.clicked.connect(self._ask_and_save)
        self.saved_line = QLabel(wordWrap=True, openExternalLinks=True, visible=False)
        self.saved_line.setTextFormat(Qt.TextFormat.RichText)
        area.layout().addWidget(self.saved_line)
        area.layout().addWidget(self.save_button)

    def offer_saving(self) -> None:
        """Call it when the outcome changes. The files then no longer show what the widget does."""
        self.save_button.setEnabled(self.outcome is not None and not self.outcome.pending)
        if self.saver.task is None:
            self._say("")

    def save_to(self, target: Path) -> None:
        """The workbook; the report gets the same name, with .html."""
        SavingMixin._last_folder = target.parent
        self._say("Saving…")
        self.run_on(self.saver, partial(save, make=self.report_maker(), target=target))

    def _ask_and_save(self) -> None:
        start = suggested_path(self.outcome.items.original)
        if not start.is_absolute():
            start = (self._last_folder or Path.home()) / start
        parent: Any = self
        name, _ = QFileDialog.getSaveFileName(parent, _TITLE, str(start), "Workbook (*.xlsx)")
        if not name or self.outcome is None:
            return
        target = Path(name if name.lower().endswith(".xlsx") else f"{name}.xlsx")
        page = target.with_suffix(".html")
        # The dialog has asked only about the name as it was typed.
        unasked = [target] * (target != Path(name) and target.exists())
        unasked += [page] * (page.exists() and not (target.exists() and is_our_page(page)))
        if unasked:
            question = f"Replace {' and '.join(path.name for path in unasked)}?"
            if QMessageBox.question(parent, _TITLE, question) != QMessageBox.StandardButton.Yes:
                return
        self.save_to(target)

    def _saved(self, result: Saved | Exception) -> None:
        if isinstance(result, Saved):
            kind = "workbook" if result.rows.suffix == ".xlsx" else "rows, as CSV,"
            self._say(
                f"Saved the {_link(kind, result.rows)} and the {_link('report', result.page)}."
            )
            self.saved_line.setToolTip("<br>".join(map(escape, result.lines)))
        elif isinstance(result, InputError | MemoryError):
            cause = str(result) or "There is too little memory. Close other programs."
            self._say(f"<b>Nothing was saved.</b> {escape(cause)}")
        else:
            self._say("<b>Nothing was saved.</b> Something went wrong.")
            raise result

    def _say(self, markup: str) -> None:
        self.saved_line.setText(markup)
        self.saved_line.setToolTip("")
        self.saved_line.setVisible(bool(markup))


def _link(text: str, path: Path) -> str:
    address = bytes(QUrl.fromLocalFile(str(path.resolve())).toEncoded()).decode()
    return f'<a href="{escape(address)}">{text}</a>'
