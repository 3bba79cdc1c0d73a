"""The paper's 3-D view of s-clusters, projected here so that it needs no OpenGL and exports."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from AnyQt.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from AnyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from pyqtgraph.functions import arrayToQPolygonF

from ..algorithms._cdcs.lines import Bundle
from .canvas import MUTED, Align, Panel, faded, ink_on, pen

_START = (0.3, 0.45)  # turn and tilt, in radians
_DEPTH, _HEIGHT = 0.55, 0.5  # of the box, whose length is 1
_WIDE_LINES = 25
_MOST_KEYS = 12
_SHIFT = Qt.KeyboardModifier.ShiftModifier


class LinesPanel(Panel):
    """Drag to rotate, or with Shift or the right button to move; double-click to start again."""

    moved = Signal(float, float, float)

    def __init__(self) -> None:
        super().__init__()
        self.bundle: Bundle | None = None
        self.colours: Sequence[QColor] = ()  # of its owners
        self.angles, self.lift = _START, 0.0
        self._pointer = QPointF()  # older pyqtgraph sends each move twice, with the same lastPos
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def show_bundle(self, bundle: Bundle | None) -> None:
        self.bundle = bundle
        self.explain()
        self.update()

    def look_from(self, turn: float, tilt: float, lift: float) -> None:
        """`lift` moves the picture up, in pixels."""
        self.lift = float(np.clip(lift, -self.rect().height() / 2, self.rect().height() / 2))
        self.angles = (turn, float(np.clip(tilt, 0, np.pi / 2)))
        self.update()

    def vertices(self) -> np.ndarray:
        """(lines, columns, 2) pixels."""
        assert self.bundle is not None
        lines = self.bundle.lines
        along = np.broadcast_to(self._places(), lines.shares.shape)
        return self._project(
            along, (lines.slots + 0.5) / (lines.slots.max(initial=1) + 1), lines.shares
        )

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (bundle := self.bundle) is None:
            return
        painter.save()
        painter.setFont(self.font())
        line, width = painter.fontMetrics().height(), self.rect().width()
        self.write(
            painter,
            QRectF(0, 0, width, line),
            f"Locked at {len(bundle.names)} clusters. " * bundle.locked + bundle.title,
            Align.AlignHCenter,
        )
        self.write(
            painter, QRectF(0, line, width, line), bundle.subtitle, Align.AlignHCenter, MUTED
        )
        if bundle.lines.shares.size:
            self._paint_axes(painter, bundle)
            self._paint_lines(painter, bundle)
            self._paint_key(painter, bundle)
        painter.restore()

    def mousePressEvent(self, event: Any) -> None:
        self._pointer = event.pos()
        event.accept()

    def mouseMoveEvent(self, event: Any) -> None:
        shift, self._pointer = event.pos() - self._pointer, event.pos()
        if event.buttons() != Qt.MouseButton.LeftButton or event.modifiers() & _SHIFT:
            self.look_from(*self.angles, self.lift - shift.y())
        else:
            turn, tilt = self.angles
            self.look_from(turn + shift.x() / 150, tilt + shift.y() / 150, self.lift)
        self.moved.emit(*self.angles, self.lift)

    def mouseDoubleClickEvent(self, _event: Any) -> None:
        self.look_from(*_START, 0)
        self.moved.emit(*self.angles, self.lift)

    def hoverMoveEvent(self, event: Any) -> None:
        if (bundle := self.bundle) is None or not bundle.lines.shares.size:
            return
        gaps = np.linalg.norm(self.vertices() - [event.pos().x(), event.pos().y()], axis=2)
        row, place = divmod(int(gaps.argmin()), gaps.shape[1])
        lines = bundle.lines
        if gaps[row, place] > 14:
            self.explain("Drag to rotate; with Shift, to move up and down.")
            return
        self.explain(
            f"{bundle.columns[lines.columns[place]]}: {bundle.values[lines.values[row, place]]}",
            f"{lines.shares[row, place]:.0%} of the {bundle.sizes[row]:,} rows",
            f"of s-cluster {lines.members[row] + 1} in {bundle.names[bundle.owners[row]]}",
        )

    def _places(self) -> np.ndarray:
        assert self.bundle is not None
        count = len(self.bundle.lines.columns)
        return (np.arange(count) + 0.5) / count

    def _project(self, along: Any, value: Any, share: Any) -> np.ndarray:
        """From the unit cube to pixels, scaled so that the box just fits above its labels."""
        turn, tilt = self.angles

        def flatten(x: Any, y: Any, z: Any) -> np.ndarray:
            y = np.multiply(y, _DEPTH)
            away = y * np.cos(turn) - np.multiply(x, np.sin(turn)) * 0.5
            down = -away * np.sin(tilt) - np.multiply(z, _HEIGHT * np.cos(tilt))
            return np.stack(
                np.broadcast_arrays(np.multiply(x, np.cos(turn)) + y * np.sin(turn), down), axis=-1
            )

        box = flatten(*np.indices((2, 2, 2)).reshape(3, -1))
        line = self.font().pointSizeF() * 1.7
        room = self.rect().adjusted(
            4 * line, 2.6 * line, -2.6 * line, -line - min(5 * line, self.rect().height() / 4)
        )
        scale = [max(room.width(), 10), max(room.height(), 10)] / np.maximum(
            np.ptp(box, axis=0), 0.3
        )
        corner = [room.left(), room.top() - self.lift]
        return (flatten(along, value, share) - box.min(axis=0)) * scale + corner

    def _paint_lines(self, painter: QPainter, bundle: Bundle) -> None:
        # Qt draws wide antialiased lines slowly, so a crowd's smallest stay hairlines.
        widths = 1 + 5 * np.sqrt(bundle.sizes / bundle.sizes.max())
        widths[_WIDE_LINES:] = 1
        vertices = self.vertices()
        colours = self.colours
        for row in reversed(range(len(widths))):
            stroke = QPen(
                faded(colours[bundle.owners[row]], int(50 + 30 * widths[row])), widths[row]
            )
            corners = arrayToQPolygonF(*vertices[row].T)
            lone = len(corners) == 1
            stroke.setCapStyle(Qt.PenCapStyle.RoundCap if lone else Qt.PenCapStyle.FlatCap)
            painter.setPen(stroke)
            if lone:
                painter.drawPoint(corners[0])
            elif widths[row] == 1:
                painter.drawPolyline(corners)
            else:  # faster than a wide polyline
                for place in range(1, len(corners)):
                    painter.drawLine(corners[place - 1], corners[place])

    def _paint_key(self, painter: QPainter, bundle: Bundle) -> None:
        line = painter.fontMetrics().height()
        colours = self.colours
        for number, owner in enumerate(np.unique(bundle.owners)[:_MOST_KEYS].tolist()):
            width = painter.fontMetrics().horizontalAdvance(bundle.names[owner]) + 8
            width = float(np.clip(width, 2.4 * line, 7 * line))
            left = self.rect().right() - 0.2 * line - width
            box = QRectF(left, (number + 3) * line, width, line - 1)
            painter.fillRect(box, colours[owner])
            self.write(
                painter, box, bundle.names[owner], Align.AlignHCenter, ink_on(colours[owner])
            )

    def _paint_axes(self, painter: QPainter, bundle: Bundle) -> None:
        origin, *units = self._project(*np.eye(4)[1:])

        def point(*place: float) -> QPointF:
            return QPointF(*(origin + np.dot(place, units - origin)).tolist())

        line = painter.fontMetrics().height()
        painter.setPen(pen(MUTED))
        painter.setBrush(faded(MUTED, 25))
        painter.drawPolygon(
            QPolygonF([point(x, y, 0) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
        )
        painter.drawLine(QLineF(point(0, 0, 0), point(0, 0, 1)))
        for share in (0, 0.5, 1):
            at = point(0, 0, share)
            self.write(
                painter,
                QRectF(at.x() - 44, at.y() - line / 2, 40, line),
                f"{share:.0%}",
                Align.AlignRight,
                MUTED,
            )
        middle = point(0, 0, 0.5)
        painter.save()
        painter.translate(
            middle.x() - painter.fontMetrics().horizontalAdvance("100%") - 6, middle.y()
        )
        painter.rotate(-90)
        self.write(
            painter, QRectF(-5 * line, -line, 10 * line, line), "Share of rows", Align.AlignHCenter
        )
        painter.restore()
        side = point(1, 0.5, 0)
        self.write(
            painter, QRectF(side.x() + 6, side.y() - line / 2, 60, line), "Value", Align.AlignLeft
        )
        below = QRectF(0, self.rect().bottom() - line, self.rect().width(), line)
        self.write(painter, below, "Column", Align.AlignHCenter)

        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        places, line = self._places(), painter.fontMetrics().height()
        front = 0 if np.cos(self.angles[0]) >= 0 else 1
        feet, backs = (self._project(places, depth, 0) for depth in (front, 1 - front))
        pitch = abs(feet[-1, 0] - feet[0, 0]) / max(len(places) - 1, 1) if len(places) > 1 else line
        for place in range(0, len(places), max(1, int(np.ceil(0.8 * line / max(pitch, 0.01))))):
            painter.setPen(pen(faded(MUTED, 60)))
            painter.drawLine(QLineF(*feet[place].tolist(), *backs[place].tolist()))
            room = min(below.top() - feet[place, 1] - 6, 14 * line)
            painter.save()
            painter.translate(*feet[place].tolist())
            painter.rotate(-90)
            name = bundle.columns[bundle.lines.columns[place]]
            self.write(painter, QRectF(-room - 4, -line / 2, room, line), name, Align.AlignRight)
            painter.restore()
