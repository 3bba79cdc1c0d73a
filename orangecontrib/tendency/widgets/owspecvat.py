"""The SpecVAT widget."""

from functools import partial

from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Output

from ..jobs import specvat
from ..judging.work import Job
from ..views import curves
from ..views.caption import Caption
from ..views.matrix_painter import Scene
from ..views.pictures import Gallery
from .base import image_widget
from .base.category import icon_path
from .base.sending import lazy_distances
from .controls.count import CountControl
from .controls.form import Form

CRITERIA = {"corrected": "Two-tonedness (ξ)", "published": "As published (σ_B²)"}

_LOOK_FOR = "Look for sharp dark blocks on a light ground. ★ marks the clearest image."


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
        self.caption = Caption()
        self.gallery = Gallery()
        self.gallery.setFixedHeight(76)
        self.gallery.chosen.connect(self._choose)
        self.panel.boundary_moved.connect(self._boundary_moved)
        self.view.ci.addItem(self.caption, 0, 0, 1, 2)
        self.view.ci.addItem(self.gallery, 1, 0, 1, 2)
        self.view.ci.addItem(self.panel, 2, 0, 2, 1)
        self.curve = self.view.add_plot("Clarity (★ the clearest)", 2, 1)
        self.curve.name_axes("Clusters (k)")
        self.histogram = self.view.add_plot("Shades (%) and threshold", 3, 1)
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
        form.spin("Try up to", "max_count", 2, specvat.MOST_IMAGES, self.recompute)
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
        settings = specvat.Settings(
            self.sampling(),
            self.count,
            self.max_count,
            self.neighbors,
            self.criterion,
            self.clusters_as_version_2,
        )
        return partial(specvat.run, given=given, settings=settings)

    def adjusted(self, found: specvat.SpecVatClustering) -> specvat.SpecVatClustering:
        if self.boundaries is not None and len(self.boundaries) != found.count - 1:
            self.boundaries = None
        return found.images.clustering(self.boundaries)

    def forget_positions(self) -> None:
        super().forget_positions()
        self.boundaries = None

    def present(self) -> None:
        super().present()
        self.restore_button.setEnabled(self.outcome is not None and self.boundaries is not None)
        self.caption.show_text("" if self.outcome is None else _LOOK_FOR)
        for plot in (self.curve, self.histogram):
            plot.wipe(shown=self.outcome is not None)
        if self.outcome is None:
            self.gallery.show_thumbnails([], self.palette_name, 0, 0)
            return
        sweep, count = self.outcome.images.sweep, self.outcome.count
        self.counter.show(count, self.count is None)
        curves.draw_goodness(
            self.curve, sweep.goodness, self.outcome.images.plain_goodness, count, sweep.count
        )
        curves.draw_histogram(self.histogram, sweep.measures[count - 1])

    def decorate(self, scene: Scene) -> None:
        super().decorate(scene)
        images = self.outcome.images
        scene.movable, scene.quantity = True, "spectral distance"
        noun = self.outcome.items.noun
        scene.axis_titles = (f"{noun.capitalize()}s, reordered", f"The same {noun}s")
        self.restore_button.setEnabled(self.boundaries is not None)
        self.gallery.show_thumbnails(
            images.thumbnails, self.palette_name, self.outcome.count, images.sweep.count
        )

    def send_outputs(self, found: specvat.SpecVatClustering) -> None:
        super().send_outputs(found)
        self.Outputs.distances.send(lazy_distances(found.images.image, found.picture.rows))
        self.Outputs.goodness.send(found.images.goodness_table())

    def report_settings(self) -> list[tuple[str, object]]:
        return [("Neighbors", self.neighbors), ("Images judged by", CRITERIA[self.criterion])]

    def _choose(self, count: int | None) -> None:
        self.count, self.boundaries = count, None
        self.recompute()

    def _restore(self) -> None:
        self.boundaries = None
        self.changed()

    def _boundary_moved(self, number: int, position: int, done: bool) -> None:
        boundaries = list(self.boundaries or self.outcome.images.boundaries.tolist())
        boundaries[number] = position
        self.boundaries = boundaries
        self.changed(done)


if __name__ == "__main__":
    WidgetPreview(OWSpecVAT).run(set_data=Table("iris"))
