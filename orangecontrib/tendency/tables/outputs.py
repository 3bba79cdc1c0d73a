"""The one way to build output tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    StringVariable,
    Table,
    Variable,
)
from Orange.data.util import get_unique_names
from Orange.misc import DistMatrix

from ..algorithms._core.labels import OUTLIER
from ..algorithms._vat.images import ArrayImage, SquareImage
from ..columns import Schema
from ..wording.colours import OUTLIER_COLOUR, cluster_colours
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME, cluster_names
from .by_name import read_by_name
from .conversion import DIVISION, OURS, with_decisions
from .items import Items
from .source import Source

SELECTED = "Selected"


class Column(NamedTuple):
    """A column to add; `make` gives its variable, under the name that turns out to be free."""

    name: str
    make: Callable[[str], Variable]
    values: Any


def number(name: str, values: Any, decimals: int | None = None, compute: Any = None) -> Column:
    return Column(name, lambda free: ContinuousVariable(free, decimals, compute), values)


def category(name: str, names: Sequence[str], values: Any, compute: Any = None) -> Column:
    return Column(name, lambda free: DiscreteVariable(free, tuple(names), compute), values)


def text(name: str, values: Sequence[str]) -> Column:
    return Column(name, StringVariable, np.array(values, dtype=object))


def flag(name: str, values: np.ndarray) -> Column:
    return category(name, ("No", "Yes"), values)


def clusters(
    labels: np.ndarray,
    count: int,
    compute: Any = None,
    with_outlier: bool = False,
    empty: np.ndarray | None = None,
    segments: bool = False,
    names: Sequence[str] = (),
) -> Column:
    """The `names`, or C1, C2, …; and Outlier if a row is labelled so, or `with_outlier`.

    The `empty` rows get a missing value. That they are `segments` travels with the variable.
    """
    values = np.where(labels == OUTLIER, count, labels).astype(float)
    if empty is not None:
        values[empty] = np.nan
    names = list(names or cluster_names(count))
    names += [OUTLIER_NAME] * bool(with_outlier or (values == count).any())

    def make(free: str) -> Variable:
        variable = DiscreteVariable(free, tuple(names), compute)
        colours = [*cluster_colours(count), OUTLIER_COLOUR]
        variable.attributes["colors"] = dict(zip(names, colours, strict=False))
        if segments:
            variable.attributes[DIVISION] = True
        return variable

    return Column(CLUSTER_NAME, make, values)


def extended(source: Source, *columns: Column) -> tuple[Column, ...]:
    """Columns of the rows of `source.space`, for all items."""
    return tuple(column._replace(values=source.extend(column.values)) for column in columns)


def sample_marks(source: Source) -> tuple[Column, ...]:
    """A column that marks the sampled items, if there is a sample."""
    if source.sample is None:
        return ()
    marks = np.zeros(len(source.items), bool)
    marks[source.sample.rows] = True
    return (flag("Sampled", marks),)


def annotate(table: Table, columns: Sequence[Column], schema: Schema | None = None) -> Table:
    """`table` with these columns as further metas; features and class are shared, not copied.

    What was decided in `schema` travels with it.
    """
    domain = table.domain
    taken = [variable.name for variable in (*domain.variables, *domain.metas)]
    added = []
    for column in columns:
        taken.append(get_unique_names(taken, column.name))
        added.append(column.make(taken[-1]))
    old = table.metas.toarray() if scipy.sparse.issparse(table.metas) else table.metas
    metas = np.empty((len(table), old.shape[1] + len(added)), object)
    metas[:, : old.shape[1]] = old
    for place, (column, variable) in enumerate(zip(columns, added, strict=True), old.shape[1]):
        metas[:, place] = column.values if variable.is_string else np.asarray(column.values, float)
    result = table.transform(domain)
    result.domain = Domain(domain.attributes, domain.class_vars, (*domain.metas, *added))
    with result.unlocked_reference():
        result.metas = metas
    if schema is not None:
        with_decisions(result, schema.given, schema.handed_on())
    return result


def annotated(items: Items, columns: Sequence[Column], schema: Schema | None) -> Table:
    """The input with these columns. Rows that are no items, such as a title, get missing values."""
    table = items.original
    if any(column.name == SELECTED for column in columns):
        table = _without_selection(table)
    result = annotate(table, _for_original(items, columns), schema)
    result.domain = Domain(*read_by_name(result, len(columns)))
    return result


def selected(
    items: Items, columns: Sequence[Column], chosen: np.ndarray, schema: Schema | None
) -> Table | None:
    """The chosen rows with their new columns; or, if the items are columns, those columns."""
    if not chosen.any():
        return None
    if items.owner is not None:
        return items.as_features(np.flatnonzero(chosen))
    rows = np.flatnonzero(items.for_original(chosen, False))
    own = [column._replace(values=column.values[rows]) for column in _for_original(items, columns)]
    return annotate(_without_selection(items.original)[rows], own, schema)


def _without_selection(table: Table) -> Table:
    """An earlier widget's Selected gives way to ours. A user's column of that name stays."""
    domain = table.domain
    if SELECTED not in domain or (earlier := domain[SELECTED]) not in domain.metas:
        return table
    if not earlier.is_discrete or earlier.values[-1:] not in (("Yes",), ("Unselected",)):
        return table
    if not earlier.attributes.get(OURS) and table.get_column(earlier).any():
        return table
    metas = [meta for meta in domain.metas if meta is not earlier]
    return table.transform(Domain(domain.attributes, domain.class_vars, metas))


def _for_original(items: Items, columns: Sequence[Column]) -> list[Column]:
    """Each is marked as ours, so that no later widget forms clusters from it."""

    def marked(column: Column) -> Column:
        def make(name: str) -> Variable:
            variable = column.make(name)
            variable.attributes[OURS] = True
            return variable

        blank = "" if column.make is StringVariable else np.nan
        return Column(column.name, make, items.for_original(column.values, blank))

    return [marked(column) for column in columns]


def new_table(name: str, features: Sequence[Column], metas: Sequence[Column] = ()) -> Table:
    """A table of these columns alone."""
    domain = Domain([column.make(column.name) for column in features])
    rows = len([*features, *metas][0].values)
    table = Table.from_numpy(
        domain, np.array([c.values for c in features], float).reshape(-1, rows).T
    )
    table = annotate(table, metas)
    table.name = name
    return table


def sample_table(result: Any, names: Sequence[str] | None = None) -> Table:
    """The sample behind a result of `svat` or `clusivat`, as a Table to save and open in Orange.

    `names` are the columns' names, such as ``frame.columns``.
    """
    names = [f"x{i + 1}" for i in range(result.points.shape[1])] if names is None else names
    features = [number(str(name), x) for name, x in zip(names, result.points.T, strict=True)]
    return new_table("sample", features, [number("Row", result.sample, 0)])


def reordered_distances(image: SquareImage, source: Source) -> DistMatrix:
    """The image's matrix, with its items in the same order."""
    items = source.items
    order = source.rows[image.order]
    if items.owner is not None:
        return DistMatrix(image.build(), items.as_features(order), axis=0)
    return DistMatrix(image.build(), items.table[order])


@dataclass(frozen=True, eq=False)
class OrderedImage:
    """What travels on an Image link: a reordered `image`, and the items along its sides."""

    image: SquareImage | ArrayImage
    title: str
    rows: Source
    columns: Source | None = None  # of a rectangle

    @property
    def row_order(self) -> np.ndarray:
        """The row of ``rows.space`` at each position."""
        return self.image.row_order

    @property
    def column_order(self) -> np.ndarray:
        return self.image.column_order
