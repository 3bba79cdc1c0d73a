"""All that the workbook and the page say, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..columns import Schema
from ..notes import Notes
from ..reading import Opened
from ..wording.solutions import Figures


class Cluster(NamedTuple):
    """`colour` is for CSS. The outliers, if there are any, have no `stability`."""

    name: str
    size: int
    description: str
    rule: str
    colour: str
    stability: float | None


@dataclass(frozen=True, eq=False)
class Report:
    """One file's clusters.

    Attributes
    ----------
    path, opened : the file, and what was read from it.
    schema : its columns.
    sentence, kind, notes : the verdict, and what was done to the data.
    clusters : by their numbers, and then the outliers.
    row_clusters, certainty : for each row of the file; "" and NaN where it has none.
    typical_rows : a table with a header.
    pictures : PNG files, under the keys "profiles", "map", "image" and "solutions".
    units : a row for each, if a column says which rows are one case.
    solutions : by rising count.
    """

    path: Path
    opened: Opened
    schema: Schema
    sentence: str
    kind: str
    notes: Notes
    clusters: Sequence[Cluster]
    row_clusters: Sequence[str]
    certainty: np.ndarray
    typical_rows: Sequence[Sequence[str]]
    pictures: Mapping[str, bytes]
    units: pd.DataFrame | None = None
    solutions: Sequence[Figures] = ()

    @property
    def count(self) -> int:
        """The number of clusters, without the outliers."""
        return sum(cluster.stability is not None for cluster in self.clusters)

    @property
    def segments(self) -> bool:
        """Whether the clusters only divide one population."""
        return self.kind == "none" and self.count > 1
