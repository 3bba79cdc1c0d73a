"""The job of coVAT: order the rows and the columns, and cut both orders."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from Orange.data import Table

from ..algorithms._vat.covat import CoImage, profiles
from ..algorithms._vat.cuts import Cut, JoinTree
from ..algorithms._vat.images import inverse
from ..tables import outputs, rectangle
from ..tables.items import with_features
from ..tables.metrics import DEFAULT_METRIC
from ..tables.notes import Notes, plural
from ..tables.outputs import OrderedImage
from ..tables.rectangle import Rectangle
from ..tables.source import Source
from .clustering import Clustering, ImageClustering, fields_of
from .cutting import CutSettings
from .sampling import Sampling
from .work import Work


@dataclass(frozen=True)
class Settings:
    """`metric` is for two tables, and `meaning` and `rescale` for one."""

    sampling: Sampling
    metric: str = DEFAULT_METRIC
    meaning: str = "similarity"
    rescale: bool = False
    trusted: bool = False
    ordering: str = "separate"
    improved: bool = False
    with_union: bool = False
    cuts: tuple[CutSettings, ...] = (CutSettings(), CutSettings())


class Axis(NamedTuple):
    """The rows, or the columns, in the order that they have in the rectangle."""

    source: Source
    order: np.ndarray
    joins: np.ndarray
    tree: JoinTree

    def clustering(self, cut: Cut) -> Clustering:
        positions = outputs.number("VAT position", inverse(self.order) + 1, 0)
        return Clustering(
            items=self.source.items,
            labels=self.source.extend(cut.blocks.labels(self.order)),
            count=len(cut.blocks),
            sentence="",
            notes=Notes(),
            before=outputs.extended(self.source, positions),
            after=outputs.sample_marks(self.source),
        )


@dataclass(frozen=True, eq=False)
class Orders:
    """What takes time. Any cuts of it are quick enough to follow the mouse."""

    picture: OrderedImage
    image: CoImage
    cells: Rectangle
    axes: tuple[Axis, ...]

    def clustering(self, settings: tuple[CutSettings, ...]) -> "CoClustering":
        cuts = tuple(own.apply(axis.tree) for own, axis in zip(settings, self.axes, strict=True))
        rows, columns = (axis.clustering(cut) for axis, cut in zip(self.axes, cuts, strict=True))
        notes = self.cells.notes
        for own, cut, noun in zip(settings, cuts, ("row", "column"), strict=True):
            notes += own.notes(cut, noun)
        sentence = (
            f"{plural(rows.count, 'row cluster')} and {plural(columns.count, 'column cluster')}."
        )
        if rows.count == columns.count == 1:
            sentence = "No clear gap divides the rows or the columns. Type a number to cut anyway."
        return CoClustering(
            **fields_of(rows, sentence=sentence, notes=notes),
            picture=self.picture,
            blocks=cuts[0].blocks,
            orders=self,
            cuts=cuts,
            of_columns=columns,
        )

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
        table, owner = self.selected(rows), self.of_columns.items.owner
        if table is None or owner is None or not columns.any():
            return table
        return with_features(table, [owner.domain.attributes[i] for i in np.flatnonzero(columns)])

    def reordered(self) -> Table:
        down, right = (
            np.argsort(axis.source.extend(inverse(axis.order)), kind="stable")
            for axis in self.orders.axes
        )
        table, owner = self.data[down], self.of_columns.items.owner
        if owner is None:
            return table
        return with_features(table, [owner.domain.attributes[i] for i in right])


def run(work: Work, data: Table, second: Table | None, settings: Settings) -> CoClustering:
    sampling = settings.sampling
    sizes = (len(data), len(data.domain.attributes) if second is None else len(second))
    rows, columns = (sampling.plan if sampling.applies_to(size) else None for size in sizes)
    shared = settings.trusted, (rows, columns)
    if second is None:
        read = partial(rectangle.of_table, data, settings.meaning, settings.rescale, *shared)
    else:
        read = partial(rectangle.of_two_tables, data, second, settings.metric, *shared)
    key = settings.metric, settings.meaning, settings.rescale, shared
    cells = work.stage("cells", key, read, 0, 0.3)
    found = work.stage("profiles", cells, partial(profiles, cells.values), 0.3, 0.85)
    joint = None
    if settings.improved or settings.ordering == "union" or settings.with_union:
        joint = work.stage("union", found, found.build_union, 0.85, 1)
    image = CoImage.of(found, settings.ordering, settings.improved, joint)
    _ = image.span  # cached here, so that drawing need not wait for it
    axes = tuple(_axis(cells, image, number) for number in range(2))
    title = "co-iVAT" if image.improved else "coVAT"
    picture = OrderedImage(image, title, *(axis.source for axis in axes))
    return Orders(picture, image, cells, axes).clustering(settings.cuts)


def _axis(cells: Rectangle, image: CoImage, number: int) -> Axis:
    square = (image.profiles.rows, image.profiles.columns)[number]
    order, sample = (image.row_order, image.column_order)[number], cells.samples[number]
    source = Source(cells.items[number], square.space, Notes() if number else cells.notes, sample)
    joins = square.between_neighbours(order)
    weights = None if sample is None else sample.weights[order]
    return Axis(source, order, joins, JoinTree(joins, weights))
