"""Laying out and painting a matrix with its strips, profiles, labels and legend."""

from dataclasses import dataclass, replace

import numpy as np
from AnyQt.QtCore import QLineF, QRectF
from AnyQt.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter
from AnyQt.QtWidgets import QWidget

from ..algorithms._vat.images import Image, even_positions
from .canvas import CURVE, CUT, MUTED, SELECTION, Align, Panel, faded, ink_on, pen
from .shading import MISSING, Shading, to_qimage
from .side import Side, Span, Strip, Window

ROWS, COLUMNS = 0, 1

_STRIP, _GAP = 10, 3
_MAX_PIXELS = 1400
_MOST_NAMES = 200
_SMALLEST_TEXT = 0.7  # of the usual size


@dataclass(eq=False)
class Scene:
    """Everything that a matrix panel shows. In a square image both `sides` are one object.

    While the reordering is replayed, `arrangement` holds the image position shown at each place,
    and the first `placed` of them are final.
    """

    image: Image
    sides: tuple[Side, Side]
    shading: Shading
    quantity: str = "distance"
    ends: tuple[str, str] = ("close", "far")
    boxes: list[tuple[Span, Span]] | None = None  # outlines, where they are not the sides' blocks
    movable: bool = False  # block boundaries can be dragged
    arrangement: np.ndarray | None = None
    placed: int = 0
    shift: tuple[float, float] = (0, 1)  # a value is shown as shift[0] + shift[1] * value
    axis_titles: tuple[str, str] | None = None  # of the rows, and of the columns

    @property
    def square(self) -> bool:
        return self.sides[ROWS] is self.sides[COLUMNS]

    @property
    def strips(self) -> list[Strip]:
        return [strip for side in dict.fromkeys(self.sides) for strip in side.strips]

    def at(self, places: np.ndarray) -> np.ndarray:
        return places if self.arrangement is None else self.arrangement[places]

    def number(self, value: float) -> str:
        return "missing" if np.isnan(value) else f"{self.shift[0] + self.shift[1] * value:.4g}"


@dataclass(frozen=True)
class Frame:
    """Where the parts lie. It depends only on the size and the zoom, so it cannot oscillate."""

    area: QRectF
    windows: tuple[Window, Window]
    profiles: tuple[QRectF | None, QRectF | None]
    labels: tuple[float, float]  # the room for them, or 0
    legend: QRectF

    @classmethod
    def of(
        cls,
        scene: Scene,
        windows: tuple[Window, Window],
        room: QRectF,
        font: QFontMetricsF,
        titled: bool,
    ) -> "Frame":
        rows, columns = scene.sides
        line = font.height()
        legend = min(max(line * 8.5, _key_width(scene, font)), room.width() / 3)
        strips = [_strips(side) * (_STRIP + _GAP) for side in scene.sides]
        depth = float(np.clip(room.height() * 0.15, 40, 90))
        top = strips[COLUMNS] + (
            depth + line + _GAP if columns.joins is not None else 2 + titled * line
        )
        beside = not scene.square and rows.joins is not None
        left = strips[ROWS] + (
            depth + _GAP if beside else 2.5 * line if columns.joins is not None else 2
        )

        titles = line + _GAP if scene.axis_titles else 0

        def area_with(labels: tuple[float, float]) -> QRectF:
            width = max(10, room.width() - left - labels[ROWS] - titles - legend - 12)
            height = max(10, room.height() - top - labels[COLUMNS] - titles - 2)
            spare = max(0, width - height) / 2 if scene.square else 0
            if scene.square:
                width = height = min(width, height)
            return QRectF(int(left + spare), int(top), int(width), int(height))

        wanted = [
            min(_label_width(side, font), share * extent)
            for side, share, extent in ((rows, 0.2, room.width()), (columns, 0.2, room.height()))
        ]
        trial = area_with((wanted[ROWS], wanted[COLUMNS]))
        fits = [
            extent / (window.high - window.low) >= _SMALLEST_TEXT * line
            for window, extent in zip(windows, (trial.height(), trial.width()), strict=True)
        ]
        labels = (wanted[ROWS] * fits[ROWS], wanted[COLUMNS] * fits[COLUMNS])
        area = area_with(labels)
        above = QRectF(area.left(), line, area.width(), depth)
        legend_left = area.right() + labels[ROWS] + titles + 12
        return cls(
            area,
            (
                replace(windows[ROWS], origin=area.top(), length=area.height()),
                replace(windows[COLUMNS], origin=area.left(), length=area.width()),
            ),
            (
                QRectF(0, area.top(), depth, area.height()) if beside else None,
                above if columns.joins is not None else None,
            ),
            labels,
            QRectF(legend_left, area.top(), legend, room.bottom() - area.top()),
        )

    def box(self, rows: Span, columns: Span) -> QRectF:
        """The pixels of these cells, held to just outside the picture."""
        (top, bottom), (left, right) = (
            [float(np.clip(w.pixel(p), w.origin - 9, w.origin + w.length + 9)) for p in span]
            for w, span in zip(self.windows, (rows, columns), strict=True)
        )
        return QRectF(left, top, right - left, bottom - top)


def profile_top(side: Side) -> float:
    """The join distance at the far edge of a profile."""
    assert side.joins is not None
    return float(side.joins.max()) * 1.1 or 1.0


def render_cells(scene: Scene, frame: Frame, ratio: float) -> QImage:
    """The visible cells, read at no more than the screen's resolution."""
    picks = [
        np.unique(window.samples(min(int(window.length * ratio), _MAX_PIXELS)), return_inverse=True)
        for window in frame.windows
    ]
    (rows, row_pixels), (columns, column_pixels) = picks
    colours = scene.shading.colours(scene.image.cells(scene.at(rows), scene.at(columns)))
    return to_qimage(colours.take(row_pixels, axis=0).take(column_pixels, axis=1))


class MatrixPainter:
    """Paints one scene once."""

    def __init__(self, panel: Panel, painter: QPainter, scene: Scene, frame: Frame) -> None:
        self.panel, self.painter, self.scene, self.frame = panel, painter, scene, frame
        self.line = painter.fontMetrics().height()

    def paint(self, cells: QImage, dragged: tuple[Span, Span] | None) -> None:
        self.painter.drawImage(self.frame.area, cells)
        self._outline(self.frame.area, MUTED, 1)
        for axis in (ROWS, COLUMNS):
            self._strips(axis)
            self._profile(axis)
            self._labels(axis)
        self._axis_titles()
        self._legend()
        self.painter.setClipRect(self.frame.area.adjusted(-1, -1, 1, 1))
        if self.scene.arrangement is None:
            self._blocks()
            self._selection(dragged)
        elif self.scene.placed:
            self._outline(self.frame.box(*[(0, self.scene.placed)] * 2), CURVE, 2)

    def _outline(self, box: QRectF, colour: QColor, width: float, dashed: bool = False) -> None:
        self.painter.setPen(pen(colour, width, dashed))
        self.painter.drawRect(box)

    def _blocks(self) -> None:
        scene, frame = self.scene, self.frame
        outlines: list[tuple[QRectF, int, int]] = []  # with the axis and the cluster
        if scene.boxes is not None:
            outlines = [(frame.box(*spans), ROWS, n) for n, spans in enumerate(scene.boxes)]
        for axis in (ROWS,) if scene.square else (COLUMNS, ROWS):
            blocks, window = scene.sides[axis].blocks, frame.windows[axis]
            if blocks is None:
                continue
            seen = (blocks.stops > window.low) & (blocks.starts < window.high)
            seen &= ((blocks.stops - blocks.starts) * window.cell >= 1) | (len(blocks) < 50)
            for number in np.flatnonzero(seen).tolist():
                span = int(blocks.starts[number]), int(blocks.stops[number])
                across = span if scene.square else (0, scene.sides[1 - axis].size)
                box = frame.box(span, across) if axis == ROWS else frame.box(across, span)
                outlines.append((box, axis, number))
        for box, axis, number in outlines:
            clusters = scene.sides[axis].clusters
            self._outline(box, clusters.colours[number] if clusters else CUT, 2)
        taken: list[QRectF] = []
        for box, axis, number in outlines[:_MOST_NAMES]:
            if (clusters := scene.sides[axis].clusters) and len(clusters.names) > 1:
                self._name(box, axis, clusters.names[number], clusters.colours[number], taken)

    def _name(self, box: QRectF, axis: int, name: str, colour: QColor, taken: list[QRectF]) -> None:
        """A tag in a block's corner, or beside a small block; left out where another one is."""
        area = self.frame.area
        if not (box.adjusted(-1, -1, 1, 1) & area).isValid():
            return
        width = self.painter.fontMetrics().horizontalAdvance(name) + 8
        tag = QRectF(0, 0, min(width, 0.6 * area.width()), self.line)
        left, top = max(box.left(), area.left()), max(box.top(), area.top())
        if axis == COLUMNS:
            top = area.bottom() - tag.height()
        elif self.scene.square and box.width() < tag.width() + self.line:
            fits = box.right() + tag.width() < area.right()
            left = box.right() + 2 if fits else box.left() - tag.width() - 2
        tag.moveTo(min(left, area.right() - tag.width()), min(top, area.bottom() - tag.height()))
        if axis == ROWS and any(tag.intersects(other) for other in taken):
            tag.moveTop(tag.top() + self.line + 2 if box.height() > 3 * self.line else tag.top())
        if not any(tag.intersects(other) for other in taken):
            taken.append(tag)
            self.painter.fillRect(tag, colour)
            self.panel.write(self.painter, tag, name, Align.AlignHCenter, ink_on(colour))

    def _selection(self, dragged: tuple[Span, Span] | None) -> None:
        rows, columns = (side.selection for side in self.scene.sides)
        pairs = (
            zip(rows, rows, strict=True)
            if self.scene.square
            else ((down, across) for down in rows for across in columns)
        )
        for down, across in pairs:
            self.painter.fillRect(box := self.frame.box(down, across), faded(SELECTION, 70))
            self._outline(box, SELECTION, 2)
        if dragged:
            self._outline(self.frame.box(*dragged), SELECTION, 1.5, dashed=True)

    def _strips(self, axis: int) -> None:
        side, window, area = self.scene.sides[axis], self.frame.windows[axis], self.frame.area
        count = int(window.length)
        bands = [strip.colours[self.scene.at(window.samples(count))] for strip in side.strips]
        if side.subset is not None:
            marks = (
                side.subset
                if self.scene.arrangement is None
                else side.subset[self.scene.arrangement]
            )
            ink, paper = np.array([self.panel.ink.rgba(), faded(MUTED, 40).rgba()], np.uint32)
            bands.append(np.where(window.peaks(marks, count), ink, paper))
        for number, band in enumerate(bands, 1):
            offset = number * (_STRIP + _GAP)
            if axis == ROWS:
                box = QRectF(area.left() - offset, area.top(), _STRIP, area.height())
            else:
                box = QRectF(area.left(), area.top() - offset, area.width(), _STRIP)
            self.painter.drawImage(box, to_qimage(band[:, None] if axis == ROWS else band[None]))

    def _profile(self, axis: int) -> None:
        box, side, window = (
            self.frame.profiles[axis],
            self.scene.sides[axis],
            self.frame.windows[axis],
        )
        if box is None or side.joins is None:
            return
        top, joins = profile_top(side), side.joins
        if self.scene.arrangement is not None:
            joins = np.where(np.arange(side.size) < self.scene.placed, joins, 0)
        depth = int(box.width() if axis == ROWS else box.height())
        heights = window.peaks(joins, int(window.length))
        heights[1:] = np.maximum(heights[1:], heights[:-1] * (window.cell < 1))  # thicker spikes
        bars = np.arange(depth, 0, -1)[:, None] - 0.5 <= heights * (depth / top)
        cut = side.height if self.scene.arrangement is None else None
        ink, high, paper = np.array([CURVE.rgba(), CUT.rgba(), faded(MUTED, 22).rgba()], np.uint32)
        colours = np.where(
            bars, np.where(heights > (np.inf if cut is None else cut), high, ink), paper
        )
        self.painter.drawImage(box, to_qimage(colours.T if axis == ROWS else colours))
        if cut is not None:
            x, y = (edge - depth * min(cut / top, 1) for edge in (box.right(), box.bottom()))
            self.painter.setPen(pen(CUT, 1.5, dashed=True))
            across = QLineF(box.left(), y, box.right(), y)
            self.painter.drawLine(QLineF(x, box.top(), x, box.bottom()) if axis == ROWS else across)
        if axis == COLUMNS:
            live = cut is not None and isinstance(self.painter.device(), QWidget)
            title = "Join distance" + ": drag the dashed line to cut" * live
            wide = QRectF(box.left(), 0, self.panel.size().width() - box.left(), self.line)
            self.panel.write(self.painter, wide, title, Align.AlignLeft)
            for value in (0, top / 1.1):
                y = box.bottom() - depth * value / top - self.line * (0.5 if value else 0.7)
                tick = QRectF(0, y, box.left() - 4, self.line)
                self.panel.write(self.painter, tick, f"{value:.3g}", Align.AlignRight, MUTED)

    def _labels(self, axis: int) -> None:
        room, window, area = self.frame.labels[axis], self.frame.windows[axis], self.frame.area
        label = self.scene.sides[axis].label
        if not room or label is None:
            return
        self.painter.save()
        if window.cell < self.line:
            font = self.painter.font()
            font.setPointSizeF(font.pointSizeF() * max(_SMALLEST_TEXT, window.cell / self.line))
            self.painter.setFont(font)
        if axis == COLUMNS:
            self.painter.rotate(-90)
        places = np.array(window.visible)
        for place, position in zip(places.tolist(), self.scene.at(places).tolist(), strict=True):
            middle = window.pixel(place + 0.5)
            if window.origin <= middle <= window.origin + window.length:
                start = area.right() + 4 if axis == ROWS else -area.bottom() - room
                box = QRectF(start, middle - self.line / 2, room - 4, self.line)
                align = Align.AlignLeft if axis == ROWS else Align.AlignRight
                self.panel.write(self.painter, box, label(position), align)
        self.painter.restore()

    def _axis_titles(self) -> None:
        """Beyond the labels: that of the rows at the right, and that of the columns below."""
        if (titles := self.scene.axis_titles) is None:
            return
        area = self.frame.area
        top = area.bottom() + self.frame.labels[COLUMNS] + _GAP
        below = QRectF(area.left(), top, area.width(), self.line)
        self.panel.write(self.painter, below, titles[COLUMNS], Align.AlignHCenter)
        self.painter.save()
        self.painter.rotate(-90)
        left = area.right() + self.frame.labels[ROWS] + _GAP
        beside = QRectF(-area.bottom(), left, area.height(), self.line)
        self.panel.write(self.painter, beside, titles[ROWS], Align.AlignHCenter)
        self.painter.restore()

    def _legend(self) -> None:
        scene, box, line = self.scene, self.frame.legend, self.line
        y = box.top()

        def entry(text: str, colour: QColor | None = None) -> None:
            nonlocal y
            indent = 0 if colour is None else line + 2
            if colour is not None:
                self.painter.fillRect(QRectF(box.left(), y + 2, line - 4, line - 4), colour)
            place = QRectF(box.left() + indent, y, box.width() - indent, line)
            self.panel.write(self.painter, place, text, Align.AlignLeft)
            y += line

        title = scene.quantity.capitalize()
        fits = self.painter.fontMetrics().horizontalAdvance(title) <= box.width()
        for words in [title] if fits else title.split():
            entry(words)
        bar = QRectF(box.left(), y + 2, line - 4, 5 * line)
        ramp = np.linspace(scene.shading.high, scene.shading.low, 129)[:, None]
        self.painter.drawImage(bar, to_qimage(scene.shading.colours(ramp)))
        self._outline(bar, MUTED, 1)
        for row, word in ((0, scene.ends[1]), (2, ""), (4, scene.ends[0])):
            value = scene.shift[0] + scene.shift[1] * ramp[row * 32, 0]
            place = QRectF(box.left() + line + 2, bar.top() + row * line, box.width() - line, line)
            self.panel.write(self.painter, place, f"{value:.3g} {word}", Align.AlignLeft)
        y = bar.bottom() + line / 2
        if not scene.square and np.isnan(scene.image.overview(200)).any():
            entry("missing", MISSING)
        if scene.sides[ROWS].selection:
            entry("selected", SELECTION)
        if scene.sides[ROWS].subset is not None:
            entry("in the subset", self.panel.ink)
        strips, font = scene.strips, self.painter.font()
        if (wanted := _key_width(scene, self.panel.metrics())) > box.width():
            smaller = QFont(font)
            share = (box.width() - line - 4) / (wanted - line)
            smaller.setPointSizeF(font.pointSizeF() * max(_SMALLEST_TEXT, share))
            self.painter.setFont(smaller)
        for number, strip in enumerate(strips):
            y += line / 2
            room = int((box.bottom() - y) / line / (len(strips) - number)) - 1
            entry(strip.name)
            for text, colour in (
                strip.key if len(strip.key) <= room else strip.key[: max(0, room - 1)]
            ):
                entry(text, colour)
            if len(strip.key) > room:
                entry("…")
        self.painter.setFont(font)


def _strips(side: Side) -> int:
    return sum(part is not None for part in (side.strip, side.cluster_labels, side.subset))


def _key_width(scene: Scene, font: QFontMetricsF) -> float:
    texts = (text[:24] for strip in scene.strips for text, _ in strip.key[:30])
    return font.height() + 4 + max(map(font.horizontalAdvance, texts), default=0)


def _label_width(side: Side, font: QFontMetricsF) -> float:
    if side.label is None:
        return 0
    texts = (side.label(position) for position in even_positions(side.size, 40).tolist())
    return 10 + max(font.horizontalAdvance(text[:60]) for text in texts)
