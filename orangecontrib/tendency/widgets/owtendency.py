"""The Cluster Tendency widget."""

from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtCore import Qt, QTimer
from AnyQt.QtWidgets import QAbstractItemView, QApplication, QSplitter, QTabWidget
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Output

from ..algorithms._verdict.constants import MAX_ROWS
from ..jobs import tendency
from ..jobs.inputs import fingerprint
from ..judging.judgement import Settings
from ..judging.work import Job
from ..messages import Warnings
from ..views.matrix_painter import Scene
from ..views.slide import Part
from ..views.table import TextTable
from ..wording import verdict as verdict_text
from ..wording.columns import role_table
from .base import image_widget
from .base.category import icon_path
from .base.selection import as_mask, as_spans, combined
from .controls.count import CountControl
from .controls.form import Form
from .controls.readings import ReadingList


class OWClusterTendency(image_widget.DistancesWidget):
    name = "Cluster Tendency"
    description = "Are there clusters, and how many? A tested verdict that can also be 'none'."
    icon = icon_path("ClusterTendency")
    priority = 5
    keywords = "cluster tendency, verdict, number of clusters, hopkins, clusterability, segments"

    class Outputs(image_widget.DistancesWidget.Outputs):
        evidence = Output("Evidence", Table)
        clusters = Output("Clusters", Table)
        units = Output("Units", Table)

    cluster_count = Setting(None, schema_only=True)
    adopted = Setting(None, schema_only=True)  # the count of a runner-up
    old_selection = Setting(False, schema_only=True)  # it refers to the order of format version 1
    overlapping = Setting(True, schema_only=True)
    mark_outliers = Setting(True)
    sample_size = Setting(MAX_ROWS)

    row_limit = MAX_ROWS
    first_size = (1230, 680)
    _selection_lost = False

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        super().migrate_settings(settings, version)
        if version == 1:
            settings["overlapping"] = False  # so that it keeps the clusters it had
            # That count may no longer be among the runners-up.
            settings["cluster_count"] = settings.pop("adopted", None)
            settings["old_selection"] = bool(settings.get("selection"))

    def add_panels(self) -> None:
        super().add_panels()
        self.clusters = TextTable(["Cluster", "Size", "Firmness", "What sets it apart"])
        self.clusters.horizontalHeader().setToolTip(verdict_text.FIRMNESS_MEANS)
        self.table = TextTable(["Method", "Says", "How to read it"])
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.cellClicked.connect(self._pick_cluster)
        self.tabs = QTabWidget()
        self.roles = TextTable(["Role", "Columns: click to see why, and to change them"])
        self.roles.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.roles.cellClicked.connect(lambda: self.answer.columns.setChecked(True))
        self.tabs.addTab(self.roles, "Columns")
        self.tabs.addTab(self.table, "Other methods")
        self.splitter, beside = QSplitter(Qt.Orientation.Vertical), QSplitter()
        self.picture_area.layout().replaceWidget(self.view, self.splitter)
        for splitter, parts in (
            (beside, (self.view, self.tabs)),
            (self.splitter, (self.clusters, beside)),
        ):
            for panel in parts:
                splitter.addWidget(panel)
        beside.setCollapsible(0, False)
        beside.setSizes([540, 410])
        self.splitter.setCollapsible(1, False)
        self.picture_area.layout().setStretchFactor(self.splitter, 1)
        self._hide_tables()

    def add_controls(self) -> None:
        form = Form(self, "Clusters")
        self.add_metric_control(form)
        self.counter = CountControl(
            form,
            "Clusters",
            self._type_count,
            "Type a number to get exactly that many.\n"
            "The sentence still says what the evidence supports.",
        )
        self.counter.show(self.cluster_count or 1, self.cluster_count is None)
        self.readings = form.add("", ReadingList(self._adopt), "Click another reading to use it.")
        form.check(
            "Look for overlapping groups",
            "overlapping",
            self.recompute,
            "Without this, only clusters that gaps or valleys part are found.",
        )
        form.check(
            "Set outliers apart",
            "mark_outliers",
            self.recompute,
            "Rows far from the rest of their cluster get the value Outlier.",
        )

    def handleNewSignals(self) -> None:
        if self._inputs_changed:
            self._hide_tables()
        super().handleNewSignals()

    def job(self) -> Job | None:
        if (given := self.given()) is None:
            return None
        settings = Settings(
            self.sampling(), self.cluster_count, self.adopted, self.mark_outliers, self.overlapping
        )
        return partial(tendency.run, given=given, settings=settings)

    def forget_choices(self) -> None:
        super().forget_choices()
        self.adopted = None

    def forget_positions(self) -> None:
        self._selection_lost = self.old_selection
        super().forget_positions()

    def succeeded(self, result: Any) -> None:
        self._selection_lost = False
        self._move_saved_selection(result)
        super().succeeded(result)
        self.old_selection = False

    def failed(self, error: Exception) -> None:
        self._hide_tables()
        super().failed(error)

    def present(self) -> None:
        super().present()
        self.clusters.show_rows([])
        self.table.show_rows([])
        self.roles.show_rows([])
        if self.outcome is None:
            self.readings.show_readings({})
            return
        found = self.outcome
        verdict = found.verdict
        self.counter.show(self.cluster_count or found.count, self.cluster_count is None)
        roles = {
            a.count: "broader groups" if a.nested else "runner-up" for a in verdict.alternatives
        }
        self.readings.show_readings({verdict.count: "the verdict"} | roles, found.count)
        self.adopted = self.adopted if self.adopted in verdict.runners_up else None
        rows = verdict_text.cluster_rows(found.sizes, found.reading, found.descriptions)
        self.clusters.show_rows(rows, image_widget.named_clusters(found).colours)
        self.clusters.setVisible(found.count > 1)
        QTimer.singleShot(0, self._share_height)
        self.table.show_rows([(o.method, o.says, o.reading) for o in self.outcome.opinions])
        self.roles.show_rows(role_table(found.schema) if found.schema else [])
        had_columns = self.tabs.isTabVisible(0)
        self.tabs.setTabVisible(0, bool(found.schema))
        if found.schema and not had_columns:
            self.tabs.setCurrentIndex(0)
        self.tabs.show()

    def decorate(self, scene: Scene) -> None:
        found = self.outcome
        super().decorate(scene)
        scene.sides[0].blocks = found.blocks if found.count > 1 else None
        scene.quantity = found.drawn.quantity
        lost = Warnings.selection_lost(when=self._selection_lost and not self.selection)
        self.announce(found.sentence, found.notes + lost)

    def send_outputs(self, found: tendency.Illustrated) -> None:
        super().send_outputs(found)
        self.Outputs.evidence.send(found.evidence_table())
        self.Outputs.clusters.send(found.clusters_table())
        self.Outputs.units.send(found.units)

    def slide_parts(self) -> list[Part]:
        above: list[Part] = [self.clusters] * (self.outcome.count > 1)
        return [*above, [self.view], *[self.table] * (self.tabs.currentWidget() is self.table)]

    def send_report(self) -> None:
        super().send_report()
        if self.outcome is None:
            return
        found = self.outcome
        if found.count > 1:
            self.report_rows("The clusters", self.clusters.rows)
            self.report_paragraph(verdict_text.FIRMNESS_MEANS)
        self.report_rows("What each method says", self.table.rows)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self._share_height)

    def _share_height(self) -> None:
        room = self.splitter.height()
        top = min(self.clusters.full_height(), room * 2 // 5)
        self.splitter.setSizes([top, room - top])

    def _hide_tables(self) -> None:
        self.clusters.hide()
        self.tabs.hide()

    def _type_count(self, count: int | None) -> None:
        self.cluster_count, self.adopted = count, None
        self.counter.show(count or self.counter.spin.value(), count is None)
        self.recompute()

    def _adopt(self, count: int | None) -> None:
        self.cluster_count, self.adopted = None, count
        self.recompute()

    def _move_saved_selection(self, found: tendency.Illustrated) -> None:
        """A selection that was saved in the order of path distances keeps its rows."""
        rows = found.source.rows
        earlier = found.drawn.path_order
        if self.order_key == fingerprint(rows[earlier]):
            order = found.picture.row_order
            chosen = earlier[as_mask(self.selection, len(earlier))]
            self.selection = as_spans(np.isin(order, chosen))
            self.order_key = fingerprint(rows[order])

    def _pick_cluster(self, number: int) -> None:
        found = self.outcome
        shown = found.labels[found.source.rows[found.picture.row_order]]
        keys = QApplication.keyboardModifiers()
        self.selection = combined(self.selection, shown == number, keys, True)
        self.changed()


if __name__ == "__main__":
    WidgetPreview(OWClusterTendency).run(set_data=Table("iris"))
