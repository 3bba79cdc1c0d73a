"""Choosing how to order a source: through its matrix, exactly without one, or by a sample."""

from functools import partial

from ..algorithms._core.progress import Progress, part
from ..algorithms._core.spaces import MatrixSpace, Space
from ..algorithms._vat.from_points import estimated_seconds, ivat_from_points
from ..algorithms._vat.images import IvatImage, SquareImage, VatImage
from ..algorithms._vat.order import vat_order
from ..judging.sampling import Sampling, require_room
from ..judging.work import Work
from ..notes import Notes, fact
from ..tables.source import Source

#: iVAT orders all rows rather than a sample if that is estimated to take no longer than this.
EXACT_SECONDS = 20

_MATRIX_ROWS = 5000  # above this, points are ordered without their matrix
_DRAWABLE_COLUMNS = 10  # VAT computes the cells in view from points with at most this many


def ordered_image(
    work: Work, source: Source, sampling: Sampling, improved: bool, stop: float
) -> tuple[Source, SquareImage, Notes]:
    """The VAT or iVAT image, the source it shows, and a note on how a large one was made."""
    points = source.points
    rows = len(source.space)
    quick = points is not None and min(estimated_seconds(*points.shape).values()) <= EXACT_SECONDS
    if not (improved and quick and sampling.mode == "auto"):
        source = sampling.apply(work, source, 0.2, 0.6)
    start = 0.6 if source.sample else 0.2
    image = work.stage("order", (source, improved), partial(_image, source, improved), start, stop)
    large_but_whole = source.sample is None and rows > sampling.limit
    return source, image, fact("exact: every row is in the image", large_but_whole)


def _image(source: Source, improved: bool, progress: Progress) -> SquareImage:
    """From the points if there are many, and otherwise from the stored matrix."""
    space = source.space
    points = source.points
    if (
        points is not None
        and len(points) > _MATRIX_ROWS
        and (improved or points.shape[1] <= _DRAWABLE_COLUMNS)
    ):
        image: SquareImage = ivat_from_points(points, progress=progress)
        if not improved:
            image = VatImage(image.order, image.joins, space)
    else:
        stored = stored_matrix(space, part(progress, 0, 0.8))
        ordering = vat_order(stored.values, validate=False, progress=part(progress, 0.8, 1))
        image = IvatImage(*ordering) if improved else VatImage(*ordering, stored)
    _ = image.span, image.positions  # cached here, so that drawing need not wait for them
    return image


def stored_matrix(space: Space, progress: Progress) -> MatrixSpace:
    """The stored matrix of `space`, refused at once if it cannot fit."""
    if isinstance(space, MatrixSpace):
        return space
    require_room(8 * len(space) ** 2, len(space))
    return MatrixSpace(space.matrix(progress))
