"""The stages of a verdict, which Cluster Tendency shows and the other widgets consult."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..algorithms._core.neighbours import nearest_points
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Sample
from ..algorithms._core.spaces import PointSpace
from ..algorithms._verdict import Analysis, Assessment
from ..algorithms._verdict.constants import MOST_OFFERED
from .rows import AnyRows
from .sampling import Sampling
from .shared_analyses import shared_analysis
from .work import Work


def search(
    work: Work, whole: AnyRows, sampling: Sampling, overlapping: bool, start: float, stop: float
) -> tuple[AnyRows, Analysis]:
    """The rows that are judged, which may be a sample, and their analysis."""
    middle = start + (stop - start) / 8
    if whole.weights is None:
        source = sampling.apply(work, whole, start, middle, "judged sample")
    else:
        most = sampling.rows_used(len(whole.space))
        draw = partial(whole.drawn_by_weight, most, sampling.plan.seed)
        source = work.stage("judged sample", (whole, sampling), draw, start, middle)
    empty = None if source.empty is None else source.empty[source.rows]
    find = partial(shared_analysis, source.space, overlapping, empty, work.as_version_2)
    key = source, overlapping, work.as_version_2
    return source, work.stage("analysis", key, find, middle, stop)


def with_count(
    work: Work,
    source: AnyRows,
    analysis: Analysis,
    count: int | None,
    start: float,
    stop: float,
    min_share: float = 0,
) -> tuple[AnyRows, Assessment]:
    """The verdict's clusters, or `count` of them, with a source that extends them to all rows.

    `min_share` is the share of the rows that a cluster should have.
    """
    in_force = analysis.assessment(count, part(work.progress, start, stop), min_share)
    name = f"nearest rows of {in_force.count}" if in_force.count <= MOST_OFFERED else "nearest rows"
    extended = work.stage(
        name, (source, in_force), partial(_reassigned, source, analysis, in_force), stop, stop
    )
    return extended, in_force


def _reassigned(
    source: AnyRows, analysis: Analysis, in_force: Assessment, progress: Progress
) -> AnyRows:
    """A sampled `source`, with each other row given to the nearest sampled one of its cluster."""
    space = source.whole.space
    if source.sample is None or not isinstance(space, PointSpace):
        return source
    points = space.points
    rows, nearest = source.sample
    if (labels := analysis.label(in_force, points, progress)) is None:
        return source
    labels[rows] = in_force.labels
    nearest = nearest.astype(np.min_scalar_type(len(rows)))  # one is kept for every count
    moved = labels != in_force.labels[nearest]
    for number in np.unique(labels[moved]):
        own = moved & (labels == number)
        targets = np.flatnonzero(in_force.labels == number)
        nearest[own] = targets[nearest_points(points[own], points[rows[targets]])[0]]
    return replace(source, sample=Sample(rows, nearest))
