"""What the pictures of the profiles show."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .columns import ColumnReader
from .profiles import Profiles

#: How to word a column's values: the names of its categories, or a function of a number.
Wording = Sequence[str] | Callable[[float], str]

_MOST_LINES = 24
_VALUES_OF_A_COLUMN = 3
_FEW_ROWS = 5  # a smaller group does not stretch the axis
_BARS = 24
_MOST_CATEGORIES = 12


class Heatmap(NamedTuple):
    """Lines for the most telling columns, or for single values of categorical ones.

    `leads` is (lines, clusters), from -1 for far below the other rows to 1 for far above. `texts`
    are the medians or shares. `hidden` columns have no line.
    """

    columns: list[int]
    titles: list[str]
    leads: np.ndarray
    texts: list[list[str]]
    hidden: int


class Distribution(NamedTuple):
    """(clusters, bars) `shares` of each cluster's known cells; `ticks` name places along them."""

    title: str
    shares: np.ndarray
    ticks: list[tuple[float, str]]
    categorical: bool


def heatmap(
    found: Profiles,
    reader: ColumnReader,
    labels: np.ndarray,
    names: Sequence[str],
    wordings: Sequence[Wording],
) -> Heatmap:
    """Each cluster's strongest trait comes before any cluster's second."""
    ranks = np.argsort(np.argsort(-found.effects, axis=1, kind="stable"), axis=1)
    ranks = np.where(found.effects > 0, ranks, len(names)).min(axis=0)
    order = np.argsort(labels, kind="stable")
    members = np.split(order, np.searchsorted(labels[order], np.arange(len(found.profiles))))[1:]
    columns, titles, leads, texts = list[int](), [], [], []
    for column in np.lexsort((-found.effects.max(axis=0), ranks)).tolist():
        if len(columns) >= _MOST_LINES:
            break
        cells, wording, lead = reader[column], wordings[column], found.leads[column]
        known = [own[~np.isnan(own)] for own in (cells[rows] for rows in members)]
        if callable(wording):
            lines = [(names[column], 0, [wording(np.median(x)) if len(x) else "" for x in known])]
        else:
            telling = np.argsort(-np.abs(lead).max(axis=0), kind="stable")[:_VALUES_OF_A_COLUMN]
            shown = telling[np.abs(lead[:, telling]).max(axis=0) >= np.abs(lead).max() / 2]
            lines = [
                (
                    f"{names[column]}: {wording[value]}",
                    value,
                    [f"{np.mean(x == value):.0%}" if len(x) else "" for x in known],
                )
                for value in (shown if lead.shape[1] > 2 and lead.any() else [lead.shape[1] - 1])
                if value < len(wording)
            ]
        for title, value, words in lines:
            columns.append(column)
            titles.append(title)
            leads.append(lead[:, value])
            texts.append(words)
    shape = len(columns), len(members)
    return Heatmap(columns, titles, np.reshape(leads, shape), texts, len(names) - len(set(columns)))


def distribution(
    cells: np.ndarray, labels: np.ndarray, count: int, name: str, wording: Wording
) -> Distribution:
    """Of numbers, extreme cells and the outermost hundredths join the bars at the ends."""
    kept = ~np.isnan(cells) & (labels >= 0)
    cells, labels = cells[kept], labels[kept]
    if not len(cells):
        return Distribution(name, np.zeros((count, 1)), [], False)
    values, sizes = np.unique(cells[:: 1 + len(cells) // 50_000], return_counts=True)
    if separate := not callable(wording) or len(values) <= _MOST_CATEGORIES:
        values = np.sort(values[np.argsort(-sizes, kind="stable")[:_MOST_CATEGORIES]])
        bars = np.searchsorted(values, cells).clip(max=len(values) - 1)
        bars[values[bars] != cells] = len(values)
        words = [wording(x) if callable(wording) else wording[int(x)] for x in values]
        words += ["others"] * int(bars.max() == len(values))
        width, ticks = len(words), [(place + 0.5, word) for place, word in enumerate(words)]
    else:
        assert callable(wording)
        members = np.bincount(labels)
        wide = np.flatnonzero(members >= min(_FEW_ROWS, members.max()))
        ends = np.array([_usual_range(cells[labels == number]) for number in wide])
        low, high = ends.min(), ends.max()
        low, high = (low, high) if high > low else (values[0], values[-1])
        width = _BARS
        bars = ((cells - low) / (high - low) * width).clip(0, width - 1).astype(np.intp)
        ticks = [(share * width, wording(low + share * (high - low))) for share in (0, 0.5, 1)]
    counts = np.bincount(labels * width + bars, minlength=count * width).reshape(count, width)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return Distribution(name, shares, ticks, separate)


def _usual_range(cells: np.ndarray) -> tuple[float, float]:
    """Within Tukey's far fences, drawn from the deciles so that a long tail keeps its room."""
    low, first, last, high = np.quantile(cells, [0.01, 0.1, 0.9, 0.99], method="nearest")
    reach = 3 * (last - first) or np.inf
    inside = cells[(cells >= first - reach) & (cells <= last + reach)]
    return max(low, inside.min()), min(high, inside.max())
