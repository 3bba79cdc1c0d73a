"""A small table of plain text."""

from collections.abc import Sequence
from html import escape
from typing import Any

from AnyQt.QtCore import QItemSelection, QItemSelectionModel, Qt, pyqtSignal
from AnyQt.QtGui import QColor
from AnyQt.QtWidgets import QAbstractItemView, QTableView, QTableWidget, QTableWidgetItem


def wrapped_height(view: QTableView, row: int, columns: Sequence[int]) -> int:
    """The height of a row in which these `columns` wrap. Qt's own hint can be a line short."""
    model, metrics = view.model(), view.fontMetrics()
    heights = [metrics.height()]
    for column in columns:
        cell = model.index(row, column)
        width = view.columnWidth(column) - 2 * metrics.averageCharWidth()
        if cell.data(Qt.ItemDataRole.DecorationRole) is not None:
            width -= metrics.height() + 4
        width = max(40, width)
        text = cell.data() or ""
        heights.append(
            metrics.boundingRect(0, 0, width, 0, int(Qt.TextFlag.TextWordWrap), text).height()
        )
    return max(heights)


class TextTable(QTableWidget):
    """Its last columns share the spare width in the proportions of `stretch`, and wrap.

    So its `full_height` may change with its width, and `width_changed` says when.
    """

    width_changed = pyqtSignal()

    def __init__(self, header: Sequence[str], stretch: Sequence[int] = (1,)) -> None:
        super().__init__()
        self._stretch = stretch
        self._last_width = 0
        self.colours: Sequence[QColor] = ()
        self.rows: list[Sequence[str]] = [header]
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        if stretch:
            self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setTextElideMode(Qt.TextElideMode.ElideRight)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.show_rows([])

    def show_rows(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor] = ()) -> None:
        """`colours` mark the rows' first cells. Only those can be edited, if any can."""
        self.rows[1:] = rows
        self.colours = colours
        blocked = self.blockSignals(True)  # `itemChanged` is for the user's edits
        self.setColumnCount(len(self.rows[0]))
        self.setRowCount(len(rows))
        for row, texts in enumerate(self.rows, -1):
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                item.setToolTip(f"<p>{escape(text)}</p>" * (len(text) > 20))
                if column:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                elif 0 <= row < len(colours):
                    item.setData(Qt.ItemDataRole.DecorationRole, colours[row])
                if row < 0:
                    self.setHorizontalHeaderItem(column, item)
                else:
                    self.setItem(row, column, item)
        self.blockSignals(blocked)
        self._fit()

    def set_header(self, header: Sequence[str], stretch: Sequence[int]) -> None:
        """For the rows that are shown next."""
        self.rows[0] = header
        self._stretch = stretch

    def show_instead(self, column: int, texts: Sequence[str]) -> None:
        """Shorter texts, on the screen alone. The tooltips and `rows` keep the whole ones."""
        blocked = self.blockSignals(True)
        for row, text in enumerate(texts):
            self.item(row, column).setText(text)
        self.blockSignals(blocked)
        self._fit()

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def select_rows(self, rows: Sequence[int]) -> None:
        self.clearSelection()
        for row in rows:
            ends = (self.model().index(row, column) for column in (0, self.columnCount() - 1))
            self.selectionModel().select(
                QItemSelection(*ends), QItemSelectionModel.SelectionFlag.Select
            )

    def full_height(self) -> int:
        """That at which no row is hidden."""
        return self.horizontalHeader().sizeHint().height() + self.verticalHeader().length() + 4

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()
        if self.width() != self._last_width:
            self._last_width = self.width()
            self.width_changed.emit()

    def _fit(self) -> None:
        fixed, line = self.columnCount() - len(self._stretch), self.fontMetrics().height()
        for column in range(fixed):
            wanted = max(
                self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)
            )
            self.setColumnWidth(column, min(wanted + 8, 12 * line))
        wrapping = list(range(fixed, self.columnCount()))
        if self._stretch and fixed and len(self.colours):  # a long name leaves room for the rest
            widest = max(8 * line, self.width() // 5)
            self.setColumnWidth(0, min(self.columnWidth(0), widest))
            wrapping.append(0)
        # The scroll bar's room is always left, or its coming would change the wrapping.
        spare = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        spare -= sum(map(self.columnWidth, range(fixed)))
        for column, share in enumerate(self._stretch, fixed):
            self.setColumnWidth(column, max(60, spare * share // sum(self._stretch)))
        for row in range(self.rowCount()):
            self.setRowHeight(row, wrapped_height(self, row, wrapping) + 8)
