"""The outputs that all clustering widgets share. Large ones are built only when connected."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from Orange.data import Table
from Orange.misc import DistMatrix
from Orange.widgets.widget import Output
from orangewidget.utils.signals import LazyValue, PartialSummary, summarize

from ...algorithms._core.memory import fits
from ...algorithms._vat.images import SquareImage
from ...jobs.clustering import Clustering
from ...tables import outputs
from ...tables.outputs import OrderedImage
from ...tables.source import Source

_EAGER_ROWS = 50_000


class ClusteringOutputs:
    """Workflows refer to signals by id, which Orange fills in only for a widget's own."""

    selected_data = Output("Selected Data", Table, id="selected_data")
    annotated_data = Output("Data", Table, id="annotated_data", default=True)


@summarize.register
def _summarize_image(value: OrderedImage) -> PartialSummary:
    size = "{:,}×{:,}".format(*value.image.shape)
    return PartialSummary(size, f"{value.title} image, {size}")


@summarize.register
def _summarize_lazy_distances(value: LazyValue[DistMatrix]) -> PartialSummary:
    side = getattr(value, "side", "?")
    return PartialSummary(f"{side}×{side}", f"{side}×{side} distance matrix, built when connected")


def lazily(build: Callable[[], Table | None], rows: int) -> Any:
    return build() if rows <= _EAGER_ROWS else LazyValue[Table](build, length=int(rows))


def annotated(found: Clustering, chosen: np.ndarray) -> Any:
    return lazily(lambda: found.annotated(outputs.flag(outputs.SELECTED, chosen)), len(chosen))


def send_clustering(
    signals: type[ClusteringOutputs],
    found: Clustering,
    chosen: np.ndarray,
    select: Callable[[np.ndarray], Table | None] | None = None,
) -> None:
    """`select` makes Selected Data, if that is more than the `chosen` items."""
    signals.selected_data.send(lazily(partial(select or found.selected, chosen), chosen.sum()))
    signals.annotated_data.send(annotated(found, chosen))


def lazy_distances(image: SquareImage, source: Source) -> Any:
    """The reordered matrix; None if it cannot fit in memory."""
    side = len(image.order)
    if not fits(8 * side * side):
        return None
    return LazyValue[DistMatrix](lambda: outputs.reordered_distances(image, source), side=side)
