"""The Cluster Profiles widget."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from html import escape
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

from ..jobs import profiles, saving
from ..judging.comparison_table import BEFORE
from ..judging.crossing import Crossed, crossable, is_reference
from ..judging.work import Job, Work
from ..reporting import Report
from ..tables.cluster_names import recognised
from ..tables.group_columns import group_columns
from ..views.side import Clusters
from ..views.slide import Part
from ..views.table import TextTable
from ..views.table_picture import TablePicture
from ..wording.comparison import EFFECT_MEANS, SHADES_MEAN, TESTS_MEAN
from ..wording.profiles import APART, MEMBERS
from .base.category import icon_path
from .base.cluster_names import NamesMixin
from .base.column_choices import migrate_column_choices
from .base.job_widget import IMAGE_WRITERS, JobMixin
from .base.messages import Errors, Informations, Warnings
from .base.saving import SavingMixin
from .base.sending import ClusteringOutputs, send_clustering
from .controls.comparison import ComparisonTab, CrossTab
from .controls.form import Form, name_in_tooltip, narrow_combo

_HEADER = ("Name", "Rows", APART, MEMBERS, "Rule")
_REPORTED_LINES = 200  # of the comparison
_REPORTED_TOGETHER = 4  # columns of the typical rows; more would run off the page
_WRAPPING_LOSS = 30  # characters that a wrapped text leaves empty at the ends of its lines


class OWClusterProfiles(OWWidget, JobMixin, NamesMixin, SavingMixin):
    name = "Cluster Profiles"
    description = "What sets each cluster apart and who is in it, in words and in one table."
    icon = icon_path("ClusterProfiles")
    priority = 7
    keywords = "cluster profiles, describe, explain, segments, personas, rules, name, characterize"

    class Inputs:
        data = Input("Data", Table)

    class Outputs(ClusteringOutputs):
        profiles = Output("Profiles", Table)
        comparison = Output("Comparison", Table)
        cross_table = Output("Cross Table", Table)

    Error, Warning, Information = Errors, Warnings, Informations

    settings_version = 3
    group_name = Setting(None, schema_only=True)  # of the column, if the user chose one
    selection = Setting([], schema_only=True)  # the sketches of the selected clusters
    shown_column = Setting(None, schema_only=True)
    compared_name = Setting(None, schema_only=True)  # of the cross table's column, if chosen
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
        self.crossed: Crossed | None = None
        self._add_views()
        form = Form(self, "Column of groups")
        self.controls.group_name = form.add("", narrow_combo())
        name_in_tooltip(self.controls.group_name)
        self.controls.group_name.textActivated.connect(self._choose_groups)
        form = Form(self, "Names")
        form.add("", QLabel("Double-click a name to type your own.", wordWrap=True))
        form.buttons(("Restore Names", self._restore_names, "Go back to the column's values."))
        gui.rubber(self.controlArea)
        self.add_save_button(self.controlArea)
        gui.auto_send(self.buttonsArea, self, "auto_commit")
        self.open_at(1240, 690)

    def _add_views(self) -> None:
        self.table = TextTable(_HEADER)
        triggers = QAbstractItemView.EditTrigger
        self.table.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.table.itemSelectionChanged.connect(self._selection_changed)
        self.table.itemChanged.connect(self._rename)
        self.table.width_changed.connect(self._share_height, Qt.ConnectionType.QueuedConnection)
        self.comparison = ComparisonTab(self._show_column)
        self.view = self.comparison.canvas
        self.cross = CrossTab(self._compare_with)
        self.typical = TextTable([""], ())
        self.typical.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.comparison, "Comparison: click a line to see its distribution")
        self.tabs.addTab(self.cross, "Cross table")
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
        combo.addItems([variable.name for variable in group_columns(given.data)])
        combo.setCurrentIndex(max(0, combo.findText(self.group_name or "")))
        return partial(profiles.run, given=given, column=self.group_name)

    def succeeded(self, result: Any) -> None:
        super().succeeded(self._named(result))
        self._share_height()

    def present(self) -> None:
        found, clusters = self.outcome, self._clusters()
        blocked = self.table.blockSignals(True)
        self._show_profiles(found.profile_rows() if found else [])
        self.table.select_rows(self._selected())
        self.table.blockSignals(blocked)
        lines, groups = found.typical_rows() if found else ([[""]], [])
        self.typical.rows[0] = lines[0]
        self.typical.show_rows(lines[1:], [clusters.colours[group] for group in groups])
        self.comparison.show_comparison(found and found.comparison, clusters)
        self._show_distribution()
        self._show_cross_table()
        self.offer_saving()
        if found:
            self.announce(found.sentence, found.notes)

    @gui.deferred
    def commit(self) -> None:
        if (found := self.outcome) is None:
            self.send_nothing()
        else:
            send_clustering(self.Outputs, found, np.isin(found.labels, self._selected()))
            self.Outputs.profiles.send(found.profiles_table())
            self.Outputs.comparison.send(found.comparison_table())
            self.Outputs.cross_table.send(self.crossed and found.cross_table(self.crossed))

    def report_maker(self) -> Callable[[Work], Report]:
        crossed = self._reported_crossing()
        return partial(saving.report_of_profiles, found=self.outcome, crossed=crossed)

    def slide_parts(self) -> list[Part]:
        tab = self.tabs.currentWidget()
        if tab is self.typical:
            return [self.table, self.typical]
        return [self.table, [TablePicture(tab.table), *[self.view] * (tab is self.comparison)]]

    def pictures(self) -> dict[str, Any]:
        return {"": self.slide}

    def send_report(self) -> None:
        self.report_finding()
        if self.outcome is not None:
            self.report_rows("Profiles", self.table.rows)
            self.report_raw("Comparison", self.comparison.table.html(_REPORTED_LINES, len(BEFORE)))
            self.report_paragraph(f"{SHADES_MEAN} {EFFECT_MEANS} {TESTS_MEAN}")
            if self._reported_crossing():
                self.report_raw("Cross table", self.cross.table.html(_REPORTED_LINES))
                self.report_paragraph(escape(self.cross.sentence.text()))
            self.report_picture(self.comparison.picture())
            self._report_typical_rows()
        self.report_columns()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self._share_height)

    def onDeleteWidget(self) -> None:
        self.saver.shutdown()
        self.release()
        super().onDeleteWidget()

    def _report_typical_rows(self) -> None:
        """Each part repeats the cluster and the row's number."""
        rows = self.typical.rows
        for start in range(2, max(3, len(rows[0])), _REPORTED_TOGETHER):
            part = [[*row[:2], *row[start : start + _REPORTED_TOGETHER]] for row in rows]
            self.report_rows("Typical rows" + ", continued" * (start > 2), part)

    def _share_height(self) -> None:
        room = self.splitter.height() - self.splitter.handleWidth()
        two_lines = 9 * self.fontMetrics().height()  # of the comparison, with its tabs and its key
        top = min(self.table.full_height(), room // 2, max(room // 4, room - two_lines))
        self.splitter.setSizes([top, room - top])

    def _clusters(self) -> Clusters:
        if (found := self.outcome) is None:
            return Clusters((), ())
        palette = found.variable.palette
        return Clusters(found.names, [palette[int(value)] for value in found.values])

    def _named(self, found: profiles.ProfileClustering) -> profiles.ProfileClustering:
        return found.named(self.names_for(found.sketches))

    def _selected(self) -> list[int]:
        sketches = self.outcome.sketches if self.outcome else []
        places = recognised(sketches, self.selection)
        return [number for number, place in enumerate(places) if place is not None]

    def _show_profiles(self, lines: list[tuple[str, ...]]) -> None:
        """Without describing columns, nothing says who is in a cluster."""
        members = _HEADER.index(MEMBERS)
        has_members = any(line[members] for line in lines)
        shown = [place for place in range(len(_HEADER)) if has_members or place != members]
        longest = [max((len(line[n]) for line in lines), default=0) for n in shown[2:]]
        stretch = [length + _WRAPPING_LOSS for length in longest]
        self.table.set_header([_HEADER[n] for n in shown], stretch)
        self.table.show_rows([[line[n] for n in shown] for line in lines], self._clusters().colours)

    def _show_distribution(self) -> None:
        shown = None
        if self.outcome is not None:
            compared = self.outcome.profiled.comparison
            places = {column.name: place for place, column in enumerate(compared.columns)}
            place = places.get(self.shown_column, compared.ranking[0])
            shown = self.outcome.profiled.distribution(place)
        self.comparison.histograms.show_distribution(shown, self._clusters())

    def _show_column(self, place: int) -> None:
        self.shown_column = self.outcome.profiled.comparison.columns[place].name
        self._show_distribution()

    def _show_cross_table(self) -> None:
        found = self.outcome
        self.crossed = found and found.crossed(self.compared_name)
        columns = crossable(found.compared) if found else []
        offered = [column.name for column in columns if column.name != found.variable.name]
        self.cross.show_crossed(self.crossed, offered, self._clusters())

    def _compare_with(self, name: str) -> None:
        self.compared_name = name
        self._show_cross_table()
        self.offer_saving()
        self.commit.deferred()

    def _reported_crossing(self) -> Crossed | None:
        """Not the one that merely came first."""
        crossed = self.crossed
        is_wanted = crossed and (
            crossed.column.name == self.compared_name or is_reference(crossed.column)
        )
        return crossed if is_wanted else None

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
        self.remember_name(self.outcome.sketches, item.row(), item.text())
        self._show_names()

    def _restore_names(self) -> None:
        self.names = []
        self._show_names()

    def _show_names(self) -> None:
        if self.outcome is not None:
            self.outcome = self._named(self.outcome)
            self.present()
            self.commit.deferred()


if __name__ == "__main__":
    WidgetPreview(OWClusterProfiles).run(set_data=Table("iris"))
