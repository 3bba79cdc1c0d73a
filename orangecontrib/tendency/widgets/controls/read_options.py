"""The controls that correct how a file is read. Each shows what was guessed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtWidgets import QLineEdit

from ...jobs.spreadsheet import Loaded
from ...reading.decoding import ENCODINGS
from ...reading.options import DECIMAL_MARKS, DELIMITERS, NO_HEADER, ranges_of
from .form import Form, narrow_combo

_ENCODINGS = {code: f"{name} ({code})" for code, name in ENCODINGS.items()}
_DELIMITERS = {sign: name.capitalize() for sign, name in DELIMITERS.items()}
_MARKS = {sign: f"{name.capitalize()} (1{sign}5)" for sign, name in DECIMAL_MARKS.items()}


class ReadControls:
    """`master` has a setting for each of `ReadOptions`, in which "" stands for the guess."""

    def __init__(
        self, master: Any, selected_rows: Callable[[], np.ndarray], changed: Callable[[], None]
    ) -> None:
        self._master = master
        self._selected_rows = selected_rows
        self._changed = changed

        self._cells = Form(master, "Cells")
        self._add_choice("Sheet", "sheet", "A hidden sheet is read only if you choose it.")
        self._add_choice("Delimiter", "delimiter", "The sign between the cells of a line.")
        self._add_choice("Decimal mark", "decimal", "With a comma, 5.090 is 5090.")
        self._add_choice("Encoding", "encoding", "Try another if letters such as é look wrong.")

        self._rows = Form(master, "Rows")
        self._add_range("Names in", "header", "Such as 5, or 5-6. Type none if there are no names.")
        self._add_range("Data in", "rows", "Such as 10-203, or 10- for all from row 10 on.")
        self._buttons = self._rows.buttons(
            ("Use as Names", partial(self._take, "header"), "Select rows on the right first."),
            ("Use as Data", partial(self._take, "rows"), "Select rows on the right first."),
        )
        self._rows.check(
            "Keep headings, totals and notes",
            "all_rows",
            changed,
            "Without this, rows that are plainly no cases are set aside. They are shown in grey.",
        )

    def show(self, loaded: Loaded | None) -> None:
        """The settings, and what was guessed for this file. Those that it has no use for go."""
        master = self._master
        grid = loaded.grid if loaded else None
        opened = loaded.opened if loaded else None
        sheets = {name: name for name in grid.sheets} if grid is not None else {}
        self._fill("sheet", sheets, getattr(grid, "sheet", ""))
        self._fill("delimiter", _DELIMITERS, getattr(grid, "delimiter", ""))
        self._fill("decimal", _MARKS, getattr(opened, "mark", ""))
        self._fill("encoding", _ENCODINGS, getattr(grid, "encoding", ""))
        is_text = grid is None or bool(grid.delimiter)
        is_typed = grid is not None and grid.frame is not None
        self._cells.show_row(master.controls.sheet, bool(sheets or master.sheet))
        self._cells.show_row(master.controls.delimiter, is_text)
        self._cells.show_row(master.controls.decimal, not is_typed)
        self._cells.show_row(master.controls.encoding, not sheets)
        for control in (master.controls.header, master.controls.all_rows, self._buttons[0]):
            self._rows.show_row(control, not is_typed)

        guesses = {"header": "", "rows": ""}
        if opened:
            layout = opened.layout
            guesses["header"] = ranges_of(np.array(layout.header, int) + 1) or NO_HEADER
            guesses["rows"] = f"{layout.rows[0] + 1}-{layout.rows[-1] + 1}"
        for setting, guess in guesses.items():
            edit = getattr(master.controls, setting)
            edit.setText(getattr(master, setting))
            edit.setPlaceholderText(f"Automatic: {guess}" if guess else "Automatic")
        for form in (self._cells, self._rows):
            form.box.setEnabled(bool(master.path))
        self.follow_selection()

    def follow_selection(self) -> None:
        for button in self._buttons:
            button.setEnabled(bool(len(self._selected_rows())))

    def _add_choice(self, label: str, setting: str, tooltip: str) -> None:
        combo = narrow_combo()
        combo.setMinimumContentsLength(20)
        combo.activated.connect(lambda index: self._set(setting, combo.itemData(index)))
        setattr(self._master.controls, setting, self._cells.add(label, combo, tooltip))

    def _add_range(self, label: str, setting: str, tooltip: str) -> None:
        edit = QLineEdit(clearButtonEnabled=True)
        palette = edit.palette()
        faint = palette.color(palette.ColorRole.Text)
        faint.setAlpha(160)
        palette.setColor(palette.ColorRole.PlaceholderText, faint)  # Orange's dark theme has none
        edit.setPalette(palette)
        edit.editingFinished.connect(lambda: self._set(setting, edit.text().strip()))
        edit.textEdited.connect(lambda text: None if text else self._set(setting, ""))
        setattr(self._master.controls, setting, self._rows.add(f"{label} rows", edit, tooltip))

    def _fill(self, setting: str, labels: Mapping[str, str], found: str) -> None:
        combo = getattr(self._master.controls, setting)
        chosen = getattr(self._master, setting)
        guess = "" if chosen else labels.get(found, found)
        entries = {"": f"Automatic: {guess}" if guess else "Automatic", **labels}
        entries.setdefault(chosen, chosen)
        combo.clear()
        for value, label in entries.items():
            combo.addItem(label, value)
        combo.setCurrentIndex(list(entries).index(chosen))

    def _take(self, setting: str) -> None:
        self._set(setting, ranges_of(self._selected_rows()))

    def _set(self, setting: str, value: str) -> None:
        if value != getattr(self._master, setting):
            setattr(self._master, setting, value)
            if setting == "sheet":  # rows were chosen in the last one
                self._master.header = self._master.rows = ""
            self._changed()
