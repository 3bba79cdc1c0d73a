"""The verdict: whether there are clusters, of which kind, how many, and how sure that is."""

from typing import Any

import numpy as np

from .._core.checks import check_count, usable_distances
from .._core.memory import require_memory
from .._core.progress import Progress, part
from .._core.sampling import Plan, sample_space
from .._core.spaces import MatrixSpace, Space, SubSpace
from .._vat.images import inverse
from .analysis import Analysis
from .columns import ColumnSpace
from .constants import MAX_ROWS
from .result import Assessment
from .rows import rows_of_matrix, rows_of_table


def assess(
    distances: Any, *, count: int | None = None, validate: bool = True, progress: Progress = None
) -> Assessment:
    """Judge whether there are clusters, how many, and which rows belong to each.

    Clusters are claimed if a gap parts the rows, or a valley that one half of them shows recurs in
    the other half. They are separate if hardly a row lies between them, and otherwise overlapping.
    The verdict is the same in any row order and any units.

    Parameters
    ----------
    distances : (n, n) array
    count : gives exactly this many clusters, or as many as there are different rows.
    validate : False skips the check of the matrix.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Assessment
        `count`, `labels`, `kind`, and the evidence.

    References
    ----------
    The method is this package's own: see "How the verdict is reached" in the manual.

    Examples
    --------
    >>> from scipy.spatial.distance import cdist
    >>> noise = np.random.default_rng(0).normal(size=(200, 2))
    >>> assess(cdist(noise, noise)).kind
    'none'
    >>> noise[:80] += 8
    >>> found = assess(cdist(noise, noise))
    >>> found.count, found.kind, found.confidence
    (2, 'separate', 'clear')
    >>> found = assess(cdist(noise, noise), count=3)
    >>> found.count, found.supported
    (3, 2)
    """
    count = None if count is None else check_count(count, "The number of clusters")
    matrix = usable_distances(distances, validate, part(progress, 0, 0.02))
    if len(matrix) <= MAX_ROWS:
        return assess_space(MatrixSpace(matrix), count=count, progress=part(progress, 0.02, 1))
    order = np.argsort(matrix.sum(axis=1, dtype=float), kind="stable")  # ignores the row order
    space = SubSpace(MatrixSpace(matrix), order)
    assessment = assess_space(space, count=count, progress=part(progress, 0.05, 1))
    return assessment.of_rows(inverse(order))


def assess_space(
    space: Space, *, count: int | None = None, progress: Progress = None
) -> Assessment:
    """`assess` for rows whose distances need not be stored."""
    analysis = analyse(space, part(progress, 0, 0.9))
    return analysis.assessment(count, part(progress, 0.9, 1))


def analyse(
    space: Space,
    progress: Progress = None,
    overlapping: bool = True,
    empty: np.ndarray | None = None,
    as_version_2: bool = False,
) -> Analysis:
    """Search `space`, or a sample of it, once for any number of assessments.

    The `empty` rows take no part, and their labels mean nothing. `Analysis` explains the rest.
    """
    nearest = np.arange(len(space))
    if empty is not None and not empty.all():
        space = space.take(np.flatnonzero(~empty))
        nearest[~empty] = np.arange(len(space))
        nearest[empty] = np.linspace(0, len(space) - 1, empty.sum())  # so as to favour no cluster
    if len(space) > MAX_ROWS + Plan().prototypes:
        sample = sample_space(space, Plan(MAX_ROWS), part(progress, 0, 0.2))
        space = space.take(sample.rows)
        nearest = sample.nearest[nearest]
        progress = part(progress, 0.2, 1)
    require_memory(20 * len(space) ** 2, f"Judging {len(space):,} rows")
    if isinstance(space, ColumnSpace):
        rows = rows_of_table(space, part(progress, 0, 0.1))
    else:
        # No name holds the matrix, so that it is freed before the search.
        rows = rows_of_matrix(space.matrix(part(progress, 0, 0.05)), part(progress, 0.05, 0.1))
    return Analysis(rows, rows.places[nearest], overlapping, as_version_2, part(progress, 0.1, 1))
