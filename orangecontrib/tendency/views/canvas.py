"""The surface that every picture is drawn on, and the colours that all pictures share."""

from contextlib import nullcontext
from html import escape
from typing import Any

import pyqtgraph as pg
from AnyQt.QtCore import QEvent, QRectF, QSize, Qt
from AnyQt.QtGui import QColor, QFontMetricsF, QPaintEngine, QPainter, QPalette, QPen
from AnyQt.QtWidgets import QGraphicsItem, QSizePolicy

from .exporting import plain_strokes

# Readable on light and on dark backgrounds, and on both ends of the image palettes.
CUT = QColor("#e4572e")
SELECTION = QColor("#ffb000")
CURVE = QColor("#3b8ed0")
SECOND_CURVE = QColor("#2ca58d")
MUTED = QColor("#8c8c8c")

Align = Qt.AlignmentFlag


class Canvas(pg.GraphicsLayoutWidget):
    """A grid of panels and plots that follows the application's light or dark theme."""

    def __init__(self, size: tuple[int, int] = (640, 520)) -> None:
        self._plots: list[Plot] = []
        self._size = QSize(*size)
        super().__init__()
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.ci.setContentsMargins(6, 6, 6, 4)
        self.resize(self._size)
        self._follow_theme()

    def sizeHint(self) -> QSize:
        return self._size

    def add_plot(self, title: str, *place: int, layout: Any = None) -> "Plot":
        plot = Plot(title)
        (layout or self.ci).addItem(plot, *place)
        self._plots.append(plot)
        self._follow_theme()
        return plot

    def render(self, painter: QPainter, *areas: Any) -> None:
        """Orange saves and reports pictures through this."""
        if not self.isVisible():
            self.grab()  # Qt puts off the layout of a hidden widget until it is drawn
        vector = painter.paintEngine().type() == QPaintEngine.Type.SVG
        with plain_strokes(self.scene()) if vector else nullcontext():
            super().render(painter, *areas)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "ci"):
            self._follow_theme()

    def _follow_theme(self) -> None:
        self.setBackgroundBrush(self.palette().color(QPalette.ColorRole.Base))
        self.scene().setPalette(self.palette())
        for plot in self._plots:
            plot.set_ink(self.palette().color(QPalette.ColorRole.Text))


class Plot(pg.PlotItem):
    """A small plot that does not zoom."""

    def __init__(self, title: str) -> None:
        super().__init__(enableMenu=False)
        self._title = title
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.wipe(shown=False)
        self.setMinimumSize(120, 80)
        self.titleLabel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.titleLabel.updateMin = lambda: None  # or a long title would widen the layout
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=1)

    def wipe(self, shown: bool) -> None:
        """Empty the plot. Unless `shown` it turns invisible; hiding it would shrink the layout."""
        self.clear()
        self.setOpacity(shown)

    def set_ink(self, colour: QColor) -> None:
        self.ink = colour
        self.set_title(self._title)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(MUTED)
            self.getAxis(side).setTextPen(colour)

    def set_title(self, title: str) -> None:
        """`title` is our own rich text."""
        self._title = title
        self.setTitle(title, color=self.ink, size=f"{self.font().pointSize()}pt")
        self.titleLabel.setMinimumSize(0, 0)

    def name_axes(self, bottom: str = "", left: str = "") -> None:
        for side, name in (("bottom", bottom), ("left", left)):
            if name:
                self.setLabel(side, name)
        self.set_ink(self.ink)


class Panel(pg.GraphicsWidget):
    """A cell of a `Canvas` that paints itself."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptHoverEvents(True)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsToShape)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(60, 60)

    @property
    def ink(self) -> QColor:
        return self.palette().color(QPalette.ColorRole.Text)

    def metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font())

    def write(
        self, painter: QPainter, box: QRectF, text: str, align: Any, colour: Any = None
    ) -> None:
        """Plain text, shortened to fit `box`. Where there is room its end stays, as it may tell."""
        painter.setPen(self.ink if colour is None else colour)
        metrics, modes = painter.fontMetrics(), Qt.TextElideMode
        roomy = box.width() > 22 * metrics.averageCharWidth()
        mode = modes.ElideMiddle if roomy else modes.ElideRight
        fitted = metrics.elidedText(" ".join(text.split()), mode, int(box.width()) + 1)
        painter.drawText(box, int(align | Align.AlignVCenter), fitted)

    def explain(self, *lines: str) -> None:
        """Show these lines of plain text as the tooltip."""
        text = "<br>".join(escape(line) for line in lines)
        self.setToolTip(f"<p style='white-space:pre'>{text}</p>" if lines else "")


def pen(colour: QColor, width: float = 1, dashed: bool = False) -> QPen:
    result = QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    result.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return result


def faded(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def ink_on(colour: QColor) -> QColor:
    """Black or white, whichever reads better."""
    light = 0.3 * colour.redF() + 0.59 * colour.greenF() + 0.11 * colour.blueF() > 0.5
    return QColor("black" if light else "white")
