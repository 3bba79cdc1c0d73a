"""CDCS: clustering categorical data by gathering small s-clusters and merging them."""

from typing import Any

from .._core.checks import check_choice, check_count
from .._core.errors import InputError
from .._core.progress import Progress, part
from .coding import Coding, check_codes
from .hierarchy import MERGES, CategoricalClusters, Hierarchy
from .s_clusters import ORDERS, seek, visiting_order


def cdcs(
    codes: Any,
    count: int | None = None,
    *,
    merge: str = "entropy",
    p: float = 0.9,
    e: int = 1,
    threshold: tuple[float, int] | None = None,
    order: str = "content",
    shuffle: bool = False,
    seed: int = 0,
    progress: Progress = None,
) -> CategoricalClusters:
    """Cluster rows of categorical values. Constant and ID-like columns are set aside.

    Parameters
    ----------
    codes : (n, d) whole numbers; -1, missing, counts as a value of its own.
    count : the number of clusters, or None to choose it. Fewer come out when the data has no more.
    merge : "entropy" merges the pair that loses least likelihood, then reassigns rows.
        "transitive" is the paper's, which chains dissimilar groups through those between them.
    p, e : a row joins an s-cluster if its values have a typical share of `p` there, in all but `e`
        columns. Higher `p` and lower `e` give more and purer s-clusters.
    threshold : the paper's (p′, e′), which cuts the transitive merge in place of `count`.
    order : in which step 1 visits the rows. "content" gives the same result however the table is
        sorted; "table" is the published pass; "shuffled" is a random order.
    shuffle : True is the same as ``order="shuffled"``.
    seed : for that random order.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    CategoricalClusters
        `labels`, `count`, `confidence`, and `predict` for new rows. ``hierarchy.cut`` gives any
        other count, and ``hierarchy.suggested_counts`` those worth a look.

    References
    ----------
    Chang and Ding (2004), Categorical data visualization and clustering using subjective factors.

    Examples
    --------
    >>> cdcs([[0, 0, 0], [1, 1, 1], [0, 0, 0], [1, 1, -1], [0, 0, 0]], 2).labels
    array([0, 1, 0, 1, 0])
    """
    check_choice(merge, "merge", MERGES)
    check_choice(order, "order", ORDERS)
    if count is not None:
        check_count(count, "The count")
    if threshold is not None and (count is not None or merge != "transitive"):
        raise InputError('A threshold replaces the count, and needs merge="transitive".')
    if threshold is not None and not (0 <= threshold[0] <= 1 and threshold[1] >= 0):
        raise InputError(f"In a threshold, p′ is from 0 to 1 and e′ at least 0, not {threshold}.")
    codes = check_codes(codes)
    coding = Coding.of(codes)
    cells = coding.encode(codes)
    visits = visiting_order(cells, "shuffled" if shuffle else order, seed)
    s_clusters = seek(cells, coding, p, e, visits, seed, part(progress, 0, 0.4))
    hierarchy = Hierarchy.build(cells, coding, s_clusters, merge, part(progress, 0.4, 0.6))
    if threshold is not None:
        count = hierarchy.count_at(*threshold)
    count = count or hierarchy.automatic_count(part(progress, 0.6, 0.9))
    return hierarchy.cut(count, part(progress, 0.9, 1))
