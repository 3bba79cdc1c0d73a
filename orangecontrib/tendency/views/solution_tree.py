"""A clustering tree (Zappia and Oshlack 2018), with each count's figures beside its clusters."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from AnyQt.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from AnyQt.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPalette

from .canvas import CURVE, MUTED, Align, Panel, faded, ink_on, pen

_GAP = 5
_TALLEST_LINE = 3.4  # lines of text
_THICKEST_EDGE = 12
_THINNEST_FLOW = 0.05  # of the cluster that it leads to
_RIGHT = int(Align.AlignRight | Align.AlignVCenter) | int(Qt.TextFlag.TextDontClip)


class Line(NamedTuple):
    """One count.

    Attributes
    ----------
    shares : (count,) each cluster's share of the rows.
    places : (count,) its place from the left.
    flows : (count of the line above, count) the share of the rows that are in both clusters.
    colours : (count,) those of its clusters, for when it is in force.
    figures, tooltip : texts; a figure for each column.
    """

    clusters: int
    suggested: bool
    shares: np.ndarray
    places: np.ndarray
    flows: np.ndarray
    colours: Sequence[QColor]
    figures: Sequence[str]
    tooltip: Sequence[str]


class SolutionTree(Panel):
    """A line for each count, of which a click chooses one. `header` names the figures."""

    chosen = Signal(int)

    def __init__(self, header: Sequence[str], key: str) -> None:
        super().__init__()
        self.lines: Sequence[Line] = ()
        self.in_force = 0
        self.title = ""  # of the counts
        self.message = ""
        self._header = header
        self._key = key
        self._hovered = 0
        self.setMinimumSize(260, 160)

    def show_lines(self, lines: Sequence[Line], message: str = "") -> None:
        """The `message` stands in for them while there are none."""
        self.lines = lines
        self.message = message
        self.setCursor(Qt.CursorShape.PointingHandCursor if lines else Qt.CursorShape.ArrowCursor)
        self.explain()
        self.update()

    def highlight(self, count: int) -> None:
        self.in_force = count
        self.update()

    def box(self, count: int) -> QRectF:
        """Where the line of this count lies."""
        text = self.metrics().height()
        top = text + _GAP
        room = self.rect().height() - top - self._key_height() - _GAP
        pitch = min(room / len(self.lines), _TALLEST_LINE * text)
        number = [line.clusters for line in self.lines].index(count)
        return QRectF(0, top + number * pitch, self.rect().width(), pitch)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(self.font())
        painter.setPen(self.ink)
        if not self.lines:
            painter.drawText(self.rect(), _wrapped(Align.AlignCenter), self.message)
            return
        for line in self.lines:
            if line.clusters in (self.in_force, self._hovered):
                alpha = 70 if line.clusters == self.in_force else 25
                painter.fillRect(self.box(line.clusters), faded(CURVE, alpha))
        for above, line in zip(self.lines, self.lines[1:], strict=False):
            self._edges(painter, above, line)
        for line in self.lines:
            self._nodes(painter, line)
            self._texts(painter, line)
        self._captions(painter)

    def hoverMoveEvent(self, event: Any) -> None:
        line = self._line_under(event.pos())
        self._hovered = line.clusters if line else 0
        self.explain(*line.tooltip if line else ())
        self.update()

    def hoverLeaveEvent(self, _event: Any) -> None:
        self._hovered = 0
        self.update()

    def mousePressEvent(self, event: Any) -> None:
        line = self._line_under(event.pos())
        if line and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(line.clusters)

    def _line_under(self, point: QPointF) -> Line | None:
        return next((line for line in self.lines if self.box(line.clusters).contains(point)), None)

    def _small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.88)
        return font

    def _key_height(self) -> float:
        room = QRectF(0, 0, self.rect().width(), 0)
        metrics = QFontMetricsF(self._small_font())
        return metrics.boundingRect(room, _wrapped(Align.AlignLeft), self._key).height()

    def _columns(self) -> list[tuple[float, float]]:
        """The left edge and the width of the count, the tree and each figure."""
        metrics = QFontMetricsF(self._small_font())
        first = self.metrics().horizontalAdvance("★ 10") + _GAP
        figures = [metrics.horizontalAdvance(name) + 1.6 * _GAP for name in self._header]
        widths = [first, self.rect().width() - first - sum(figures), *figures]
        return [(sum(widths[:number]), width) for number, width in enumerate(widths)]

    def _centres(self, line: Line) -> list[QPointF]:
        left, width = self._columns()[1]
        middle = self.box(line.clusters).center().y()
        pitch = (width - _GAP) / line.clusters
        return [QPointF(left + _GAP + (place + 0.5) * pitch, middle) for place in line.places]

    def _edges(self, painter: QPainter, above: Line, line: Line) -> None:
        starts = self._centres(above)
        ends = self._centres(line)
        for parent, child in np.argwhere(line.flows > _THINNEST_FLOW * line.shares):
            flow = line.flows[parent, child]
            alpha = int(60 + 150 * flow / line.shares[child])
            painter.setPen(pen(faded(MUTED, alpha), 0.8 + _THICKEST_EDGE * float(flow)))
            painter.drawLine(QLineF(starts[parent], ends[child]))

    def _nodes(self, painter: QPainter, line: Line) -> None:
        """Those in force have the colours of their clusters."""
        font = self._small_font()
        text = QFontMetricsF(font).height()
        room = min(
            0.45 * self.box(line.clusters).height(), self._columns()[1][1] / line.clusters / 2
        )
        if room < 0.62 * text:  # two digits would touch their neighbours
            font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        paper = self.palette().color(QPalette.ColorRole.Base)
        plain = QColor("#dcdcdc" if paper.lightness() > 128 else "#555555")
        colours = line.colours if line.clusters == self.in_force else None
        for number, centre in enumerate(self._centres(line)):
            share = float(line.shares[number])
            radius = min(room, text * (0.4 + 0.8 * share**0.5))
            colour = colours[number] if colours else plain
            painter.setPen(pen(MUTED))
            painter.setBrush(colour)
            painter.drawEllipse(centre, radius, radius)
            percent = f"{100 * share:.0f}" if share >= 0.005 else ""
            if painter.fontMetrics().horizontalAdvance(percent) <= 2 * radius + 1:
                painter.setPen(ink_on(colour))
                around = QRectF(centre.x() - text, centre.y() - text, 2 * text, 2 * text)
                painter.drawText(around, int(Align.AlignCenter), percent)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _texts(self, painter: QPainter, line: Line) -> None:
        font = QFont(self.font())
        font.setBold(line.clusters == self.in_force)
        painter.setFont(font)
        painter.setPen(self.ink)
        row = self.box(line.clusters)
        first, _, *columns = self._columns()
        texts = ["★ " * line.suggested + str(line.clusters), *line.figures]
        for (left, width), text in zip([first, *columns], texts, strict=True):
            cell = QRectF(left - _GAP, row.top(), width, row.height())
            painter.drawText(cell, _RIGHT, text)

    def _captions(self, painter: QPainter) -> None:
        painter.setFont(self._small_font())
        painter.setPen(self.ink)
        height = self.metrics().height()
        _, _, *columns = self._columns()
        self.write(painter, QRectF(0, 0, columns[0][0], height), self.title, Align.AlignLeft)
        for (left, width), name in zip(columns, self._header, strict=True):
            painter.drawText(QRectF(left - _GAP, 0, width, height), _RIGHT, name)
        top = self.box(self.lines[-1].clusters).bottom() + _GAP
        below = QRectF(0, top, self.rect().width(), self._key_height())
        painter.drawText(below, _wrapped(Align.AlignLeft), self._key)


def _wrapped(align: Any) -> int:
    return int(align) | int(Qt.TextFlag.TextWordWrap)
