"""The small plots beside the pictures."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from ..algorithms._dark_blocks.extraction import DarkBlocks
from ..algorithms._specvat.goodness import Goodness
from .canvas import CURVE, CUT, MUTED, Plot, faded


def draw_goodness(
    plot: Plot, goodness: np.ndarray, plain: float, shown: int, automatic: int
) -> None:
    """The clarity of each SpecVAT image. One eigenvector gives a blank one, which is left out."""
    counts = np.arange(1, len(goodness) + 1)
    first = min(1, len(goodness) - 1)
    style = {"symbol": "o", "symbolPen": None}
    plot.plot(
        counts[first:],
        goodness[first:],
        pen=pg.mkPen(CURVE, width=2),
        symbolBrush=CURVE,
        symbolSize=6,
        **style,
    )
    plot.plot(counts[[first, -1]], [plain, plain], pen=pg.mkPen(MUTED, dash=[4, 3]))
    label = pg.TextItem("plain VAT", MUTED, anchor=(1, 1 if plain < goodness.max() else 0))
    label.setPos(counts[-1], plain)
    plot.addItem(label, ignoreBounds=True)
    plot.addItem(pg.InfiniteLine(shown, pen=pg.mkPen(CUT)))
    plot.plot(
        [automatic],
        [goodness[automatic - 1]],
        symbol="star",
        symbolSize=17,
        symbolBrush=CUT,
        symbolPen=None,
    )
    plot.getAxis("bottom").setTicks(
        [[(k, str(k)) for k in counts[:: 1 + len(counts) // 13].tolist()]]
    )


def draw_histogram(plot: Plot, goodness: Goodness) -> None:
    """An image's grey levels, with the threshold that best parts dark from light."""
    shares = 100 * goodness.histogram.reshape(-1, 4).sum(axis=1)
    middles = (np.arange(len(shares)) + 0.5) / len(shares)
    plot.addItem(
        pg.BarGraphItem(
            x=middles, height=shares, width=1 / len(shares), brush=CURVE, pen=pg.mkPen(None)
        )
    )
    plot.addItem(pg.InfiniteLine(goodness.threshold, pen=pg.mkPen(CUT, dash=[4, 3])))
    plot.getAxis("bottom").setTicks([[(0.06, "dark"), (0.94, "light")]])


def draw_signal(projection: Plot, slope: Plot, found: DarkBlocks, names: Sequence[str]) -> None:
    """The projection with its smoothed form and named peaks, and its derivative."""
    x = np.linspace(0, 100, len(found.projection))
    projection.plot(x, found.projection, pen=pg.mkPen(MUTED), fillLevel=0, brush=faded(MUTED, 70))
    projection.plot(x, found.smoothed, pen=pg.mkPen(CURVE, width=1.5))
    slope.addItem(pg.InfiniteLine(0, angle=0, pen=pg.mkPen(MUTED)))
    slope.plot(x, found.derivative, pen=pg.mkPen(CURVE, width=1.5))
    dots = {"pen": None, "symbol": "o", "symbolSize": 6, "symbolBrush": CUT, "symbolPen": None}
    slope.plot(x[found.peaks], np.zeros(len(found.peaks)), **dots)
    projection.plot(x[found.peaks], found.smoothed[found.peaks], **dots)
    for name, peak in zip(names, found.peaks[:40].tolist(), strict=False):
        label = pg.TextItem(name, CUT, anchor=(0.5, 0.95))
        label.setPos(x[peak], found.smoothed[peak])
        projection.addItem(label)
    projection.setYRange(0, 1.3 * max(found.smoothed.max(), 1), padding=0)
    for plot in (projection, slope):
        plot.setXRange(0, 100, padding=0.02)


def draw_stress(plot: Plot, history: tuple[float, ...], linear: float, share: float | None) -> None:
    """The stress at each step, against that of the linear map and its `share` of the variance."""
    plot.addItem(pg.InfiniteLine(linear, angle=0, pen=pg.mkPen(MUTED, dash=[4, 3])))
    last_step = max(len(history) - 1, 5)
    highest = max(*history, linear, 1e-9)
    if share is not None:
        label = pg.TextItem(f"PCA: {share:.0%} of variance", plot.ink, anchor=(1, 1))
        label.setPos(last_step, linear)
        plot.addItem(label, ignoreBounds=True)
        highest *= 1.25  # room for the label
    plot.plot(np.array(history), pen=pg.mkPen(CURVE, width=2))
    plot.setRange(xRange=(0, last_step), yRange=(0, highest), padding=0.05)


def draw_shepard(plot: Plot, given: np.ndarray, shown: np.ndarray) -> None:
    """Distances on the map against those given. A faithful map keeps to the diagonal."""
    top = max(given.max(initial=0), shown.max(initial=0)) or 1
    plot.addItem(pg.ScatterPlotItem(given, shown, size=2.5, pen=None, brush=faded(CURVE, 110)))
    plot.plot([0, top], [0, top], pen=pg.mkPen(CUT))
    plot.setRange(xRange=(0, top), yRange=(0, top), padding=0.03)
