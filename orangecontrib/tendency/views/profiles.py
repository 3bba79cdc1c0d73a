"""Clusters by columns at a glance, and one column's distribution in each cluster."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from AnyQt.QtGui import QColor, QPainter
from AnyQt.QtWidgets import QWidget

from ..algorithms._profiles.pictures import Distribution, Heatmap
from .canvas import MUTED, SELECTION, Align, Panel, faded, ink_on, pen
from .side import Clusters

_ABOVE, _BELOW = QColor("#e4572e"), QColor("#3b8ed0")
_KEY = (("Against the rest:", None), ("lower", _BELOW), ("alike", None), ("higher", _ABOVE))


class HeatmapPanel(Panel):
    """As many of the lines as fit; the wheel scrolls. A click on one emits its column."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.heatmap: Heatmap | None = None
        self.clusters, self.column = Clusters((), ()), -1
        self._scrolled = 0.0
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_heatmap(self, heatmap: Heatmap | None, clusters: Clusters, column: int) -> None:
        if not (heatmap and self.heatmap and heatmap.titles == self.heatmap.titles):
            self._scrolled = 0
        self.heatmap, self.clusters, self.column = heatmap, clusters, column
        self.explain()
        self.update()

    def cell(self, line: int, cluster: int) -> QRectF:
        """Line -1 is that of the names."""
        left, pitch, lines = self._layout()
        width = min(130, (self.rect().width() - left - 2) / len(self.clusters.names))
        top = 0 if line < 0 else (line - lines.start + 1) * pitch
        return QRectF(left + cluster * width, top, width, pitch)

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (heatmap := self.heatmap) is None:
            return
        painter.setFont(self.font())
        left, pitch, lines = self._layout()
        for number, (name, colour) in enumerate(zip(*self.clusters, strict=False)):
            painter.fillRect(box := self.cell(-1, number).adjusted(1, 1, -1, -1), colour)
            self.write(painter, box, name, Align.AlignHCenter, ink_on(colour))
            for line in lines:
                lead, box = (
                    heatmap.leads[line, number],
                    self.cell(line, number).adjusted(1, 1, -1, -1),
                )
                painter.fillRect(box, _shade(lead))
                if box.width() > 2 * pitch:
                    self.write(painter, box, heatmap.texts[line][number], Align.AlignHCenter)
        for line in lines:
            title = QRectF(0, self.cell(line, 0).top(), left - 6, pitch)
            self.write(painter, title, heatmap.titles[line], Align.AlignRight)
            if heatmap.columns[line] == self.column:
                painter.setPen(pen(SELECTION, 2))
                painter.drawRect(self.cell(line, 0) | self.cell(line, len(self.clusters.names) - 1))
        self._paint_key(painter, heatmap, (len(lines) + 1) * pitch + 4, lines)

    def wheelEvent(self, event: Any) -> None:
        if self.heatmap:
            most = len(self.heatmap.titles) - len(self._layout()[2])
            self._scrolled = float(np.clip(self._scrolled - event.delta() / 120, 0, most))
            self.update()

    def mousePressEvent(self, event: Any) -> None:
        if self.heatmap and (line := self._line_under(event.pos())) is not None:
            self.chosen.emit(self.heatmap.columns[line])

    def hoverMoveEvent(self, event: Any) -> None:
        if not self.heatmap or (line := self._line_under(event.pos())) is None:
            self.explain(*self.clusters.names[:30])
            return
        pairs = zip(self.clusters.names[:30], self.heatmap.texts[line], strict=False)
        self.explain(self.heatmap.titles[line], *(f"{name}: {text}" for name, text in pairs))

    def _layout(self) -> tuple[float, float, range]:
        """The room for titles, the height of a line, and the lines that show."""
        assert self.heatmap is not None
        font, titles = self.metrics(), self.heatmap.titles
        widest = max(map(font.horizontalAdvance, titles), default=0)
        room = self.rect().height() - font.height() - 6
        pitch = float(np.clip(room / (len(titles) + 1), font.height() + 3, 2 * font.height()))
        lines = int(np.clip(room / pitch + 0.01 - 1, 0, len(titles)))
        first = min(round(self._scrolled), len(titles) - lines)
        return min(widest + 10, 0.45 * self.rect().width()), pitch, range(first, first + lines)

    def _line_under(self, point: QPointF) -> int | None:
        _, pitch, lines = self._layout()
        line = lines.start + int(point.y() // pitch) - 1
        return line if line in lines else None

    def _paint_key(self, painter: QPainter, heatmap: Heatmap, top: float, lines: range) -> None:
        font, x = self.metrics(), 2.0
        shown = {heatmap.columns[line] for line in lines}
        hidden = heatmap.hidden + len(set(heatmap.columns) - shown)
        scrolls = len(lines) < len(heatmap.titles) and isinstance(painter.device(), QWidget)
        words = "Scroll for more" if scrolls else f"{hidden:,} more not shown"
        more = [(words, None)] * bool(scrolls or hidden)
        for text, colour in (*_KEY, *more):
            box = QRectF(x, top, font.horizontalAdvance(text) + 10, font.height())
            if colour is not None or text == "alike":
                painter.fillRect(box, _shade(0) if colour is None else faded(colour, 170))
            self.write(painter, box, text, Align.AlignHCenter, None if colour else MUTED)
            x = box.right() + 2


class DistributionPanel(Panel):
    """A histogram for each cluster, one under another on one axis."""

    def __init__(self) -> None:
        super().__init__()
        self.distribution: Distribution | None = None
        self.clusters = Clusters((), ())

    def show_distribution(self, distribution: Distribution | None, clusters: Clusters) -> None:
        self.distribution, self.clusters = distribution, clusters
        ticks = distribution.ticks if distribution and distribution.categorical else ()
        self.explain(*([distribution.title, *(t for _, t in ticks)] if distribution else ()))
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (shown := self.distribution) is None:
            return
        painter.setFont(self.font())
        font, (count, bars) = self.metrics(), shown.shares.shape
        line, whole = font.height(), self.rect()
        names = min(max(map(font.horizontalAdvance, self.clusters.names)) + 16, whole.width() / 3)
        area = whole.adjusted(names, line + 4, -4, -line - 4)
        area.setHeight(min(area.height(), 110 * count))
        self.write(painter, QRectF(names, 0, area.width(), line), shown.title, Align.AlignHCenter)
        pitch, step = area.height() / count, area.width() / bars
        gap = step / 8 if shown.categorical else 0.5
        for number, shares in enumerate(shown.shares):
            base = area.top() + (number + 1) * pitch
            top = 1 if shown.categorical else shares.max() or 1
            for bar, share in enumerate(shares.tolist()):
                height = 0.85 * pitch * share / top
                box = QRectF(area.left() + bar * step + gap, base - height, step - 2 * gap, height)
                painter.fillRect(box, self.clusters.colours[number])
                if (
                    shown.categorical
                    and share >= 0.005
                    and pitch > 1.5 * line
                    and step > 2.2 * line
                ):
                    inside = height > line
                    place = QRectF(box.left(), box.top() - line * (not inside), box.width(), line)
                    ink = ink_on(self.clusters.colours[number]) if inside else None
                    self.write(painter, place, f"{share:.0%}", Align.AlignHCenter, ink)
            painter.setPen(pen(MUTED))
            painter.drawLine(QLineF(area.left(), base, area.right(), base))
            if pitch >= 0.8 * line:
                place = QRectF(0, base - line, names - 6, line)
                self.write(painter, place, self.clusters.names[number], Align.AlignRight)
        for tick, text in shown.ticks:
            width = step if shown.categorical else area.width() / 3
            box = QRectF(area.left() + tick * step - width / 2, area.bottom() + 2, width, line)
            ends = {0.0: Align.AlignLeft, float(bars): Align.AlignRight}
            align = ends.get(tick, Align.AlignHCenter)
            box.moveLeft(np.clip(box.left(), area.left(), area.right() - width))
            self.write(painter, box, text, align)


def _shade(lead: float) -> QColor:
    if abs(lead) < 0.05:
        return faded(MUTED, 25)
    return faded(_ABOVE if lead > 0 else _BELOW, int(20 + 170 * min(1, abs(lead))))
