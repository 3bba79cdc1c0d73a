"""The names of clusters, how many there are, and how large."""

import re
from collections.abc import Sequence

import numpy as np

from ..notes import joined, plural

CLUSTER_NAME = "Cluster"
OUTLIER_NAME = "Outlier"

_MOST_LISTED = 6


def cluster_names(count: int) -> list[str]:
    return [f"C{number + 1}" for number in range(count)]


def with_names(text: str, names: Sequence[str]) -> str:
    """Our own `text` with the user's `names` for C1, C2, …. It must hold no text of the user's."""
    renamed = dict(zip(cluster_names(len(names)), names, strict=True))
    return re.sub(r"\bC\d+\b", lambda found: renamed.get(found[0], found[0]), text)


def size_with_share(size: int, total: int, noun: str = "") -> str:
    """``1,200 (40%)``, or with a `noun`, ``1,200 rows (40%)``."""
    return f"{plural(size, noun) if noun else f'{size:,}'} ({size / total:.0%})"


def sizes_of(labels: np.ndarray, count: int, weights: np.ndarray | None = None) -> np.ndarray:
    """The number of rows that are in no cluster, and then in each; or their rounded `weights`."""
    return np.rint(np.bincount(labels + 1, weights, count + 1)).astype(np.intp)


def describe_clusters(
    labels: np.ndarray,
    count: int,
    noun: str,
    word: str = "cluster",
    weights: np.ndarray | None = None,
) -> str:
    """``2 clusters of 50 and 98 rows, and 2 outliers``."""
    outliers, *sizes = sizes_of(labels, count, weights).tolist()
    return describe_sizes(sizes, outliers, noun, word)


def describe_sizes(sizes: list[int], outliers: int, noun: str, word: str) -> str:
    count = len(sizes)
    text = plural(count, word)
    if count > _MOST_LISTED:
        lower_end = "" if min(sizes) == max(sizes) else f"{min(sizes):,} to "
        text += f" of {lower_end}{plural(max(sizes), noun)}"
    elif count:
        text += f" of {joined([*(f'{size:,}' for size in sizes[:-1]), plural(sizes[-1], noun)])}"
    return text + (f", and {plural(outliers, 'outlier')}" if outliers else "")
