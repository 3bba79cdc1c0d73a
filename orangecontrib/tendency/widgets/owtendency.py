"""The Cluster Tendency widget."""

from functools import partial
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QAbstractItemView, QApplication, QListWidget, QSplitter, QTabWidget
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Output

from ..algorithms._verdict.constants import MAX_ROWS
from ..jobs import tendency, verdict_text
from ..jobs.clustering import ImageClustering
from ..jobs.work import Job
from ..tables.messages import Warnings
from ..tables.metrics import AUTOMATIC, DEFAULT_METRIC, DISTANCES
from ..tables.notes import plural
from ..views.checklist import Checklist
from ..views.matrix_painter import Scene
from ..views.table import TextTable
from .base import image_widget
from .base.category import icon_path
from .controls.count import CountControl
from .controls.form import Form

_REPORTED_COLUMNS = 200  # more are listed together, by their treatment


class OWClusterTendency(image_widget.DistancesWidget):
    name = "Cluster Tendency"
    description = "Are there clusters, and how many? A tested verdict that can also be 'none'."
    icon = icon_path("ClusterTendency")
    priority = 5
    keywords = "cluster tendency, verdict, number of clusters, hopkins, clusterability, segments"

    class Outputs(image_widget.DistancesWidget.Outputs):
        evidence = Output("Evidence", Table)
        clusters = Output("Clusters", Table)

    settings_version = 2
    metric_name = Setting(AUTOMATIC, schema_only=True)
    cluster_count = Setting(None, schema_only=True)
    adopted = Setting(None, schema_only=True)  # the count of a runner-up
    column_choices = Setting({}, schema_only=True)  # by name, whether the user wants it used
    old_selection = Setting(False, schema_only=True)  # it refers to the order of format version 1
    overlapping = Setting(True, schema_only=True)
    mark_outliers = Setting(True)
    sample_size = Setting(MAX_ROWS)

    metrics = DISTANCES
    row_limit = MAX_ROWS
    first_size = (1230, 680)
    _selection_lost = False

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        if version == 1:
            settings.setdefault("metric_name", DEFAULT_METRIC)
            settings["overlapping"] = False  # so that it keeps the clusters it had
            # That count may no longer be among the runners-up.
            settings["cluster_count"] = settings.pop("adopted", None)
            settings["old_selection"] = bool(settings.get("selection"))

    def add_panels(self) -> None:
        super().add_panels()
        self.clusters = TextTable(["Cluster", "Size", "How firm it is"])
        self.column_list = Checklist(["Column", "How it was treated"])
        self.table = TextTable(["Method", "Says", "How to read it"])
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.cellClicked.connect(self._pick_cluster)
        self.column_list.toggled.connect(self._choose_column)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.column_list, "Columns")
        self.tabs.addTab(self.table, "Other methods")
        left, beside = QSplitter(Qt.Orientation.Vertical), QSplitter()
        self.mainArea.layout().replaceWidget(self.view, beside)
        for splitter, parts, sizes in (
            (left, (self.view, self.clusters), [460, 130]),
            (beside, (left, self.tabs), [580, 370]),
        ):
            for panel in parts:
                splitter.addWidget(panel)
            splitter.setCollapsible(0, False)
            splitter.setSizes(sizes)
        self.mainArea.layout().setStretchFactor(beside, 1)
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
        self.readings = form.add("", QListWidget(), "Click another reading to use it instead.")
        self.readings.setFixedHeight(4 * self.fontMetrics().height() + 22)
        self.readings.hide()
        self.readings.itemClicked.connect(self._adopt)
        self.readings.itemActivated.connect(self._adopt)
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
        given = given._replace(choices=tuple(sorted(self.column_choices.items())))
        settings = tendency.Settings(
            self.sampling(), self.cluster_count, self.adopted, self.mark_outliers, self.overlapping
        )
        return partial(tendency.run, given=given, settings=settings)

    def forget_positions(self) -> None:
        self._selection_lost = self.old_selection
        super().forget_positions()

    def succeeded(self, result: ImageClustering) -> None:
        self._selection_lost = False
        super().succeeded(result)
        self.old_selection = False

    def failed(self, error: Exception) -> None:
        self._hide_tables()
        super().failed(error)

    def present(self) -> None:
        super().present()
        self.readings.clear()
        self.clusters.show_rows([])
        self.table.show_rows([])
        if self.outcome is None:  # the columns stay, so that several can be clicked in a row
            self.readings.hide()
            return
        found = self.outcome
        verdict = found.verdict
        self.counter.show(self.cluster_count or found.count, self.cluster_count is None)
        counts = [verdict.count, *verdict.runners_up]
        roles = [
            "broader groups" if other.nested else "runner-up" for other in verdict.alternatives
        ]
        for count, role in zip(counts, ["the verdict", *roles], strict=True):
            self.readings.addItem(
                f"{plural(count, 'cluster') if count > 1 else 'No clusters'} ({role})"
            )
        self.readings.setCurrentRow(counts.index(found.count) if found.count in counts else -1)
        self.readings.setVisible(bool(roles))
        self.adopted = self.adopted if self.adopted in verdict.runners_up else None
        self.clusters.show_rows(verdict_text.cluster_rows(found.sizes, found.reading))
        self.clusters.setVisible(found.count > 1)
        self.table.show_rows([(o.method, o.says, o.reading) for o in self.outcome.opinions])
        had_columns = bool(self.column_list.rows)
        self.column_list.show_rows(found.column_rows())
        self.tabs.setTabVisible(0, bool(found.treatments))
        if found.treatments and not had_columns:
            self.tabs.setCurrentIndex(0)
        self.tabs.show()

    def decorate(self, scene: Scene) -> None:
        found = self.outcome
        scene.sides[0].blocks = self.outcome.blocks if found.count > 1 else None
        scene.quantity = "path distance"
        lost = Warnings.selection_lost(when=self._selection_lost and not self.selection)
        self.announce(found.sentence, found.notes + lost)

    def send_outputs(self, found: tendency.Illustrated) -> None:
        super().send_outputs(found)
        self.Outputs.evidence.send(verdict_text.evidence_table(self.outcome.opinions))
        self.Outputs.clusters.send(verdict_text.clusters_table(found.sizes, found.reading))

    def send_report(self) -> None:
        super().send_report()
        if self.outcome is None:
            return
        found = self.outcome
        if found.count > 1:
            self.report_rows("How firm the clusters are", self.clusters.rows)
        if found.treatments:
            rows = verdict_text.grouped(found.column_rows(), _REPORTED_COLUMNS)
            self.report_rows("How each column was treated", [("Column", "Treatment"), *rows])
        self.report_rows("What each method says", self.table.rows)

    def _hide_tables(self) -> None:
        self.clusters.hide()
        self.tabs.hide()

    def _type_count(self, count: int | None) -> None:
        self.cluster_count, self.adopted = count, None
        self.counter.show(count or self.counter.spin.value(), count is None)
        self.recompute()

    def _adopt(self) -> None:
        counts = [None, *self.outcome.verdict.runners_up]
        self.cluster_count, self.adopted = None, counts[self.readings.currentRow()]
        self.recompute()

    def _choose_column(self, name: str, used: bool) -> None:
        """A second click gives the column back to the widget."""
        choices = dict(self.column_choices)
        if choices.pop(name, None) is None:
            choices[name] = used
        self.column_choices = choices
        self.recompute()

    def _pick_cluster(self, number: int) -> None:
        blocks = self.outcome.blocks
        span = int(blocks.starts[number]), int(blocks.stops[number])
        self.pick([span], QApplication.keyboardModifiers(), True)


if __name__ == "__main__":
    WidgetPreview(OWClusterTendency).run(set_data=Table("iris"))
