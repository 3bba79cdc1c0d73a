"""The smallest cluster that the user accepts, held to exactly, over all rows and their weights."""

from typing import Any

import numpy as np

from ..algorithms._core.progress import rows_per_chunk, spans
from ..algorithms._verdict.min_size import filled_up
from ..messages import Errors, OptionError
from ..notes import plural
from .rows import Rows

_PROBES = 50  # rows of a cluster, to which the others' mean distance is taken


def checked_size(size: Any) -> float | None:
    """None, a number of rows, or a share below 1."""
    if size is None:
        return None
    numeric = isinstance(size, int | float | np.integer | np.floating) and not isinstance(
        size, bool
    )
    if not numeric or not 0 <= size < np.inf or (size > 1 and size % 1):
        raise OptionError(
            f"The smallest cluster is a whole number of rows or a share below 1, not {size!r}."
        )
    return float(size) or None


def least_share(rows: Rows, size: float | None, count: int | None) -> float:
    """`size` as a share of the rows that can be clustered; refused if `count` cannot have it."""
    if not size:
        return 0
    total = _weights(rows).sum()
    least = np.ceil(size * total - 1e-9) if size < 1 else size
    if (count or 1) * least > total:
        sizes = plural(int(least), rows.counted), plural(round(total), rows.counted)
        raise Errors.too_few_for_size(plural(count or 1, "cluster"), *sizes)
    return float(least / total)


def topped_up(rows: Rows, labels: np.ndarray, count: int, least: float) -> np.ndarray:
    """A cluster that is still too small takes the rows that it costs least to move.

    That happens where only a sample was judged, or outliers were set apart.
    """
    weights = _weights(rows)
    needed = least * weights.sum() - 1e-6
    sizes = np.bincount(labels + 1, weights, count + 1)[1:]
    if sizes.min() >= needed:
        return labels
    space = rows.whole.space
    everyone = np.arange(len(labels))
    members = [np.flatnonzero(labels == number) for number in range(count)]
    probes = [own[:: 1 + len(own) // _PROBES] if len(own) else everyone[:1] for own in members]
    reach = np.empty((len(labels), count))
    for start, stop in spans(len(labels), rows_per_chunk(_PROBES * space.cost)):
        for number, own in enumerate(probes):
            reach[start:stop, number] = space.block(everyone[start:stop], own).mean(axis=1)
    return filled_up(labels, reach, weights, least)


def _weights(rows: Rows) -> np.ndarray:
    weights = np.ones(len(rows.whole.space)) if rows.weights is None else rows.weights
    return weights if rows.empty is None else np.where(rows.empty, 0, weights)
