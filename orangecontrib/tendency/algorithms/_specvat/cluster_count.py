"""ADNC: SpecVAT's count of clusters, which is that of its clearest image."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._core.checks import check_choice, check_count, usable_distances
from .._core.errors import InputError
from .._core.progress import Progress, part
from .embedding import Spectrum, spectrum
from .goodness import Goodness, goodness_sweep
from .specvat import SpecVatImage

CRITERIA = ("corrected", "published")

_NEARLY_AS_GOOD = 0.001


@dataclass(frozen=True, eq=False)
class Sweep:
    """The result of `adnc`.

    Attributes
    ----------
    spectrum : the eigenvectors.
    measures : Otsu's measures of each image; ``measures[k - 1]`` is for k eigenvectors.
    criterion : which of them `goodness` and `count` go by.
    """

    spectrum: Spectrum
    measures: tuple[Goodness, ...]
    criterion: str

    @property
    def goodness(self) -> np.ndarray:
        """ξ for the corrected criterion, σ_B² for the published one."""
        return np.array([self.value_of(measures) for measures in self.measures])

    def value_of(self, measures: Goodness) -> float:
        """The one of an image's `measures` that the criterion goes by."""
        return measures.between if self.criterion == "published" else measures.separability

    @property
    def count(self) -> int:
        """The number of clusters."""
        goodness = self.goodness
        if self.criterion == "published":
            return int(goodness.argmax()) + 1
        nearly_best = np.flatnonzero(goodness >= goodness.max() - _NEARLY_AS_GOOD)
        return int(nearly_best[-1]) + 1

    def judged_by(self, criterion: str) -> "Sweep":
        """The same images under another criterion."""
        check_choice(criterion, "criterion", CRITERIA)
        return replace(self, criterion=criterion)

    def image(self, dimensions: int | None = None, progress: Progress = None) -> SpecVatImage:
        """The SpecVAT image with this many eigenvectors; by default `count`."""
        if dimensions is None:
            dimensions = self.count
        if check_count(dimensions, "dimensions") > len(self.measures):
            raise InputError(
                f"There are images of up to {len(self.measures)} eigenvectors, not {dimensions}. "
                "Ask for fewer, or call specvat."
            )
        return SpecVatImage.of(self.spectrum.embedding(dimensions), progress)


def adnc(
    distances: Any,
    max_count: int = 10,
    *,
    criterion: str = "corrected",
    neighbors: int = 7,
    validate: bool = True,
    progress: Progress = None,
) -> Sweep:
    """Count clusters as the number of eigenvectors whose image is the most two-toned.

    It answers at least 2 even for noise; `assess` can say "none". Counts above the number of
    different rows, or above half the rows, are not tried.

    Parameters
    ----------
    distances : (n, n) array; float32 and float64 are used without a copy.
    max_count : the largest count to try.
    criterion : "published" maximises σ_B², which favours 2 because c perfect blocks score
        (1/c)(1 − 1/c). "corrected" takes the largest count whose σ_B²/σ_T² is within 0.001 of the
        best.
    neighbors : as for `specvat`.
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Sweep
        `count`; `goodness`, with an entry for each count from 1; and `image` for any of them.

    References
    ----------
    Wang, Geng, Bezdek, Leckie and Ramamohanarao (2008), SpecVAT: enhanced visual cluster analysis.

    Examples
    --------
    >>> x = np.r_[0:10, 100:110, 200:210]
    >>> adnc(abs(x[:, None] - x)).count
    3
    """
    check_choice(criterion, "criterion", CRITERIA)
    matrix = usable_distances(distances, validate, part(progress, 0, 0.05))
    max_count = check_count(max_count, "max_count")
    most = min(max_count, max(2, len(matrix) // 2))
    leading = spectrum(matrix, most, neighbors, part(progress, 0.05, 0.8))
    measures = goodness_sweep(leading.vectors, part(progress, 0.8, 1))
    return Sweep(leading, measures, criterion)
