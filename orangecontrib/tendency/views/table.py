"""A small table of plain text."""

from collections.abc import Sequence

from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor
from AnyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem


class TextTable(QTableWidget):
    """Its last column takes the spare width, and wraps. If `snug`, it is as high as its rows."""

    def __init__(self, header: Sequence[str], snug: bool = False) -> None:
        super().__init__(0, len(header))
        self._snug = snug
        if snug:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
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

    def _fit(self) -> None:
        for row in range(self.rowCount()):
            self.setRowHeight(row, self.sizeHintForRow(row) + (0 if self._snug else 8))
        if self._snug:
            header = self.horizontalHeader().sizeHint().height()
            self.setFixedHeight(header + self.verticalHeader().length() + 2 * self.frameWidth())
