"""One column's distribution in each cluster."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QLineF, QRectF
from AnyQt.QtGui import QPainter

from ..algorithms._profiles.distribution import Distribution
from .canvas import MUTED, Align, Panel, ink_on, pen
from .column_widths import in_two_lines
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
        names_above = names > whole.width() / 3 and whole.height() > (3.2 * count + 3) * line
        names = 0 if names_above else min(names, whole.width() / 3)
        only_ends = self._is_crowded(shown, whole.width() - names - 4)
        area = whole.adjusted(names, line + 4, -4, -line * (1 + only_ends) - 4)
        area.setHeight(min(area.height(), 110 * count))
        self.write(painter, QRectF(names, 0, area.width(), line), shown.title, Align.AlignHCenter)
        pitch, step = area.height() / count, area.width() / bars
        gap = step / 8 if shown.categorical else 0.5
        for number, shares in enumerate(shown.shares):
            base = area.top() + (number + 1) * pitch
            top = 1 if shown.categorical else shares.max() or 1
            for bar, share in enumerate(shares.tolist()):
                height = 0.85 * (pitch - 1.5 * line * names_above) * share / top
                box = QRectF(area.left() + bar * step + gap, base - height, step - 2 * gap, height)
                painter.fillRect(box, self.clusters.colours[number])
                if (
                    shown.categorical
                    and share >= 0.005
                    and pitch > 1.5 * line
                    and step > font.horizontalAdvance(f"{shown.shares.max():.0%}")
                ):
                    text = f"{share:.0%}"
                    inside = height > line and font.horizontalAdvance(text) < box.width()
                    place = QRectF(box.left() - gap, box.top() - line * (not inside), step, line)
                    ink = ink_on(self.clusters.colours[number]) if inside else None
                    self.write(painter, place, text, Align.AlignHCenter, ink)
            painter.setPen(pen(MUTED))
            painter.drawLine(QLineF(area.left(), base, area.right(), base))
            if names_above:
                place = QRectF(0, base - pitch + line * 0.7, area.width(), line)
                self.write(painter, place, self.clusters.names[number], Align.AlignLeft)
            elif pitch >= 0.8 * line:
                place = QRectF(0, base - line, names - 6, line)
                self.write(painter, place, self.clusters.names[number], Align.AlignRight)
        (self._write_ends if only_ends else self._write_ticks)(painter, shown, area)

    def _is_crowded(self, shown: Distribution, width: float) -> bool:
        """Whether each value's name would get only a letter or two."""
        font = self.metrics()
        longest = max((font.horizontalAdvance(text) for _, text in shown.ticks), default=0)
        return shown.categorical and width / shown.shares.shape[1] < min(3 * font.height(), longest)

    def _write_ends(self, painter: QPainter, shown: Distribution, area: QRectF) -> None:
        """The first value and the last, in two lines, since they may start alike."""
        font = self.metrics()
        width = area.width() / 2 - 2
        for (_, text), left, align in (
            (shown.ticks[0], area.left(), Align.AlignLeft),
            (shown.ticks[-1], area.right() - width, Align.AlignRight),
        ):
            for number, words in enumerate(in_two_lines(text, font)):
                top = area.bottom() + 2 + number * font.height()
                self.write(painter, QRectF(left, top, width, font.height()), words, align)

    def _write_ticks(self, painter: QPainter, shown: Distribution, area: QRectF) -> None:
        line = self.metrics().height()
        bars = shown.shares.shape[1]
        step = area.width() / bars
        for tick, text in shown.ticks:
            width = step if shown.categorical else area.width() / 3
            box = QRectF(area.left() + tick * step - width / 2, area.bottom() + 2, width, line)
            ends = {0.0: Align.AlignLeft, float(bars): Align.AlignRight}
            align = ends.get(tick, Align.AlignHCenter)
            box.moveLeft(np.clip(box.left(), area.left(), area.right() - width))
            self.write(painter, box, text, align)
