"""A shaded table as a picture, for saving: its first lines, however it is scrolled."""

from typing import Any

from AnyQt.QtCore import QRectF
from AnyQt.QtGui import QFont, QPainter

from .canvas import MUTED, Align, Canvas, Panel, ink_on
from .shaded_table import ShadedTable

_MOST_LINES = 30
_MARGINS = 14  # of the canvas


class TablePicture(Canvas):
    def __init__(self, table: ShadedTable) -> None:
        panel = _TablePanel(table)
        height = panel.pitch * (len(panel.lines) + 1 + bool(panel.hidden))
        super().__init__((sum(panel.widths) + _MARGINS, height + _MARGINS))
        self.ci.addItem(panel, 0, 0)


class _TablePanel(Panel):
    def __init__(self, table: ShadedTable) -> None:
        super().__init__()
        self.headings = table.headings
        self.lines = table.lines(_MOST_LINES)
        self.hidden = table.model().rowCount() - len(self.lines)
        self.widths = table.unwrapped_widths()
        self.pitch = table.verticalHeader().defaultSectionSize()

    def paint(self, painter: QPainter, *_: Any) -> None:
        bold = QFont(self.font())
        bold.setBold(True)
        for column, heading in enumerate(self.headings):
            is_figure = bool(self.lines) and self.lines[0][column].is_figure
            align = Align.AlignRight if is_figure else Align.AlignLeft
            box = self._box(0, column)
            if heading.colour:
                painter.fillRect(box, heading.colour)
            painter.setFont(self.font())
            ink = ink_on(heading.colour) if heading.colour else MUTED
            self.write(painter, box.adjusted(3, 0, -3, 0), heading.text, align, ink)
            for row, cells in enumerate(self.lines, 1):
                cell = cells[column]
                box = self._box(row, column)
                if cell.shade:
                    painter.fillRect(box, cell.shade)
                painter.setFont(bold if cell.bold else self.font())
                self.write(painter, box.adjusted(3, 0, -3, 0), cell.drawn, align)
        if self.hidden:
            painter.setFont(self.font())
            box = self._box(len(self.lines) + 1, 0) | self._box(len(self.lines) + 1, 1)
            self.write(painter, box, f"and {self.hidden:,} more lines", Align.AlignLeft, MUTED)

    def _box(self, row: int, column: int) -> QRectF:
        left = sum(self.widths[:column])
        return QRectF(left, row * self.pitch, self.widths[column] - 1, self.pitch - 1)
