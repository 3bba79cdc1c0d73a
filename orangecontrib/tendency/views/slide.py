"""What Save Image writes: the sentence above the pictures and tables that are showing."""

from collections.abc import Callable, Sequence
from functools import partial

from AnyQt.QtCore import QPoint, QRect, QRectF, Qt
from AnyQt.QtGui import QFont, QFontMetrics, QPainter, QPalette
from AnyQt.QtWidgets import QGraphicsView, QWidget

from .canvas import MUTED, faded
from .table import TextTable

#: A table, or pictures side by side.
Part = TextTable | Sequence[QGraphicsView]

_GAP, _MARGIN = 8, 15  # the margin is that of Orange's writers
_LEAST_WIDTH = 760
_MOST_ROWS = 30
_WRAP = int(Qt.TextFlag.TextWordWrap)


class Slide(QWidget):
    """It is never shown. Orange's writers call `render`, which keeps lines and text as vectors."""

    def __init__(self, sentence: str, details: str, parts: Sequence[Part]) -> None:
        super().__init__()
        self._steps: list[Callable[[QPainter], object]] = []
        rows = [part for part in parts if not isinstance(part, TextTable)]
        for view in (view for row in rows for view in row if not view.isVisible()):
            view.grab()  # Qt puts off the layout of a hidden widget until it is drawn
        width = max([_LEAST_WIDTH, *(sum(view.width() for view in row) for row in rows)])
        title = QFont(self.font())
        title.setBold(True)
        title.setPointSizeF(title.pointSizeF() * 1.4)
        top = self._add_text(sentence, title, 0, 0, width)
        top += self._add_text(details, self.font(), 0, top, width) + _GAP
        for part in parts:
            if isinstance(part, TextTable):
                top = self._add_table(part, top, width) + _GAP
            else:
                top = self._add_pictures(part, top, width)
        self.resize(width, top)

    def render(self, painter: QPainter, offset: QPoint) -> None:
        painter.translate(offset)
        page = self.rect().adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
        painter.fillRect(page, self.palette().color(QPalette.ColorRole.Base))
        for step in self._steps:
            painter.save()
            step(painter)
            painter.restore()

    def _add_text(self, text: str, font: QFont, left: int, top: int, width: int) -> int:
        """Returns its height."""
        height = QFontMetrics(font).boundingRect(0, 0, width, 0, _WRAP, text).height()

        def write(painter: QPainter) -> None:
            painter.setFont(font)
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            painter.drawText(QRect(left, top, width, height), _WRAP, text)

        self._steps.append(write)
        return height

    def _add_pictures(self, views: Sequence[QGraphicsView], top: int, width: int) -> int:
        left = (width - sum(view.width() for view in views)) // 2
        for view in views:
            self._steps.append(partial(_draw, view, QRectF(left, top, view.width(), view.height())))
            left += view.width()
        return top + max(view.height() for view in views)

    def _add_table(self, table: TextTable, top: int, width: int) -> int:
        """With the rows that are scrolled out of sight too."""
        line, bold = self.fontMetrics().height(), QFont(self.font())
        bold.setBold(True)
        shares = [table.columnWidth(column) for column in range(table.columnCount())]
        widths = [(width - line) * share // sum(shares) for share in shares]
        for number, cells in enumerate(table.rows[: _MOST_ROWS + 1]):
            font, left, heights = self.font() if number else bold, line, []
            for text, room in zip(cells, widths, strict=True):
                heights.append(self._add_text(text, font, left, top, room - 4))
                left += room
            if 0 < number <= len(table.colours):
                mark = QRect(0, top + 2, line - 4, line - 4)
                self._steps.append(partial(_fill, mark, table.colours[number - 1]))
            top += max(heights) + _GAP
            self._steps.append(partial(_fill, QRect(0, top - 4, width, 1), faded(MUTED, 70)))
        if (more := len(table.rows) - 1 - _MOST_ROWS) > 0:
            top += self._add_text(f"and {more:,} more", self.font(), line, top, width)
        return top


def _draw(view: QGraphicsView, target: QRectF, painter: QPainter) -> None:
    view.render(painter, target, view.rect())


def _fill(box: QRect, colour: object, painter: QPainter) -> None:
    painter.fillRect(box, colour)
