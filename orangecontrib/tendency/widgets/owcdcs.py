"""The CDCS widget."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtCore import QItemSelection, QItemSelectionModel
from AnyQt.QtWidgets import QTabWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output, OWWidget

from ..jobs import cdcs
from ..jobs.cdcs import PANELS
from ..jobs.inputs import fingerprint
from ..jobs.work import Job
from ..views.canvas import Canvas, cluster_colours
from ..views.lines import LinesPanel
from ..views.merge_curve import MergeCurve
from ..views.table import TextTable
from .base.category import icon_path
from .base.job_widget import IMAGE_WRITERS, JobMixin
from .base.messages import Errors, Informations, Warnings
from .base.sending import ClusteringOutputs, send_clustering
from .controls.count import CountControl
from .controls.form import Form

MERGES = {"entropy": "Least information lost", "transitive": "Transitive (published)"}


class OWCDCS(OWWidget, JobMixin):
    name = "CDCS"
    description = "Cluster categorical data, such as a survey, and describe each cluster in words."
    icon = icon_path("CDCS")
    priority = 70
    keywords = "cdcs, categorical, survey, clustering, k-modes, latent class, profiles"

    class Inputs:
        data = Input("Data", Table)

    class Outputs(ClusteringOutputs):
        profiles = Output("Profiles", Table)

    Error, Warning, Information = Errors, Warnings, Informations

    settings_version = 1
    bin_numeric = Setting(True)
    keep_missing = Setting(True)
    share = Setting(0.9)
    exceptions = Setting(1)
    shuffle = Setting(False)
    merge = Setting("entropy")
    count = Setting(None, schema_only=True)
    by_threshold = Setting(False, schema_only=True)  # the two below replace the count
    merge_percent = Setting(90)
    merge_exceptions = Setting(2)
    stability = Setting(False, schema_only=True)
    left_panel = Setting("busiest")
    right_panel = Setting("loosest")
    smallest = Setting(1, schema_only=True)
    page = Setting(0, schema_only=True)
    selection = Setting([], schema_only=True)  # clusters
    labels_key = Setting(None, schema_only=True)  # the clustering that `selection` refers to
    auto_commit = Setting(True)

    graph_name = "view"
    graph_writers = IMAGE_WRITERS
    invitation = "Connect Data with categorical columns."

    def __init__(self) -> None:
        OWWidget.__init__(self)
        JobMixin.__init__(self)
        self.data: Table | None = None
        self.left_locked = self.right_locked = False
        self._presenting = False
        self._add_views()
        self._add_controls()
        gui.rubber(self.controlArea)
        gui.auto_send(self.buttonsArea, self, "auto_commit")
        self.open_at(1140, 700)

    def _add_views(self) -> None:
        self.table = TextTable(["Cluster", "Rows", "What sets it apart"])
        self.table.itemSelectionChanged.connect(self._selection_changed)
        self.view, self.panels = Canvas((760, 380)), (LinesPanel(), LinesPanel())
        for column, panel in enumerate(self.panels):
            self.view.ci.addItem(panel, 0, column)
            panel.rotated.connect(self.panels[1 - column].turn_to)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Profiles")
        self.tabs.addTab(self.view, "Lines in 3-D")
        self.tabs.setCurrentIndex(self.page)
        self.tabs.currentChanged.connect(self._page_changed)
        self.curve = MergeCurve()
        self.curve.moved.connect(self._set_count)
        for widget, stretch in ((self.answer, 0), (self.tabs, 1), (self.curve, 0)):
            self.mainArea.layout().addWidget(widget, stretch)

    def _add_controls(self) -> None:
        self.form = form = Form(self, "Clusters")
        self.counter = CountControl(
            form, "Clusters", self._set_count, "Type a number, or drag the dashed line."
        )
        form.choice(
            "Merge by",
            "merge",
            MERGES,
            self.recompute,
            "The published merge tends to chain unlike clusters.",
        )
        form.slider(
            "Overlap (p′)",
            "merge_percent",
            0,
            100,
            self._set_threshold,
            "The share of values that s-clusters must have in common to merge.",
        )
        form.slider(
            "Exceptions (e′)",
            "merge_exceptions",
            0,
            12,
            self._set_threshold,
            "Columns in which they may differ entirely.",
        )
        self._show_threshold_controls()
        form.check("Use numeric columns, cut into ranges", "bin_numeric", self.recompute)
        form.check(
            "Count missing as a value",
            "keep_missing",
            self.recompute,
            "Otherwise it becomes the column's commonest value.",
        )

        self.lines_form = form = Form(self, "Lines in 3-D")
        for side in ("left", "right"):
            form.choice(side.capitalize(), f"{side}_panel", PANELS, self._show_lines)
            form.check(
                "Lock, to compare",
                f"{side}_locked",
                self._show_lines,
                "Keep this panel while the number of clusters changes.",
            )
        form.slider(
            "Hide small",
            "smallest",
            1,
            50,
            self._show_lines,
            "Hide s-clusters with fewer rows. The clusters do not change.",
        )
        form.box.setVisible(self.page == 1)

        form = Form(self, "Method", folded=True)
        form.spin(
            "Agreement (p)",
            "share",
            0.5,
            1,
            self.recompute,
            "Step 1 gathers nearly equal rows into s-clusters.\n"
            "Higher makes them smaller and purer.",
            step=0.05,
        )
        form.spin(
            "Exceptions (e)",
            "exceptions",
            0,
            20,
            self.recompute,
            "Columns in which a row may differ from its s-cluster.",
        )
        form.check(
            "Visit rows in shuffled order",
            "shuffle",
            self.recompute,
            "Helps with sorted tables. Always the same shuffle.",
        )
        form.check(
            "Check stability in reversed order",
            "stability",
            self.recompute,
            "NZP is 1 when the order of rows makes no difference to step 1.",
        )

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.set_input("data", data)

    def handleNewSignals(self) -> None:
        self.left_locked = self.right_locked = False
        self.curve.show_curve(None, 0)
        self.take_inputs()

    def job(self) -> Job | None:
        self._show_threshold_controls()
        if self.data is None:
            return None
        return partial(cdcs.run, table=self.data, settings=self._job_settings())

    def succeeded(self, result: cdcs.CdcsClustering) -> None:
        if (key := fingerprint(result.labels)) != self.labels_key:
            self.selection, self.labels_key = [], key
        super().succeeded(result)

    def failed(self, error: Exception) -> None:
        self.curve.show_curve(None, 0)
        super().failed(error)

    def present(self) -> None:
        self._presenting = True
        self.table.clearSelection()
        if (found := self.outcome) is None:
            self.table.show_rows([])
        else:
            self.table.show_rows(found.profile_rows(), cluster_colours(found.count))
            for row in self.selection:
                cells = QItemSelection(
                    self.table.model().index(row, 0), self.table.model().index(row, 2)
                )
                self.table.selectionModel().select(cells, QItemSelectionModel.SelectionFlag.Select)
            self.counter.show(self.count or found.count, self._job_settings().automatic)
            self.curve.show_curve(found.curve, found.count)
            self.announce(found.sentence, found.notes)
        self._presenting = False
        self._show_lines()

    @gui.deferred
    def commit(self) -> None:
        if (found := self.outcome) is None:
            self.send_nothing()
        else:
            send_clustering(self.Outputs, found, np.isin(found.labels, self.selection))
            self.Outputs.profiles.send(found.profile_table())

    def pictures(self) -> dict[str, Any]:
        return {"": self.view, "curve": self.curve}

    def send_report(self) -> None:
        self.report_finding(
            [
                ("Merge", MERGES[self.merge]),
                (
                    "Step 1",
                    f"p = {self.share:g}, e = {self.exceptions}" + ", shuffled" * self.shuffle,
                ),
            ]
        )
        if self.outcome is not None:
            self.report_rows("Profiles", self.table.rows)
            for picture in self.pictures().values():
                self.report_plot(picture)

    def onDeleteWidget(self) -> None:
        self.release()
        super().onDeleteWidget()

    def _job_settings(self) -> cdcs.Settings:
        by_threshold = self.by_threshold and self.merge == "transitive"
        return cdcs.Settings(
            self.bin_numeric,
            self.keep_missing,
            self.trust_columns,
            self.share,
            self.exceptions,
            self.shuffle,
            self.merge,
            self.count,
            (self.merge_percent / 100, self.merge_exceptions) if by_threshold else None,
            self.stability,
        )

    def _show_lines(self) -> None:
        for panel, kind, locked in zip(
            self.panels,
            (self.left_panel, self.right_panel),
            (self.left_locked, self.right_locked),
            strict=True,
        ):
            if locked and panel.bundle is not None:
                if not panel.bundle.locked:
                    panel.show_bundle(replace(panel.bundle, locked=True))
            else:
                panel.show_bundle(
                    self.outcome and self.outcome.bundle(kind, self.selection, self.smallest)
                )

    def _show_threshold_controls(self) -> None:
        for control in (self.controls.merge_percent, self.controls.merge_exceptions):
            self.form.show_row(control, self.merge == "transitive")

    def _page_changed(self, page: int) -> None:
        self.page = page
        self.lines_form.box.setVisible(page == 1)

    def _set_count(self, count: int | None) -> None:
        self.count, self.by_threshold = count, False
        self.recompute()

    def _set_threshold(self) -> None:
        self.count, self.by_threshold = None, True
        self.recompute()

    def _selection_changed(self) -> None:
        if not self._presenting:
            self.selection = sorted(
                index.row() for index in self.table.selectionModel().selectedRows()
            )
            self._show_lines()
            self.commit.deferred()


if __name__ == "__main__":
    WidgetPreview(OWCDCS).run(set_data=Table("zoo"))
