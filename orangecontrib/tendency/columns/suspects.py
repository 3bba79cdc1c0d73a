"""Cells that may be no measurements: codes for "missing", and typos."""

import re

import numpy as np

from ..algorithms._verdict.constants import SMALLEST_CLUSTER
from .constants import COMMON_VALUE, FENCE, FEW_VALUES, TAIL

_CODE = re.compile(r"-?(9+(\.9+)?|9+[78]|88+|77+)|-1|0")


def missing_codes(values: np.ndarray, counts: np.ndarray) -> tuple[float, ...]:
    """The customary codes, such as -999, that stand apart at either end of the sorted `values`.

    Also the mean, if it was put into blank cells.
    """
    codes = _filled_mean(values, counts)
    for ordered, sizes in ((values, counts), (values[::-1], counts[::-1])):
        for taken in (1, 2, 3):  # 97, 98 and 99 may all be in use
            if len(ordered) < taken + 3 or not _CODE.fullmatch(f"{ordered[taken - 1]:.12g}"):
                break
            if _stand_apart(ordered, sizes, taken):
                codes += ordered[:taken].tolist()
                break
    return tuple(sorted(set(codes)))


def _filled_mean(values: np.ndarray, counts: np.ndarray) -> list[float]:
    """A value far commoner than any other, which is the mean to as many decimals as it has."""
    if len(values) <= FEW_VALUES:
        return []
    commonest = counts.argmax()
    most = counts[commonest]
    if most < SMALLEST_CLUSTER or most < 2 * np.partition(counts, -2)[-2]:
        return []
    value = float(values[commonest])
    mean = np.average(values, weights=counts)
    spread = np.sqrt(np.average((values - mean) ** 2, weights=counts))
    decimals = len(f"{value:.8f}".rstrip("0").partition(".")[2])
    close = abs(value - mean) <= min(0.6 * 10.0**-decimals, 0.05 * spread)
    return [value] if close and value else []


def _stand_apart(ordered: np.ndarray, sizes: np.ndarray, taken: int) -> bool:
    code, rest, rows = ordered[taken - 1], ordered[taken:], sizes[:taken].sum()
    gap, span = abs(rest[0] - code), abs(rest[len(rest) // 2] - rest[0])
    if code == -1 and rows > 1 and rest.min() >= 0 and len(rest) > FEW_VALUES:
        return True  # the only negative value of an amount
    if code == 0 and not (len(rest) > FEW_VALUES and 1 < rows < COMMON_VALUE * sizes.sum()):
        return False  # a real zero
    steps = np.abs(np.diff(rest))
    if abs(code) < 10 and (rows == 1 or len(rest) > FEW_VALUES) and code > 0:
        return False  # 9 is a code only beside a short scale
    return bool(gap > 1.5 * np.median(steps) and gap > span * (1 if abs(code) > 1 else 0.6))


def usual_ranges(ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row of sorted cells, the bounds beyond which its few most extreme are suspect.

    Enough of them for a cluster are not, and nor are the ends of a long but unbroken tail.
    """
    n = ordered.shape[1]
    few = min(SMALLEST_CLUSTER - 1, n // 8)
    trimmed = max(few, int(TAIL * n))
    low, middle, high = (ordered[:, [place]] for place in (trimmed, n // 2, -1 - trimmed))
    fence = FENCE * (high - low)
    bounds = []
    for sign, edge, tail in ((-1, low, ordered), (1, high, ordered[:, ::-1])):
        tail = tail[:, : few + 1]
        reach = sign * (tail - middle)
        beyond = (sign * (tail[:, :-1] - edge) > fence) & (reach[:, :-1] > FENCE * reach[:, 1:])
        count = ((beyond & (fence > 0)) * np.arange(1, few + 1)).max(axis=1, initial=0)
        bounds.append(np.where(count, tail[np.arange(len(tail)), count], sign * np.inf))
    return bounds[0], bounds[1]
