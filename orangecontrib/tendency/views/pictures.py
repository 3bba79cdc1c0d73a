"""Small fixed pictures: one with a title, and a gallery to choose from."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QRectF, Qt, Signal
from AnyQt.QtGui import QImage, QPainter

from .canvas import CUT, MUTED, Align, Panel, pen
from .shading import Shading, to_qimage

_GALLERY_AXIS = "Clusters (k):"


class Picture(Panel):
    """An array under its title."""

    def __init__(self, title: str, tooltip: str) -> None:
        super().__init__()
        self._title, self._image, self._square = title, QImage(), True
        self.explain(tooltip)

    def show_values(self, values: np.ndarray | None, shading: Shading, square: bool = True) -> None:
        self._image = QImage() if values is None else _rendered(values, shading)
        self._square = square
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._image.isNull():
            return
        painter.setFont(self.font())
        room, line = self.rect(), painter.fontMetrics().height() + 2
        self.write(painter, QRectF(0, 0, room.width(), line), self._title, Align.AlignHCenter)
        width, height = room.width() - 2, room.height() - line - 2
        if self._square:
            width = height = min(width, height)
        painter.drawImage(
            box := QRectF((room.width() - width) / 2, line, width, height), self._image
        )
        painter.setPen(pen(MUTED))
        painter.drawRect(box)


class Gallery(Panel):
    """Thumbnails numbered from 1, with the shown one framed and the automatic one starred."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._images: list[QImage] = []
        self._shown = self._automatic = 0
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.explain(
            "The image for each number of clusters (k). Click one to use it.",
            "★ marks the clearest.",
        )

    def show_thumbnails(
        self, thumbnails: list[np.ndarray], palette: str, shown: int, automatic: int
    ) -> None:
        self._images = [
            _rendered(cells, Shading(palette, 0, max(cells.max(), 1e-6))) for cells in thumbnails
        ]
        self._shown, self._automatic = shown, automatic
        self.update()

    def box(self, number: int) -> QRectF:
        """Where thumbnail `number` lies."""
        left = self.metrics().horizontalAdvance(_GALLERY_AXIS) + 4
        pitch = min((self.rect().width() - left) / len(self._images), self.rect().height() - 14)
        return QRectF(left + (number - 1) * pitch + 3, 2, pitch - 6, pitch - 6)

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not self._images:
            return
        painter.setFont(self.font())
        first = self.box(1)
        axis = QRectF(0, first.bottom() + 2, first.left(), 16)
        self.write(painter, axis, _GALLERY_AXIS, Align.AlignLeft)
        for number, image in enumerate(self._images, 1):
            box, shown = self.box(number), number == self._shown
            painter.drawImage(box, image)
            painter.setPen(pen(CUT, 3) if shown else pen(MUTED))
            painter.drawRect(box)
            name = f"{number}" + "★" * (number == self._automatic)
            below = QRectF(box.left() - 3, box.bottom() + 2, box.width() + 6, 16)
            self.write(painter, below, name, Align.AlignHCenter, CUT if shown else None)

    def mousePressEvent(self, event: Any) -> None:
        for number in range(1, len(self._images) + 1):
            if self.box(number).adjusted(-3, 0, 3, 18).contains(event.pos()):
                self.chosen.emit(number)
                return


def _rendered(values: np.ndarray, shading: Shading) -> QImage:
    """Enlarged without smoothing, which viewers of an exported file would otherwise add."""
    colours = shading.colours(values.astype(float))
    for axis, size in enumerate(colours.shape):
        colours = colours.repeat(max(1, 200 // size), axis)
    return to_qimage(colours)
