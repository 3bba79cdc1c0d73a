"""Cutting a VAT order as a widget's controls say."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..algorithms._vat.cuts import Cut, JoinTree
from ..messages import Warnings
from ..notes import Notes, plural
from ..tables.source import Source
from .verdict_check import VerdictCheck

# A typed count cuts cleanly if its gaps are this many times the next, and leave few outliers.
_CLEAR_RATIO = 1.5
_FEW_OUTLIERS = 0.05


class CutSettings(NamedTuple):
    """With neither a number of `clusters` nor a `height`, the cut is automatic.

    With `linkage` the joins alone decide, and the verdict has no say in the clusters.
    """

    clusters: int | None = None
    height: float | None = None
    min_size: int | None = None
    linkage: bool = False

    @property
    def automatic(self) -> bool:
        return self.clusters is None and self.height is None

    def apply(self, tree: JoinTree) -> Cut:
        return tree.cut(self.clusters, height=self.height, min_size=self.min_size)

    def notes(self, cut: Cut, noun: str) -> Notes:
        """Warnings of fewer clusters than were typed, and of a cut among equal joins."""
        tied = Warnings.tied_cut(noun, when=cut.tied)
        return self.fewer(len(cut.blocks), cut.min_size, noun) + tied

    def fewer(self, count: int, min_size: int, noun: str) -> Notes:
        """A warning, if `count` is below the typed number."""
        text = (
            f"The {noun}s form only {plural(count, 'cluster')} of at least "
            f"{plural(min_size, noun)}, not {self.clusters}. Equal {noun}s always stay together."
        )
        if min_size > 1:
            text += " Lower the smallest size to get more."
        return Warnings.fewer_clusters(text, when=count < (self.clusters or 0))


class Fallback(NamedTuple):
    """What to ask of the verdict. Without a number of `clusters`, the cut needs nothing from it."""

    clusters: int | None = None
    min_size: int | None = None


@dataclass(frozen=True, eq=False)
class OrderedRows:
    """The rows of `source` in `order`, with the `tree` of their joins."""

    source: Source
    order: np.ndarray
    tree: JoinTree

    @classmethod
    def of(cls, source: Source, order: np.ndarray, joins: np.ndarray) -> "OrderedRows":
        weights = None if source.sample is None else source.sample.weights[order]
        return cls(source, order, JoinTree(joins, weights))

    def labels(self, cut: Cut) -> np.ndarray:
        """For all items, also if the order is of a sample."""
        return self.source.extend_labels(cut.blocks.labels(self.order))

    def cut(self, settings: CutSettings, check: VerdictCheck | None) -> Cut:
        """The automatic cut is at the gaps that the verdict has tested, if the order has them."""
        cut = settings.apply(self.tree)
        if check is None or settings.linkage or not settings.automatic:
            return cut
        count = check.verdict.count
        if count == 1 or check.testable(self.labels(cut), len(cut.blocks), cut.wide) == count:
            return cut
        at_count = self.tree.cut(count, min_size=settings.min_size)
        agrees = len(at_count.blocks) == count and check.has_the_clusters(self.labels(at_count))
        return at_count if agrees else cut

    def fallback(self, settings: CutSettings) -> Fallback:
        """Where gaps are lacking: the typed count, or as many as the typed size has room for."""
        if not self._lacks_gaps(settings):
            return Fallback()
        empty = self.source.empty
        rows = len(self.source.items) - (0 if empty is None else int(empty.sum()))
        count = min(settings.clusters or 1, rows // (settings.min_size or 1))
        return Fallback(count, settings.min_size) if count > 1 else Fallback()

    def _lacks_gaps(self, settings: CutSettings) -> bool:
        """Whether a typed count meets touching groups, of which a cut only chips off the edges."""
        if settings.linkage or (settings.clusters or 1) == 1:
            return False
        cut = settings.apply(self.tree)
        clean = cut.ratio >= _CLEAR_RATIO and np.mean(self.labels(cut) < 0) <= _FEW_OUTLIERS
        return not (clean and len(cut.blocks) == settings.clusters)
