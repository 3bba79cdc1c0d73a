"""One column's distribution in each cluster."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QLineF, QRectF
from AnyQt.QtGui import QPainter

from ..algorithms._profiles.distribution import Distribution
from .canvas import MUTED, Align, Panel, ink_on, pen
from .side import Clusters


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
        names = max(map(font.horizontalAdvance, self.clusters.names)) + 16
        names_above = names > whole.width() / 3 and whole.height() > (2.5 * count + 2) * line
        names = 0 if names_above else min(names, whole.width() / 3)
        area = whole.adjusted(names, line + 4, -4, -line - 4)
        area.setHeight(min(area.height(), 110 * count))
        self.write(painter, QRectF(names, 0, area.width(), line), shown.title, Align.AlignHCenter)
        pitch, step = area.height() / count, area.width() / bars
        gap = step / 8 if shown.categorical else 0.5
        for number, shares in enumerate(shown.shares):
            base = area.top() + (number + 1) * pitch
            top = 1 if shown.categorical else shares.max() or 1
            for bar, share in enumerate(shares.tolist()):
                height = 0.85 * (pitch - line * names_above) * share / top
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
            if names_above:
                place = QRectF(0, base - pitch + 2, area.width(), line)
                self.write(painter, place, self.clusters.names[number], Align.AlignLeft)
            elif pitch >= 0.8 * line:
                place = QRectF(0, base - line, names - 6, line)
                self.write(painter, place, self.clusters.names[number], Align.AlignRight)
        self._write_ticks(painter, shown, area)

    def _write_ticks(self, painter: QPainter, shown: Distribution, area: QRectF) -> None:
        """Where each value would get only a letter or two, the first and the last are written."""
        font = self.metrics()
        line = font.height()
        bars = shown.shares.shape[1]
        step = area.width() / bars
        texts = [text for _, text in shown.ticks]
        if shown.categorical and step < min(3 * line, max(map(font.horizontalAdvance, texts))):
            half = QRectF(area.left(), area.bottom() + 2, area.width() / 2 - 2, line)
            self.write(painter, half, texts[0], Align.AlignLeft)
            half.moveRight(area.right())
            self.write(painter, half, texts[-1], Align.AlignRight)
            return
        for tick, text in shown.ticks:
            width = step if shown.categorical else area.width() / 3
            box = QRectF(area.left() + tick * step - width / 2, area.bottom() + 2, width, line)
            ends = {0.0: Align.AlignLeft, float(bars): Align.AlignRight}
            align = ends.get(tick, Align.AlignHCenter)
            box.moveLeft(np.clip(box.left(), area.left(), area.right() - width))
            self.write(painter, box, text, align)
