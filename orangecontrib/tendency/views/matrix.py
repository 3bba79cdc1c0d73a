"""The one matrix view: zooming, hovering, selecting, and dragging cuts and boundaries."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from AnyQt.QtCore import QPointF, QRectF, Qt, Signal
from AnyQt.QtGui import QFontMetricsF, QImage, QPainter

from .canvas import Align, Panel
from .matrix_painter import COLUMNS, ROWS, Frame, MatrixPainter, Scene, profile_top, render_cells
from .side import Span, Window

_GRIP, _CORNER = 5, 20  # pixels


class MatrixPanel(Panel):
    """Draws only the visible cells, at screen resolution, so its speed does not depend on n."""

    #: Row and column spans (None for a click on nothing), keyboard modifiers, whether a click.
    picked = Signal(object, object, bool)
    #: Axis, height, and whether the drag has ended.
    cut_moved = Signal(int, float, bool)
    #: The number of the boundary, its new position, and whether the drag has ended.
    boundary_moved = Signal(int, int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.content: Scene | None = None
        self.title = ""
        self.panning = False  # the left button pans instead of selecting
        self._windows = (Window(1, 0, 1), Window(1, 0, 1))
        self._cells: tuple[Any, QImage] | None = None
        self._drag: Callable[[Any, bool], None] | None = None
        self._dragged: tuple[Span, Span] | None = None

    def show_scene(self, scene: Scene | None) -> None:
        """The zoom is kept as long as the image's shape is."""
        self.content = scene
        if scene is None:
            self._cells = self._drag = self._dragged = None
            self.explain()
        elif scene.image.shape != tuple(window.size for window in self._windows):
            self.reset_zoom()
        self.update()

    def frame(self) -> Frame:
        assert self.content is not None
        return Frame.of(
            self.content, self._windows, self.rect(), QFontMetricsF(self.font()), bool(self.title)
        )

    def reset_zoom(self) -> None:
        rows, columns = self.content.image.shape if self.content else (1, 1)
        self._look(Window(rows, 0, rows), Window(columns, 0, columns))

    @contextmanager
    def zoomed_out(self) -> Iterator[None]:
        """Within this, the whole image is in view."""
        windows = self._windows
        self.reset_zoom()
        try:
            yield
        finally:
            self._look(*windows)

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        if self.content is not None:
            frame = self.frame()
            point = frame.area.center() if around is None else around
            pairs = zip(frame.windows, _along(point), strict=True)
            self._look(*(window.zoomed(factor, _aim(window, pixel)) for window, pixel in pairs))

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (scene := self.content) is None:
            return
        frame = self.frame()
        key = (scene.image, scene.shading, frame.windows, scene.arrangement is None, scene.placed)
        if self._cells is None or self._cells[0] != key:
            self._cells = key, render_cells(scene, frame, painter.device().devicePixelRatioF())
        painter.save()
        painter.setFont(self.font())
        self.write(
            painter,
            QRectF(0, 0, self.rect().width(), painter.fontMetrics().height()),
            self.title,
            Align.AlignLeft,
        )
        MatrixPainter(self, painter, scene, frame).paint(self._cells[1], self._dragged)
        painter.restore()

    def wheelEvent(self, event: Any) -> None:
        self.zoom(1.25 ** (event.delta() / 120), event.pos())

    def hoverMoveEvent(self, event: Any) -> None:
        if (scene := self.content) is None:
            return
        frame, point = self.frame(), event.pos()
        axis = self._profile_under(frame, point)
        cursor = Qt.CursorShape.OpenHandCursor if self.panning else Qt.CursorShape.ArrowCursor
        places = _cell_under(frame, point)
        row, column = (int(scene.at(np.array(place))) for place in places)
        if axis is not None:
            cursor = (Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor)[axis]
            side, position = scene.sides[axis], (row, column)[axis]
            assert side.joins is not None
            self.explain(side.describe(position), f"joined at {side.joins[position]:.4g}")
        elif frame.area.contains(point):
            if (edge := self._boundary_under(frame, point)) is not None:
                shapes = Qt.CursorShape.SizeVerCursor, Qt.CursorShape.SizeHorCursor
                cursor = shapes[edge[1][0]] if len(edge[1]) == 1 else Qt.CursorShape.SizeFDiagCursor
            value = scene.image.cells(np.array([row]), np.array([column]))[0, 0]
            names = (scene.sides[ROWS].describe(row), scene.sides[COLUMNS].describe(column))
            self.explain(*names, f"{scene.quantity}: {scene.number(value)}")
        elif frame.legend.contains(point):
            keys = ((f"{s.name}:", *(text for text, _ in s.key)) for s in scene.strips)
            self.explain(*(text for key in keys for text in key))
        elif frame.area.top() <= point.y() <= frame.area.bottom():  # a label or a strip
            self.explain(scene.sides[ROWS].describe(row))
        elif frame.area.left() <= point.x() <= frame.area.right():
            self.explain(scene.sides[COLUMNS].describe(column))
        else:
            self.explain()
        self.setCursor(cursor)

    def mousePressEvent(self, event: Any) -> None:
        self._drag = None
        if self.content is None:
            return
        frame, point = self.frame(), event.pos()
        left = event.button() == Qt.MouseButton.LeftButton
        if left and (axis := self._profile_under(frame, point)) is not None:
            self._drag = lambda event, done: self._move_cut(axis, event.pos(), done)
        elif self.panning or not left:
            self._drag = lambda event, _: self._pan(frame, event.pos() - point)
        elif (edge := self._boundary_under(frame, point)) is not None:
            self._drag = lambda event, done: self._move_boundary(*edge, event.pos(), done)
        elif self.content.arrangement is None:
            self._drag = lambda event, done: self._select(point, event, done)

    def mouseMoveEvent(self, event: Any) -> None:
        if self._drag:
            self._drag(event, False)

    def mouseReleaseEvent(self, event: Any) -> None:
        drag, self._drag = self._drag, None
        if drag:
            drag(event, True)

    def _look(self, rows: Window, columns: Window) -> None:
        self._windows = (rows, columns)
        self.update()

    def _pan(self, start: Frame, shift: QPointF) -> None:
        self._look(start.windows[ROWS].panned(shift.y()), start.windows[COLUMNS].panned(shift.x()))

    def _profile_under(self, frame: Frame, point: QPointF) -> int | None:
        if self.content is None or self.content.arrangement is not None:
            return None
        for axis, box in enumerate(frame.profiles):
            if box is not None and box.adjusted(-2, -2, 2, 2).contains(point):
                return axis
        return None

    def _boundary_under(self, frame: Frame, point: QPointF) -> tuple[int, list[int]] | None:
        """The boundary nearest to `point`, and the axes along which it lies there.

        Those are one on an edge of a block, and both at the corner on the diagonal.
        """
        scene = self.content
        if scene is None or not scene.movable or (blocks := scene.sides[ROWS].blocks) is None:
            return None
        found, cell = [], _cell_under(frame, point)
        for number, edge in enumerate(blocks.starts[1:].tolist()):
            gaps = [
                abs(p - w.pixel(edge)) for p, w in zip(_along(point), frame.windows, strict=True)
            ]
            axes = [axis for axis in (ROWS, COLUMNS) if gaps[axis] <= _GRIP]
            if axes and all(blocks.starts[number] <= p < blocks.stops[number + 1] for p in cell):
                found.append((min(gaps), number, axes))
        return min(found)[1:] if found else None

    def _move_cut(self, axis: int, point: QPointF, done: bool) -> None:
        box = self.frame().profiles[axis]
        assert self.content is not None
        assert box is not None
        if axis == ROWS:
            share = (box.right() - point.x()) / box.width()
        else:
            share = (box.bottom() - point.y()) / box.height()
        top = profile_top(self.content.sides[axis])
        self.cut_moved.emit(axis, float(np.clip(share, 0, 1)) * top, done)

    def _move_boundary(self, number: int, axes: list[int], point: QPointF, done: bool) -> None:
        assert self.content is not None
        blocks, windows = self.content.sides[ROWS].blocks, self.frame().windows
        assert blocks is not None
        wish = float(np.mean([windows[axis].exact(_along(point)[axis]) for axis in axes]))
        position = np.clip(round(wish), blocks.starts[number] + 1, blocks.stops[number + 1] - 1)
        self.boundary_moved.emit(number, int(position), done)

    def _select(self, start: QPointF, event: Any, done: bool) -> None:
        scene, frame = self.content, self.frame()
        assert scene is not None
        clicked = self._dragged is None and (event.pos() - start).manhattanLength() < _GRIP
        (r0, c0), (r1, c1) = _cell_under(frame, start), _cell_under(frame, event.pos())
        spans: tuple[Span, Span] | None
        if clicked:
            spans = _block_under(scene, r0, c0) if frame.area.contains(start) else None
        elif scene.square:
            span = (min(r0, c0, r1, c1), max(r0, c0, r1, c1) + 1)
            spans = (span, span)
        else:
            spans = (min(r0, r1), max(r0, r1) + 1), (min(c0, c1), max(c0, c1) + 1)
        self._dragged = None if done or clicked else spans
        self.update()
        if done:
            self.picked.emit(spans, event.modifiers(), clicked)


def _aim(window: Window, pixel: float) -> float:
    """Near an end of the image, the end itself: a small block there may be under a pixel wide."""
    for end in (0, window.size):
        if abs(pixel - window.pixel(end)) <= _CORNER:
            return end
    return window.exact(pixel)


def _along(point: QPointF) -> tuple[float, float]:
    """A point's pixels along the rows and along the columns."""
    return point.y(), point.x()


def _cell_under(frame: Frame, point: QPointF) -> tuple[int, int]:
    return frame.windows[ROWS].position(point.y()), frame.windows[COLUMNS].position(point.x())


def _block_under(scene: Scene, row: int, column: int) -> tuple[Span, Span] | None:
    """The outlined block at this cell; in a square image, a lone cell of the diagonal too."""
    if scene.boxes is not None:
        inside = [b for b in scene.boxes if row in range(*b[ROWS]) and column in range(*b[COLUMNS])]
        return inside[0] if inside else None
    rows = scene.sides[ROWS].block_at(row) or (row, row + 1)
    columns = scene.sides[COLUMNS].block_at(column) or (column, column + 1)
    return None if scene.square and rows != columns else (rows, columns)
