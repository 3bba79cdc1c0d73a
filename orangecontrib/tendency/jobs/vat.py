"""The job of VAT and iVAT: order the rows, and cut the order."""

from dataclasses import dataclass, replace

import numpy as np

from ..algorithms._core.memory import fits
from ..algorithms._vat.cuts import Cut
from ..algorithms._vat.images import SquareImage, inverse
from ..judging.sampling import Sampling
from ..judging.work import Work
from ..notes import Notes, fact, plural
from ..tables import outputs
from ..tables.outputs import Column, OrderedImage
from .clustering import ImageClustering
from .cutting import CutSettings, OrderedRows
from .inputs import Given
from .numbering import block_numbers, renumbered
from .ordering import ordered_image
from .verdict_check import TESTING, VerdictCheck, check_verdict


@dataclass(frozen=True)
class Settings:
    sampling: Sampling
    improved: bool = False  # iVAT
    cut: CutSettings = CutSettings()
    from_top: bool = False  # see `block_numbers`


@dataclass(frozen=True, eq=False)
class Order:
    """What takes time. Any cut of it is quick enough to follow the mouse."""

    picture: OrderedImage
    image: SquareImage
    rows: OrderedRows
    notes: Notes
    columns: tuple[Column, ...]
    from_top: bool
    check: VerdictCheck | None = None  # until it is done

    def clustering(self, settings: CutSettings) -> "VatClustering":
        """The clusters of a cut; or the verdict's, where no gaps give a typed count."""
        source = self.rows.source
        check = self.check
        cut = self.rows.cut(settings, check)
        labels = self.rows.labels(cut)
        count = len(cut.blocks)
        notes = self.notes + (check.notes if check else Notes())
        regrouped = self.rows.fallback(settings).clusters is not None
        if check and regrouped:
            regrouped = _has_better_clusters(check, labels, count)
        if check and regrouped:
            labels, count = _in_order(check.labels, source.rows[self.image.order])
            notes += fact("no gaps give that many, so these are the groups of Cluster Tendency")
            notes += settings.fewer(count, settings.min_size or 1, source.items.noun)
        elif not regrouped:
            notes += settings.notes(cut, source.items.noun)
        matrix_bytes = 8 * len(self.image.order) ** 2
        notes += fact("too large for the Distances output", not fits(matrix_bytes))
        numbers = block_numbers(labels, count, source, check, self.from_top)
        labels = renumbered(labels, numbers)
        return VatClustering(
            items=source.items,
            labels=labels,
            count=count,
            sentence=self._sentence(labels, count, cut, settings),
            notes=notes,
            before=self.columns,
            after=outputs.sample_marks(source),
            source=source,
            sets_apart=True,
            pending=check is None,
            picture=self.picture,
            blocks=None if regrouped else cut.blocks,
            block_numbers=None if regrouped else numbers,
            order=self,
            cut=cut,
        )

    def _sentence(self, labels: np.ndarray, count: int, cut: Cut, settings: CutSettings) -> str:
        noun = self.picture.rows.items.noun
        check = self.check
        if check is None:
            return TESTING
        claim = f"{self.rows.source.describe(labels, count)}."
        testable_count = check.testable(labels, count, cut.wide)
        if not settings.automatic:
            return check.chosen(claim) if testable_count > 1 else claim
        if count != 1:
            seen = f"the picture has {plural(count, 'block')}"
            return check.qualified(claim, seen, testable_count, labels, settings.min_size or 0)
        if self.image.joins.any():
            advice = f"Type {check.verdict.count} to see them."
            if check.verdict.count == 1 or settings.linkage:
                advice = "Type a number to cut anyway."
            return check.none_seen(f"No clear gap divides these {noun}s", advice)
        alike = f"all {noun}s are the same" if len(labels) > 1 else f"there is just one {noun}"
        return f"No clusters: {alike}."


@dataclass(frozen=True, eq=False, kw_only=True)
class VatClustering(ImageClustering):
    """Without `blocks`, the clusters are not those of the `cut`."""

    order: Order
    cut: Cut


def run(work: Work, given: Given, settings: Settings) -> VatClustering:
    """With `improved` in the `settings`, it is iVAT."""
    source = given.source(work, 0.2)
    source, image, notes = ordered_image(work, source, settings.sampling, settings.improved, 0.7)
    rows = work.stage(
        "tree", image, lambda _: OrderedRows.of(source, image.order, image.joins), 0.7, 0.7
    )
    columns = outputs.extended(
        source,
        outputs.number("VAT position", image.positions + 1, 0),
        outputs.number("Join distance", image.joins[image.positions]),
    )
    picture = OrderedImage(image, "iVAT" if settings.improved else "VAT", source)
    order = Order(picture, image, rows, source.notes + notes, columns, settings.from_top)
    work = work.previewing(lambda: order.clustering(settings.cut))
    fallback = rows.fallback(settings.cut)
    check = check_verdict(work, source, 0.7, fallback.clusters, fallback.min_size)
    return replace(order, check=check).clustering(settings.cut)


def _has_better_clusters(check: VerdictCheck, labels: np.ndarray, count: int) -> bool:
    """Whether the verdict offers at least as many clusters as a cut, and not the same ones."""
    offered = check.in_force.count
    same = offered == count and check.has_the_clusters(labels)
    return offered >= max(2, count) and not same


def _in_order(labels: np.ndarray, shown: np.ndarray) -> tuple[np.ndarray, int]:
    """`labels` renumbered from the top of the picture, whose items are `shown`; and their count."""
    count = int(labels.max()) + 1
    own = labels[shown] + 1
    sums = np.bincount(own, np.arange(len(own)), count + 1)[1:]
    middles = sums / np.maximum(np.bincount(own, minlength=count + 1)[1:], 1)
    numbers = inverse(np.argsort(middles))
    return renumbered(labels, numbers), count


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
