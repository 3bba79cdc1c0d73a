"""How each cluster differs from the other rows in one column.

Numbers and categories share one effect size: the cluster's share of rows in some set of values,
less the other rows' share (Youden's J). For numbers the set is a range, so skew and extreme cells
do not matter, and a cluster in the middle of the others shows as well as one at an end.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.special

from .columns import ColumnReader

#: The chance that a table with no differences at all gets any trait named.
FALSE_TRAITS = 0.002

_BINS = 24
_SAMPLED_CELLS = 20_000  # that place the bins
_MOST_ROWS_FOR_EXACT_TEST = 5000
_FEW_CELLS = 300
_ONE_SIDED = 0.75  # a range open at one end is preferred if it has this share of the best effect
_SECOND_VALUE = 0.5  # a second category is named if it leads by this share of the first's lead
_ABSENCE = 1.25  # a category's absence is named if it is this much more telling than any presence


@dataclass(frozen=True)
class Trait:
    """One way in which a cluster stands out.

    Attributes
    ----------
    column : its place in the table.
    kind : "higher", "lower", "between" or "extreme" for numbers; "has" or "lacks" for categories;
        "blank" if it is the missing cells that differ.
    effect : from 0 to 1; the difference between `share` and `other_share`.
    share, other_share : of the cluster's known cells and of the others', those in `values`.
    values : the categories; or for numbers the range (low, high], which "extreme" lies outside.
        For "between" in a profile, both ends are cells of the cluster, and count; for "lower",
        they are equal if the range holds one value.
    median, other_median : for numbers.
    given : the share of the cluster's cells that are known.
    beyond_chance : False if chance could give such a difference in so few rows.
    """

    column: int
    kind: str
    effect: float
    share: float
    other_share: float
    values: tuple[float, ...]
    median: float = np.nan
    other_median: float = np.nan
    given: float = 1.0
    beyond_chance: bool = True


class ColumnTraits(NamedTuple):
    """A column's trait for each cluster, or None where it does not differ at all.

    `leads` is from -1 to 1: for numbers (k, 1), how much more often a cluster's row lies above
    another row than below it (Cliff's δ); for categories (k, values), the difference in shares.
    """

    traits: list[Trait | None]
    leads: np.ndarray


def compare(
    reader: ColumnReader,
    column: int,
    labels: np.ndarray,
    sizes: np.ndarray,
    categorical: bool,
    among: int,
) -> ColumnTraits:
    """`labels` run to ``len(sizes) - 1``, the last of which marks rows in no cluster.

    The column is one `among` so many that might have been named.
    """
    rows, cells = reader.stored(column)
    blank = np.isnan(cells)
    own = labels[rows]
    known = cells[~blank] if blank.any() else cells
    alone = np.ones(len(sizes) - 1)
    if categorical:
        edges = np.empty(0)
        bins = known.astype(np.intp)
        width = int(bins.max(initial=0)) + 1
        zero = 0
    else:
        some = known[:: 1 + len(known) // _SAMPLED_CELLS]
        places = np.arange(1, _BINS + 1) * (len(some) - 1) // _BINS
        edges = np.sort(some)[places] if len(some) else np.zeros(1)
        # The lowest value and 0 end bins of their own, or a rare 1 among many would be lost.
        edges = np.append(edges, [some.min(initial=edges[0]), *[0] * reader.sparse])
        if 0 < len(known) <= _FEW_CELLS and not reader.sparse:
            alone, ends = _ranges_of_their_own(known, own[~blank], len(sizes) - 1)
            edges = np.append(edges, ends)
        edges = np.unique(edges)
        bins = np.searchsorted(edges, known)
        width = len(edges) + 1
        zero = int(edges.searchsorted(0))
    counts = np.bincount(own[~blank] * width + bins, minlength=len(sizes) * width)
    counts = counts.reshape(-1, width)
    blanks = np.bincount(own[blank], minlength=len(sizes))
    counts[:, zero] += sizes - blanks - counts.sum(axis=1)

    inside = counts[:-1]
    outside = counts.sum(axis=0) - counts[:-1]
    totals = np.array([inside, outside]).sum(axis=2).T
    shares, others = (c / np.maximum(totals[:, [i]], 1) for i, c in enumerate((inside, outside)))
    leads = (shares - others) * totals.all(axis=1, keepdims=True)
    if categorical:
        picks = _category_sets(leads)
        tried = width * (width + 3) / 2 if width > 2 else 2
    else:
        picks = _ranges(leads, edges)
        tried = width * (width - 1)
        below = np.cumsum(others, axis=1)
        leads = (shares * (2 * below - others - 1)).sum(axis=1, keepdims=True)
    masks = np.array([mask for _, mask, _ in picks])
    hits = (np.array([inside, outside]) * masks).sum(axis=2).T
    limit = FALSE_TRAITS / (3 * among * len(inside))  # for three tests
    real = _is_rarer(hits, totals, limit / tried) | (alone < limit)
    missing = np.array([blanks, blanks.sum() - blanks]).T[:-1]
    everyone = np.array([sizes, sizes.sum() - sizes]).T[:-1]
    really_blank = _is_rarer(missing, everyone, limit) if blanks.any() else np.zeros_like(real)

    traits: list[Trait | None] = []
    for number, (kind, _, values) in enumerate(picks):
        found = []
        if totals[number].all() and hits[number, 0]:
            share, other = (hits[number] / totals[number]).tolist()
            given = float(totals[number, 0] / sizes[number])
            shown = (1 - share, 1 - other) if kind == "lacks" else (share, other)
            trait = Trait(column, kind, share - other, *shown, values, given=given)
            found.append(replace(trait, beyond_chance=bool(real[number])))
        if really_blank[number]:
            share, other = (missing[number] / everyone[number]).tolist()
            found.append(Trait(column, "blank", share - other, share, other, ()))
        traits.append(max(found, key=lambda own: (own.beyond_chance, own.effect), default=None))
    return ColumnTraits(traits, leads * real[:, None])


def _ranges_of_their_own(
    cells: np.ndarray, labels: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each cluster with no other row inside its range, the chance of that; otherwise 1.

    This shows in far fewer rows than a search among ranges can. Also gives edges around them.
    """
    order = np.argsort(cells)
    cells = cells[order]
    labels = labels[order]
    n = len(cells)
    sizes = np.bincount(labels, minlength=count + 1)
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    stops = np.append(starts[1:], n)
    runs = labels[starts]
    whole = (stops - starts == sizes[runs]) & (runs < count)
    if not whole.any():
        return np.ones(count), np.empty(0)
    starts = starts[whole]
    stops = stops[whole]
    runs = runs[whole]
    spans = cells.searchsorted(cells[stops - 1], "right") - cells.searchsorted(cells[starts])
    alone = runs[spans == sizes[runs]]  # no tie with another row
    chances = np.ones(count)
    chances[alone] = (n - sizes[alone] + 1) / scipy.special.comb(n, sizes[alone])
    return chances, cells[np.append(np.maximum(starts - 1, 0), stops - 1)]


def _is_rarer(hits: np.ndarray, totals: np.ndarray, limit: float) -> np.ndarray:
    """Whether so many hits in the first column have a chance below `limit`, by Fisher's test.

    Hoeffding's bound holds for draws without replacement, and takes constant time at any size; the
    exact tail is summed only where that bound does not settle it and the counts are small.
    """
    n = totals.sum(axis=1)
    drawn = totals[:, 0]
    marked = hits.sum(axis=1)
    chances = np.ones(len(hits))
    for few, many in ((drawn, marked), (marked, drawn)):
        seen = hits[:, 0] / np.maximum(few, 1)
        expected = many / np.maximum(n, 1)
        entropy = scipy.special.rel_entr(seen, expected)
        entropy += scipy.special.rel_entr(1 - seen, 1 - expected)
        chances = np.minimum(chances, np.exp(-few * np.where(seen > expected, entropy, 0)))
    undecided = (chances < 0.01) & (chances >= limit)
    for place in np.flatnonzero(undecided & (n < _MOST_ROWS_FOR_EXACT_TEST)):
        chances[place] = _at_least(hits[place, 0], n[place], marked[place], drawn[place])
    return chances < limit


def _at_least(hits: int, rows: int, marked: int, drawn: int) -> float:
    """The hypergeometric tail. `scipy.stats` takes longer to import than all profiles to find."""

    def log_ways(total: Any, chosen: Any) -> Any:
        return -np.log(total + 1) - scipy.special.betaln(total - chosen + 1, chosen + 1)

    seen = np.arange(hits, min(marked, drawn) + 1)
    ways = log_ways(marked, seen) + log_ways(rows - marked, drawn - seen)
    return float(np.exp(ways - log_ways(rows, drawn)).sum())


def _category_sets(leads: np.ndarray) -> list[tuple[str, np.ndarray, tuple[float, ...]]]:
    """For each cluster: the kind, the categories that it has more of, and those to name."""
    ranked = np.argsort(-leads, axis=1, kind="stable")
    values = np.arange(leads.shape[1])
    best = np.take_along_axis(leads, ranked[:, :2], axis=1)
    named = best >= _SECOND_VALUE * best[:, :1]
    lacks = -leads.min(axis=1) > _ABSENCE * (best * named).sum(axis=1)
    masks = np.zeros(leads.shape, bool)
    np.put_along_axis(masks, ranked[:, :2], named, axis=1)
    masks[lacks] = values != ranked[lacks, -1:]
    return [
        ("lacks", mask, (float(order[-1]),))
        if lack
        else ("has", mask, tuple(map(float, order[:count])))
        for order, mask, lack, count in zip(ranked, masks, lacks, named.sum(axis=1), strict=True)
    ]


def _ranges(
    leads: np.ndarray, edges: np.ndarray
) -> list[tuple[str, np.ndarray, tuple[float, ...]]]:
    """For each cluster: the kind, the bins that it has more of, and their bounds."""
    count, width = leads.shape
    running = np.zeros((count, width + 1))
    bounds = [-np.inf, *edges.tolist(), np.inf]
    running[:, 1:-1] = np.cumsum(leads[:, :-1], axis=1)
    picks: list[tuple[str, np.ndarray, tuple[float, ...]]] = []
    for own in running.tolist():
        least = min(own)
        most = max(own)
        low = own.index(least)
        high = own.index(most)
        kind, start, stop = ("between", low, high) if low < high else ("extreme", high, low)
        if max(most, -least) >= _ONE_SIDED * (most - least):
            kind, start, stop = ("lower", 0, high) if most > -least else ("higher", low, width)
        mask = np.full(width, kind == "extreme")
        mask[start:stop] = kind != "extreme"
        picks.append((kind, mask, (bounds[start], bounds[stop])))
    return picks
