"""Cutting a VAT order into clusters at its highest joins: single linkage, with outliers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.checks import ROUND_OFF
from .._core.compiler import kernel
from .._core.labels import OUTLIER

# _RARE rows are a cluster in a table of any size, if their gap is _RARE_RATIO times the next.
_RARE = 10
_RARE_RATIO = 4
# A drop in height is clear from _LEAST_RATIO if it is also _SCATTERS interquartile ranges of the
# joins. In a sample, _SAMPLE_RATIO is enough, but only among the _SAMPLE_SHARE of highest joins.
_LEAST_RATIO = 1.05
_SCATTERS = 2
_SAMPLE_RATIO = 1.5
_SAMPLE_SHARE = 0.6

_INTERPRETED_ROWS = 20_000  # up to here, Python is done before the compiler would be


@dataclass(frozen=True, eq=False)
class Blocks:
    """Clusters as stretches of an order. Positions in no stretch are outliers."""

    starts: np.ndarray
    stops: np.ndarray
    length: int

    @classmethod
    def between(cls, boundaries: np.ndarray, length: int) -> "Blocks":
        """The blocks that inner `boundaries` make of all positions."""
        edges = np.concatenate([[0], boundaries, [length]]).astype(np.intp)
        return cls(edges[:-1], edges[1:], length)

    def __len__(self) -> int:
        return len(self.starts)

    def by_position(self) -> np.ndarray:
        """The block of each position, or `OUTLIER`."""
        steps = np.zeros(self.length + 1, np.intp)
        numbers = np.arange(1, len(self) + 1)
        steps[self.starts] += numbers
        steps[self.stops] -= numbers
        return np.cumsum(steps[:-1]) + OUTLIER

    def labels(self, order: np.ndarray) -> np.ndarray:
        """The block of each input row, or `OUTLIER`."""
        labels = np.empty(self.length, np.intp)
        labels[order] = self.by_position()
        return labels


class Cut(NamedTuple):
    """`blocks` are what remains whole below `height` and holds at least `min_size` rows."""

    blocks: Blocks
    height: float
    min_size: int
    tied: bool  # a join as high as a cut one was left whole
    ratio: float  # of the lowest cut join between clusters to the next such join; 0 for no cut

    @property
    def wide(self) -> bool:
        """Whether the gaps are so wide that even a small group behind one is no chance."""
        return self.ratio >= _RARE_RATIO


class JoinTree:
    """The joins from the highest down, so that any cut is a lookup.

    Parameters
    ----------
    joins : (n,) as `vat_order` gives them.
    weights : (n,) how many rows each position stands for, when the order is of a sample.
    """

    def __init__(self, joins: np.ndarray, weights: np.ndarray | None = None) -> None:
        joins = joins.astype(np.float64)
        n = len(joins)
        if weights is None:
            weights = np.ones(n, np.intp)
        self._length = n
        self._before = np.r_[0, np.cumsum(weights)]  # the rows before each position
        self._total = int(self._before[-1])
        left = np.zeros(n, np.intp)
        right = np.full(n, n)
        find_extents = _extents if n > _INTERPRETED_ROWS else _extents.interpreted
        find_extents(joins, left, right)
        ranked = np.argsort(-joins, kind="stable")
        ranked = ranked[joins[ranked] > joins.max() * 10 * ROUND_OFF]  # duplicates stay together
        self._positions = ranked
        self._heights = joins[ranked]
        first = self._before[ranked] - self._before[left[ranked]]
        second = self._before[right[ranked]] - self._before[ranked]
        self._smaller = np.minimum(first, second)  # of the two pieces that cutting a join leaves
        self._larger = np.maximum(first, second)
        low, high = np.quantile(joins[min(1, n - 1) :], [0.25, 0.75])
        self._scatter = float(high - low)

    def cut(
        self, count: int | None = None, *, height: float | None = None, min_size: int | None = None
    ) -> Cut:
        """Cut at `height`, or as high as gives `count` clusters, or else at the clearest gap.

        Pieces below `min_size` rows are outliers. When `count` cannot be reached, the result has
        as many clusters as can be.
        """
        if min_size is None:
            min_size = self._with_rare(self._fitting_size(count), count)
        min_size = min(min_size, self._total)
        if height is None:
            cuts = self._clearest(min_size)[0] if count is None else self._reaching(count, min_size)
            height = self._height_after(cuts)
        else:
            cuts = int(np.count_nonzero(self._heights > height))
        pieces = Blocks.between(np.sort(self._positions[:cuts]), self._length)
        keep = self._before[pieces.stops] - self._before[pieces.starts] >= min_size
        blocks = Blocks(pieces.starts[keep], pieces.stops[keep], self._length)
        ranks, above, below = self._gaps(min_size)
        last = int(np.searchsorted(ranks, cuts)) - 1
        ratio = above[last] / below[last] if last >= 0 else 0
        return Cut(blocks, height, min_size, self._is_tied(cuts), ratio)

    def _is_tied(self, cuts: int) -> bool:
        """Whether the first join that is left whole is as high as the last that is cut."""
        if not 0 < cuts < len(self._heights):
            return False
        return bool(np.isclose(self._heights[cuts], self._heights[cuts - 1], rtol=1e-9, atol=0))

    def _fitting_size(self, count: int | None) -> int:
        """Half the square root of the number of rows, but leaving room for `count` clusters."""
        size = round(np.sqrt(self._total) / 2)
        return max(1, size if count is None else min(size, self._total // (2 * count)))

    def _with_rare(self, size: int, count: int | None) -> int:
        """`size`, lowered to admit the small groups that stand far apart."""
        cuts, ratio = self._clearest(_RARE)
        pieces = self._smaller[:cuts][self._smaller[:cuts] >= _RARE]
        if ratio < _RARE_RATIO or (count is not None and count <= len(pieces)):
            return size
        return min(size, int(pieces.min()))

    def _gaps(self, min_size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each join between two large pieces: its rank, its height and the next one's."""
        ranks = np.flatnonzero(self._smaller >= min_size)
        if not len(ranks):
            return ranks, np.empty(0), np.empty(0)
        # Below the last such join there are only outliers' joins, of which the highest are
        # skipped. A sample has fewer of them, and none to skip if its rows are heavy.
        skipped = max(1, round(min_size * self._length / self._total))
        last = max(ranks[-1] + 1, min(ranks[-1] + skipped, len(self._heights) - 1))
        # Below all joins lie the copies of rows. Without any, there is no drop.
        copies = len(self._heights) < self._length - 1 or self._length == self._total
        floor = self._heights[0] * ROUND_OFF if copies else self._heights[-1]
        heights = np.r_[self._heights, floor]
        next_ranks = np.r_[ranks[1:], last]
        return ranks, heights[ranks], heights[next_ranks]

    def _clearest(self, min_size: int) -> tuple[int, float]:
        """The number of cuts with the largest drop in height below them, and that ratio.

        A drop counts only if it is well beyond the scatter of ordinary joins.
        """
        ranks, above, below = self._gaps(min_size)
        clear = (above - below > _SCATTERS * self._scatter) & (above > _LEAST_RATIO * below)
        if self._length < self._total:
            # In a small sample the gaps are many of the joins, and so no measure of the ordinary.
            # Its lowest joins are between single rows, which are no clusters however heavy.
            clear |= above > _SAMPLE_RATIO * below
            clear &= ranks < max(1, _SAMPLE_SHARE * self._length)
        if len(ranks) > max(1, self._length / 2):  # nearly every row on its own is no finding
            clear[-1] = False
        if not clear.any():
            return 0, 0
        ratios = np.where(clear, above / below, 0)
        if ratios[-1] > 0.5 / ROUND_OFF and clear.sum() > 1:  # only duplicates lie below it
            ratios[-1] = 0
        return int(ranks[ratios.argmax()]) + 1, float(ratios.max())

    def _reaching(self, count: int, min_size: int) -> int:
        """The fewest cuts that give `count` large pieces, or the most there can be."""
        gained = self._smaller >= min_size
        lost = (self._larger < min_size) & (self._smaller + self._larger >= min_size)
        changes = gained.view(np.int8) - lost.view(np.int8)
        counts = np.r_[1, 1 + np.cumsum(changes)]  # after 0, 1, 2… cuts
        reachable = min(count, counts.max())
        return int((counts >= reachable).argmax())

    def _height_after(self, cuts: int) -> float:
        """A height between the last cut join and the next; with no cuts, just above all."""
        if cuts == 0:
            return float(self._heights[0] * 1.04) if len(self._heights) else 0.0
        return float(self._heights[cuts - 1 : cuts + 1].sum() / 2)


@kernel
def _extents(joins: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """The stretch that each join splits when its turn comes; equal joins are cut left to right."""
    for i in range(1, len(joins)):
        j = i - 1
        while j > 0 and joins[j] < joins[i]:
            right[j] = i
            j = left[j]
        left[i] = j
