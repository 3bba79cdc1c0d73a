"""The number of clusters against the merging threshold, with a cut to drag."""

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import Signal

from ..algorithms._cdcs.merge_curve import Curve
from .canvas import CURVE, CUT, SECOND_CURVE, SELECTION, Canvas, faded


class MergeCurve(Canvas):
    """Long flat steps, the plateaus, are counts that hold over a wide range of thresholds."""

    moved = Signal(int)

    def __init__(self) -> None:
        super().__init__((640, 170))
        self.setFixedHeight(170)
        self.counts = self.add_plot("Clusters: drag the dashed line; long steps are stable", 0, 0)
        within, between = SECOND_CURVE.name(), SELECTION.darker(115).name()
        self.quality = self.add_plot(
            f"<span style='color:{within}'><b>Cohesion</b></span> (intra) and "
            f"<span style='color:{between}'><b>overlap</b></span> (inter)",
            0,
            1,
        )
        self.quality.setToolTip(
            "Two different measures: compare each only with itself.\n"
            "Good clusters have high cohesion and low overlap."
        )
        self.ci.layout.setColumnStretchFactor(0, 3)
        self.ci.layout.setColumnStretchFactor(1, 2)
        self.lines = [
            pg.InfiniteLine(movable=True, pen=pg.mkPen(CUT, width=2, dash=[3, 2])) for _ in range(2)
        ]
        for line in self.lines:
            line.sigDragged.connect(self._dragged)
        self._curve: Curve | None = None
        self._edges, self._count = np.zeros(2), 0
        self.show_curve(None, 0)

    def show_curve(self, curve: Curve | None, count: int) -> None:
        if curve is not self._curve or curve is None:
            self._curve = curve
            self._draw(curve)
        self._count = count
        if curve is not None and not any(line.moving for line in self.lines):
            step = min(count, len(self._edges) - 1)
            for line in self.lines:
                line.setValue(self._edges[step - 1 : step + 1].mean())

    def _draw(self, curve: Curve | None) -> None:
        plots = (self.counts, self.quality)
        for plot in plots:
            plot.wipe(shown=curve is not None)
        if curve is None:
            return
        self._edges = edges = np.log10(curve.edges) if curve.logarithmic else curve.edges
        x, counts = edges.repeat(2)[1:-1], np.arange(1, len(edges))
        self.counts.plot(x, counts.repeat(2), pen=pg.mkPen(CURVE, width=2))
        for values, colour in ((curve.intra, SECOND_CURVE), (curve.inter, SELECTION.darker(115))):
            self.quality.plot(x, values.repeat(2), pen=pg.mkPen(colour, width=2), connect="finite")
        widths = np.abs(np.diff(edges))
        for step in 1 + np.argsort(-widths[1:-1], kind="stable")[:3]:
            band = pg.LinearRegionItem(
                edges[step : step + 2], movable=False, brush=faded(CURVE, 30), pen=pg.mkPen(None)
            )
            label = pg.TextItem(str(step + 1), CURVE, anchor=(1, 1))
            label.setPos(edges[step], step + 1)
            self.counts.addItem(band)
            self.counts.addItem(label)
        for plot, line, top in zip(plots, self.lines, (1.3 * len(counts) + 1, 1), strict=True):
            plot.getAxis("bottom").setTicks([_round_powers(edges)] if curve.logarithmic else None)
            plot.name_axes(curve.axis_name)
            plot.invertX(bool(edges[0] < edges[-1]))
            plot.setRange(xRange=(edges.min(), edges.max()), yRange=(0, top), padding=0.02)
            line.setBounds((edges.min(), edges.max()))
            plot.addItem(line)

    def _dragged(self, dragged: pg.InfiniteLine) -> None:
        place, edges = dragged.value(), self._edges
        for line in self.lines:
            line.setValue(place)
        passed = (edges[1:-1] <= place) if edges[0] < edges[-1] else (edges[1:-1] > place)
        if (count := 1 + int(passed.sum())) != self._count:
            self._count = count
            self.moved.emit(count)


def _round_powers(logs: np.ndarray) -> list[tuple[float, str]]:
    """Ticks for a logarithmic axis; pyqtgraph's own overlap in a narrow plot."""
    digits = (1, 3) if np.ptp(logs) < 2.5 else (1,)
    powers = range(int(np.floor(logs.min())), int(np.ceil(logs.max())) + 1)
    return [(np.log10(d) + power, f"{d * 10.0**power:g}") for power in powers for d in digits]
