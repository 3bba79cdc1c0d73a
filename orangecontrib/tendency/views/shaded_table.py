"""A table of figures on shades, which stays quick with many thousands of lines."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

import numpy as np
from AnyQt.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt, Signal
from AnyQt.QtGui import QColor, QFont, QKeySequence, QPixmap
from AnyQt.QtWidgets import QAbstractItemView, QApplication, QTableView

from .canvas import Align

_MEASURED_LINES = 60
_MARK = 9  # pixels, of a heading's colour
_COPY = QKeySequence.StandardKey.Copy
_Role = Qt.ItemDataRole


class Cell(NamedTuple):
    """Figures are aligned to the right."""

    text: str
    is_figure: bool = False
    shade: QColor | None = None
    bold: bool = False


class Heading(NamedTuple):
    text: str
    colour: QColor | None = None
    tooltip: str = ""


class Content(NamedTuple):
    """`line` makes the cells of one of `count` lines, and `keys` gives what to sort a column by."""

    headings: Sequence[Heading] = ()
    lines: int = 0
    line: Callable[[int], Sequence[Cell]] = lambda _: ()
    keys: Callable[[int], np.ndarray] | None = None


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.content = Content()
        self.order = np.arange(0)

    def rowCount(self, parent: QModelIndex = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: QModelIndex = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.content.headings)

    def cells(self, row: int) -> Sequence[Cell]:
        return self.content.line(int(self.order[row]))

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> Any:
        cell = self.cells(index.row())[index.column()]
        if role == _Role.DisplayRole:
            return cell.text
        if role == _Role.BackgroundRole:
            return cell.shade
        if role == _Role.TextAlignmentRole and cell.is_figure:
            return Align.AlignRight | Align.AlignVCenter
        if role == _Role.ToolTipRole and len(cell.text) > 15:
            return f"<p>{escape(cell.text)}</p>"
        if role == _Role.FontRole and cell.bold:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if side != Qt.Orientation.Horizontal or section >= len(self.content.headings):
            return None
        heading = self.content.headings[section]
        if role == _Role.ToolTipRole:
            return f"<p>{escape(heading.tooltip or heading.text)}</p>"
        if role == _Role.DecorationRole and heading.colour:
            mark = QPixmap(_MARK, _MARK)
            mark.fill(heading.colour)
            return mark
        return heading.text if role == _Role.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Lines with equal keys keep their order. Column -1 restores the first order."""
        self.beginResetModel()
        self.order = np.arange(self.content.lines)
        if self.content.keys is not None and 0 <= column < len(self.content.headings):
            ranks = np.unique(self.content.keys(column), return_inverse=True)[1]
            is_descending = order == Qt.SortOrder.DescendingOrder
            self.order = np.argsort(-ranks if is_descending else ranks, kind="stable")
        self.endResetModel()


class ShadedTable(QTableView):
    """A click on a heading sorts by it. `chosen` has the line that was clicked, as it came."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model()
        self.setModel(self._model)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setTextElideMode(Qt.TextElideMode.ElideRight)
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    @property
    def headings(self) -> Sequence[Heading]:
        return self._model.content.headings

    def show_content(self, content: Content) -> None:
        """It stays sorted as it was, unless the number of columns has changed."""
        top = self.horizontalHeader()
        if len(content.headings) != len(self.headings) or content.keys is None:
            top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._model.beginResetModel()
        self._model.content = content._replace(line=lru_cache(500)(content.line))
        self._model.order = np.arange(content.lines)
        self._model.endResetModel()
        self._model.sort(top.sortIndicatorSection(), top.sortIndicatorOrder())
        top.setSectionsClickable(content.keys is not None)
        self._fit()

    def lines(self, most: int | None = None) -> list[Sequence[Cell]]:
        """As they are sorted."""
        return [self._model.cells(row) for row in range(self._model.rowCount())[:most]]

    def html(self, most: int) -> str:
        """Its first lines, for a report."""
        rows = ["".join(f"<th>{escape(heading.text)}</th>" for heading in self.headings)]
        rows += ["".join(map(_html_cell, cells)) for cells in self.lines(most)]
        if (more := self._model.rowCount() - most) > 0:
            rows.append(f"<td>and {more:,} more lines</td>")
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.chosen.emit(int(self._model.order[current.row()]))

    def event(self, event: Any) -> bool:
        """The window would take Copy for its picture."""
        if event.type() == QEvent.Type.ShortcutOverride and event.matches(_COPY):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: Any) -> None:
        """Copies the whole table, for a spreadsheet."""
        if not event.matches(_COPY):
            super().keyPressEvent(event)
            return
        lines: list[Sequence[Heading | Cell]] = [self.headings, *self.lines()]
        texts = ("\t".join(" ".join(cell.text.split()) for cell in line) for line in lines)
        QApplication.clipboard().setText("\n".join(texts))

    def _fit(self) -> None:
        metrics = self.fontMetrics()
        em = metrics.height()
        lines = self.lines(_MEASURED_LINES)
        for column, heading in enumerate(self.headings):
            cells = max((metrics.horizontalAdvance(line[column].text) for line in lines), default=0)
            title = metrics.horizontalAdvance(heading.text) + _MARK * bool(heading.colour)
            widest = 11 * em if column == 0 else 8 * em
            self.setColumnWidth(column, min(max(cells + em * 3 // 4, title + em), widest))


def _html_cell(cell: Cell) -> str:
    styles = ["text-align: right"] * cell.is_figure + ["font-weight: bold"] * cell.bold
    if cell.shade:
        styles.append(
            "background: rgba({}, {}, {}, {:.2f})".format(
                *cell.shade.getRgb()[:3], cell.shade.alphaF()
            )
        )
    return f'<td style="{"; ".join(styles)}">{escape(cell.text)}</td>'
