"""How clusters agree with a category, or with other clusters, in words."""

from collections.abc import Sequence

import numpy as np

from ..algorithms._profiles.cross_table import CrossTable
from ..algorithms._profiles.significance import LEVEL
from ..notes import joined, plural
from .numbers import in_a_sentence, percent

#: The adjusted Rand index from which Steinley (2004) calls a recovery good, and moderate.
_CLOSELY = 0.8
_LARGELY = 0.65
_PARTLY = 0.2
#: Of the rows that the commonest group would get wrong, the share that the other grouping mends.
_NESTED = 0.9
_MOSTLY = 0.6
_MOST_NAMED = 6

RAND_MEANS = "The adjusted Rand index is 1 for equal groupings, and near 0 for unrelated ones."


def agreement(found: CrossTable, name: str, noun: str = "row") -> str:
    """`name` is that of the other column."""
    counts = found.counts[found.counts.any(axis=1)][:, found.counts.any(axis=0)]
    other = f"'{name}'"
    if min(counts.shape) < 2:
        return f"Nothing to compare: the {noun}s that have both all lie in one group."
    index = f"adjusted Rand index {round(found.adjusted_rand, 2) + 0.0:.2f}"
    matched = f"{percent(found.matched)} of the {noun}s are in matching groups ({index})"
    if found.matched > 1 - 1e-12:
        return f"The clusters and {other} are the same {plural(len(counts), 'group')}."
    if found.chance >= LEVEL:
        return f"The clusters and {other} agree no more than chance could explain ({index})."
    if _nested(counts) and len(counts) > counts.shape[1]:
        return (
            f"The clusters subdivide {other}: {_purity(counts)} of the {noun}s have their "
            f"cluster's commonest value ({index})."
        )
    if _nested(counts.T) and len(counts) < counts.shape[1]:
        return (
            f"The clusters merge values of {other}: {_purity(counts.T)} of the {noun}s are in "
            f"their value's commonest cluster ({index})."
        )
    for least, word in ((_CLOSELY, "closely"), (_LARGELY, "largely"), (_PARTLY, "partly")):
        if found.adjusted_rand >= least:
            return f"The clusters and {other} agree {word}: {matched}."
    return f"The clusters and {other} are related, but are different groupings ({index})."


def pairings(found: CrossTable, names: Sequence[str], values: Sequence[str]) -> str:
    """``C1 is mostly setosa (98%).`` Only where that is so less often in all rows."""
    overall = found.counts.sum(axis=0) / (found.counts.sum() or 1)
    clauses = []
    for name, counts in zip(names, found.counts, strict=True):
        share = float(counts.max() / (counts.sum() or 1))
        value = int(counts.argmax())
        if share >= _MOSTLY and share > overall[value] + 0.1:
            often = "all" if share == 1 else "mostly"
            figure = f" ({percent(share)})" * (share < 1)
            clauses.append(f"{name} is {often} {in_a_sentence(values[value])}{figure}")
    if not clauses or found.chance >= LEVEL:
        return ""
    return joined(clauses[:_MOST_NAMED]) + "."


def _nested(counts: np.ndarray) -> bool:
    """Whether each line lies within one column, by Goodman and Kruskal's λ."""
    commonest = counts.sum(axis=0).max()
    return counts.max(axis=1).sum() - commonest >= _NESTED * (counts.sum() - commonest)


def _purity(counts: np.ndarray) -> str:
    return percent(counts.max(axis=1).sum() / counts.sum())
