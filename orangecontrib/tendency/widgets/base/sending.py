"""Output values, put off until something is connected when they are large."""

from collections.abc import Callable
from typing import Any

import numpy as np
from Orange.data import Table
from Orange.misc import DistMatrix
from orangewidget.utils.signals import LazyValue, PartialSummary, summarize

from ...algorithms._core.memory import fits
from ...algorithms._vat.images import SquareImage
from ...tables import outputs
from ...tables.items import Items
from ...tables.outputs import Column, OrderedImage
from ...tables.source import Source

_EAGER_ROWS = 50_000


@summarize.register
def _summarize_image(value: OrderedImage) -> PartialSummary:
    size = "{:,}×{:,}".format(*value.image.shape)
    return PartialSummary(size, f"{value.title} image, {size}")


@summarize.register
def _summarize_lazy_distances(value: LazyValue[DistMatrix]) -> PartialSummary:
    side = getattr(value, "side", "?")
    return PartialSummary(f"{side}×{side}", f"{side}×{side} distance matrix, built when connected")


def lazily(build: Callable[[], Table | None], rows: int) -> Any:
    return build() if rows <= _EAGER_ROWS else LazyValue[Table](build, length=rows)


def selected_table(items: Items, columns: list[Column], chosen: np.ndarray) -> Any:
    return lazily(lambda: outputs.selected(items, columns, chosen), int(chosen.sum()))


def annotated_table(items: Items, columns: list[Column], chosen: np.ndarray) -> Any:
    marked = [*columns, outputs.flag("Selected", chosen)]
    return lazily(lambda: outputs.annotate(items.table, marked), len(chosen))


def lazy_distances(image: SquareImage, source: Source) -> Any:
    """The reordered matrix; None if it cannot fit in memory."""
    side = len(image.order)
    if not fits(8 * side * side):
        return None
    return LazyValue[DistMatrix](lambda: outputs.reordered_distances(image, source), side=side)
