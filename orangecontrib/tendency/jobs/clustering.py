"""What every job returns, and the output tables that follow from it."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from Orange.data import Table

from ..algorithms._vat.cuts import Blocks
from ..tables import outputs
from ..tables.items import Items
from ..tables.notes import Notes
from ..tables.outputs import Column, OrderedImage


@dataclass(frozen=True, eq=False, kw_only=True)
class Clustering:
    """A widget's finding. Each job's subclass adds what its own pictures and outputs need.

    Attributes
    ----------
    items : the things that were clustered, mostly the rows of a table.
    labels : (n,) each item's cluster; -1 for an outlier.
    count : the number of clusters; 0 for a method that only draws a map.
    sentence : what was found, in plain words.
    notes : `facts` and `warnings` on what was done to the data.
    before, after : the method's own output columns, on either side of Cluster.
    labeller : gives the clusters of new rows; the `compute_value` of Cluster.
    """

    items: Items
    labels: np.ndarray
    count: int
    sentence: str
    notes: Notes
    before: tuple[Column, ...] = ()
    after: tuple[Column, ...] = ()
    labeller: object = None

    @property
    def names(self) -> list[str]:
        return outputs.cluster_names(self.count)

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels + 1, minlength=self.count + 1)[1:]

    @property
    def data(self) -> Table:
        """The input with its clusters."""
        return self.annotated()

    def columns(self) -> list[Column]:
        """What the outputs add to the input."""
        clusters = [outputs.clusters(self.labels, self.count, self.labeller)]
        return [*self.before, *(clusters if self.count or self.labels.any() else ()), *self.after]

    def annotated(self, *more: Column) -> Table:
        return outputs.annotate(self.items.table, [*self.columns(), *more])

    def selected(self, chosen: np.ndarray, *more: Column) -> Table | None:
        return outputs.selected(self.items, [*self.columns(), *more], chosen)


@dataclass(frozen=True, eq=False, kw_only=True)
class ImageClustering(Clustering):
    """A clustering with a reordered `picture`, in which its clusters are `blocks`, if they are."""

    picture: OrderedImage
    blocks: Blocks | None


def fields_of(clustering: Clustering, **changes: Any) -> dict[str, Any]:
    """The keywords that make a subclass out of `clustering`."""
    return {field.name: getattr(clustering, field.name) for field in fields(clustering)} | changes
