"""What every job returns, and the output tables that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any, Self

import numpy as np
from Orange.data import Table
from Orange.data.util import get_unique_names

from ..algorithms._core.assignment import Assignment
from ..algorithms._vat.cuts import Blocks
from ..columns import Schema
from ..notes import Notes
from ..tables import outputs
from ..tables.cases import table_of_units
from ..tables.cluster_column import ClusterColumn
from ..tables.cluster_names import inherited_names
from ..tables.items import Items
from ..tables.outputs import Column, OrderedImage
from ..tables.source import Source
from ..wording.sizes import OUTLIER_NAME, cluster_names, sizes_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Clustering:
    """A widget's finding. Each job's subclass adds what its own pictures and outputs need.

    Scripts get one from `assess_table` or `profile_clusters`, and do not make their own.

    Attributes
    ----------
    items : the things that were clustered, mostly the rows of a table.
    labels : (n,) each item's cluster; -1 for an outlier, and for a row with nothing to go by.
    count : the number of clusters; 0 for a method that only draws a map.
    sentence : what was found, in plain words.
    notes : `facts` and `warnings` on what was done to the data.
    before, after : the method's own output columns, on either side of Cluster.
    source : the prepared rows, if the method compared any.
    sets_apart : whether the method calls a row far from every cluster an outlier.
    segments : True if the clusters are known only to divide one population.
    pending : True for a preview, whose sentence claims nothing yet.
    given_names : what the user calls each cluster, or None; `names` has those in force.
    block_numbers : the cluster of each block of a picture, from the top.
    reserves_outlier : Cluster has the value Outlier for new rows, as in format versions 1 and 2.

    Examples
    --------
    >>> from orangecontrib.tendency.jobs import profile_clusters
    >>> species = profile_clusters(Table("iris"))
    >>> species.count, species.sizes.tolist()
    (3, [50, 50, 50])
    """

    items: Items
    labels: np.ndarray
    count: int
    sentence: str
    notes: Notes
    before: tuple[Column, ...] = ()
    after: tuple[Column, ...] = ()
    source: Source | None = None
    sets_apart: bool = False
    segments: bool = False
    pending: bool = False
    given_names: tuple[str | None, ...] = ()
    block_numbers: np.ndarray | None = None
    reserves_outlier: bool = False

    def named(self, names: Sequence[str | None]) -> Self:
        """With the user's names; None keeps a cluster's number."""
        return replace(self, given_names=tuple(names))

    def named_as_upstream(self, names: Sequence[str | None] = ()) -> Self:
        """A cluster without one of these `names` takes the one that it has in the input, if any."""
        earlier = inherited_names(self.items.table, self.labels, self.count)
        return self.named([own or other for own, other in zip_longest(names, earlier)])

    @property
    def labeller(self) -> Any:
        """The `compute_value` of Cluster, which labels new rows. Distances give none."""
        if self.source is None or self.source.measure is None or not self.count:
            return None
        names = tuple(self.names) if any(self.given_names) else ()
        return ClusterColumn(
            self.source.measure, self.assignment, self.count, names, self.has_outlier_value
        )

    @cached_property
    def assignment(self) -> Assignment:
        assert self.source is not None
        return self.source.assignment(self.labels, self.sets_apart)

    @property
    def has_outlier_value(self) -> bool:
        """Whether Cluster has the value Outlier. Orange's legends list every value."""
        reserved = self.reserves_outlier and self.sets_apart and self.source and self.source.measure
        return bool(reserved or self.outliers.any())

    @property
    def schema(self) -> Schema | None:
        """The kind, role and reason of each input column; None for Distances."""
        return self.source.schema if self.source else None

    @property
    def empty(self) -> np.ndarray | None:
        """(n,) True for the rows with nothing to go by; None if there are none."""
        return self.source.empty if self.source else None

    @property
    def outliers(self) -> np.ndarray:
        """(n,) True for the rows far from every cluster."""
        apart = self.labels < 0
        return apart if self.empty is None else apart & ~self.empty

    def column_rows(self) -> list[tuple[str, bool, str]]:
        """Each input column's name, whether it is used, and the reason."""
        return [(column.name, column.used, column.reason) for column in self.schema or ()]

    @property
    def names(self) -> list[str]:
        """They all differ, also from Outlier."""
        numbers = cluster_names(self.count)
        if not any(self.given_names):
            return numbers
        taken = [OUTLIER_NAME]
        for given, number in zip(self.given_names, numbers, strict=True):
            taken.append(get_unique_names(taken, given or number))
        return taken[1:]

    @property
    def sizes(self) -> np.ndarray:
        """Weighted, if the rows are."""
        return self._sizes[1:]

    @property
    def total(self) -> int:
        """The `sizes`, and the rows in no cluster."""
        return int(self._sizes.sum())

    @property
    def _sizes(self) -> np.ndarray:
        """First that of the rows in no cluster."""
        return sizes_of(self.labels, self.count, self.schema.weights if self.schema else None)

    @property
    def data(self) -> Table:
        """The input with its clusters."""
        return self.annotated()

    def columns(self) -> list[Column]:
        """What the outputs add to the input."""
        if not (self.count or self.labels.any()):
            return [*self.before, *self.after]
        return [*self.before, self.cluster_column(self.labels, self.empty), *self.after]

    def cluster_column(self, labels: np.ndarray, empty: np.ndarray | None) -> Column:
        """Cluster, for its own rows or for new ones."""
        return outputs.clusters(
            labels,
            self.count,
            self.labeller,
            self.has_outlier_value,
            empty,
            self.segments,
            self.names,
        )

    def annotated(self, *more: Column) -> Table:
        """`data`, with `more` columns."""
        return outputs.annotated(self.items, [*self.columns(), *more], self.schema)

    @property
    def units(self) -> Table | None:
        """A row for each unit, with its summaries and its cluster; None if no unit is set."""
        if self.schema is None or self.schema.noun != "unit":
            return None
        return outputs.annotated(Items(table_of_units(self.schema)), self.columns(), None)

    def selected(self, chosen: np.ndarray, *more: Column) -> Table | None:
        """The same for the `chosen` items alone; None if there are none."""
        return outputs.selected(self.items, [*self.columns(), *more], chosen, self.schema)


@dataclass(frozen=True, eq=False, kw_only=True)
class ImageClustering(Clustering):
    """A clustering with a reordered `picture`, in which its clusters are `blocks`, if they are."""

    source: Source
    picture: OrderedImage
    blocks: Blocks | None


def fields_of(clustering: Clustering, **changes: Any) -> dict[str, Any]:
    """The keywords that make a subclass out of `clustering`."""
    return {field.name: getattr(clustering, field.name) for field in fields(clustering)} | changes
