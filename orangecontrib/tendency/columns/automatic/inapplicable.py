"""Blanks that mean "does not apply", as a salary does for the retired.

Rows like these have no value to copy, and those of other groups would join or split theirs. So they
get a regression's prediction plus noise, which has no structure of its own. The noise is what
neighbouring donors differ by, and a column with few values keeps to those.
"""

import numpy as np
import scipy

from ...algorithms._verdict.constants import SMALLEST_CLUSTER
from ..constants import EXPECTED_BY_CHANCE, MOST_CATEGORIES, MOSTLY_BLANK

_NOISE_ROWS = 500
_MOST_PREDICTORS = 40  # since there may be hundreds of regressions


def among_blanks(nearest: np.ndarray, absent: np.ndarray) -> np.ndarray:
    """For each row, whether most of its `nearest` donors are `absent` in a column."""
    return absent[nearest[:, : absent.sum()]].mean(axis=1) >= MOSTLY_BLANK


def are_grouped(nearest: np.ndarray, absent: np.ndarray) -> bool:
    """Whether the `absent` donors, with these `nearest`, lie together too much for chance.

    They may do so as a whole, or as a small group among scattered ones.
    """
    if min(absent.sum(), (~absent).sum()) < SMALLEST_CLUSTER:
        return False
    others = absent[nearest[:, 1 : absent.sum()]]  # the first is the row itself
    rate = absent.mean()

    def are_rare(found: np.ndarray, count: int) -> np.ndarray:
        chances = scipy.special.bdtrc(found - 1, count, rate)
        return (chances < np.exp(-EXPECTED_BY_CHANCE)) & (found > count / 2)

    # Neighbours are mostly mutual, and share neighbours, so the whole counts for a quarter.
    whole = are_rare(others.sum() // 4, others.size // 4)
    return bool(whole or are_rare(others.sum(axis=1), others.shape[1]).sum() >= SMALLEST_CLUSTER)


class Regression:
    """Of the coordinates `own` on the `predictors`, among donors that have them.

    It is shifted to fit the donors at the `border` of the blank rows, so that no step arises there.
    """

    def __init__(
        self, donors: np.ndarray, own: np.ndarray, predictors: np.ndarray, border: np.ndarray
    ) -> None:
        known = ~np.isnan(donors[:, own[0]])
        predictors = predictors[:: 1 + (len(predictors) - 1) // _MOST_PREDICTORS or 1]
        given, wanted = np.nan_to_num(donors[:, predictors]), donors[:, own]
        centred = given[known] - given[known].mean(axis=0)
        products = centred.T @ centred + len(predictors) * np.eye(len(predictors))
        self._slopes = np.linalg.solve(products, centred.T @ wanted[known])
        residuals = wanted - given @ self._slopes
        self._predictors, self._level = predictors, residuals[border].mean(axis=0)
        some = np.flatnonzero(known)[:: 1 + len(centred) // _NOISE_ROWS]
        apart = scipy.spatial.distance.cdist(given[some], given[some], "sqeuclidean")
        apart[apart.diagonal()[:, None] == apart] = np.inf  # a row itself, and its copies
        steps = (residuals[some] - residuals[some[apart.argmin(axis=1)]]) / np.sqrt(2)
        self._noise = np.vstack([steps, -steps])
        values = np.unique(wanted[known], axis=0)
        if len(own) > 1 or len(values) <= 2:  # a stray category would part equal rows from the rest
            self._noise = np.zeros((1, len(own)))
        self._values = values if len(values) <= min(MOST_CATEGORIES + 1, len(centred) / 2) else None

    def __call__(self, rows: np.ndarray, keys: np.ndarray) -> np.ndarray:
        """A row's key, in [0, 1), picks its noise; the same for columns that are blank together."""
        noise = self._noise[(keys * len(self._noise)).astype(np.intp)]
        found = rows[:, self._predictors] @ self._slopes + self._level + noise
        if self._values is None:
            return found
        return self._values[scipy.spatial.distance.cdist(found, self._values).argmin(axis=1)]
