"""A small table of plain text."""

from collections.abc import Sequence
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor
from AnyQt.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
)


def wrapped_height(view: QTableView, row: int) -> int:
    """The height of a row whose last cell wraps. Qt's own hint can be a line short."""
    model, metrics = view.model(), view.fontMetrics()
    last = model.columnCount() - 1
    width = max(40, view.columnWidth(last) - 2 * metrics.averageCharWidth())
    text = model.index(row, last).data() or ""
    box = metrics.boundingRect(0, 0, width, 0, int(Qt.TextFlag.TextWordWrap), text)
    return max(box.height(), view.sizeHintForRow(row))


class TextTable(QTableWidget):
    """Its last column takes the spare width, and wraps."""

    def __init__(self, header: Sequence[str]) -> None:
        super().__init__(0, len(header))
        self.setHorizontalHeaderLabels(header)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        top = self.horizontalHeader()
        top.setStretchLastSection(True)
        top.setHighlightSections(False)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        for column in range(len(header) - 1):
            top.setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        top.sectionResized.connect(self._fit)
        self.rows: list[Sequence[str]] = [header]

    def show_rows(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor] = ()) -> None:
        """`colours` mark the rows' first cells."""
        self.rows[1:] = rows
        self.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.setItem(row, column, QTableWidgetItem(text))
        for row, colour in enumerate(colours):
            self.item(row, 0).setData(Qt.ItemDataRole.DecorationRole, colour)
        self._fit()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._fit()

    def _fit(self) -> None:
        for row in range(self.rowCount()):
            self.setRowHeight(row, wrapped_height(self, row) + 8)
