"""A partitioned table with its clusters, as a folder of Parquet files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..columns.new_rows import Assigned
from ..reading.plain_cells import unique_names
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME

LABELLED = "clusters.parquet"

_OUR_FILE = re.compile(r"part-\d{6}\.parquet")


@dataclass(frozen=True)
class PartWriter:
    """A task that is run again, after its worker was lost, writes the same file again."""

    folder: Path
    names: Sequence[str]

    def __call__(self, number: int, partition: pd.DataFrame, found: Assigned) -> None:
        if not self.folder.is_dir():
            raise InputError(
                f"A worker cannot see {self.folder.parent}. Give --out a folder that all share."
            )
        clusters = np.array([*self.names, OUTLIER_NAME], object)[found.labels]
        clusters[~found.known] = None
        *_, cluster, certainty = unique_names([*map(str, partition), CLUSTER_NAME, "Certainty"])
        added = {
            cluster: pd.array(clusters, "string[pyarrow]"),
            certainty: found.certainty.round(2),
        }
        path = self.folder / f"part-{number:06}.parquet"
        partition.assign(**added).to_parquet(path, index=False)


def check_target(folder: Path, source: Path) -> None:
    """`folder` is to get the results of the files in `source`."""
    target = folder / LABELLED
    if folder.resolve().is_relative_to(source.resolve()) or source.resolve() == target.resolve():
        raise InputError(
            f"The results would lie among the files of {source}. Give --out another folder."
        )
    is_ours = target.is_dir() and all(_OUR_FILE.fullmatch(own.name) for own in target.iterdir())
    if target.exists() and not is_ours:
        raise InputError(f"{target} is no result of an earlier run. Give --out another folder.")
