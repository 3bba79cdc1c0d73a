"""The solutions for each count, laid out as a tree."""

from dataclasses import dataclass

import numpy as np

from ..algorithms._vat.images import inverse
from ..wording.sizes import sizes_of
from ..wording.solutions import Figures
from .judgement import Judged, Settings
from .solutions import find_solutions
from .work import Work


@dataclass(frozen=True, eq=False)
class Level:
    """One count in the tree.

    Attributes
    ----------
    shares : (count,) each cluster's share of the rows that are in one.
    places : (count,) its place from the left, below the clusters that its rows come from.
    flows : (count of the level above, count) the share of the rows that are in both clusters.
    """

    figures: Figures
    shares: np.ndarray
    places: np.ndarray
    flows: np.ndarray


def levels_of(work: Work, judged: Judged, settings: Settings) -> list[Level]:
    """By rising count. The first has all rows in one cluster."""
    solutions = find_solutions(work, judged, settings, 0, 1)
    weights = judged.source.weights
    empty = judged.source.empty
    above = np.zeros(len(judged.labels), np.intp) if empty is None else -empty.astype(np.intp)
    whole = Figures(1, sizes_of(above, 1, weights)[1:].tolist(), np.nan, np.nan, None, False)
    levels = [Level(whole, np.ones(1), np.zeros(1, np.intp), np.empty((0, 1)))]
    for count, solution in solutions.by_count.items():
        figures = Figures(
            clusters=count,
            sizes=[int(size) for size in solution.sizes],
            separation=float(solution.separation),
            stability=float(np.min(solution.stability)),
            rank=solutions.suggested.index(count) if count in solutions.suggested else None,
            segments=judged.verdict.kind == "none",
        )
        flows = _flows(above, levels[-1].figures.clusters, solution.labels, count, weights)
        shares = np.divide(figures.sizes, max(1, sum(figures.sizes)))
        levels.append(Level(figures, shares, _places(levels[-1].places, flows), flows))
        above = solution.labels
    return levels


def _flows(
    above: np.ndarray, parents: int, labels: np.ndarray, count: int, weights: np.ndarray | None
) -> np.ndarray:
    pairs = np.where((above < 0) | (labels < 0), -1, above.astype(np.intp) * count + labels)
    sizes = np.bincount(pairs + 1, weights, parents * count + 1)[1:]
    return sizes.reshape(parents, count) / (sizes.sum() or 1)


def _places(parents: np.ndarray, flows: np.ndarray) -> np.ndarray:
    """In the order of their parents' mean place, so that few lines cross."""
    middles = parents @ flows / np.maximum(flows.sum(axis=0), np.finfo(float).tiny)
    return inverse(np.argsort(middles, kind="stable"))
