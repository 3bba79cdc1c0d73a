"""The Cluster Tendency widget."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtCore import Qt, QTimer
from AnyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QLabel,
    QSplitter,
    QTableWidgetItem,
    QTabWidget,
)
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output

from ..algorithms._core.errors import InputError
from ..algorithms._verdict.constants import MAX_ROWS
from ..jobs import saving, tendency
from ..jobs.inputs import fingerprint
from ..jobs.new_data import NewData, label
from ..judging import solution_tree
from ..judging.judgement import Settings
from ..judging.work import Job, Work
from ..messages import Warnings
from ..notes import Notes, Offer
from ..reporting import Report
from ..views.matrix_painter import Scene
from ..views.slide import Part
from ..views.table import TextTable
from ..wording import verdict as verdict_text
from ..wording.columns import role_table
from ..wording.solutions import FIGURES_MEAN, solution_table
from .base import image_widget
from .base.category import icon_path
from .base.cluster_names import NamesMixin
from .base.colours import qt_colours
from .base.saving import SavingMixin
from .base.selection import as_mask, as_spans, combined
from .base.sending import lazily
from .base.sequel import Sequel
from .controls.count import CountControl
from .controls.form import Form
from .controls.min_size import MinSizeControl
from .controls.solutions import SolutionsTab


class OWClusterTendency(image_widget.DistancesWidget, NamesMixin, SavingMixin):
    name = "Cluster Tendency"
    description = "Are there clusters, and how many? A tested verdict that can also be 'none'."
    icon = icon_path("ClusterTendency")
    priority = 5
    keywords = "cluster tendency, verdict, number of clusters, hopkins, clusterability, segments"

    class Inputs:  # Orange lets no subclass change an input that it inherits
        data = copy(image_widget.DistancesWidget.Inputs.data)
        # Only by choice, so that a second table lands on New Data with no question asked.
        data_subset = Input("Data Subset", Table, explicit=True)
        distances = copy(image_widget.DistancesWidget.Inputs.distances)
        new_data = Input("New Data", Table)

    class Outputs(image_widget.DistancesWidget.Outputs):
        new_data = Output("New Data", Table)
        evidence = Output("Evidence", Table)
        clusters = Output("Clusters", Table)
        units = Output("Units", Table)
        probabilities = Output("Probabilities", Table)

    cluster_count = Setting(None, schema_only=True)
    adopted = Setting(None, schema_only=True)  # the count of a runner-up
    min_size = Setting(None, schema_only=True)  # rows, or a share below 1
    old_selection = Setting(False, schema_only=True)  # it refers to the order of format version 1
    overlapping = Setting(True, schema_only=True)
    mark_outliers = Setting(True)
    sample_size = Setting(MAX_ROWS)

    row_limit = MAX_ROWS
    first_size = (1230, 680)
    hints_at_columns = True
    new_data: Table | None = None
    _new_data_changed = False
    _selection_lost = False
    _selection_before_click: list[Any] | None = None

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
        self.clusters = TextTable(_cluster_header(False))
        self.clusters.horizontalHeader().setToolTip(verdict_text.FIRMNESS_MEANS)
        self.table = TextTable(["Method", "Says", "How to read it"])
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.clusters.cellClicked.connect(self._pick_cluster)
        self.clusters.cellDoubleClicked.connect(self._edit_name)
        self.clusters.itemChanged.connect(self._rename)
        self.clusters.width_changed.connect(self._share_height, Qt.ConnectionType.QueuedConnection)
        self.tabs = QTabWidget()
        self.roles = TextTable(["Role", "Columns: click to see why, and to change them"])
        self.roles.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.roles.cellClicked.connect(lambda: self.answer.columns.setChecked(True))
        self.solutions = SolutionsTab(self._choose_solution)
        self.sequel = Sequel(self._show_solutions)
        self.sequel.progressed.connect(self.solutions.show_progress)
        self.tabs.addTab(self.solutions, "Solutions: click one")
        self.tabs.addTab(self.table, "Other methods")
        self.tabs.addTab(self.roles, "Roles")
        # The tabs have the whole height, so that the tree stays put while the table changes.
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        beside = QSplitter()
        self.picture_area.layout().replaceWidget(self.view, beside)
        self.splitter.addWidget(self.clusters)
        self.splitter.addWidget(self.view)
        self.splitter.setCollapsible(1, False)
        beside.addWidget(self.splitter)
        beside.addWidget(self.tabs)
        beside.setCollapsible(0, False)
        beside.setSizes([510, 440])
        self.picture_area.layout().setStretchFactor(beside, 1)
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
        self.smallest = MinSizeControl(form, self._set_min_size)
        self.smallest.show(self.min_size)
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

        self.naming_hint = form.add(
            "", QLabel("Double-click a cluster in the table to name it.", wordWrap=True)
        )
        self.add_save_button(self.controlArea)

    @Inputs.data_subset
    @check_sql_input
    def set_subset(self, subset: Table | None) -> None:
        self.subset = subset

    @Inputs.new_data
    @check_sql_input
    def set_new_data(self, data: Table | None) -> None:
        self.new_data = data
        self._new_data_changed = True

    def handleNewSignals(self) -> None:
        only_new_data = self._new_data_changed and not self._inputs_changed
        self._new_data_changed = False
        if self._inputs_changed:
            self._hide_tables()
        super().handleNewSignals()
        if only_new_data:
            self._label_new_data()

    def job(self) -> Job | None:
        if (given := self.given()) is None:
            return None
        settings = Settings(
            self.sampling(),
            self.cluster_count,
            self.adopted,
            self.mark_outliers,
            self.overlapping,
            self.min_size,
        )
        return partial(tendency.run, given=given, settings=settings, new=self.new_data)

    def recompute(self) -> None:
        self.sequel.cancel()
        self.solutions.say("")
        super().recompute()

    def take_up(self, offer: Offer) -> None:
        if offer.action == "divide":
            self._type_count(int(offer.names[0]))
        else:
            super().take_up(offer)

    def can_take_up(self, offer: Offer) -> bool:
        return offer.action == "divide" or super().can_take_up(offer)

    def forget_choices(self) -> None:
        super().forget_choices()
        self.adopted = None

    def forget_positions(self) -> None:
        self._selection_lost = self.old_selection
        super().forget_positions()

    def succeeded(self, result: Any) -> None:
        if isinstance(result, NewData):
            self._take_new_data(result)
            return
        self._selection_lost = False
        self._move_saved_selection(result)
        super().succeeded(result)
        self.old_selection = False
        self._seek_solutions(result)

    def named(self, found: tendency.Illustrated) -> tendency.Illustrated:
        return found.named_as_upstream(self.names_for(found.sketches))

    def failed(self, error: Exception) -> None:
        self._hide_tables()
        super().failed(error)

    def present(self) -> None:
        super().present()
        self.offer_saving()
        self._selection_before_click = None
        self.table.show_rows([])
        self.roles.show_rows([])
        self.naming_hint.setEnabled(self.outcome is not None and self.outcome.count > 1)
        if self.outcome is None:
            self.clusters.show_rows([])  # not otherwise: a name's editor may still be open
            self.answer.say_of_new_rows("")
            return
        found = self.outcome
        verdict = found.verdict
        self.counter.show(self.cluster_count or found.count, self.cluster_count is None)
        self.solutions.tree.highlight(found.count)
        self.adopted = self.adopted if self.adopted in verdict.runners_up else None
        rows = verdict_text.cluster_rows(found.sizes, found.in_force, found.descriptions)
        rows = [(name, *row[1:]) for name, row in zip(found.names, rows, strict=True)]
        self.clusters.rows[0] = _cluster_header(found.segments)
        self.clusters.show_rows(rows, qt_colours(found.count))
        self.clusters.setVisible(found.count > 1)
        QTimer.singleShot(0, self._share_height)
        self.table.show_rows([(o.method, o.says, o.advice) for o in self.outcome.opinions])
        self.roles.show_rows(role_table(found.schema) if found.schema else [])
        self.tabs.setTabVisible(self.tabs.indexOf(self.roles), bool(found.schema))
        self.tabs.show()

    def decorate(self, scene: Scene) -> None:
        found = self.outcome
        super().decorate(scene)
        scene.sides[0].blocks = found.blocks if found.count > 1 else None
        scene.sides[0].cluster_title = _cluster_header(found.segments)[0]
        scene.quantity = found.drawn.quantity
        lost = Warnings.selection_lost(when=self._selection_lost and not self.selection)
        new = found.new_data
        self.announce(found.sentence, found.notes + lost + (new.notes if new else Notes()))
        self.answer.say_of_new_rows(new.sentence(found) if new else "")

    def send_outputs(self, found: tendency.Illustrated) -> None:
        super().send_outputs(found)
        self._send_new_data(found)
        self.Outputs.evidence.send(found.evidence_table())
        self.Outputs.clusters.send(found.clusters_table())
        self.Outputs.units.send(found.units)
        self.Outputs.probabilities.send(lazily(found.probabilities_table, len(found.labels)))

    def report_maker(self) -> Callable[[Work], Report]:
        return partial(saving.report_of_verdict, found=self.outcome)

    def slide_parts(self) -> list[Part]:
        above: list[Part] = [self.clusters] * (self.outcome.count > 1)
        tab = self.tabs.currentWidget()
        beside = [self.solutions] if tab is self.solutions and self.solutions.levels else []
        return [*above, [self.view, *beside], *[self.table] * (tab is self.table)]

    def report_settings(self) -> list[tuple[str, Any]]:
        size = self.min_size or 0
        return [("Smallest cluster", size and (f"{100 * size:.3g}%" if size < 1 else f"{size:,}"))]

    def report_results(self) -> None:
        found = self.outcome
        if found.count > 1:
            self.report_rows(
                "The segments" if found.segments else "The clusters", self.clusters.rows
            )
            self.report_paragraph(verdict_text.FIRMNESS_MEANS)
        if levels := self.solutions.levels:
            figures = [level.figures for level in levels]
            self.report_rows("Solutions", solution_table(figures, found.count))
            self.report_paragraph(FIGURES_MEAN)
            self.report_picture(self.solutions)
        self.report_rows("What each method says", self.table.rows)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self._share_height)

    def release(self) -> None:
        self.saver.shutdown()
        self.sequel.shutdown()
        self.solutions.say("")
        super().release()

    def _label_new_data(self) -> None:
        """The clusters stay as they are, and so do the other outputs."""
        if self.outcome is None:  # a job that is under way has the earlier table
            self._must_send = True
            self.recompute()
            return
        self.cancel()
        if self.new_data is None:
            self._take_new_data(None)
            return
        self.outcome = replace(self.outcome, new_data=None)
        self.refresh()
        labelling = partial(label, self.outcome.for_new_rows, self.new_data)
        self.run_apart(lambda work: labelling(work.progress))

    def _take_new_data(self, new: NewData | None) -> None:
        self.outcome = replace(self.outcome, new_data=new)
        self.refresh()
        if self.commit.dirty:  # or the new rows would have other clusters than Data
            self.commit.now()
        else:
            self._send_new_data(self.outcome)

    def _send_new_data(self, found: tendency.Illustrated) -> None:
        self.Outputs.new_data.send(found.new_data and found.new_data.table(found))

    def _edit_name(self, number: int) -> None:
        """The first of the two clicks was not meant to select the cluster."""
        if self._selection_before_click is not None:
            self.selection = self._selection_before_click
            self.changed()
        self.clusters.editItem(self.clusters.item(number, 0))

    def _rename(self, item: QTableWidgetItem) -> None:
        found = self.outcome
        self.remember_name(found.sketches, item.row(), item.text())
        self.outcome = self.named(found)
        self.present()
        self.commit.deferred()

    def _share_height(self) -> None:
        """All clusters should be in sight at once, if need be in fewer words."""
        self.layout().activate()
        room = self.splitter.height() - self.splitter.handleWidth()
        if self.outcome is not None:
            last = self.clusters.columnCount() - 1
            self.clusters.show_instead(last, self.outcome.descriptions)
            if self.clusters.full_height() > room // 2:
                self.clusters.show_instead(last, [own.in_brief for own in self.outcome.described])
        top = min(self.clusters.full_height(), room // 2)
        self.splitter.setSizes([top, room - top])

    def _hide_tables(self) -> None:
        self.clusters.hide()
        self.tabs.hide()

    def _seek_solutions(self, found: tendency.Illustrated) -> None:
        if not self.solutions.levels:
            self.solutions.show_progress(0)
            job = partial(solution_tree.levels_of, judged=found.judged, settings=found.settings)
            self.run_on(self.sequel, job)

    def _show_solutions(self, result: list[solution_tree.Level] | Exception) -> None:
        if not isinstance(result, Exception):
            self.solutions.show_levels(result)
        elif isinstance(result, InputError | MemoryError):
            self.solutions.say(str(result) or "There is too little memory to compare them.")
        else:
            self.solutions.say("Something went wrong.")
            raise result

    def _choose_solution(self, count: int) -> None:
        """The verdict's own count leaves the choice to the widget again."""
        found = self.outcome
        if found is None or count != found.count:
            own = found is not None and count == found.verdict.count and not self.min_size
            self.solutions.tree.highlight(count)
            self._type_count(None if own else count)

    def _set_min_size(self, size: float | None) -> None:
        if size != self.min_size:
            self.min_size = size
            self.recompute()

    def _type_count(self, count: int | None) -> None:
        """The solutions do not depend on it, so they stay on display."""
        self.cluster_count = count
        self.adopted = None
        self.counter.show(count or self.counter.spin.value(), count is None)
        self.sequel.cancel()
        super().recompute()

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
        self._selection_before_click = list(self.selection)
        self.selection = combined(self.selection, shown == number, keys, True)
        self.changed()


def _cluster_header(segments: bool) -> list[str]:
    return ["Segment" if segments else "Cluster", "Size", "Firmness", "What sets it apart"]


if __name__ == "__main__":
    WidgetPreview(OWClusterTendency).run(set_data=Table("iris"))
