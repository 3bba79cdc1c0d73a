"""The number of clusters, and their quality, at each threshold of the merge."""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, report
from . import measures
from .hierarchy import Hierarchy

_MOST_SCORED = 120


class Curve(NamedTuple):
    """Count k holds from ``edges[k]`` to ``edges[k - 1]``; the threshold loosens to the right."""

    edges: np.ndarray
    intra: np.ndarray
    inter: np.ndarray
    axis_name: str
    logarithmic: bool


def merge_curve(hierarchy: Hierarchy, most: int, progress: Progress) -> Curve:
    """For the counts from 1 to `most`. The first and last edges only leave room to draw."""
    intra = np.full(most, np.nan)
    inter = np.full(most, np.nan)
    for count in range(1, min(most, _MOST_SCORED) + 1):
        counts, sizes = hierarchy.tallies(count)
        intra[count - 1] = measures.intra(counts, sizes, hierarchy.coding.edges)
        inter[count - 1] = measures.inter(counts, sizes, hierarchy.coding.edges)
        report(progress, count / most)
    levels = hierarchy.tree.levels[:most]
    if not len(levels):
        levels = np.ones(1)
    logarithmic = hierarchy.merge == "entropy"
    if logarithmic:
        levels = np.maximum(levels, 1e-6)
        edges = np.r_[levels[0] * 1.5, levels, levels[-1] / 1.5]
        name = "Information lost per row"
    else:
        edges = np.r_[levels[0] - 0.03, levels, levels[-1] + 0.03]
        name = "Similarity needed"
    return Curve(edges[: most + 1], intra, inter, name, logarithmic)
