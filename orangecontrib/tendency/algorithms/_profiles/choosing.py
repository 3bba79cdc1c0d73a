"""Which of a cluster's traits to name, and the figures to name them with."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .columns import ColumnReader
from .traits import Trait

MOST_TRAITS = 4

_LEAST_EFFECT = 0.15
_BESIDE_THE_BEST = 0.6  # a trait is named if it has this share of the largest effect
_MOST_TRIED = 30
_PROBED_ROWS = 5000
_SAME_ROWS = 0.99  # the overlap from which two categories' values say the same
_SAME_ORDER = 0.95  # and the rank correlation from which two numbers do


def chosen(
    traits: Iterable[Trait | None], reader: ColumnReader, members: np.ndarray
) -> tuple[Trait, ...]:
    """The strongest few, without any that restates a stronger one."""
    ranked = sorted(filter(None, traits), key=lambda trait: -trait.effect)[:_MOST_TRIED]
    probes = slice(None, None, 1 + len(members) // _PROBED_ROWS)
    named: dict[Trait, np.ndarray] = {}  # each with its column's probed cells
    for trait in ranked:
        least = max(_LEAST_EFFECT, _BESIDE_THE_BEST * ranked[0].effect)
        if trait.effect < least or len(named) == MOST_TRAITS:
            break
        cells = reader.cells(trait.column, probes)
        if not any(
            _restates(trait, cells, other, other_cells, members[probes])
            for other, other_cells in named.items()
        ):
            named[trait] = cells
    return tuple(_with_figures(trait, reader.cells(trait.column), members) for trait in named)


def decimals_for(cells: np.ndarray) -> int:
    """The decimals with which a column's spread has two digits; 0 for whole numbers.

    Examples
    --------
    >>> decimals_for(np.array([4.3, 5.8, 7.9])), decimals_for(np.array([18.25, 70.35, 118.75]))
    (1, 0)
    """
    cells = cells[:: 1 + len(cells) // _PROBED_ROWS]
    cells = cells[np.isfinite(cells)]
    if not (cells % 1).any():
        return 0
    low, high = np.quantile(np.unique(cells), [0.25, 0.75])
    spread = high - low or abs(high)
    return max(0, 1 - int(np.floor(np.log10(spread))))


def _restates(
    trait: Trait, cells: np.ndarray, other: Trait, other_cells: np.ndarray, members: np.ndarray
) -> bool:
    """Two numbers that part clear clusters correlate, so they must do so inside the cluster too."""
    marked = _marked(trait, cells), _marked(other, other_cells)
    if marked[0] is not None and marked[1] is not None:
        return (marked[0] & marked[1]).sum() >= _SAME_ROWS * (marked[0] | marked[1]).sum()
    if marked[0] is not None or marked[1] is not None:
        return False
    known = ~np.isnan(cells + other_cells)
    return all(
        abs(_rank_correlation(cells[rows], other_cells[rows])) >= _SAME_ORDER
        for rows in (known & members, known)
    )


def _marked(trait: Trait, cells: np.ndarray) -> np.ndarray | None:
    """The rows that have a trait of a category, or of blanks; None for one of numbers."""
    if trait.kind == "blank":
        return np.isnan(cells)
    if trait.kind in ("has", "lacks"):
        return np.isin(cells, trait.values) == (trait.kind == "has")
    return None


def _rank_correlation(first: np.ndarray, second: np.ndarray) -> float:
    """0 for too few rows to tell."""
    if len(first) < 8 or not (np.ptp(first) and np.ptp(second)):
        return 0
    ranks = [np.sort(cells).searchsorted(cells) for cells in (first, second)]
    return float(np.corrcoef(ranks)[0, 1])


def _with_figures(trait: Trait, cells: np.ndarray, members: np.ndarray) -> Trait:
    if trait.kind in ("blank", "has", "lacks"):
        return trait
    known = ~np.isnan(cells)
    own = cells[known & members]
    others = cells[known & ~members]
    if trait.kind == "between":
        inside = own[(own > trait.values[0]) & (own <= trait.values[1])]
        low, high = _rounded_outwards(inside.min(), inside.max(), decimals_for(cells))
        share, other = (float(np.mean((x >= low) & (x <= high))) for x in (own, others))
        trait = replace(
            trait, values=(low, high), share=share, other_share=other, effect=share - other
        )
    elif trait.kind == "lower" and cells[known].min() == trait.values[1]:
        trait = replace(trait, values=(trait.values[1],) * 2)
    return replace(trait, median=float(np.median(own)), other_median=float(np.median(others)))


def _rounded_outwards(low: float, high: float, decimals: int) -> tuple[float, float]:
    """A range that is narrow beside that step stays as it is."""
    step = 10.0**-decimals
    if high - low < 5 * step:
        return float(low), float(high)
    below = round(float(low), decimals)
    above = round(float(high), decimals)
    return (
        round(below - step * (below > low), decimals),
        round(above + step * (above < high), decimals),
    )
