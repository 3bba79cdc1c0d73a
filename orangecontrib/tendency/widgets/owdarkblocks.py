"""The Dark Block Counter widget."""

from functools import partial
from typing import Any

import numpy as np
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output

from ..algorithms._dark_blocks.extraction import DEFAULT_RESOLUTION, DEFAULT_SHARE
from ..columns import Schema
from ..jobs import dark_blocks
from ..jobs.inputs import is_small
from ..judging.work import Job
from ..tables.outputs import OrderedImage
from ..views import curves
from ..views.matrix_painter import Scene
from ..views.pictures import Picture
from ..views.shading import Shading
from ..views.side import Side
from .base import image_widget
from .base.category import icon_path
from .base.colours import named_clusters
from .controls.annotations import plain_side
from .controls.form import Form

THRESHOLDS = {
    "nested": "One for each block",
    "otsu": "One for all (Otsu)",
    "adaptive": "Local (adaptive)",
}


_QUANTITIES = {
    "SpecVAT": "spectral distance",
    **dict.fromkeys(("iVAT", "co-iVAT", "Cluster Tendency"), "path distance"),
}


class OWDarkBlockCounter(image_widget.DistancesWidget):
    name = "Dark Block Counter"
    description = "Count the dark blocks of a reordered image, showing every step."
    icon = icon_path("DarkBlockCounter")
    priority = 50
    keywords = "dark block counter, dbe, number of clusters, count, otsu, peaks"

    class Inputs(image_widget.DistancesWidget.Inputs):
        image = Input("Image", OrderedImage)

    class Outputs(image_widget.DistancesWidget.Outputs):
        blocks = Output("Blocks", Table)
        signal = Output("Signal", Table)

    min_percent = Setting(round(100 * DEFAULT_SHARE, 1))
    threshold = Setting("nested")
    smoothing = Setting(1.0)
    resolution = Setting(DEFAULT_RESOLUTION)

    invitation = "Connect an Image from VAT, iVAT, SpecVAT or coVAT; or Distances, or Data."
    incoming: OrderedImage | None = None

    @Inputs.image
    def set_image(self, picture: OrderedImage | None) -> None:
        self.set_input("incoming", picture)

    def list_columns(self, schema: Schema | None) -> None:
        """The columns of an Image were settled by the widget that drew it."""
        super().list_columns(schema if self.incoming is None else None)

    def has_small_input(self) -> bool:
        if self.incoming is None:
            return super().has_small_input()
        return is_small(self.incoming.rows.items.table)

    def add_panels(self) -> None:
        self.binary = Picture(
            "2. Dark or light", "Each cell after the threshold, with specks removed."
        )
        self.depths = Picture(
            "3. Depth inside", "The distance transform: how far each dark cell is from a light one."
        )
        self.panel.title = "1. The image, with the blocks found"
        grid = self.view.ci
        for column, item in enumerate((self.panel, self.binary, self.depths)):
            grid.addItem(item, 0, column)
            grid.layout.setColumnStretchFactor(column, 1 if column else 2)
        self.projection = self.view.add_plot(
            "4. Depth along the diagonal, 5. smoothed: one peak for each block", 1, 0, 1, 3
        )
        self.slope = self.view.add_plot(
            "6. Its slope, which falls through zero at each peak", 2, 0, 1, 3
        )
        for plot in (self.projection, self.slope):
            plot.hideAxis("left")
            plot.hideAxis("bottom")

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        for plot, share in ((self.projection, 0.2), (self.slope, 0.14)):
            plot.setFixedHeight(share * self.height())

    def add_controls(self) -> None:
        form = Form(self, "Blocks")
        self.add_metric_control(form)
        form.spin(
            "Smallest cluster",
            "min_percent",
            0.1,
            50,
            self.recompute,
            "Blocks with a smaller share of the rows (α) are not counted.",
            step=0.1,
            suffix=" % of rows",
        )

    def add_folded_controls(self) -> None:
        form = Form(self, "Image processing", folded=True)
        form.choice(
            "Threshold",
            "threshold",
            THRESHOLDS,
            self.recompute,
            "How cells are sorted into dark and light. Pillai and Daniel use the adaptive one.",
        )
        form.spin(
            "Smoothing",
            "smoothing",
            0.5,
            20,
            self.recompute,
            "The Savitzky-Golay window, in smallest clusters.",
            step=0.5,
        )
        form.spin(
            "Resolution",
            "resolution",
            100,
            1500,
            self.recompute,
            "The most rows and columns read.",
            step=100,
        )

    def job(self) -> Job | None:
        given, incoming, sampling = self.given(), self.incoming, self.sampling()
        self.controls.metric_name.setEnabled(incoming is None and self.distances is None)
        if given is None and incoming is None:
            return None
        extraction = dark_blocks.Extraction(
            self.min_percent / 100, self.threshold, self.smoothing, self.resolution
        )
        settings = dark_blocks.Settings(sampling, extraction, self.clusters_as_version_2)
        return partial(dark_blocks.run, given=given, picture=incoming, settings=settings)

    def column_side(self, picture: OrderedImage, rows: Side) -> Side:
        return (
            rows if picture.columns is None else plain_side(picture.columns, picture.column_order)
        )

    def present(self) -> None:
        super().present()
        for plot in (self.projection, self.slope):
            plot.wipe(shown=self.outcome is not None)
        if self.outcome is None:
            self.binary.show_values(None, Shading())
            self.depths.show_values(None, Shading())
        else:
            names = named_clusters(self.outcome).names
            curves.draw_signal(self.projection, self.slope, self.outcome.found, names)

    def decorate(self, scene: Scene) -> None:
        found = self.outcome.found
        scene.boxes = [((b.start, b.stop), (b.column_start, b.column_stop)) for b in found.blocks]
        super().decorate(scene)
        scene.quantity = _QUANTITIES.get(self.outcome.picture.title, "distance")
        if not scene.square:
            scene.sides[1].selection = [(0, scene.sides[1].size)]
        deepest = max(found.distance.max(), 1)
        self.binary.show_values(~found.binary, Shading(self.palette_name), scene.square)
        self.depths.show_values(
            1 - np.sqrt(found.distance / deepest), Shading(self.palette_name), scene.square
        )

    def send_outputs(self, found: dark_blocks.BlockClustering) -> None:
        super().send_outputs(found)
        self.Outputs.blocks.send(found.blocks_table())
        self.Outputs.signal.send(found.signal_table())

    def report_settings(self) -> list[tuple[str, object]]:
        return [
            ("Smallest cluster", f"{self.min_percent:g}% of rows"),
            ("Threshold", THRESHOLDS[self.threshold]),
            ("Smoothing", self.smoothing),
        ]


if __name__ == "__main__":
    WidgetPreview(OWDarkBlockCounter).run(set_data=Table("iris"))
