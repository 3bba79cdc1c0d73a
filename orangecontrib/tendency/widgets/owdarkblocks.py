"""The Dark Block Counter widget."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Input, Output

from ..algorithms._dark_blocks.extraction import (
    DEFAULT_RESOLUTION,
    DEFAULT_SHARE,
    DarkBlocks,
    dark_blocks,
)
from ..algorithms._vat.cuts import OUTLIER
from ..jobs.ordering import ordered
from ..jobs.verdict_check import doubt
from ..jobs.work import Job, Work
from ..tables import outputs
from ..tables.notes import Notes, describe_clusters, fact, plural
from ..tables.outputs import Column, OrderedImage
from ..views import curves
from ..views.matrix_painter import Scene
from ..views.pictures import Picture
from ..views.shading import Shading
from ..views.side import Side
from . import icon_path
from .base import image_widget
from .controls.annotations import plain_side
from .controls.form import Form

THRESHOLDS = {
    "nested": "One for each block",
    "otsu": "One for all (Otsu)",
    "adaptive": "Local (adaptive)",
}


@dataclass(frozen=True, eq=False)
class Counted:
    picture: OrderedImage
    found: DarkBlocks
    notes: Notes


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
        for plot, height in ((self.projection, 135), (self.slope, 95)):
            plot.setFixedHeight(height)
            plot.hideAxis("left")
            plot.hideAxis("bottom")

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
            "How cells are sorted into dark and light. Otsu's is the published way.",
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
        options = (self.min_percent / 100, self.threshold, self.smoothing, self.resolution)
        named = dict(
            zip(("min_share", "threshold", "smoothing", "resolution"), options, strict=True)
        )

        def job(work: Work) -> Counted:
            if incoming is None:
                assert given is not None
                source, made, notes = ordered(work, given.source(work, 0.2), sampling, True, 0.6)
                picture = OrderedImage(made, "iVAT", source)
            else:
                picture, notes = incoming, fact("Data and Distances ignored", given is not None)
            count = partial(dark_blocks, picture.image, **named)
            found = work.stage(
                "blocks", (picture.image, options), lambda p: count(progress=p), 0.6, 0.7
            )
            notes = fact(f"image from {picture.title}") + picture.rows.notes + notes
            if picture.columns is None:
                notes += doubt(work, picture.rows, found.count, 0.7)
            return Counted(picture, found, notes)

        return job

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
            curves.draw_signal(self.projection, self.slope, self.outcome.found)

    def decorate(self, scene: Scene) -> None:
        found, source = self.outcome.found, self.outcome.picture.rows
        scene.boxes = [((b.start, b.stop), (b.column_start, b.column_stop)) for b in found.blocks]
        if not scene.square:
            scene.sides[1].selection = [(0, scene.sides[1].size)]
        deepest = max(found.distance.max(), 1)
        self.binary.show_values(~found.binary, Shading(self.palette_name), scene.square)
        self.depths.show_values(
            1 - np.sqrt(found.distance / deepest), Shading(self.palette_name), scene.square
        )
        self.labels = np.where(found.outliers, OUTLIER, found.labels)
        if found.count == 1:
            sentence = "One block: this image shows no separation."
        elif scene.square:
            labels, noun = source.extend(self.labels), source.items.noun
            sentence = describe_clusters(labels, found.count, noun, "dark block") + "."
        else:
            sentence = (
                f"{plural(found.count, 'dark block')}, each a group of rows with its columns."
            )
        self.announce(sentence, self.outcome.notes)

    def columns(self) -> list[Column]:
        return [outputs.clusters(self.labels, self.outcome.found.count)]

    def send_outputs(self, picture: OrderedImage) -> None:
        super().send_outputs(picture)
        found = self.outcome.found
        start, stop, left, right, contrast = np.transpose(found.blocks)
        edges = {"Start": start + 1, "End": stop, "Size": stop - start}
        if picture.columns is not None:
            edges |= {"First column": left + 1, "Last column": right}
        columns = [outputs.number(name, values, 0) for name, values in edges.items()]
        names = [outputs.clusters(np.arange(found.count), found.count)]
        table = outputs.new_table(
            "Blocks", [*columns, outputs.number("Contrast", contrast, 3)], names
        )
        self.Outputs.blocks.send(table)

        steps = np.arange(len(found.projection))
        stages = {
            "Step": steps,
            "Projection": found.projection,
            "Smoothed": found.smoothed,
            "Derivative": found.derivative,
        }
        columns = [outputs.number(name, values) for name, values in stages.items()]
        peaks = [outputs.flag("Peak", np.isin(steps, found.peaks))]
        self.Outputs.signal.send(outputs.new_table("Signal", columns, peaks))

    def report_settings(self) -> list[tuple[str, object]]:
        return [
            ("Smallest cluster", f"{self.min_percent:g}% of rows"),
            ("Threshold", THRESHOLDS[self.threshold]),
            ("Smoothing", self.smoothing),
        ]
