"""The coVAT widget."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Output

from ..algorithms._core.progress import Progress
from ..algorithms._vat.covat import CoImage, profiles
from ..algorithms._vat.cuts import JoinTree
from ..algorithms._vat.images import inverse
from ..jobs.work import Job, Work
from ..tables import outputs, rectangle
from ..tables.items import Items, with_features
from ..tables.notes import Notes, plural
from ..tables.outputs import Column, OrderedImage
from ..tables.rectangle import MEANINGS, Rectangle
from ..tables.source import Source
from ..views.matrix_painter import COLUMNS, ROWS, Scene
from ..views.side import united
from . import icon_path
from .base import image_widget
from .base.selection import as_mask, as_spans, updated
from .base.sending import annotated_table, lazily, lazy_distances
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


@dataclass(frozen=True, eq=False)
class CoOrdered:
    """`sources`, `orders` and `trees` are pairs: for the rows, then for the columns."""

    picture: OrderedImage
    image: CoImage
    cells: Rectangle
    sources: tuple[Source, ...]
    orders: tuple[np.ndarray, ...]
    trees: tuple[JoinTree, ...]
    joins: tuple[np.ndarray, ...]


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

    meaning = Setting("similarity")
    rescale = Setting(False)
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

    @Inputs.second_data
    @check_sql_input
    def set_second_data(self, data: Table | None) -> None:
        self.set_input("second", data)

    def add_controls(self) -> None:
        self.form = form = Form(self, "Table")
        form.choice(
            "Cells are", "meaning", MEANINGS, self.recompute, "Ratings and counts are similarities."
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
        data, second, sampling = self.data, self.second, self.sampling()
        for name in ("metric_name", "meaning", "rescale"):
            self.form.show_row(
                getattr(self.controls, name), (name == "metric_name") == (second is not None)
            )
        if data is None:
            return None
        sizes = (len(data), len(data.domain.attributes) if second is None else len(second))
        rows, columns = (sampling.plan if sampling.applies_to(size) else None for size in sizes)
        key = metric, meaning, rescale, trusted = (
            self.metric_name,
            self.meaning,
            self.rescale,
            self.trust_columns,
        )
        ordering, improved = self.ordering, self.improved
        needs_union = improved or "union" in (ordering, self.shown)

        def read(progress: Progress) -> Rectangle:
            if second is None:
                return rectangle.of_table(
                    data, meaning, rescale, trusted, (rows, columns), progress
                )
            return rectangle.of_two_tables(data, second, metric, trusted, (rows, columns), progress)

        def job(work: Work) -> CoOrdered:
            cells = work.stage("cells", (key, rows, columns), read, 0, 0.3)
            found = work.stage("profiles", cells, lambda p: profiles(cells.values, p), 0.3, 0.85)
            joint = work.stage("union", found, found.build_union, 0.85, 1) if needs_union else None
            return _co_ordered(cells, CoImage.of(found, ordering, improved, joint))

        return job

    def forget_positions(self) -> None:
        super().forget_positions()
        self.column_selection = []
        for cutter in self.cutters:
            cutter.set_height(None)

    def present(self) -> None:
        super().present()
        if self.outcome is None:
            self.column_annotations.clear()

    def scene(self, picture: OrderedImage) -> Scene:
        found, whole = self.outcome, self.outcome.image
        self.sides = rows, columns = (
            self.annotations.side(found.sources[ROWS], found.orders[ROWS], self.subset),
            self.column_annotations.side(found.sources[COLUMNS], found.orders[COLUMNS], None),
        )
        if self.shown == "rectangle":
            scene = Scene(whole, (rows, columns), self.shading(whole))
            if whole.improved:
                scene.quantity = "path distance"
            elif self.second is None:
                scene.quantity, scene.shift, scene.ends = "value", found.cells.shift, ("", "")
            return scene
        if self.shown == "union":
            square, side = whole.union, united(rows, columns, self._union_places())
        else:
            axis = ROWS if self.shown == "rows" else COLUMNS
            square, side = found.image.side(axis), self.sides[axis]
        return Scene(square, (side, side), self.shading(square))

    def refresh(self) -> None:
        if (scene := self.panel.content) is None:
            return
        found, notes = self.outcome, self.outcome.cells.notes
        self.clusters = []
        for axis, noun in enumerate(("row", "column")):
            cut, side = self.cutters[axis].cut(found.trees[axis]), self.sides[axis]
            side.joins, side.height, side.blocks = found.joins[axis], cut.height, cut.blocks
            side.selection = (self.selection, self.column_selection)[axis]
            self.clusters.append(
                outputs.clusters(cut.blocks.labels(found.orders[axis]), len(cut.blocks))
            )
            notes += self.cutters[axis].notes(cut, noun)
        if self.shown == "union":
            scene.sides[ROWS].selection = self._union_selection()
        down, across = (len(side.blocks or ()) for side in self.sides)
        sentence = f"{plural(down, 'row cluster')} and {plural(across, 'column cluster')}."
        if down == across == 1:
            sentence = "No clear gap divides the rows or the columns. Type a number to cut anyway."
        self.announce(sentence, notes)
        self.panel.update()

    def pick(self, spans: Any, keys: Any, clicked: bool) -> None:
        m, n = self.outcome.image.shape
        if self.shown == "union":
            places = self._union_places()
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

    def columns(self, axis: int = ROWS) -> list[Column]:
        return [
            outputs.number("VAT position", inverse(self.outcome.orders[axis]) + 1, 0),
            self.clusters[axis],
        ]

    def selectable(self, source: Source) -> Items:
        """The rows, with only the selected columns."""
        owner, picked = (
            self.outcome.sources[COLUMNS].items.owner,
            np.flatnonzero(self._chosen_columns()),
        )
        return (
            source.items
            if owner is None or not len(picked)
            else Items(with_features(owner, picked))
        )

    def send_outputs(self, picture: OrderedImage) -> None:
        super().send_outputs(picture)
        found, (rows, across) = self.outcome, self.outcome.sources
        columns = outputs.extended(across, self.columns(COLUMNS))
        self.Outputs.columns.send(annotated_table(across.items, columns, self._chosen_columns()))
        added = outputs.extended(rows, self.columns())
        self.Outputs.reordered.send(lazily(lambda: _reordered(found, added), len(rows.items)))
        for axis, output in enumerate((self.Outputs.row_distances, self.Outputs.column_distances)):
            output.send(lazy_distances(found.image.side(axis), found.sources[axis]))

    def report_settings(self) -> list[tuple[str, object]]:
        return [
            ("Shaded by", METHODS[self.improved]),
            ("Order", ORDERINGS[self.ordering]),
            ("Showing", VIEWS[self.shown]),
        ]

    def _chosen_columns(self) -> np.ndarray:
        return image_widget.chosen_items(
            self.outcome.sources[COLUMNS], self.outcome.orders[COLUMNS], self.column_selection
        )

    def _union_places(self) -> np.ndarray:
        """For each position of the union, the rectangle's position; columns follow the rows."""
        rows, columns = (inverse(order) for order in self.outcome.orders)
        return np.r_[rows, len(rows) + columns][self.outcome.image.union.order]

    def _union_selection(self) -> list[tuple[int, int]]:
        both = np.concatenate([as_mask(side.selection, side.size) for side in self.sides])
        return as_spans(both[self._union_places()])

    def _cut_moved(self, axis: int, height: float, done: bool) -> None:
        self.cutters[ROWS if self.shown == "rows" else axis].set_height(height)
        (self.changed if done else self.refresh)()


def _co_ordered(cells: Rectangle, whole: CoImage) -> CoOrdered:
    squares, orders = (
        (whole.profiles.rows, whole.profiles.columns),
        (whole.row_order, whole.column_order),
    )
    sources = tuple(
        Source(items, square.space, cells.notes if axis == ROWS else Notes(), sample)
        for axis, (items, square, sample) in enumerate(
            zip(cells.items, squares, cells.samples, strict=True)
        )
    )
    joins = tuple(
        square.between_neighbours(order) for square, order in zip(squares, orders, strict=True)
    )
    trees = tuple(
        JoinTree(gaps, None if sample is None else sample.weights[order])
        for gaps, sample, order in zip(joins, cells.samples, orders, strict=True)
    )
    _ = whole.span  # cached here, so that drawing need not wait for it
    picture = OrderedImage(whole, "co-iVAT" if whole.improved else "coVAT", *sources)
    return CoOrdered(picture, whole, cells, sources, orders, trees, joins)


def _reordered(found: CoOrdered, added: list[Column]) -> Table:
    rows, across = found.sources
    down, right = (
        np.argsort(s.extend(inverse(o)), kind="stable")
        for s, o in zip(found.sources, found.orders, strict=True)
    )
    table = (
        rows.items.table if across.items.owner is None else with_features(across.items.owner, right)
    )
    return outputs.annotate(table, added)[down]
