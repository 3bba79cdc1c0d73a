"""How one column is spread in each cluster, as bars."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

#: How to word a column's values: the names of its categories, or a function of a number.
Wording = Sequence[str] | Callable[[float], str]

_FEW_ROWS = 5  # a smaller group does not stretch the axis
_BARS = 24
_MOST_CATEGORIES = 12


class Distribution(NamedTuple):
    """(clusters, bars) `shares` of each cluster's known cells; `ticks` name places along them."""

    title: str
    shares: np.ndarray
    ticks: list[tuple[float, str]]
    categorical: bool


def distribution(
    cells: np.ndarray,
    labels: np.ndarray,
    count: int,
    name: str,
    wording: Wording,
    weights: np.ndarray | None = None,
) -> Distribution:
    """Of numbers, extreme cells and the outermost hundredths join the bars at the ends."""
    kept = ~np.isnan(cells) & (labels >= 0)
    cells = cells[kept]
    labels = labels[kept]
    weights = None if weights is None else weights[kept]
    if not len(cells):
        return Distribution(name, np.zeros((count, 1)), [], False)
    values, sizes = np.unique(cells[:: 1 + len(cells) // 50_000], return_counts=True)
    separate = not callable(wording) or len(values) <= _MOST_CATEGORIES
    if separate:
        values = np.sort(values[np.argsort(-sizes, kind="stable")[:_MOST_CATEGORIES]])
        bars = np.searchsorted(values, cells).clip(max=len(values) - 1)
        bars[values[bars] != cells] = len(values)
        words = [wording(x) if callable(wording) else wording[int(x)] for x in values]
        words += ["others"] * int(bars.max() == len(values))
        width = len(words)
        ticks = [(place + 0.5, word) for place, word in enumerate(words)]
    else:
        assert callable(wording)
        members = np.bincount(labels)
        wide = np.flatnonzero(members >= min(_FEW_ROWS, members.max()))
        ends = np.array([_usual_range(cells[labels == number]) for number in wide])
        low = ends.min()
        high = ends.max()
        low, high = (low, high) if high > low else (values[0], values[-1])
        width = _BARS
        bars = ((cells - low) / (high - low) * width).clip(0, width - 1).astype(np.intp)
        ticks = [(share * width, wording(low + share * (high - low))) for share in (0, 0.5, 1)]
    counts = np.bincount(labels * width + bars, weights, count * width).reshape(count, width)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
    return Distribution(name, shares, ticks, separate)


def _usual_range(cells: np.ndarray) -> tuple[float, float]:
    """Within Tukey's far fences, drawn from the deciles so that a long tail keeps its room."""
    low, first, last, high = np.quantile(cells, [0.01, 0.1, 0.9, 0.99], method="nearest")
    reach = 3 * (last - first) or np.inf
    inside = cells[(cells >= first - reach) & (cells <= last + reach)]
    return max(low, inside.min()), min(high, inside.max())
