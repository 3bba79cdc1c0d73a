"""The Cluster Profiles widget."""

from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtCore import Qt, QTimer
from AnyQt.QtWidgets import QAbstractItemView, QLabel, QSplitter, QTableWidgetItem, QTabWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output, OWWidget

from ..jobs import profiles
from ..judging.work import Job
from ..tables.cluster_names import Sketch, recognised
from ..views.canvas import Canvas
from ..views.profiles import DistributionPanel, HeatmapPanel
from ..views.side import Clusters
from ..views.slide import Part
from ..views.table import TextTable
from .base.category import icon_path
from .base.column_choices import migrate_column_choices
from .base.job_widget import IMAGE_WRITERS, JobMixin
from .base.messages import Errors, Informations, Warnings
from .base.sending import ClusteringOutputs, send_clustering
from .controls.form import Form, name_in_tooltip, narrow_combo

_MOST_NAMES = 200  # that are remembered, with those of earlier inputs


class OWClusterProfiles(OWWidget, JobMixin):
    name = "Cluster Profiles"
    description = "What sets each cluster apart: a sentence, a rule, typical rows, and your name."
    icon = icon_path("ClusterProfiles")
    priority = 7
    keywords = "cluster profiles, describe, explain, segments, personas, rules, name, characterize"

    class Inputs:
        data = Input("Data", Table)

    class Outputs(ClusteringOutputs):
        profiles = Output("Profiles", Table)

    Error, Warning, Information = Errors, Warnings, Informations

    settings_version = 3
    group_name = Setting(None, schema_only=True)  # of the column, if the user chose one
    names = Setting([], schema_only=True)  # pairs of a cluster's sketch and its name
    selection = Setting([], schema_only=True)  # the sketches of the selected clusters
    shown_column = Setting(None, schema_only=True)
    auto_commit = Setting(True)

    graph_name = "slide"
    graph_writers = IMAGE_WRITERS
    has_a_verdict = False
    invitation = "Connect Data with a column of clusters, such as that of Cluster Tendency."

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        migrate_column_choices(settings, version)

    def __init__(self) -> None:
        OWWidget.__init__(self)
        JobMixin.__init__(self)
        self.data: Table | None = None
        self._add_views()
        form = Form(self, "Column of groups")
        self.controls.group_name = form.add("", narrow_combo())
        name_in_tooltip(self.controls.group_name)
        self.controls.group_name.textActivated.connect(self._choose_groups)
        form = Form(self, "Names")
        form.add("", QLabel("Double-click a name to type your own.", wordWrap=True))
        form.buttons(("Restore Names", self._restore_names, "Go back to the column's values."))
        gui.rubber(self.controlArea)
        gui.auto_send(self.buttonsArea, self, "auto_commit")
        self.open_at(1200, 690)

    def _add_views(self) -> None:
        self.table = TextTable(["Name", "Rows", "What sets it apart", "Rule"], (3, 2))
        triggers = QAbstractItemView.EditTrigger
        self.table.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.table.itemSelectionChanged.connect(self._selection_changed)
        self.table.itemChanged.connect(self._rename)
        self.view, self.heatmap, self.histograms = Canvas(), HeatmapPanel(), DistributionPanel()
        self.heatmap.chosen.connect(self._show_column)
        for column, (panel, share) in enumerate(((self.heatmap, 3), (self.histograms, 2))):
            self.view.ci.addItem(panel, 0, column)
            self.view.ci.layout.setColumnStretchFactor(column, share)
        self.typical = TextTable([""], ())
        self.typical.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.view, "Differences: click a column to see its distribution")
        self.tabs.addTab(self.typical, "Typical rows")
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self.table)
        self.splitter.addWidget(self.tabs)
        self.add_finding_bar()
        self.picture_area.layout().addWidget(self.splitter, 1)

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.set_input("data", data)

    def handleNewSignals(self) -> None:
        self.take_inputs()

    def job(self) -> Job | None:
        combo = self.controls.group_name
        combo.clear()
        if (given := self.given()) is None:
            return None
        combo.addItems([variable.name for variable in profiles.group_columns(given.data)])
        combo.setCurrentIndex(max(0, combo.findText(self.group_name or "")))
        return partial(profiles.run, given=given, column=self.group_name)

    def succeeded(self, result: Any) -> None:
        super().succeeded(self._named(result))
        self._share_height()

    def present(self) -> None:
        found, clusters = self.outcome, self._clusters()
        blocked = self.table.blockSignals(True)
        self.table.show_rows(found.profile_rows() if found else [], clusters.colours)
        self.table.select_rows(self._selected())
        self.table.blockSignals(blocked)
        lines, groups = found.typical_rows() if found else ([[""]], [])
        self.typical.rows[0] = lines[0]
        self.typical.show_rows(lines[1:], [clusters.colours[group] for group in groups])
        self._show_pictures()
        if found:
            self.announce(found.sentence, found.notes)

    @gui.deferred
    def commit(self) -> None:
        if (found := self.outcome) is None:
            self.send_nothing()
        else:
            send_clustering(self.Outputs, found, np.isin(found.labels, self._selected()))
            self.Outputs.profiles.send(found.profiles_table())

    def slide_parts(self) -> list[Part]:
        return [self.table, self.typical if self.tabs.currentIndex() else [self.view]]

    def send_report(self) -> None:
        self.report_finding()
        if self.outcome is not None:
            self.report_rows("Profiles", self.table.rows)
            self.report_plot(self.view)
            self.report_rows("Typical rows", self.typical.rows)
        self.report_columns()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self._share_height)

    def onDeleteWidget(self) -> None:
        self.release()
        super().onDeleteWidget()

    def _share_height(self) -> None:
        room = self.splitter.height()
        two_lines = 7 * self.fontMetrics().height()  # of the picture, with its tabs and its key
        top = min(self.table.full_height(), room // 2, max(room // 4, room - two_lines))
        self.splitter.setSizes([top, room - top])

    def _clusters(self) -> Clusters:
        if (found := self.outcome) is None:
            return Clusters((), ())
        palette = found.variable.palette
        return Clusters(found.names, [palette[int(value)] for value in found.values])

    def _named(self, found: profiles.ProfileClustering) -> profiles.ProfileClustering:
        saved = [sketch for sketch, _ in self.names]
        places = recognised(found.sketches, saved)
        return found.named([None if place is None else self.names[place][1] for place in places])

    def _selected(self) -> list[int]:
        sketches = self.outcome.sketches if self.outcome else []
        places = recognised(sketches, self.selection)
        return [number for number, place in enumerate(places) if place is not None]

    def _show_pictures(self) -> None:
        found, clusters, column = self.outcome, self._clusters(), -1
        if found and found.heatmap.columns:
            names = {found.profiled.fields[j].name: j for j in found.heatmap.columns}
            column = names.get(self.shown_column, found.heatmap.columns[0])
        self.heatmap.show_heatmap(found and found.heatmap, clusters, column)
        shown = found.distribution(column) if column >= 0 else None
        self.histograms.show_distribution(shown, clusters)

    def _show_column(self, column: int) -> None:
        self.shown_column = self.outcome.profiled.fields[column].name
        self._show_pictures()

    def _choose_groups(self, name: str) -> None:
        self.group_name = name
        self.recompute()

    def _selection_changed(self) -> None:
        if self.outcome is not None:
            # Orange pickles settings that hold one list twice, so the names must have their own.
            self.selection = deepcopy(
                [self.outcome.sketches[row] for row in self.table.selected_rows()]
            )
            self.commit.deferred()

    def _rename(self, item: QTableWidgetItem) -> None:
        sketch, name = self.outcome.sketches[item.row()], " ".join(item.text().split())
        old = recognised(self.outcome.sketches, [saved for saved, _ in self.names])[item.row()]
        others = [pair for place, pair in enumerate(self.names) if place != old]
        self._set_names([*others, (deepcopy(sketch), name)][-_MOST_NAMES:] if name else others)

    def _restore_names(self) -> None:
        self._set_names([])

    def _set_names(self, names: list[tuple[Sketch, str]]) -> None:
        self.names = names
        if self.outcome is not None:
            self.outcome = self._named(self.outcome)
            self.present()
            self.commit.deferred()


if __name__ == "__main__":
    WidgetPreview(OWClusterProfiles).run(set_data=Table("iris"))
