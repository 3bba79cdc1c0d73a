"""Cutting a VAT order as a widget's controls say."""

from typing import NamedTuple

from ..algorithms._vat.cuts import Cut, JoinTree
from ..tables.messages import Warnings
from ..tables.notes import Notes, plural


class CutSettings(NamedTuple):
    """With neither a number of `clusters` nor a `height`, the cut is automatic."""

    clusters: int | None = None
    height: float | None = None
    min_size: int | None = None

    @property
    def automatic(self) -> bool:
        return self.clusters is None and self.height is None

    def apply(self, tree: JoinTree) -> Cut:
        return tree.cut(self.clusters, height=self.height, min_size=self.min_size)

    def notes(self, cut: Cut, noun: str) -> Notes:
        asked, found = self.clusters or 0, len(cut.blocks)
        fewer = (
            f"The {noun}s form only {plural(found, 'cluster')} of at least "
            f"{plural(cut.min_size, noun)}, not {asked}. Equal {noun}s always stay together."
        )
        fewer += " Lower the smallest size to get more." * (cut.min_size > 1)
        return Warnings.fewer_clusters(fewer, when=found < asked) + Warnings.tied_cut(
            noun, when=cut.tied
        )
