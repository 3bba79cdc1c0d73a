"""The Sammon Map widget."""

from functools import partial
from html import escape
from typing import Any

import numpy as np
from Orange.data import ContinuousVariable, Domain, Table
from Orange.data.util import get_unique_names
from Orange.misc import DistMatrix
from Orange.widgets import gui
from Orange.widgets.settings import Setting, SettingProvider
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.visualize.owscatterplotgraph import OWScatterPlotBase
from Orange.widgets.visualize.utils.widget import OWDataProjectionWidget
from Orange.widgets.widget import Input

from ..columns.distances import AUTOMATIC
from ..jobs import sammon
from ..jobs.sammon import ERROR_NAME, SCALINGS, Frame, Mapped
from ..judging.work import Job
from ..tables import outputs
from ..tables.items import Items, latest_clusters
from ..views import curves
from ..views.canvas import Canvas
from ..views.slide import Part
from .base.category import icon_path
from .base.column_choices import migrate_column_choices
from .base.defaults import ContextHandler
from .base.job_widget import IMAGE_WRITERS, JobMixin
from .base.messages import Errors, Informations, Warnings
from .base.selection import as_spans
from .controls.form import Form
from .controls.sampling import SamplingMixin

STARTS = {"pca": "Linear map (PCA)", "random": "Random", "current": "Current layout"}
METHODS = {"lbfgs": "Quasi-Newton", "magic": "Magic factor (published)"}
AXES = {(0, 1): "x and y", (0, 2): "x and z", (1, 2): "y and z"}


class SammonGraph(OWScatterPlotBase):
    def update_coordinates(self) -> None:
        super().update_coordinates()
        self.view_box.setAspectLocked(True, 1)


class OWSammon(OWDataProjectionWidget, JobMixin, SamplingMixin):
    name = "Sammon Map"
    description = "A map that keeps the distances between rows, and says how well it does."
    icon = icon_path("SammonMap")
    priority = 60
    keywords = "sammon map, nonlinear mapping, mds, projection, embedding, stress, shepard"

    class Inputs(OWDataProjectionWidget.Inputs):
        distances = Input("Distances", DistMatrix)

    class Error(Errors, OWDataProjectionWidget.Error):
        pass

    class Warning(Warnings, OWDataProjectionWidget.Warning):
        pass

    class Information(Informations, OWDataProjectionWidget.Information):
        pass

    settingsHandler = ContextHandler()
    settings_version = 3
    scaling = Setting(AUTOMATIC, schema_only=True)
    dimensions = Setting(2)
    axes = Setting((0, 1), schema_only=True)
    init = Setting("pca", schema_only=True)
    method = Setting("lbfgs")
    magic = Setting(0.3)
    show_linear = Setting(False, schema_only=True)
    seed = Setting(0, schema_only=True)
    start_layout = Setting([], schema_only=True)  # for init "current"
    step_limit = Setting(None, schema_only=True)  # set while paused
    selected_runs = Setting([], schema_only=True)  # start, stop and group
    had_clusters = Setting(False, schema_only=True)  # in its latest input
    data_key = Setting(None, schema_only=True)  # the data that the last three belong to

    GRAPH_CLASS = SammonGraph
    graph = SettingProvider(SammonGraph)
    graph_name = "slide"
    graph_writers = IMAGE_WRITERS
    row_limit = 5000
    attr_color: Any
    data: Any

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        migrate_column_choices(settings, version)
        if version in (1, 2):
            settings["had_clusters"] = True  # so that it keeps its colours
        if version == 1:
            settings.setdefault("scaling", "standardize")

    def __init__(self) -> None:
        self.signal_data: Table | None = None
        self.distances: DistMatrix | None = None
        self.frame: Frame | None = None  # the last one drawn
        self.outcome: Mapped | None = None
        self.error_variable = ContinuousVariable(ERROR_NAME)
        OWDataProjectionWidget.__init__(self)

    def setup_gui(self) -> None:
        JobMixin.__init__(self)
        self.add_finding_bar()
        super().setup_gui()
        self.open_at(1140, 700)

    def _add_graph(self) -> None:
        row = gui.hBox(self.picture_area)
        self.picture_area.layout().setStretchFactor(row, 1)
        self.graph = self.GRAPH_CLASS(self, row)
        self.graph.too_many_labels.connect(lambda many: self.Warning.too_many_labels(shown=many))
        self.checks = Canvas((220, 500))
        self.checks.setFixedWidth(220)
        self.stress_plot = self.checks.add_plot("Stress (dashed: linear map)", 0, 0)
        self.stress_plot.name_axes("Step")
        self.shepard_plot = self.checks.add_plot("Shepard diagram", 1, 0)
        self.shepard_plot.name_axes("Distance in the data", "On the map")
        row.layout().addWidget(self.graph.plot_widget, 1)
        row.layout().addWidget(self.checks)

    def _add_controls(self) -> None:
        self.form = form = Form(self, "Map")
        form.choice(
            "Scaling", "scaling", SCALINGS, self._restart, "Not used when Distances are connected."
        )
        form.choice("Dimensions", "dimensions", {n: str(n) for n in (1, 2, 3)}, self._restart)
        form.choice("Show axes", "axes", AXES, self.present)
        form.show_row(self.controls.axes, self.dimensions == 3)
        form.check("Compare: show the linear map (PCA)", "show_linear", self.recompute)
        self.run_button, self.step_button, self.restart_button = form.buttons(
            ("Start", self._start_or_pause, "Pause the optimization, or let it go on."),
            ("Step", self._step, "Take one step; on a finished map, go back to the start."),
            ("Restart", self._again, "Optimize again from the start."),
        )
        form = Form(self, "Optimization", folded=True)
        form.choice("Start from", "init", STARTS, self._again)
        form.choice(
            "Method", "method", METHODS, self._restart, "The published iteration needs more steps."
        )
        form.spin(
            "Magic factor",
            "magic",
            0.05,
            1,
            self._restart,
            "The published iteration's step length.",
            step=0.05,
        )
        self.add_sampling_controls(self._restart)
        super()._add_controls()

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        if data is not self.signal_data:
            self.set_input("signal_data", data)

    @Inputs.distances
    def set_distances(self, distances: DistMatrix | None) -> None:
        self.set_input("distances", distances)

    def handleNewSignals(self) -> None:
        if self._inputs_changed:
            self.frame = self.outcome = None
            distances, data = self.main_inputs()
            self._adopt(data if distances is None else Items.of_matrix(distances).table)
        self._handle_subset_data()
        if not self.take_inputs():
            self.graph.update_point_props()
        self._update_opacity_warning()

    def main_inputs(self) -> tuple[Any, Table | None]:
        return self.distances, self.signal_data

    def job(self) -> Job | None:
        self.form.show_row(self.controls.axes, self.dimensions == 3)
        self.controls.scaling.setEnabled(self.distances is None)
        self.controls.magic.setEnabled(self.method == "magic")
        if (given := self.given()) is None:
            return None
        layout = tuple(map(tuple, self.start_layout))
        settings = sammon.Settings(
            self.sampling(),
            self.scaling,
            self.dimensions,
            self.init,
            layout,
            self.seed,
            self.method,
            self.magic,
            self.step_limit,
            self.show_linear,
        )
        return partial(sammon.run, given=given, settings=settings, seen=self.frame)

    def take_inputs(self) -> bool:
        given = self.given()
        if self._inputs_changed and given and (key := given.fingerprint()) != self.data_key:
            if self.data_key is not None:
                self.selected_runs, self.start_layout, self.step_limit = [], [], None
            self.data_key = key
        return super().take_inputs()

    def run(self, job: Job) -> None:
        super().run(job)
        self._update_buttons(running=True)

    def on_partial_result(self, frame: Frame) -> None:
        self._adopt_items_of(frame)
        redraw = self.graph.scatterplot_item is None
        self.frame = frame
        self._show_checks(frame, frame.descent.embedding)
        self.announce(frame.sentence)
        if redraw:
            self.graph.reset_graph()
        else:
            self.graph.update_coordinates()

    def succeeded(self, result: Any) -> None:
        self._adopt_items_of(result.frame)
        self.frame = result.frame
        if result.frame.descent.converged:
            self.step_limit = None
        super().succeeded(result)

    def present(self) -> None:
        self._update_buttons(running=False)
        self.graph.selection = None
        if self.outcome is None:
            self.graph.clear()
            self.graph.update_legends()
            self._show_checks(None, None)
            return
        frame = self.outcome.frame
        self.setup_plot()
        self._show_checks(frame, self.outcome.shown.embedding[frame.problem.rows])
        self.announce(self.outcome.sentence, self.outcome.notes)

    def get_embedding(self) -> np.ndarray | None:
        """The two coordinates drawn. While optimising, only the optimised rows are valid."""
        self.valid_data = None
        if self.data is None or (
            self.outcome is None and (self.frame is None or self.task is None)
        ):
            return None
        assert self.frame is not None
        n, rows = len(self.data), self.frame.problem.rows
        if self.outcome is None:
            points = np.full((n, self.frame.descent.dimensions), np.nan)
            points[rows] = self.frame.descent.embedding
        else:
            points = self.outcome.shown.embedding
        self.valid_data = ~np.isnan(points[:, 0])
        if points.shape[1] == 1:
            return np.c_[
                points, np.random.default_rng(0).uniform(-0.04, 0.04, n) * np.ptp(points[rows])
            ]
        return points[:, list(self.axes) if points.shape[1] == 3 else [0, 1]]

    def init_attr_values(self) -> None:
        super().init_attr_values()
        if self.data:
            self.error_variable = ContinuousVariable(get_unique_names(self.data.domain, ERROR_NAME))
            chosen = latest_clusters(self.data.domain) or self.attr_color
            for control in (self.controls.attr_color, self.controls.attr_size):
                control.model().set_domain(self._offered_domain())
            self.attr_color, self.attr_size = chosen, None
            self.attr_label = (
                self.data.domain.metas[0]
                if not self.data.domain.attributes
                and len(self.data) <= 100
                and self.data.domain.metas
                else None
            )

    def openContext(self, data: Table | None) -> None:
        super().openContext(self._offered_domain() if data else None)

    def get_column(self, attr: Any, filter_valid: bool = True, **options: Any) -> Any:
        if attr is None or attr != self.error_variable:
            return super().get_column(attr, filter_valid, **options)
        errors = np.zeros(len(self.data)) if self.outcome is None else self.outcome.shown.errors
        return errors[self.valid_data] if filter_valid and self.valid_data is not None else errors

    def get_subset_mask(self) -> np.ndarray | None:
        if not self.subset_indices or self.valid_data is None:
            return None
        return np.isin(self.data.ids[self.valid_data], self.subset_data.ids)

    def apply_selection(self) -> None:
        if self.selected_runs and self.outcome is not None:
            self.graph.selection = self._groups()
            self.graph.update_selection_colors()
            self.graph.update_labels()

    def selection_changed(self) -> None:
        groups = np.zeros(len(self.data or ()), int)
        if self.graph.selection is not None:
            groups[self.valid_data] = self.graph.selection
        self.selected_runs = [
            (*span, group)
            for group in range(1, groups.max(initial=0) + 1)
            for span in as_spans(groups == group)
        ]
        if self.outcome is not None:
            self.commit.deferred()

    def send_data(self) -> None:
        selected = annotated = None
        if (found := self.outcome) is not None:
            groups = self._groups()
            names = [f"G{group + 1}" for group in range(groups.max())]
            selected = found.selected(groups > 0, outputs.category("Group", names, groups - 1.0))
            marks = outputs.flag(outputs.SELECTED, groups > 0)
            if len(names) > 1:
                places = (groups - 1.0) % (len(names) + 1)
                marks = outputs.category(outputs.SELECTED, [*names, "Unselected"], places)
            annotated = found.annotated(marks)
        self.output_changed.emit(selected)
        self.Outputs.selected_data.send(selected)
        self.Outputs.annotated_data.send(annotated)

    def pictures(self) -> dict[str, Any]:
        return {"": self.graph.plot_widget, "checks": self.checks}

    def slide_parts(self) -> list[Part]:
        return [[self.graph.plot_widget, self.checks]]

    def report_plot(self, plot: Any = None) -> None:
        """By default the map, and all of it, however it is zoomed."""
        if plot is not None:
            super().report_plot(plot)
            return
        box = self.graph.view_box
        zoomed = box.viewRect()
        self.graph.reset_button_clicked()
        self.graph.plot_widget.grab()  # the range is set when it is drawn
        super().report_plot(self.graph.plot_widget)
        box.setRange(zoomed, padding=0)

    def send_report(self) -> None:
        self.report_finding(
            [
                ("Dimensions", self.dimensions),
                ("Start", STARTS[self.init]),
                ("Method", METHODS[self.method]),
            ]
        )
        if self.outcome is not None:
            super().send_report()
            self.report_plot(self.checks)
        self.report_columns()

    @staticmethod
    def _get_caption_var_name(variable: Any) -> Any:
        return escape(variable.name) if variable else None

    def onDeleteWidget(self) -> None:
        self.release()
        self.frame = None
        super().onDeleteWidget()

    def _adopt_items_of(self, frame: Frame) -> None:
        """The rows on the map may not be the input's own, as when a title was set aside."""
        if (table := frame.problem.source.items.table) is not self.data:
            self._adopt(table)
            self._handle_subset_data()

    def _adopt(self, table: Table | None) -> None:
        """What the base class does for new data, without comparing it to the old."""
        self.closeContext()
        self.data, self.valid_data = table, None
        self.init_attr_values()
        self.openContext(self.data)
        if table:
            clusters = latest_clusters(table.domain)
            if clusters and not self.had_clusters:  # the context is that of the bare table
                self.attr_color = clusters
            self.had_clusters = clusters is not None
        self.clear()
        self.input_changed.emit(self.data)
        self.enable_controls()

    def _offered_domain(self) -> Domain:
        domain = self.data.domain
        return Domain(domain.attributes, domain.class_vars, (*domain.metas, self.error_variable))

    def _groups(self) -> np.ndarray:
        groups = np.zeros(len(self.data), np.uint8)
        for start, stop, group in self.selected_runs:
            groups[start:stop] = group
        return groups

    def _show_checks(self, frame: Frame | None, embedding: np.ndarray | None) -> None:
        for plot in (self.stress_plot, self.shepard_plot):
            plot.wipe(shown=frame is not None)
        if frame is not None and embedding is not None:
            curves.draw_stress(
                self.stress_plot, frame.descent.history, frame.linear_stress, frame.linear_share
            )
            curves.draw_shepard(self.shepard_plot, *frame.problem.shepard(embedding))

    def _update_buttons(self, running: bool) -> None:
        self.run_button.setText("Pause" if running else "Start")
        self.run_button.setEnabled(
            running or (self.outcome is not None and self.step_limit is not None)
        )
        self.step_button.setEnabled(self.outcome is not None)
        self.restart_button.setEnabled(running or self.outcome is not None)

    def _start_or_pause(self) -> None:
        running = self.task is not None and self.step_limit is None
        self.step_limit = (self.frame.descent.steps if self.frame else 0) if running else None
        self.recompute()

    def _step(self) -> None:
        self.step_limit = 0 if self.step_limit is None else self.step_limit + 1
        self.recompute()

    def _again(self) -> None:
        """A new start: another random one, or the layout now shown."""
        self.seed += self.init == "random"
        current = self.init == "current" and self.frame is not None
        self.start_layout = self.frame.descent.embedding.tolist() if self.frame and current else []
        self._restart()

    def _restart(self) -> None:
        self.step_limit, self.frame = None, None
        self.forget_stages("descent")
        self.recompute()


if __name__ == "__main__":
    WidgetPreview(OWSammon).run(set_data=Table("iris"))
