"""The SpecVAT widget."""

from dataclasses import dataclass

import numpy as np
from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Output

from ..algorithms._core.progress import Progress, part
from ..algorithms._specvat.cluster_count import Sweep, adnc
from ..algorithms._specvat.specvat import SpecVatImage
from ..algorithms._specvat.visual_clustering import visual_clustering
from ..algorithms._vat.cuts import Blocks
from ..jobs.ordering import whole
from ..jobs.verdict_check import doubt
from ..jobs.work import Job, Work
from ..tables import outputs
from ..tables.notes import Notes, describe_clusters, fact, plural, warning
from ..tables.outputs import Column, OrderedImage
from ..views import curves
from ..views.matrix_painter import Scene
from ..views.pictures import Gallery
from . import icon_path
from .base import image_widget
from .base.sending import lazy_distances
from .controls.cut import CountControl
from .controls.form import Form

CRITERIA = {"corrected": "Two-tonedness (ξ)", "published": "As published (σ_B²)"}


@dataclass(frozen=True, eq=False)
class Spectral:
    picture: OrderedImage
    image: SpecVatImage
    sweep: Sweep
    thumbnails: list[np.ndarray]
    boundaries: np.ndarray
    notes: Notes

    @property
    def count(self) -> int:
        return len(self.boundaries) + 1


class OWSpecVAT(image_widget.DistancesWidget):
    name = "SpecVAT"
    description = "Sharpen the VAT image by a spectral embedding, then count and cut its blocks."
    icon = icon_path("SpecVAT")
    priority = 30
    keywords = "specvat, adnc, spectral, eigenvector, visual clustering, cluster tendency"

    class Outputs(image_widget.DistancesWidget.Outputs):
        distances = Output("Distances", DistMatrix, dynamic=False)
        goodness = Output("Goodness", Table)

    neighbors = Setting(7)
    max_count = Setting(10)
    criterion = Setting("corrected")
    count = Setting(None, schema_only=True)
    boundaries = Setting(None, schema_only=True)  # where the user has dragged them

    row_limit = 10_000

    def add_panels(self) -> None:
        self.gallery = Gallery()
        self.gallery.setFixedHeight(88)
        self.gallery.chosen.connect(self._choose)
        self.panel.boundary_moved.connect(self._boundary_moved)
        self.view.ci.addItem(self.gallery, 0, 0, 1, 2)
        self.view.ci.addItem(self.panel, 1, 0, 2, 1)
        self.curve = self.view.add_plot("Clarity of each image", 1, 1)
        self.curve.name_axes("Eigenvectors (k)")
        self.histogram = self.view.add_plot("Shades of this image (%)", 2, 1)
        for plot in (self.curve, self.histogram):
            plot.setFixedWidth(205)

    def add_controls(self) -> None:
        form = Form(self, "Clusters")
        self.add_metric_control(form)
        self.counter = CountControl(
            form,
            "Clusters (k)",
            self._choose,
            "Also the number of eigenvectors. Automatic takes the clearest image (ADNC).",
        )
        form.spin("Try up to", "max_count", 2, 30, self.recompute)
        form.spin(
            "Neighbors (K)",
            "neighbors",
            1,
            100,
            self.recompute,
            "Each row's idea of 'near' reaches to this neighbor.\n"
            "Fewer follow thinner shapes; more resist noise.",
        )
        form.choice(
            "Judge images by",
            "criterion",
            CRITERIA,
            self.recompute,
            "The published measure tends to answer 2.",
        )
        (self.restore_button,) = form.buttons(
            ("Restore Boundaries", self._restore, "Undo the dragging of block boundaries.")
        )

    def job(self) -> Job | None:
        if (given := self.given()) is None:
            return None
        sampling, criterion, wish = self.sampling(), self.criterion, self.count
        most, neighbors = max(self.max_count, min(wish or 0, 30)), self.neighbors

        def job(work: Work) -> Spectral:
            source = sampling.apply(work, given.source(work, 0.05), 0.05, 0.2)

            def run_sweep(progress: Progress) -> Sweep:
                matrix = whole(source.space, part(progress, 0, 0.1)).values
                return adnc(
                    matrix,
                    most,
                    neighbors=neighbors,
                    validate=False,
                    progress=part(progress, 0.1, 1),
                )

            found = work.stage("sweep", (source, most, neighbors), run_sweep, 0.2, 0.6)
            images, thumbnails = work.stage(
                "gallery", found, lambda p: _gallery(found, p), 0.6, 0.7
            )
            sweep = found.judged_by(criterion)
            count = min(wish or sweep.count, len(images))
            shown = images[count - 1]
            split = work.stage(
                "split", shown, lambda p: visual_clustering(shown, count, progress=p), 0.7, 0.75
            )
            notes = source.notes + doubt(work, source, count, 0.75)
            notes += warning(
                f"This data allows at most {plural(count, 'cluster')} here, not {wish}.",
                count < (wish or 0),
            )
            notes += warning(
                "The clearest image is the last one tried. "
                f"Raise 'Try up to' above {most} to see if there are more clusters.",
                wish is None and count == most,
            )
            picture = OrderedImage(shown, "SpecVAT", source)
            return Spectral(picture, shown, sweep, thumbnails, split.boundaries, notes)

        return job

    def forget_positions(self) -> None:
        super().forget_positions()
        self.boundaries = None

    def present(self) -> None:
        super().present()
        self.restore_button.setEnabled(self.outcome is not None and self.boundaries is not None)
        for plot in (self.curve, self.histogram):
            plot.wipe(shown=self.outcome is not None)
        if self.outcome is None:
            self.gallery.show_thumbnails([], self.palette_name, 0, 0)
            return
        sweep, count = self.outcome.sweep, self.outcome.count
        self.counter.show(count, self.count is None)
        curves.draw_goodness(self.curve, sweep.goodness, count, sweep.count)
        curves.draw_histogram(self.histogram, sweep.measures[count - 1])

    def decorate(self, scene: Scene) -> None:
        found, source = self.outcome, self.outcome.picture.rows
        if self.boundaries is not None and len(self.boundaries) != len(found.boundaries):
            self.boundaries = None
        moved = self.boundaries is not None
        blocks = Blocks.between(
            np.array(self.boundaries) if moved else found.boundaries, len(found.image.order)
        )
        scene.sides[0].blocks, scene.movable, scene.quantity = blocks, True, "spectral distance"
        self.labels = blocks.labels(found.image.order)
        self.restore_button.setEnabled(moved)
        self.gallery.show_thumbnails(
            found.thumbnails, self.palette_name, found.count, found.sweep.count
        )
        text = describe_clusters(source.extend(self.labels), found.count, source.items.noun)
        if found.count == found.sweep.count:
            sentence = f"The clearest image shows {text}."
        else:
            sentence = f"{text}; the clearest image has {found.sweep.count}."
        self.announce(sentence, found.notes + fact("boundaries moved by hand", moved))

    def columns(self) -> list[Column]:
        axes = enumerate(self.outcome.image.embedding.T, 1)
        coordinates = [outputs.number(f"Spectral {number}", values) for number, values in axes]
        return [outputs.clusters(self.labels, self.outcome.count), *coordinates]

    def send_outputs(self, picture: OrderedImage) -> None:
        super().send_outputs(picture)
        self.Outputs.distances.send(lazy_distances(self.outcome.image, picture.rows))
        measures = self.outcome.sweep.measures
        counts = np.arange(1, len(measures) + 1)
        columns = [
            outputs.number("k", counts, 0),
            outputs.number("Two-tonedness", [m.separability for m in measures], 4),
            outputs.number("Between-class variance", [m.between for m in measures], 4),
            outputs.number("Threshold", [m.threshold for m in measures], 3),
        ]
        marks = [outputs.flag("Clearest", counts == self.outcome.sweep.count)]
        self.Outputs.goodness.send(outputs.new_table("Goodness", columns, marks))

    def report_settings(self) -> list[tuple[str, object]]:
        return [("Neighbors", self.neighbors), ("Images judged by", CRITERIA[self.criterion])]

    def _choose(self, count: int | None) -> None:
        self.count, self.boundaries = count, None
        self.recompute()

    def _restore(self) -> None:
        self.boundaries = None
        self.changed()

    def _boundary_moved(self, number: int, position: int, done: bool) -> None:
        boundaries = list(self.boundaries or self.outcome.boundaries.tolist())
        boundaries[number] = position
        self.boundaries = boundaries
        (self.changed if done else self.refresh)()


def _gallery(sweep: Sweep, progress: Progress) -> tuple[list[SpecVatImage], list[np.ndarray]]:
    most = len(sweep.measures)
    images = [sweep.image(k + 1, part(progress, k / most, (k + 1) / most)) for k in range(most)]
    return images, [each.overview(100) for each in images]
