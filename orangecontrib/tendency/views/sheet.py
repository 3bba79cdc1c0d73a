"""A file's cells under their row numbers, showing which rows are names, data or neither."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from AnyQt.QtGui import QColor, QFont, QPalette
from AnyQt.QtWidgets import QAbstractItemView, QApplication, QTableView

_ROLES = Qt.ItemDataRole
_NAMES_TINT = QColor(70, 160, 140, 70)
_ASIDE_TINT = QColor(128, 128, 128, 45)
_MEASURED_COLUMNS = 60


@dataclass(frozen=True, eq=False)
class Sheet:
    """What to show. Places count from 0.

    Attributes
    ----------
    cells : (rows, columns) objects, in an array or in what is indexed like one.
    text_of : how to write one of them.
    titles : by its place, what stands above a column.
    header : the places of the rows with the column names.
    is_data : for each row; None if that is not known.
    remarks : by its place, a word beside a row's number.
    """

    cells: Any = field(default_factory=lambda: np.empty((0, 0), object))
    text_of: Any = str
    titles: Mapping[int, str] = field(default_factory=dict)
    header: Sequence[int] = ()
    is_data: np.ndarray | None = None
    remarks: Mapping[int, str] = field(default_factory=dict)


class _Model(QAbstractTableModel):
    sheet = Sheet()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent and parent.isValid() else self.sheet.cells.shape[0]

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent and parent.isValid() else self.sheet.cells.shape[1]

    def data(self, index: QModelIndex, role: int = _ROLES.DisplayRole) -> Any:
        sheet = self.sheet
        row = index.row()
        if role in (_ROLES.DisplayRole, _ROLES.ToolTipRole):
            text = sheet.text_of(sheet.cells[row, index.column()])[:1000]
            if role == _ROLES.DisplayRole:
                return " ".join(text.split())
            return f"<p>{escape(text)}</p>" if len(text) > 12 else None
        if row in sheet.header:
            bold = QFont()
            bold.setBold(True)
            return {_ROLES.FontRole: bold, _ROLES.BackgroundRole: _NAMES_TINT}.get(role)
        if sheet.is_data is not None and not sheet.is_data[row]:
            faint = QApplication.palette().color(QPalette.ColorRole.Text)
            faint.setAlpha(130)
            return {_ROLES.ForegroundRole: faint, _ROLES.BackgroundRole: _ASIDE_TINT}.get(role)
        return None

    def headerData(self, section: int, side: Any, role: int = _ROLES.DisplayRole) -> Any:
        if side == Qt.Orientation.Vertical:
            text = f"{section + 1}  {self.sheet.remarks.get(section, '')}".strip()
            return text if role == _ROLES.DisplayRole else None
        title = self.sheet.titles.get(section, "")
        tooltip = "<p>{}</p>".format(escape(title).replace("\n", "<br>"))
        lines = [line[:21] + "…" if len(line) > 22 else line for line in title.split("\n")]
        return {_ROLES.DisplayRole: "\n".join(lines), _ROLES.ToolTipRole: tooltip}.get(role)


class SheetView(QTableView):
    """Whole rows can be selected. It draws only the cells in sight, however many there are."""

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setModel(_Model(self))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().setHighlightSections(False)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        top.setResizeContentsPrecision(30)

    def show_sheet(self, sheet: Sheet) -> None:
        model = self.model()
        model.beginResetModel()
        model.sheet = sheet
        model.endResetModel()
        letter = self.fontMetrics().averageCharWidth()
        for column in range(min(model.columnCount(), _MEASURED_COLUMNS)):
            title = self.horizontalHeader().sectionSizeHint(column)
            cells = min(self.sizeHintForColumn(column), 24 * letter)
            self.setColumnWidth(column, max(cells, title, 6 * letter) + letter)

    def selected_rows(self) -> np.ndarray:
        """Their numbers, from 1."""
        chosen = np.zeros(self.model().rowCount() + 1, bool)
        for span in self.selectionModel().selection():
            chosen[span.top() + 1 : span.bottom() + 2] = True
        return np.flatnonzero(chosen)
