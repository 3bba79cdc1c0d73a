"""The solutions for each count, and segments of one population, in words."""

from collections.abc import Sequence
from typing import NamedTuple

from ..algorithms._verdict import Assessment
from ..notes import Notes, Offer, fact, plural
from .sizes import OUTLIER_NAME

SEGMENTS = "segments of one population"
SEGMENTS_MEAN = f"these are {SEGMENTS}, not shown to be natural groups"

#: The names of `Figures.in_brief`, and what they mean.
BRIEF_HEADER = ("Smallest", "Separation", "Firmness")
FIGURES_MEAN = (
    "Smallest is the size of the smallest cluster. Separation is the mean silhouette: near 0 the "
    "clusters touch, and near 1 they lie far apart. Firmness is that of the least firm cluster. "
    "One population can be cut firmly too, so only the verdict says whether these are natural "
    "groups."
)
TREE_KEY = (
    "A circle is a cluster, with its % of the data. Lines show where its members go. "
    "A star marks a suggested number."
)

_RANKS = ("suggested first", "suggested second", "suggested third")


class Figures(NamedTuple):
    """Of one solution.

    Attributes
    ----------
    stability : that of its least stable cluster.
    rank : its place among the suggested ones, from 0; None if it is not suggested.
    segments : whether it only divides one population.
    """

    clusters: int
    sizes: Sequence[int]
    separation: float
    stability: float
    rank: int | None
    segments: bool

    def in_brief(self) -> tuple[str, str, str]:
        if self.clusters == 1:
            return f"{self.sizes[0]:,}", "", ""
        return f"{min(self.sizes):,}", f"{self.separation:.2f}", f"{self.stability:.0%}"

    def listed_sizes(self) -> str:
        return "; ".join(f"{size:,}" for size in self.sizes)

    def remark(self, in_force: int = 0) -> str:
        """``in use; suggested first; segments of one population``."""
        parts = ["in use"] * (self.clusters == in_force)
        parts += [] if self.rank is None else [_RANKS[self.rank]]
        return "; ".join(parts + [SEGMENTS] * self.segments)

    def tooltip(self) -> list[str]:
        if self.clusters == 1:
            return ["All rows together. Click to leave them undivided."]
        title = f"{plural(self.clusters, 'cluster')}: {self.remark()}".rstrip(": ")
        return [
            f"{title}. Click to use them.",
            f"Sizes: {self.listed_sizes()}",
            f"Separation {self.separation:.2f}: near 0 they touch, and near 1 they lie far apart.",
            f"Firmness: {self.stability:.0%} of the least firm is found again in other samples.",
        ]


def solution_table(solutions: Sequence[Figures], in_force: int) -> list[Sequence[str]]:
    """With a header."""
    lines = [
        (str(own.clusters), own.listed_sizes(), *own.in_brief(), own.remark(in_force))
        for own in solutions
    ]
    return [("Clusters", "Sizes", *BRIEF_HEADER, "Note"), *lines]


def kinds_of_segments(names: Sequence[str]) -> list[str]:
    """What to write beside each value of a column of segments."""
    return ["" if name == OUTLIER_NAME else "Segment of one population" for name in names]


def notes_on_division(verdict: Assessment, segments: bool, typed: int | None) -> Notes:
    """What segments are; or, for one population that is still whole, the offer to divide it."""
    if verdict.kind == "none" and verdict.division and not (segments or typed):
        return Notes(offers=(offer_of_division(verdict.division),))
    return fact(SEGMENTS_MEAN, segments)


def offer_of_division(count: int) -> Offer:
    text = f"You can still use {count} {SEGMENTS}. Nothing shows them to be natural groups."
    return Offer(text, f"Use {count} Segments", "divide", (str(count),))
