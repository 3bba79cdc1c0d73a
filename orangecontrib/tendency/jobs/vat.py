"""The job of VAT and iVAT: order the rows, and cut the order."""

from dataclasses import dataclass

import numpy as np

from ..algorithms._core.memory import fits
from ..algorithms._vat.cuts import Cut, JoinTree
from ..algorithms._vat.images import SquareImage
from ..tables import outputs
from ..tables.notes import Notes, describe_clusters, fact
from ..tables.outputs import Column, OrderedImage
from .clustering import ImageClustering
from .cutting import CutSettings
from .inputs import Given
from .ordering import ordered
from .sampling import Sampling
from .work import Work


@dataclass(frozen=True)
class Settings:
    sampling: Sampling
    improved: bool = False  # iVAT
    cut: CutSettings = CutSettings()


@dataclass(frozen=True, eq=False)
class Order:
    """What takes time. Any cut of it is quick enough to follow the mouse."""

    picture: OrderedImage
    image: SquareImage
    tree: JoinTree
    notes: Notes
    columns: tuple[Column, ...]

    def clustering(self, settings: CutSettings) -> "VatClustering":
        source, cut = self.picture.rows, settings.apply(self.tree)
        labels, side = source.extend(cut.blocks.labels(self.image.order)), len(self.image.order)
        notes = self.notes + settings.notes(cut, source.items.noun)
        return VatClustering(
            items=source.items,
            labels=labels,
            count=len(cut.blocks),
            sentence=self._sentence(labels, len(cut.blocks), settings),
            notes=notes + fact("too large for the Distances output", not fits(8 * side * side)),
            before=self.columns,
            after=outputs.sample_marks(source),
            picture=self.picture,
            blocks=cut.blocks,
            order=self,
            cut=cut,
        )

    def _sentence(self, labels: np.ndarray, count: int, settings: CutSettings) -> str:
        noun = self.picture.rows.items.noun
        if count != 1 or not settings.automatic:
            return f"{describe_clusters(labels, count, noun)}."
        if self.image.joins.any():
            return f"No clear gap divides these {noun}s. Type a number to cut anyway."
        return f"All {noun}s are the same." if len(labels) > 1 else f"There is just one {noun}."


@dataclass(frozen=True, eq=False, kw_only=True)
class VatClustering(ImageClustering):
    order: Order
    cut: Cut


def run(work: Work, given: Given, settings: Settings) -> VatClustering:
    source, image, notes = ordered(
        work, given.source(work, 0.2), settings.sampling, settings.improved, 0.9
    )
    weights = None if source.sample is None else source.sample.weights[image.order]
    tree = work.stage("tree", image, lambda _: JoinTree(image.joins, weights), 0.9, 1)
    columns = outputs.extended(
        source,
        outputs.number("VAT position", image.positions + 1, 0),
        outputs.number("Join distance", image.joins[image.positions]),
    )
    picture = OrderedImage(image, "iVAT" if settings.improved else "VAT", source)
    return Order(picture, image, tree, source.notes + notes, columns).clustering(settings.cut)


def replay_arrangement(image: SquareImage, placed: int) -> np.ndarray | None:
    """The position at each place when only the first `placed` are in order; None if all are."""
    if placed >= len(image.order):
        return None
    return np.r_[np.arange(placed), image.positions[image.positions >= placed]]


def replay_sentence(image: SquareImage, placed: int, last: str) -> str:
    """`last` describes the row that was placed last."""
    if placed == 0:
        return "The original order. Press Play to watch it being rearranged."
    if placed == 1:
        return f"Step 1: start at one end of the largest distance, {last}."
    return f"Step {placed:,}: add the nearest, at {image.joins[placed - 1]:.3g}: {last}."
