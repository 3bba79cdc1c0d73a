"""The coVAT widget."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.utils.widgetpreview import WidgetPreview
from Orange.widgets.widget import Input, Output

from ..jobs import covat
from ..jobs.inputs import is_small
from ..jobs.rectangle import MEANINGS
from ..judging.work import Job
from ..tables.outputs import OrderedImage
from ..views.caption import Caption
from ..views.matrix_painter import COLUMNS, ROWS, Scene
from ..views.side import united
from .base import image_widget
from .base.category import icon_path
from .base.colours import named_clusters
from .base.selection import as_mask, as_spans, updated
from .base.sending import annotated, lazily, lazy_distances
from .controls.annotations import Annotations
from .controls.cut import AUTOMATIC, CutControl
from .controls.form import Form

METHODS = {False: "Cell values (coVAT)", True: "Path distances (co-iVAT)"}
ORDERINGS = {"separate": "Rows and columns apart", "union": "Together, as published"}
VIEWS = {
    "rectangle": "The table",
    "rows": "Rows only",
    "columns": "Columns only",
    "union": "Rows and columns",
}


class OWCoVAT(image_widget.ImageWidget):
    name = "coVAT"
    description = "Reorder the rows and the columns of a table to show which belong together."
    icon = icon_path("coVAT")
    priority = 40
    keywords = "covat, co-ivat, co-clustering, bicluster, rectangular, heat map, ratings"

    class Inputs(image_widget.ImageWidget.Inputs):
        second_data = Input("Second Data", Table)

    class Outputs(image_widget.ImageWidget.Outputs):
        columns = Output("Columns", Table)
        reordered = Output("Reordered Data", Table)
        row_distances = Output("Row Distances", DistMatrix, dynamic=False)
        column_distances = Output("Column Distances", DistMatrix, dynamic=False)

    automatic = Setting(True, schema_only=True)
    meaning = Setting("similarity")
    rescale = Setting(False, schema_only=True)
    improved = Setting(False)
    ordering = Setting("separate")
    shown = Setting("rectangle", schema_only=True)
    row_cut = Setting(AUTOMATIC, schema_only=True)
    column_cut = Setting(AUTOMATIC, schema_only=True)
    column_label = Setting(None, schema_only=True)
    column_strip = Setting(None, schema_only=True)
    column_selection = Setting([], schema_only=True)

    invitation = "Connect Data: a table of ratings, counts, measurements or distances."
    row_limit = 7000
    row_title = "Row"
    second: Table | None = None

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        super().migrate_settings(settings, version)
        if version == 1:
            settings["automatic"] = False

    @property
    def linkage(self) -> bool:
        """With the cells as they are, the cut is the published one too."""
        return not self.automatic

    @Inputs.second_data
    @check_sql_input
    def set_second_data(self, data: Table | None) -> None:
        self.set_input("second", data)

    def has_small_input(self) -> bool:
        return is_small(self.data) and is_small(self.second)

    def add_panels(self) -> None:
        self.caption = Caption()
        self.view.ci.addItem(self.caption, 0, 0)
        self.view.ci.addItem(self.panel, 1, 0)

    def add_controls(self) -> None:
        self.form = form = Form(self, "Table")
        form.choice(
            "Cells are", "meaning", MEANINGS, self.recompute, "Ratings and counts are similarities."
        )
        form.check(
            "Prepare the columns automatically",
            "automatic",
            self.recompute,
            "Leaves out identifiers, dates and typos, and rescales columns in different units.",
        )
        form.check(
            "Rescale each column to 0–1",
            "rescale",
            self.recompute,
            "For columns in different units.",
        )
        self.add_metric_control(form)
        form.show_row(self.controls.metric_name, False)
        form.choice("Show", "shown", VIEWS, self.recompute)
        form = Form(self, "Clusters")
        self.cutters = [
            CutControl(form, f"{n}_cut", f"Of {n}s", self.changed) for n in ("row", "column")
        ]
        self.panel.cut_moved.connect(self._cut_moved)

    def add_annotations(self, form: Form) -> None:
        super().add_annotations(form)
        self.column_annotations = Annotations(form, "column_", "Column", self.present)

    def add_folded_controls(self) -> None:
        form = Form(self, "Method", folded=True)
        form.choice("Shade by", "improved", METHODS, self.recompute)
        form.choice(
            "Order",
            "ordering",
            ORDERINGS,
            self.recompute,
            "Ordering them together can interleave row groups that share columns.",
        )

    def job(self) -> Job | None:
        given, second = self.given(), self.second
        for name in ("metric_name", "meaning", "automatic", "rescale"):
            self.form.show_row(
                getattr(self.controls, name), (name == "metric_name") == (second is not None)
            )
        if given is None:
            return None
        settings = covat.Settings(
            self.sampling(),
            self.automatic,
            self.meaning,
            self.rescale,
            self.ordering,
            self.improved,
            self.shown == "union",
            tuple(cutter.settings for cutter in self.cutters),
            self.clusters_as_version_2,
        )
        return partial(covat.run, given=given, second=second, settings=settings)

    def adjusted(self, found: covat.CoClustering) -> covat.CoClustering:
        return found.orders.clustering(tuple(cutter.settings for cutter in self.cutters))

    def forget_positions(self) -> None:
        super().forget_positions()
        self.column_selection = []
        for cutter in self.cutters:
            cutter.set_height(None)

    def present(self) -> None:
        super().present()
        self.caption.show_text("" if self.outcome is None else self._look_for())
        if self.outcome is None:
            self.column_annotations.clear()

    def scene(self, picture: OrderedImage) -> Scene:
        found = self.outcome.orders
        whole, (down, across) = found.image, found.axes
        self.sides = rows, columns = (
            self.annotations.side(down.source, down.order, self.subset),
            self.column_annotations.side(across.source, across.order, None),
        )
        if self.shown == "rectangle":
            scene = Scene(whole, (rows, columns), self.shading(whole))
            across_title = "Columns" if self.second is None else "Rows of Second Data"
            scene.axis_titles = ("Rows, reordered", f"{across_title}, reordered")
            if whole.improved:
                scene.quantity = "path distance"
            elif self.second is None:
                scene.quantity, scene.shift, scene.ends = "value", found.cells.shift, ("", "")
            return scene
        if self.shown == "union":
            square, side = whole.union, united(rows, columns, self.outcome.orders.union_places())
        else:
            axis = ROWS if self.shown == "rows" else COLUMNS
            square, side = found.image.side(axis), self.sides[axis]
        nouns = self._nouns()
        titles = (f"{nouns[0].upper()}{nouns[1:]}", f"The same {nouns}")
        return Scene(square, (side, side), self.shading(square), axis_titles=titles)

    def refresh(self) -> None:
        if (scene := self.panel.content) is None:
            return
        found = self.outcome
        for axis, (side, cut) in enumerate(zip(self.sides, found.cuts, strict=True)):
            self.cutters[axis].show(cut)
            side.clusters = named_clusters(found.of_columns if axis else found)
            side.joins, side.height = found.orders.axes[axis].joins, cut.height
            side.blocks, side.selection = cut.blocks, (self.selection, self.column_selection)[axis]
        if self.shown == "union":
            scene.sides[ROWS].selection = self._union_selection()
        self.announce(found.sentence, found.notes)
        self.panel.update()

    def pick(self, spans: Any, keys: Any, clicked: bool) -> None:
        m, n = self.outcome.picture.image.shape
        if self.shown == "union":
            places = self.outcome.orders.union_places()
            both, shown = np.zeros(m + n, bool), self._union_selection()
            both[places] = as_mask(
                updated(shown, spans and spans[ROWS], m + n, keys, clicked), m + n
            )
            self.selection, self.column_selection = as_spans(both[:m]), as_spans(both[m:])
        else:
            down, across = spans or (None, None)
            rows = updated(self.selection, down, m, keys, False)
            columns = updated(self.column_selection, across, n, keys, False)
            self.selection = rows if self.shown != "columns" else [(0, m)] * bool(columns)
            self.column_selection = columns if self.shown != "rows" else [(0, n)] * bool(rows)
        self.changed()

    def selector(self) -> Callable[[np.ndarray], Table | None]:
        return partial(self.outcome.sub_table, columns=self._chosen_columns())

    def send_outputs(self, found: covat.CoClustering) -> None:
        super().send_outputs(found)
        orders = found.orders
        self.Outputs.columns.send(annotated(found.of_columns, self._chosen_columns()))
        self.Outputs.reordered.send(lazily(found.reordered, len(found.items)))
        for axis, output in enumerate((self.Outputs.row_distances, self.Outputs.column_distances)):
            output.send(lazy_distances(orders.image.side(axis), orders.axes[axis].source))

    def report_settings(self) -> list[tuple[str, object]]:
        return [
            ("Shaded by", METHODS[self.improved]),
            ("Order", ORDERINGS[self.ordering]),
            ("Showing", VIEWS[self.shown]),
        ]

    def _nouns(self) -> str:
        """What a square picture compares."""
        if self.second is None:
            return "rows and columns" if self.shown == "union" else self.shown
        tables = {"rows": "Data", "columns": "Second Data", "union": "both tables"}
        return f"rows of {tables[self.shown]}"

    def _look_for(self) -> str:
        if self.shown != "rectangle":
            return f"Look for dark squares on the diagonal: {self._nouns()} that belong together."
        if self.second is not None:
            return "Look for dark rectangles: rows that are close to the same rows of Second Data."
        if self.improved:
            return "Look for dark rectangles: rows that are closely linked to the same columns."
        values = "high" if self.meaning == "similarity" else "low"
        return f"Look for dark rectangles: rows that have {values} values in the same columns."

    def _chosen_columns(self) -> np.ndarray:
        across = self.outcome.orders.axes[COLUMNS]
        return image_widget.chosen_items(across.source, across.order, self.column_selection)

    def _union_selection(self) -> list[tuple[int, int]]:
        both = np.concatenate([as_mask(side.selection, side.size) for side in self.sides])
        return as_spans(both[self.outcome.orders.union_places()])

    def _cut_moved(self, axis: int, height: float, done: bool) -> None:
        self.cutters[ROWS if self.shown == "rows" else axis].set_height(height)
        self.changed(done)


if __name__ == "__main__":
    WidgetPreview(OWCoVAT).run(set_data=Table("brown-selected"))
