"""The two classic ways to decide which cells of an image are dark."""

import numpy as np
import skimage

_FLAT = 0.02  # a cell this close to its surroundings lies in a block wider than the window


def otsu(grey: np.ndarray) -> np.ndarray:
    """The published rule: Otsu's threshold of 1 − exp(−d/σ), σ being Otsu's threshold of d."""
    sigma = max(skimage.filters.threshold_otsu(grey), 1e-12)
    softened = 1 - np.exp(-grey / sigma)
    return softened <= skimage.filters.threshold_otsu(softened)


def adaptive(grey: np.ndarray) -> np.ndarray:
    """Darker than the mean of the surrounding window, which is half the image wide."""
    window = [side // 2 | 1 for side in grey.shape]
    local = skimage.filters.threshold_local(grey, window, method="mean")
    flat = np.abs(grey - local) < _FLAT
    return np.where(flat, otsu(grey), grey < local)
