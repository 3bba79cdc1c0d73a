"""The job of coVAT: order the rows and the columns, and cut both orders."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from Orange.data import Table

from ..algorithms._core.progress import Progress
from ..algorithms._vat.covat import CoImage, axes_bytes, order_axes
from ..algorithms._vat.cuts import Cut
from ..algorithms._vat.images import inverse
from ..judging.sampling import Sampling, require_room
from ..judging.work import Work
from ..notes import Notes, plural
from ..tables import outputs
from ..tables.items import Items, with_features
from ..tables.outputs import OrderedImage
from ..tables.source import Input, Source, read
from . import rectangle
from .clustering import Clustering, ImageClustering, fields_of
from .cutting import CutSettings, OrderedRows
from .inputs import Given
from .numbering import block_numbers, renumbered
from .rectangle import Rectangle
from .verdict_check import TESTING, VerdictCheck, check_verdict


@dataclass(frozen=True)
class Settings:
    """For one table, `automatic`, `meaning` and `rescale` take the place of a distance."""

    sampling: Sampling
    automatic: bool = True
    meaning: str = "similarity"
    rescale: bool = False
    ordering: str = "separate"
    improved: bool = False
    with_union: bool = False
    cuts: tuple[CutSettings, ...] = (CutSettings(), CutSettings())
    from_top: bool = False  # see `block_numbers`


class Axis(NamedTuple):
    """The rows, or the columns, in the order that they have in the rectangle."""

    rows: OrderedRows
    joins: np.ndarray

    @property
    def source(self) -> Source:
        return self.rows.source

    @property
    def order(self) -> np.ndarray:
        return self.rows.order

    def clustering(self, cut: Cut, check: VerdictCheck | None, from_top: bool) -> Clustering:
        """That of this axis alone, still without a sentence."""
        labels = self.rows.labels(cut)
        numbers = block_numbers(labels, len(cut.blocks), self.source, check, from_top)
        positions = outputs.number("VAT position", inverse(self.order) + 1, 0)
        return Clustering(
            items=self.source.items,
            labels=renumbered(labels, numbers),
            count=len(cut.blocks),
            sentence="",
            notes=Notes(),
            before=outputs.extended(self.source, positions),
            after=outputs.sample_marks(self.source),
            source=self.source,
            sets_apart=True,
            block_numbers=numbers,
        )


@dataclass(frozen=True, eq=False)
class Orders:
    """What takes time. Any cuts of it are quick enough to follow the mouse."""

    picture: OrderedImage
    image: CoImage
    cells: Rectangle
    axes: tuple[Axis, ...]
    from_top: bool
    check: VerdictCheck | None = None  # of the rows; None until it is done

    def clustering(self, settings: tuple[CutSettings, ...]) -> "CoClustering":
        """`settings` are for the cut of the rows, and for that of the columns."""
        row_axis, column_axis = self.axes
        row_settings, column_settings = settings
        row_cut = row_axis.rows.cut(row_settings, self.check)
        column_cut = self._column_cut(column_settings)
        rows = row_axis.clustering(row_cut, self.check, self.from_top)
        columns = column_axis.clustering(column_cut, None, self.from_top)
        notes = self.cells.notes + (self.check.notes if self.check else Notes())
        notes += row_settings.notes(row_cut, "row")
        notes += column_settings.notes(column_cut, "column")
        sentence = self._sentence(rows, columns.count, row_cut, row_settings)
        return CoClustering(
            **fields_of(rows, sentence=sentence, notes=notes, pending=self.check is None),
            picture=self.picture,
            blocks=row_cut.blocks,
            orders=self,
            cuts=(row_cut, column_cut),
            of_columns=columns,
        )

    def _column_cut(self, settings: CutSettings) -> Cut:
        """A single column is no cluster, unless the user says so."""
        tree = self.axes[1].rows.tree
        cut = settings.apply(tree)
        if settings == CutSettings() and cut.min_size < 2:
            return tree.cut(min_size=2)
        return cut

    def _sentence(
        self, rows: Clustering, column_count: int, cut: Cut, settings: CutSettings
    ) -> str:
        check = self.check
        if check is None:
            return TESTING
        claim = f"{plural(rows.count, 'row cluster')} and {plural(column_count, 'column cluster')}."
        testable_count = check.testable(rows.labels, rows.count, cut.wide)
        if not settings.automatic:
            return check.chosen(claim) if testable_count > 1 else claim
        if rows.count != 1:
            seen = f"the rows have {plural(rows.count, 'block')}, and the columns {column_count}"
            return check.qualified(claim, seen, testable_count, rows.labels, settings.min_size or 0)
        if column_count == 1:
            advice = "Type a number to cut anyway."
            return check.none_seen("No clear gap divides the rows or the columns", advice)
        advice = f"The columns form {plural(column_count, 'block')}."
        return check.none_seen("No clear gap divides the rows", advice)

    def union_places(self) -> np.ndarray:
        """For each position of the union, the rectangle's position; columns follow the rows."""
        rows, columns = (inverse(axis.order) for axis in self.axes)
        return np.r_[rows, len(rows) + columns][self.image.union.order]


@dataclass(frozen=True, eq=False, kw_only=True)
class CoClustering(ImageClustering):
    """The clustering of the rows, with that `of_columns`."""

    orders: Orders
    cuts: tuple[Cut, ...]
    of_columns: Clustering

    def sub_table(self, rows: np.ndarray, columns: np.ndarray) -> Table | None:
        """The chosen `rows`, with only the chosen `columns` if there are any."""
        table = self.selected(rows)
        if table is None or not columns.any():
            return table
        return self._with_columns(table, np.flatnonzero(columns))

    def reordered(self) -> Table:
        """The input with its clusters, and with rows and columns in the order of the picture."""
        down, right = (
            np.argsort(axis.source.extend(inverse(axis.order)), kind="stable")
            for axis in self.orders.axes
        )
        table = outputs.annotated(Items(self.items.table), self.columns(), self.schema)
        return self._with_columns(table[down], right)

    def _with_columns(self, table: Table, places: np.ndarray) -> Table:
        """`table` with the features at these `places`; whole, if the columns are another's rows."""
        owner = self.of_columns.items.owner
        if owner is None:
            return table
        names = [owner.domain.attributes[place].name for place in places]
        features = {feature.name: feature for feature in table.domain.attributes}
        return with_features(table, [features[name] for name in names if name in features])


def run(work: Work, given: Given, second: Table | None, settings: Settings) -> CoClustering:
    """With a `second` table, its rows are the columns, and the cells are distances."""
    data = given.data
    sampling = settings.sampling
    sizes = (len(data), len(data.domain.attributes) if second is None else len(second))
    row_plan, column_plan = (sampling.plan if sampling.applies_to(size) else None for size in sizes)
    plans = (row_plan, column_plan)
    m, n = map(sampling.rows_used, sizes)
    united = settings.improved or settings.ordering == "union" or settings.with_union
    need = axes_bytes(m, n)
    if united:
        need += 8 * (m + n) ** 2
    work.stage("room", need, lambda _: require_room(need, m), 0, 0)
    options = settings.automatic, settings.meaning, settings.rescale
    if second is None:
        first = given.read(work, 0.1, as_given=not settings.automatic)
        compute = partial(rectangle.of_table, first, *options, plans)
    else:
        first = given.read_for(given.metric, work, 0.1)
        compute = partial(_between, first, second, given, plans)
    cells = work.stage("cells", (first, given.metric, options, plans), compute, 0.1, 0.3)
    compare = partial(order_axes, cells.values, rows=cells.row_space)
    ordered = work.stage("axes", cells, compare, 0.3, 0.6)
    joint = None
    if united:
        joint = work.stage("union", ordered, ordered.build_union, 0.6, 0.7)
    image = CoImage.of(ordered, settings.ordering, settings.improved, joint)
    _ = image.span  # cached here, so that drawing need not wait for it
    axes = tuple(_axis(cells, image, number) for number in range(2))
    title = "co-iVAT" if image.improved else "coVAT"
    picture = OrderedImage(image, title, *(axis.source for axis in axes))
    orders = Orders(picture, image, cells, axes, settings.from_top)
    work = work.previewing(lambda: orders.clustering(settings.cuts))
    check = check_verdict(work, cells.prepared, 0.7)
    return replace(orders, check=check).clustering(settings.cuts)


def _between(
    first: Input, second: Table, given: Given, plans: rectangle.Plans, progress: Progress
) -> Rectangle:
    """Read the `second` table as the first was, and give the distances between their rows."""
    choices = given.choices_for(given.metric)
    other = read(second, choices, given.trusted)
    return rectangle.of_two_tables(first, other, given.metric, choices, plans, progress)


def _axis(cells: Rectangle, image: CoImage, number: int) -> Axis:
    """The rows (0) or the columns (1)."""
    sample = cells.samples[number]
    if number == 0:
        square = image.profiles.rows
        order = image.row_order
        prepared = cells.prepared
        source = replace(
            prepared, space=square.space, notes=cells.notes, sample=sample, origin=prepared
        )
    else:
        square = image.profiles.columns
        order = image.column_order
        items = cells.items[number]
        source = Source(
            items=items, noun=items.noun, space=square.space, notes=Notes(), sample=sample
        )
    joins = square.between_neighbours(order)
    return Axis(OrderedRows.of(source, order, joins), joins)
