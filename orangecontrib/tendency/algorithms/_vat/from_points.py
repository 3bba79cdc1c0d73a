"""The exact iVAT of points, from their Euclidean minimum spanning tree, with no n×n array."""

from typing import Any

import numpy as np

from .._core.checks import check_choice, check_points
from .._core.errors import TooLargeError
from .._core.memory import require_memory
from .._core.progress import Progress, part
from .boruvka import boruvka
from .images import IvatImage
from .prim import prim
from .spanning_tree import walk

#: The longest estimated run, in seconds, that is started.
TIME_LIMIT = 3600

_WAY_OUT = "Work on a sample instead (svat and clusivat; in a widget, the Large tables box)."


def estimated_seconds(rows: int, columns: int) -> dict[str, float]:
    """Rough running times of the two methods on two cores of a desktop, for full-rank data."""
    per_row = 0.9e-6 * 1.65 ** min(max(columns - 2, 0), 60)
    pairs = rows**2 * (columns + 4) * 6e-11
    # At its worst the tree prunes nothing, and each round compares all pairs without vectorising.
    return {"boruvka": min(rows * per_row, 20 * pairs) + 0.01, "prim": pairs}


def ivat_from_points(points: Any, *, method: str = "auto", progress: Progress = None) -> IvatImage:
    """The exact Euclidean iVAT image of `points`. Memory is O(n) until `matrix` is read.

    Equals ``ivat`` of their distance matrix; where distances tie, the order may be another valid
    one.

    Parameters
    ----------
    points : (n, d) array
    method : "boruvka" searches a k-d tree and suits few columns; "prim" compares all pairs and
        suits many; "auto" takes the one estimated to be faster.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    IvatImage
        As from `ivat`.

    References
    ----------
    Havens and Bezdek (2012), An efficient formulation of the improved visual assessment of cluster
    tendency (iVAT) algorithm.

    Examples
    --------
    >>> ivat_from_points([[0, 0], [9, 0], [1, 0]]).joins
    array([0., 1., 8.])
    """
    check_choice(method, "method", ("auto", "boruvka", "prim"))
    points = check_points(points)
    n, d = points.shape
    seconds = estimated_seconds(n, d)
    if method == "auto":
        method = min(seconds, key=seconds.__getitem__)
    if seconds[method] > TIME_LIMIT:
        raise TooLargeError(
            f"The exact image of {n:,} rows and {d:,} columns would take about "
            f"{seconds[method] / 3600:,.0f} hours; the limit is one hour. {_WAY_OUT}"
        )
    require_memory(n * (160 + 12 * d), f"The exact image of {n:,} rows", _WAY_OUT)
    if n == 1:
        return IvatImage(np.zeros(1, np.intp), np.zeros(1))
    spanning_tree = boruvka if method == "boruvka" else prim
    tree = spanning_tree(points, part(progress, 0, 0.85))
    return IvatImage(*walk(tree, part(progress, 0.85, 1)))
