"""A table of figures on shades, which stays quick with many thousands of lines."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

import numpy as np
from AnyQt.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt, Signal
from AnyQt.QtGui import QColor, QFont, QKeySequence, QPixmap
from AnyQt.QtWidgets import QAbstractItemView, QApplication, QTableView

from .canvas import Align
from .column_widths import in_two_lines, widened
from .table import wrapped_height

_MEASURED_LINES = 60
_WRAPPED_LINES = 200  # measuring more would hold up the window
_MOST_TEXT_LINES = 3  # in a cell
_MARK = 9  # pixels, of a heading's colour
_COPY = QKeySequence.StandardKey.Copy
_Role = Qt.ItemDataRole


class Cell(NamedTuple):
    """Figures are aligned to the right. A `brief` text is drawn in place of the whole one."""

    text: str
    is_figure: bool = False
    shade: QColor | None = None
    bold: bool = False
    brief: str = ""

    @property
    def drawn(self) -> str:
        return self.brief or self.text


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
        self.wrapped_headings: dict[int, str] = {}

    def rowCount(self, parent: QModelIndex = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: QModelIndex = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.content.headings)

    def cells(self, row: int) -> Sequence[Cell]:
        return self.content.line(int(self.order[row]))

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> Any:
        cell = self.cells(index.row())[index.column()]
        if role == _Role.DisplayRole:
            return cell.drawn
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
        if role == _Role.DisplayRole:
            return self.wrapped_headings.get(section, heading.text)
        return None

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
    """A click on a heading sorts by it. `chosen` has the line that was clicked, as it came.

    Words wrap before the table scrolls sideways.
    """

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model()
        self._fitted_width = 0
        self.setModel(self._model)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setTextElideMode(Qt.TextElideMode.ElideNone)  # Qt would elide two lines as one
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        top.sortIndicatorChanged.connect(self._fit_heights)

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

    def html(self, most: int, joined: int = 1) -> str:
        """Its first lines, for a report. The first `joined` columns become one, to save width."""
        titles = [heading.text for heading in self.headings]
        titles[:joined] = [": ".join(titles[:joined])]
        rows = ["".join(f"<th>{escape(title)}</th>" for title in titles)]
        for cells in self.lines(most):
            first = Cell(": ".join(cell.text for cell in cells[:joined]))
            rows.append("".join(map(_html_cell, [first, *cells[joined:]])))
        if (more := self._model.rowCount() - most) > 0:
            rows.append(f"<td>and {more:,} more lines</td>")
        return f"<table class='shaded'>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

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

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.width() != self._fitted_width:
            self._fit()

    def unwrapped_widths(self) -> list[int]:
        """Those at which each heading and each cell takes one line, unless it is very long."""
        widest = 20 * self.fontMetrics().height()
        return [
            min(widest, max(self._heading_width(heading, [heading.text]), self._cell_width(texts)))
            for heading, texts in zip(self.headings, self._column_texts(), strict=True)
        ]

    def _column_texts(self) -> list[set[str]]:
        lines = self.lines(_MEASURED_LINES)
        return [{line[column].drawn for line in lines} for column in range(len(self.headings))]

    def _cell_width(self, texts: Iterable[str]) -> int:
        metrics = self.fontMetrics()
        return max(map(metrics.horizontalAdvance, texts), default=0) + metrics.height()

    def _heading_width(self, heading: Heading, lines: Sequence[str]) -> int:
        return self._cell_width(lines) + _MARK * bool(heading.colour)

    def _elided(self, heading: Heading, lines: Sequence[str], width: int) -> str:
        room = width - self._heading_width(heading, []) + 1
        mode = Qt.TextElideMode.ElideRight
        return "\n".join(self.fontMetrics().elidedText(line, mode, room) for line in lines)

    def _fit(self) -> None:
        """Each column gets its longest word. The rest goes to the cells, then to the headings."""
        self._fitted_width = self.width()
        metrics = self.fontMetrics()
        broken = [in_two_lines(heading.text, metrics) for heading in self.headings]
        least = []
        for_two_lines = []
        for_cells = []
        unwrapped = self.unwrapped_widths()
        for column, texts in enumerate(self._column_texts()):
            words = self._cell_width(word for text in texts for word in text.split())
            title = self._heading_width(self.headings[column], broken[column])
            longest_word = (7 if column else 11) * metrics.height()  # the first has the names
            least.append(min(max(words, title), longest_word))
            halves = (half for text in texts for half in in_two_lines(text, metrics))
            for_two_lines.append(min(self._cell_width(halves), unwrapped[column]))
            for_cells.append(min(self._cell_width(texts), unwrapped[column]))
        # The scroll bar's room is always left, or its coming would change the wrapping.
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        widths = least
        for wanted in (for_two_lines, for_cells, unwrapped):
            widths = widened(widths, wanted, room)
        self._model.wrapped_headings = {}
        for column, heading in enumerate(self.headings):
            self.setColumnWidth(column, widths[column])
            if widths[column] < self._heading_width(heading, [heading.text]):
                self._model.wrapped_headings[column] = self._elided(
                    heading, broken[column], widths[column]
                )
        if widths:
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(widths) - 1)
            self.updateGeometries()
        self._fit_heights()

    def _fit_heights(self) -> None:
        most = _MOST_TEXT_LINES * self.fontMetrics().height()
        for row, cells in enumerate(self.lines(_WRAPPED_LINES)):
            wrapping = [column for column, cell in enumerate(cells) if " " in cell.drawn]
            self.setRowHeight(row, min(wrapped_height(self, row, wrapping), most) + 5)


def _html_cell(cell: Cell) -> str:
    styles = ["text-align: right"] * cell.is_figure + ["font-weight: bold"] * cell.bold
    if cell.shade:
        styles.append(
            "background: rgba({}, {}, {}, {:.2f})".format(
                *cell.shade.getRgb()[:3], cell.shade.alphaF()
            )
        )
    return f'<td style="{"; ".join(styles)}">{escape(cell.text)}</td>'
