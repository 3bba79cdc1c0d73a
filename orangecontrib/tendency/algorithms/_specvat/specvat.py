"""SpecVAT: the VAT image of a spectral embedding."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.checks import check_count, usable_distances
from .._core.errors import InputError
from .._core.progress import Progress, part
from .._core.spaces import PointSpace
from .._vat.images import VatImage
from .._vat.prim import prim
from .._vat.spanning_tree import walk
from .embedding import spectrum


@dataclass(frozen=True, eq=False)
class SpecVatImage(VatImage):
    """The VAT image of `embedding`, which has one unit-length row for each input row."""

    embedding: np.ndarray

    @classmethod
    def of(cls, embedding: np.ndarray, progress: Progress = None) -> "SpecVatImage":
        space = PointSpace(embedding)
        if len(embedding) == 1:
            return cls(np.zeros(1, np.intp), np.zeros(1), space, embedding)
        order, joins = walk(prim(embedding, progress), None)
        return cls(order, joins, space, embedding)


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
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    SpecVatImage
        An image as from `vat`, with the (n, dimensions) `embedding`.

    References
    ----------
    Wang, Geng, Bezdek, Leckie and Ramamohanarao (2008), SpecVAT: enhanced visual cluster analysis.

    Examples
    --------
    >>> x = np.r_[0:10, 100:110]
    >>> specvat(abs(x[:, None] - x), 2).embedding.shape
    (20, 2)
    """
    matrix = usable_distances(distances, validate, part(progress, 0, 0.05))
    if check_count(dimensions, "dimensions") > len(matrix):
        raise InputError(f"{len(matrix)} rows have no {dimensions} eigenvectors. Ask for fewer.")
    leading = spectrum(matrix, dimensions, neighbors, part(progress, 0.05, 0.95))
    points = leading.embedding(dimensions)
    points = np.pad(points, ((0, 0), (0, dimensions - points.shape[1])))
    return SpecVatImage.of(points, part(progress, 0.95, 1))
