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
    scores = np.full((most, 2), np.nan)
    edges = hierarchy.coding.edges
    for count in range(1, min(most, _MOST_SCORED) + 1):
        tallies = hierarchy.tallies(count)
        scores[count - 1] = measures.intra(*tallies, edges), measures.inter(*tallies, edges)
        report(progress, count / most)
    levels = hierarchy.tree.levels[:most]
    entropy = hierarchy.merge == "entropy"
    if entropy:
        levels = np.maximum(levels, 1e-6) if len(levels) else np.ones(1)
        ends = (levels[0] * 1.5, levels[-1] / 1.5)
        name = "Information lost per row"
    else:
        levels = levels if len(levels) else np.ones(1)
        ends = (levels[0] - 0.03, levels[-1] + 0.03)
        name = "Similarity needed"
    return Curve(
        np.r_[ends[0], levels, ends[1]][: most + 1], scores[:, 0], scores[:, 1], name, entropy
    )
