"""Numbers that were computed from a column with few values, such as price times quantity.

Beside its other inputs, such a number gives that column away exactly, and its steps with it.
"""

import numpy as np

from ..constants import EXACT_FORMULA, FEW_VALUES, FORMULA_NEEDS, ROWS_PER_TERM

_MOST_EFFECTS = 150  # those of the columns with fewest values
_MOST_BENDS = 6  # a corner between two values bends the line twice


def computed(numbers: np.ndarray, codes: np.ndarray) -> dict[int, int]:
    """Those columns of `numbers` that are a sum or a product of others and of effects of `codes`.

    With each, the column of `numbers` that it depends on most.
    """
    parts = [column[:, None] == np.unique(column)[1:] for column in codes.T]
    effects = np.hstack(sorted(parts, key=np.shape))[:, :_MOST_EFFECTS].astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        scales = numbers, np.log(numbers)
    # The inputs of a formula depend on the codes less than its result does, and are kept first.
    left = [_unexplained(column, effects) / column.var() for column in numbers.T]
    kept, found = list[int](), {}
    for column in np.argsort(np.negative(left), kind="stable").tolist():
        for values in scales:
            inputs = [other for other in kept if np.isfinite(values[:, other]).all()]
            rows = np.isfinite(values[:, column])
            own, given, coded = values[rows, column], values[rows][:, inputs], effects[rows]
            if inputs and _is_formula(own, given, coded):
                errors = [_unexplained(own, np.c_[other, coded]) for other in given.T]
                found[column] = inputs[np.argmin(errors)]
                break
        else:
            kept.append(column)
    return found


def clipped(numbers: np.ndarray) -> dict[int, int]:
    """The columns that are straight pieces of another, as caps and absolute values are."""
    found = dict[int, int]()
    for origin, column in enumerate(numbers.T):
        values, firsts, places = np.unique(column, return_index=True, return_inverse=True)
        if origin in found or len(values) <= FEW_VALUES:
            continue
        slopes = np.diff(numbers[firsts], axis=0) / np.diff(values)[:, None]
        bends = np.count_nonzero(~np.isclose(slopes[1:], slopes[:-1], 1e-6, 0), axis=0)
        sloping = np.count_nonzero(slopes, axis=0)
        straight = (bends > 0) & (bends <= _MOST_BENDS) & (sloping > FEW_VALUES)
        folded = (slopes <= 0).any(axis=0) & (slopes >= 0).any(axis=0)
        told = (numbers[firsts][places] == numbers).all(axis=0)
        found |= dict.fromkeys(np.flatnonzero(straight & folded & told).tolist(), origin)
    return found


def summed(counts: np.ndarray) -> dict[int, int]:
    """The columns that are an exact sum of several earlier ones, each with the closest of those.

    Among rows of only a few kinds that happens by itself, and says nothing.
    """
    if len(np.unique(counts, axis=0)) <= counts.shape[1] + 1:
        return {}
    kept, found = list[int](), {}
    for column, own in enumerate(counts.T):
        singly = [_unexplained(own, counts[:, [other]]) for other in kept]
        if kept and _unexplained(own, counts[:, kept]) < 1e-9 * own.var() < min(singly):
            found[column] = kept[np.argmin(singly)]
        else:
            kept.append(column)
    return found


def looked_up(values: np.ndarray, categories: np.ndarray) -> int | None:
    """The column of `categories` with one of these `values` for each, as a store has its area."""
    for column, codes in enumerate(categories.T):
        if len(np.unique(codes + 1j * values)) == len(np.unique(codes)):
            return column
    return None


def _is_formula(own: np.ndarray, given: np.ndarray, effects: np.ndarray) -> bool:
    terms = np.c_[given, effects]
    if len(own) < ROWS_PER_TERM * (terms.shape[1] + 1):
        return False
    left = _unexplained(own, terms) + 1e-12 * own.var()
    exact = left < EXACT_FORMULA * _unexplained(own, effects)
    return exact and FORMULA_NEEDS * left < _unexplained(own, given)


def _unexplained(own: np.ndarray, terms: np.ndarray) -> float:
    """The variance of a regression's residuals."""
    terms = (terms - terms.mean(axis=0)) / (terms.std(axis=0) + 1e-300)
    products = terms.T @ terms + 1e-9 * len(own) * np.eye(terms.shape[1])
    return float(np.var(own - terms @ np.linalg.solve(products, terms.T @ (own - own.mean()))))
