"""Making plots safe to save as SVG."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import pyqtgraph as pg
from AnyQt.QtGui import QPainterPath, QPen
from AnyQt.QtWidgets import QGraphicsPathItem


@contextmanager
def plain_strokes(scene: pg.GraphicsScene) -> Iterator[None]:
    """Within this, the lines of all plots are stroked in pixels, not in the units of their data.

    pyqtgraph scales a line but not its width. Many programs cannot read that from an SVG file, and
    fill the page with one stroke. Markers, which it copies from a bitmap, become shapes too.
    """
    with ExitStack() as undo:
        for item in scene.items():
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(True, {"antialias": True})
                undo.callback(item.setExportMode, False)
        scene.prepareForPaint()  # a range that changed later would bring back the old pens
        for item in reversed(scene.items()):
            if isinstance(item, pg.PlotCurveItem):
                path, pen = item.getPath(), item.opts["pen"]
            elif isinstance(item, pg.InfiniteLine):
                path, pen, box = QPainterPath(), item.pen, item.boundingRect()
                path.moveTo(box.left(), 0)
                path.lineTo(box.right(), 0)
            else:
                continue
            if pen is None or not item.isVisible():
                continue
            plain, frame = QPen(pen), item.getViewBox()
            plain.setCosmetic(False)
            stand_in = QGraphicsPathItem(item.mapToItem(frame, path), frame)
            stand_in.setPen(plain)
            stand_in.setZValue(frame.childGroup.zValue() - 1)  # under the markers
            item.setPen(None)
            undo.callback(item.setPen, pen)
            undo.callback(scene.removeItem, stand_in)
        yield
