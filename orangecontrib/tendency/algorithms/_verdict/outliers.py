"""Rows far from the rest of their cluster."""

import numpy as np

from .cloud import Cloud
from .constants import FAR_FENCE, SMALLEST_CLUSTER


def outlying(cloud: Cloud, labels: np.ndarray) -> np.ndarray:
    """Rows whose fifth neighbour is beyond Tukey's far fence for their cluster, in logarithms.

    It must also be twice as far as the upper quartile, which matters in many dimensions.
    """
    outliers = np.zeros(len(cloud), bool)
    for number in np.flatnonzero(np.bincount(labels) >= 2 * SMALLEST_CLUSTER):
        own = labels == number
        sparseness = np.log(cloud.radii[own, SMALLEST_CLUSTER - 1] + 1e-12)
        low, high = np.quantile(sparseness, [0.25, 0.75])
        outliers[own] = sparseness > high + max(FAR_FENCE * (high - low), np.log(2))
    return outliers
