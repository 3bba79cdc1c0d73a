"""The CDCS widget."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtWidgets import QLabel, QTabWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output, OWWidget

from ..jobs import cdcs
from ..jobs.cdcs import PANELS
from ..judging.work import Job
from ..views.canvas import Canvas
from ..views.caption import Caption
from ..views.lines import LinesPanel
from ..views.merge_curve import MergeCurve
from ..views.slide import Part
from ..views.table import TextTable
from .base.category import icon_path
from .base.colours import qt_colours
from .base.column_choices import migrate_column_choices
from .base.defaults import Handler
from .base.job_widget import IMAGE_WRITERS, JobMixin
from .base.messages import Errors, Informations, Warnings
from .base.sending import ClusteringOutputs, send_clustering
from .controls.count import CountControl
from .controls.form import Form, set_quietly
from .controls.suggested_counts import CountList

MERGES = {"entropy": "Least information lost", "transitive": "Transitive (published)"}
ORDERS = {"content": "By content", "table": "As in the table (published)", "shuffled": "Shuffled"}

_LOOK_FOR = (
    "Each line is a few nearly equal rows (an s-cluster). Where lines run together, they agree."
)
_MOST_EXCEPTIONS = 12
_TALL = 560  # in a lower window, the lines need the room of the curve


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

    settingsHandler = Handler()
    settings_version = 3
    prepared = Setting(True, schema_only=True)
    bin_numeric = Setting(True)
    keep_missing = Setting(True)
    share = Setting(0.9)
    exceptions = Setting(1)
    order = Setting("content", schema_only=True)
    merge = Setting("entropy")
    count = Setting(None, schema_only=True)
    adopted = Setting(None, schema_only=True)  # a broader or finer count
    adaptive_count = Setting(True, schema_only=True)
    by_threshold = Setting(False, schema_only=True)  # the two below replace the count
    merge_percent = Setting(90, schema_only=True)
    merge_exceptions = Setting(2, schema_only=True)
    stability = Setting(False, schema_only=True)
    left_panel = Setting("busiest")
    right_panel = Setting("loosest")
    smallest = Setting(1, schema_only=True)
    rearranged = Setting(True, schema_only=True)
    page = Setting(0, schema_only=True)
    selection = Setting([], schema_only=True)  # clusters
    labels_key = Setting(None, schema_only=True)  # the clustering that `selection` refers to
    clusters_as_version_2 = Setting(False, schema_only=True)  # their numbers
    auto_commit = Setting(True)

    graph_name = "slide"
    graph_writers = IMAGE_WRITERS
    invitation = "Connect Data with categorical columns."

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        migrate_column_choices(settings, version)
        if version in (1, 2):
            settings["clusters_as_version_2"] = True
        if version == 1:  # so that it keeps the clusters it had
            settings["order"] = "shuffled" if settings.pop("shuffle", False) else "table"
            settings["prepared"] = settings["adaptive_count"] = False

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
        self.caption = Caption()
        self.view.ci.addItem(self.caption, 0, 0, 1, 2)
        for column, panel in enumerate(self.panels):
            self.view.ci.addItem(panel, 1, column)
            panel.moved.connect(self.panels[1 - column].look_from)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Profiles")
        self.tabs.addTab(self.view, "Lines in 3-D")
        self.tabs.setCurrentIndex(self.page)
        self.tabs.currentChanged.connect(self._page_changed)
        self.curve = MergeCurve()
        self.curve.moved.connect(self._set_count)
        self.add_finding_bar()
        self.picture_area.layout().addWidget(self.tabs, 1)
        self.picture_area.layout().addWidget(self.curve)

    def _add_controls(self) -> None:
        self.form = form = Form(self, "Clusters")
        self.counter = CountControl(
            form, "Clusters", self._set_count, "Type a number, or drag the dashed line."
        )
        self.count_list = form.add("", CountList(self._adopt), "Click another count to use it.")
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
            _MOST_EXCEPTIONS,
            self._set_threshold,
            "Columns in which they may differ entirely.",
        )
        self.threshold_label = form.add("", QLabel(wordWrap=True))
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
        form.check(
            "Agreeing columns in the middle",
            "rearranged",
            self._show_lines,
            "Untick to see the columns in the table's order.",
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
        form.choice(
            "Visit rows",
            "order",
            ORDERS,
            self.recompute,
            "By content, the result does not depend on how the table is sorted.",
        )
        form.check(
            "Prepare the columns automatically",
            "prepared",
            self.recompute,
            "Leaves out identifiers and dates, and joins 0/1 columns that spell out one category.",
        )
        form.check(
            "Adapt the count to the table",
            "adaptive_count",
            self.recompute,
            "Allows for rare values, and leads with broad clusters where the fine ones are many.",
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
        if (given := self.given()) is None:
            return None
        return partial(cdcs.run, given=given, settings=self._job_settings())

    def forget_choices(self) -> None:
        super().forget_choices()
        self.adopted = None

    def succeeded(self, result: Any) -> None:
        if result.key != self.labels_key:
            self.selection = []
            self.labels_key = result.key
        super().succeeded(result.named_as_upstream())

    def failed(self, error: Exception) -> None:
        self.curve.show_curve(None, 0)
        super().failed(error)

    def present(self) -> None:
        self._presenting = True
        self.table.clearSelection()
        if (found := self.outcome) is None:
            self.table.show_rows([])
            self.count_list.show_counts({})
        else:
            self.table.show_rows(found.profile_rows(), qt_colours(found.count))
            self.table.select_rows(self.selection)
            self.counter.show(self.count or found.count, self._job_settings().automatic)
            self.curve.show_curve(found.curve, found.count)
            self._show_suggested_counts(found)
            self._show_thresholds(found)
            self.announce(found.sentence, found.notes)
        self._presenting = False
        self._show_lines()

    @gui.deferred
    def commit(self) -> None:
        if (found := self.outcome) is None or found.pending:
            self.send_nothing()
        else:
            send_clustering(self.Outputs, found, np.isin(found.labels, self.selection))
            self.Outputs.profiles.send(found.profile_table())

    def pictures(self) -> dict[str, Any]:
        return {"": self.view, "curve": self.curve}

    def slide_parts(self) -> list[Part]:
        return [[self.view] if self.page else self.table, [self.curve]]

    def send_report(self) -> None:
        self.report_finding(
            [
                ("Merge", MERGES[self.merge]),
                (
                    "Step 1",
                    f"p = {self.share:g}, e = {self.exceptions}",
                ),
                ("Rows visited", ORDERS[self.order]),
            ]
        )
        if self.outcome is not None:
            self.report_rows("Profiles", self.table.rows)
            for picture in self.pictures().values():
                self.report_picture(picture)
        self.report_columns()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._page_changed(self.page)

    def onDeleteWidget(self) -> None:
        self.release()
        super().onDeleteWidget()

    def _job_settings(self) -> cdcs.Settings:
        by_threshold = self.by_threshold and self.merge == "transitive"
        return cdcs.Settings(
            self.prepared,
            self.bin_numeric,
            self.keep_missing,
            self.share,
            self.exceptions,
            self.order,
            self.merge,
            self.count,
            (self.merge_percent / 100, self.merge_exceptions) if by_threshold else None,
            self.adopted,
            not self.adaptive_count,
            self.stability,
            self.clusters_as_version_2,
        )

    def _show_lines(self) -> None:
        found = self.outcome
        self.caption.show_text("" if found is None else _LOOK_FOR)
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
                bundle = found and found.bundle(
                    kind, self.selection, self.smallest, self.rearranged
                )
                panel.colours = qt_colours(len(bundle.names) if bundle else 0)
                panel.show_bundle(bundle)

    def _show_threshold_controls(self) -> None:
        controls = self.controls
        for control in (controls.merge_percent, controls.merge_exceptions, self.threshold_label):
            self.form.show_row(control, self.merge == "transitive")

    def _show_suggested_counts(self, found: cdcs.CdcsClustering) -> None:
        roles = {}
        if (suggested := found.suggested) is not None:
            roles = {suggested.chosen: "automatic"}
            roles |= {k: "broader" if k < suggested.chosen else "finer" for k in suggested.others}
        self.count_list.show_counts(roles, found.count)

    def _show_thresholds(self, found: cdcs.CdcsClustering) -> None:
        """Move the sliders to values that give the count, if it was set in another way."""
        if self.merge != "transitive":
            return
        values: tuple[int, int] | None = self.merge_percent, self.merge_exceptions
        if not self.by_threshold:
            values = found.threshold_in_force(self.merge_exceptions, _MOST_EXCEPTIONS)
        if values is None:
            self.threshold_label.setText(f"Not in force: no p′ and e′ give {found.count}.")
            return
        for name, value in zip(("merge_percent", "merge_exceptions"), values, strict=True):
            set_quietly(getattr(self.controls, name), value)
            setattr(self, name, value)
        self.threshold_label.setText("In force: p′ = {}%, e′ = {}".format(*values))

    def _adopt(self, count: int | None) -> None:
        self.adopted = count
        self.recompute()

    def _page_changed(self, page: int) -> None:
        self.page = page
        self.lines_form.box.setVisible(page == 1)
        self.curve.setVisible(page == 0 or self.height() >= _TALL)

    def _set_count(self, count: int | None) -> None:
        self.count, self.by_threshold, self.adopted = count, False, None
        self.recompute()

    def _set_threshold(self) -> None:
        self.count, self.by_threshold = None, True
        self.recompute()

    def _selection_changed(self) -> None:
        if not self._presenting:
            self.selection = self.table.selected_rows()
            self._show_lines()
            self.commit.deferred()


if __name__ == "__main__":
    WidgetPreview(OWCDCS).run(set_data=Table("zoo"))
