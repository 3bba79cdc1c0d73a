"""SpecVAT, and ADNC, which counts clusters by the clearest SpecVAT image.

Wang, Geng, Bezdek, Leckie and Ramamohanarao (2008), SpecVAT: enhanced visual cluster analysis.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import check_choice, check_count, usable_distances
from ..errors import InputError
from ..images import VatImage
from ..spaces import PointSpace
from ..spanning.prim import prim
from ..spanning.walk import walk
from ..work import Progress, part
from .embedding import Spectrum, spectrum
from .goodness import Goodness, goodness_sweep

CRITERIA = ("corrected", "published")

_NEARLY_AS_GOOD = 0.001


@dataclass(frozen=True, eq=False)
class SpecVatImage(VatImage):
    """The VAT image of `embedding`, which has one unit-length row for each input row."""

    embedding: np.ndarray

    @classmethod
    def of(cls, embedding: np.ndarray, progress: Progress = None) -> "SpecVatImage":
        if len(embedding) == 1:
            return cls(np.zeros(1, np.intp), np.zeros(1), PointSpace(embedding), embedding)
        return cls(*walk(prim(embedding, progress), None), PointSpace(embedding), embedding)


@dataclass(frozen=True, eq=False)
class Sweep:
    """The result of `adnc`. ``measures[k - 1]`` and ``goodness[k - 1]`` are for k eigenvectors."""

    spectrum: Spectrum
    measures: tuple[Goodness, ...]
    criterion: str

    @property
    def goodness(self) -> np.ndarray:
        """ξ for the corrected criterion, σ_B² for the published one."""
        published = self.criterion == "published"
        return np.array([m.between if published else m.separability for m in self.measures])

    @property
    def count(self) -> int:
        """The number of clusters."""
        goodness = self.goodness
        if self.criterion == "published":
            return int(goodness.argmax()) + 1
        return int(np.flatnonzero(goodness >= goodness.max() - _NEARLY_AS_GOOD)[-1]) + 1

    def judged_by(self, criterion: str) -> "Sweep":
        """The same images under another criterion."""
        check_choice(criterion, "criterion", CRITERIA)
        return replace(self, criterion=criterion)

    def image(self, dimensions: int | None = None, progress: Progress = None) -> SpecVatImage:
        """The SpecVAT image with this many eigenvectors; by default `count`."""
        return SpecVatImage.of(self.spectrum.embedding(dimensions or self.count), progress)


def specvat(
    distances: Any,
    dimensions: int,
    *,
    neighbors: int = 7,
    validate: bool = True,
    progress: Progress = None,
) -> SpecVatImage:
    """VAT in a spectral embedding, where rings, bars and other connected shapes become tight.

    Parameters
    ----------
    distances : (n, n) array
    dimensions : the number of eigenvectors; the image is clearest when it equals the number of
        clusters. Dimensions beyond the number of different rows are zero.
    neighbors : K; each row's scale is its distance to the K-th neighbour. Smaller values follow
        thinner shapes, and split more easily.

    Examples
    --------
    >>> x = np.r_[0:10, 100:110]
    >>> specvat(abs(x[:, None] - x), 2).embedding.shape
    (20, 2)
    """
    matrix = usable_distances(distances, validate, part(progress, 0, 0.05))
    if check_count(dimensions, "dimensions") > len(matrix):
        raise InputError(f"{len(matrix)} rows have no {dimensions} eigenvectors. Ask for fewer.")
    points = spectrum(matrix, dimensions, neighbors, part(progress, 0.05, 0.95)).embedding(
        dimensions
    )
    points = np.pad(points, ((0, 0), (0, dimensions - points.shape[1])))
    return SpecVatImage.of(points, part(progress, 0.95, 1))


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
    criterion : "published" maximises σ_B², which favours 2 because c perfect blocks score
        (1/c)(1 − 1/c). "corrected" takes the largest count whose σ_B²/σ_T² is within 0.001 of the
        best.

    Examples
    --------
    >>> x = np.r_[0:10, 100:110, 200:210]
    >>> adnc(abs(x[:, None] - x)).count
    3
    """
    check_choice(criterion, "criterion", CRITERIA)
    matrix = usable_distances(distances, validate, part(progress, 0, 0.05))
    most = min(check_count(max_count, "max_count"), max(2, len(matrix) // 2))
    found = spectrum(matrix, most, neighbors, part(progress, 0.05, 0.8))
    return Sweep(found, goodness_sweep(found.vectors, part(progress, 0.8, 1)), criterion)
