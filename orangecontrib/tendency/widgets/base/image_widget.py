"""The base of every widget that shows a reordered image."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QSizePolicy
from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.colorgradientselection import ColorGradientSelection
from Orange.widgets.utils.colorpalettes import ContinuousPalettes
from Orange.widgets.utils.itemmodels import ContinuousPalettesModel
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Output, OWWidget

from ...algorithms._vat.images import Image
from ...columns.distances import AUTOMATIC, DISTANCES
from ...jobs.clustering import ImageClustering
from ...jobs.inputs import Given, fingerprint
from ...notes import Offer
from ...tables.outputs import OrderedImage
from ...tables.source import Source
from ...views.canvas import Canvas
from ...views.matrix import MatrixPanel
from ...views.matrix_painter import Scene
from ...views.shading import DEFAULT_PALETTE, PALETTES, Shading
from ...views.side import Side
from ..controls.annotations import Annotations
from ..controls.form import Form, button
from ..controls.sampling import SamplingMixin
from .colours import named_clusters
from .column_choices import migrate_column_choices
from .defaults import Handler
from .job_widget import IMAGE_WRITERS, JobMixin
from .messages import Errors, Informations, Warnings
from .selection import as_mask, updated
from .sending import ClusteringOutputs, send_clustering


class ImageWidget(OWWidget, JobMixin, SamplingMixin, openclass=True):
    """Data in, a matrix panel with zoom and selection, and annotated data out.

    A subclass's job returns an `ImageClustering`. It implements `add_controls` and `job`, and may
    add to `adjusted`, `decorate` and `send_outputs`.
    """

    class Inputs:
        data = Input("Data", Table, default=True)
        data_subset = Input("Data Subset", Table)

    class Outputs(ClusteringOutputs):
        image = Output("Image", OrderedImage, dynamic=False)

    Error, Warning, Information = Errors, Warnings, Informations

    settingsHandler = Handler()
    settings_version = 3
    metric_name = Setting(AUTOMATIC, schema_only=True)
    palette_name = Setting(DEFAULT_PALETTE)
    contrast = Setting((0.0, 1.0))
    row_label = Setting(None, schema_only=True)
    row_strip = Setting(None, schema_only=True)
    selection = Setting([], schema_only=True)
    order_key = Setting(None, schema_only=True)  # the order that saved positions refer to
    # Blocks are numbered from the top, and Cluster has the value Outlier even if no row does.
    clusters_as_version_2 = Setting(False, schema_only=True)
    auto_commit = Setting(True)

    graph_name = "slide"
    graph_writers = IMAGE_WRITERS
    buttons_area_orientation = Qt.Orientation.Vertical
    row_title = ""
    first_size = (1060, 680)

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        migrate_column_choices(settings, version)
        if version in (1, 2):
            settings["clusters_as_version_2"] = True
        if version == 1:
            settings.setdefault("metric_name", "euclidean-normalized")

    def __init__(self) -> None:
        OWWidget.__init__(self)
        JobMixin.__init__(self)
        self.data: Table | None = None
        self.distances: DistMatrix | None = None
        self.subset: Table | None = None
        self.view, self.panel = Canvas(), MatrixPanel()
        self.panel.picked.connect(self.pick)
        self.add_finding_bar()
        self.picture_area.layout().addWidget(self.view, 1)
        self.add_panels()
        self.add_controls()
        self.add_appearance_controls(Form(self, "Appearance"))
        self.add_folded_controls()
        self.add_sampling_controls(self.recompute)
        gui.rubber(self.controlArea)
        self._add_zoom_buttons()
        gui.auto_send(self.buttonsArea, self, "auto_commit")
        self.open_at(*self.first_size)

    def add_panels(self) -> None:
        self.view.ci.addItem(self.panel, 0, 0)

    def add_controls(self) -> None:
        raise NotImplementedError

    def add_folded_controls(self) -> None:
        """The controls that most users can do without."""

    def add_metric_control(self, form: Form) -> None:
        form.choice(
            "Distance",
            "metric_name",
            DISTANCES,
            self.recompute,
            "How rows of Data are compared. Automatic copes with ratings, yes/no columns,\n"
            "identifiers, blanks and typos. Normalizing gives every column the same say.\n"
            "Not used when Distances are connected.",
        )

    def add_appearance_controls(self, form: Form) -> None:
        self.add_annotations(form)
        self.gradient = gradient = ColorGradientSelection(thresholds=tuple(self.contrast))
        model = ContinuousPalettesModel(gradient)
        model.items = [ContinuousPalettes[name] for name in PALETTES]
        gradient.setModel(model)
        gradient.setCurrentIndex(PALETTES.index(self.palette_name))
        gradient.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        gradient.activated.connect(self._shading_changed)
        gradient.thresholdsChanged.connect(self._shading_changed)
        form.add("", gradient, "Dark means close. Narrow the range to see more contrast.")

    def add_annotations(self, form: Form) -> None:
        self.annotations = Annotations(form, "row_", self.row_title, self.present)

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.set_input("data", data)

    @Inputs.data_subset
    @check_sql_input
    def set_subset(self, subset: Table | None) -> None:
        self.subset = subset

    def handleNewSignals(self) -> None:
        if not self.take_inputs() and self.outcome is not None:
            self.present()

    def can_take_up(self, offer: Offer) -> bool:
        return bool(self.editor.schema)

    def take_up(self, offer: Offer) -> None:
        if offer.action == "shapes":
            self.metric_name = "pearson"
        super().take_up(offer)

    def given(self, metric: str = "") -> Given | None:
        self.controls.metric_name.setEnabled(self.distances is None)
        return super().given(self.metric_name)

    def succeeded(self, result: Any) -> None:
        picture = result.picture
        key = fingerprint(picture.rows.rows[picture.row_order])
        if picture.columns is not None:
            key ^= fingerprint(picture.columns.rows[picture.column_order]) >> 1
        if key != self.order_key:
            self.forget_positions()
            self.panel.reset_zoom()
        self.order_key = key
        super().succeeded(self.named(self.adjusted(result)))

    def adjusted(self, found: Any) -> ImageClustering:
        """`found` under the settings that follow the mouse, and so need no job."""
        return found

    def named(self, found: Any) -> ImageClustering:
        return found.named_as_upstream()

    def forget_positions(self) -> None:
        """Drop the settings that made sense only for the previous order."""
        self.selection = []

    def present(self) -> None:
        if self.outcome is None:
            self.panel.show_scene(None)
            self.annotations.clear()
            self.Warning.foreign_subset.clear()
            return
        self.panel.show_scene(self.scene(self.outcome.picture))
        self.refresh()
        self._check_subset()

    def refresh(self) -> None:
        """Bring outlines, selection and sentence up to date, keeping the rest of the scene."""
        if (scene := self.panel.content) is not None:
            scene.sides[0].selection = self.selection
            self.decorate(scene)
            self.panel.update()

    def scene(self, picture: OrderedImage) -> Scene:
        rows = self.annotations.side(picture.rows, picture.row_order, self.subset)
        return Scene(
            picture.image, (rows, self.column_side(picture, rows)), self.shading(picture.image)
        )

    def column_side(self, picture: OrderedImage, rows: Side) -> Side:
        return rows

    def shading(self, image: Image) -> Shading:
        low, high = image.span
        return Shading(self.palette_name, *(low + share * (high - low) for share in self.contrast))

    def decorate(self, scene: Scene) -> None:
        """Mark the clusters in the scene, and `announce` them."""
        found, side = self.outcome, scene.sides[0]
        side.blocks, side.clusters = found.blocks, named_clusters(found)
        shown = found.blocks is None and scene.boxes is None and not found.pending
        rows = found.source.rows[found.picture.row_order]
        side.cluster_labels = found.labels[rows] if shown and found.count > 1 else None
        self.announce(self.outcome.sentence, self.outcome.notes)

    def pick(self, spans: Any, keys: Any, clicked: bool) -> None:
        size = self.outcome.picture.image.shape[0]
        self.selection = updated(self.selection, spans and spans[0], size, keys, clicked)
        self.changed()

    def changed(self, done: bool = True) -> None:
        """After a change that needs no job. It is not `done` while the mouse is dragging."""
        if self.outcome is not None:
            self.outcome = self.named(self.adjusted(self.outcome))
            self.refresh()
            if done and not self.outcome.pending:
                self.commit.deferred()

    @gui.deferred
    def commit(self) -> None:
        if self.outcome is None or self.outcome.pending:
            self.send_nothing()
        else:
            self.send_outputs(replace(self.outcome, reserves_outlier=self.clusters_as_version_2))

    def send_outputs(self, found: Any) -> None:
        chosen = chosen_items(found.picture.rows, found.picture.row_order, self.selection)
        send_clustering(self.Outputs, found, chosen, self.selector())
        self.Outputs.image.send(found.picture)

    def selector(self) -> Callable[[np.ndarray], Table | None] | None:
        """What makes Selected Data, if that is more than the selected items."""
        return None

    def report_settings(self) -> list[tuple[str, Any]]:
        return []

    def report_results(self) -> None:
        """What follows the picture."""

    def send_report(self) -> None:
        self.report_finding(self.report_settings() if self.outcome is not None else ())
        if self.outcome is not None:
            with self.panel.zoomed_out():
                self.report_picture(self.view)
            self.report_results()
        self.report_columns()

    def onDeleteWidget(self) -> None:
        self.release()
        self.panel.show_scene(None)
        super().onDeleteWidget()

    def _check_subset(self) -> None:
        members = self.outcome.items.members(self.subset)
        foreign = members is not None and len(self.subset or ()) > 0 and not members.any()
        self.Warning.foreign_subset(shown=foreign)

    def _shading_changed(self) -> None:
        self.palette_name = PALETTES[self.gradient.currentIndex()]
        self.contrast = tuple(float(share) for share in self.gradient.thresholds())
        if (scene := self.panel.content) is not None:
            scene.shading = self.shading(scene.image)
            self.refresh()

    def _add_zoom_buttons(self) -> None:
        row = gui.hBox(self.buttonsArea, spacing=2)
        self.pan_button = button(
            row,
            "Pan",
            lambda: setattr(self.panel, "panning", self.pan_button.isChecked()),
            "Dragging moves the picture instead of selecting. The right button always does.",
        )
        self.pan_button.setCheckable(True)
        button(row, "Zoom In", lambda: self.panel.zoom(2), "The mouse wheel zooms too.")
        button(row, "Zoom Out", lambda: self.panel.zoom(0.5), "")
        button(row, "Fit", self.panel.reset_zoom, "Show the whole picture.")


class DistancesWidget(ImageWidget, openclass=True):
    """An `ImageWidget` that also takes Distances."""

    class Inputs(ImageWidget.Inputs):
        distances = Input("Distances", DistMatrix)

    @Inputs.distances
    def set_distances(self, distances: DistMatrix | None) -> None:
        self.set_input("distances", distances)


def chosen_items(source: Source, order: np.ndarray, selection: list[tuple[int, int]]) -> np.ndarray:
    """Which items the selected positions stand for."""
    chosen = np.empty(len(order), bool)
    chosen[order] = as_mask(selection, len(order))
    return source.extend(chosen)
