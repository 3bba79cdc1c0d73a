"""The two classic ways to decide which cells of an image are dark."""

import numpy as np
import skimage


def otsu(grey: np.ndarray) -> np.ndarray:
    """The published rule: Otsu's threshold of 1 − exp(−d/σ), σ being Otsu's threshold of d."""
    softened = 1 - np.exp(-grey / max(skimage.filters.threshold_otsu(grey), 1e-12))
    return softened <= skimage.filters.threshold_otsu(softened)


def adaptive(grey: np.ndarray) -> np.ndarray:
    """Darker than the mean of the surrounding window, which is half the image wide."""
    window = [side // 2 | 1 for side in grey.shape]
    local = skimage.filters.threshold_local(grey, window, method="mean")
    flat = np.abs(grey - local) < 0.02  # inside a block wider than the window
    return np.where(flat, otsu(grey), grey < local)
