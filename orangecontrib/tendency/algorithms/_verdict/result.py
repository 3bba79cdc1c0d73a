"""What `assess` returns."""

from dataclasses import dataclass, replace

import numpy as np

from .._vat.images import inverse


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another partition. `nested` if it only groups the clusters; otherwise it is a close rival."""

    count: int
    labels: np.ndarray
    nested: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    """The result of `assess`.

    With a count given, `kind`, `confidence` and `supported` still say what the evidence shows.

    Attributes
    ----------
    count : the number of clusters in `labels`; 1 when there is no evidence of any.
    labels : (n,) clusters, numbered from the largest. Outliers have their nearest one's.
    outliers : (n,) True for rows far from the rest of their cluster.
    confidence : "clear", "probable", or "none" for no evidence of clusters.
    alternatives : up to three other partitions, the most plausible first.
    islands : how many parts clean gaps alone divide the rows into.
    evidence : in standard deviations beyond chance, the strongest case for a valley in an island.
    margins : the same for each valley that was accepted, weakest first.
    kind : "separate" if gaps or valleys part the clusters, "overlapping" if there is a valley
        but the borders are soft, and otherwise "none".
    supported : the count that the evidence supports.
    separate_count : the count by gaps and valleys alone.
    strength : `held_out` as a multiple of its limit of chance.
    stability : (count,) how much of each cluster is found again in other samples, from 0 to 1.
    certainty : (n,) the chance that each row belongs to its cluster.
    probabilities : (n, count) the same for every cluster.
    apart : (count,) True for the clusters that share hardly a row with another.
    held_out : in standard errors, the depth of a valley in rows that did not choose it. NaN if a
        gap or a decisive valley made that test needless, or there were too few rows.
    division : if there are no clusters, the most useful number of segments; otherwise 0.
    """

    count: int
    labels: np.ndarray
    outliers: np.ndarray
    confidence: str
    alternatives: tuple[Alternative, ...]
    islands: int
    evidence: float
    margins: np.ndarray
    kind: str
    supported: int
    separate_count: int
    strength: float
    stability: np.ndarray
    certainty: np.ndarray
    probabilities: np.ndarray
    apart: np.ndarray
    held_out: float = np.nan
    division: int = 0

    @property
    def runners_up(self) -> tuple[int, ...]:
        """The counts of `alternatives`."""
        return tuple(alternative.count for alternative in self.alternatives)

    def of_rows(self, places: np.ndarray) -> "Assessment":
        """The same verdict for rows that each stand at one of `places` in this one."""
        labels, order = _by_size(self.labels, places)
        return replace(
            self,
            labels=labels,
            outliers=self.outliers[places],
            certainty=self.certainty[places],
            probabilities=self.probabilities[places][:, order],
            stability=self.stability[order],
            apart=self.apart[order],
            alternatives=tuple(
                replace(other, labels=_by_size(other.labels, places)[0])
                for other in self.alternatives
            ),
        )


def _by_size(labels: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The labels at `places`, renumbered from the largest cluster; and each one's old number."""
    sizes = np.bincount(labels[places], minlength=labels.max() + 1)
    order = np.argsort(-sizes, kind="stable")
    return inverse(order)[labels[places]], order
