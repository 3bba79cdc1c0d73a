"""The one sampler: maximin prototypes, then a proportional draw from around each.

Hathaway, Bezdek and Huband (2006), Scalable visual assessment of cluster tendency for large data
sets. Prototypes reach every well-separated cluster, however small, and each prototype's group gives
at least one row.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .checks import check_count
from .progress import Progress, part, report
from .spaces import Space

DEFAULT_SIZE = 2000
DEFAULT_PROTOTYPES = 32


@dataclass(frozen=True)
class Plan:
    """How to sample. Each group's share is rounded up, so up to `prototypes` more rows come out."""

    size: int = DEFAULT_SIZE
    prototypes: int = DEFAULT_PROTOTYPES
    seed: int = 0

    @classmethod
    def checked(cls, size: int, prototypes: int | None, seed: int) -> "Plan":
        """A plan from a public function's arguments."""
        size = check_count(size, "The sample size")
        if prototypes is None:
            prototypes = min(DEFAULT_PROTOTYPES, max(2, size // 10))
        prototypes = check_count(prototypes, "The number of prototypes")
        seed = check_count(seed, "The seed", least=0)
        return cls(size, min(size, prototypes), seed)


class Sample(NamedTuple):
    """`rows` of the input, ascending; for every input row, the place in `rows` of the `nearest`."""

    rows: np.ndarray
    nearest: np.ndarray

    @property
    def weights(self) -> np.ndarray:
        """How many input rows each sampled row stands for."""
        return np.bincount(self.nearest, minlength=len(self.rows))


def sample_rows(space: Space, plan: Plan, progress: Progress = None) -> np.ndarray:
    """The ascending indices of a maximin sample of `space`."""
    n = len(space)
    if n <= plan.size:
        return np.arange(n)
    prototypes = [0]
    to_prototypes = np.full(n, np.inf)
    while len(prototypes) < plan.prototypes:
        share = 0.8 * len(prototypes) / plan.prototypes
        distances = space.nearest(np.array(prototypes[-1:]), part(progress, share, share))[1]
        np.minimum(to_prototypes, distances, out=to_prototypes)
        farthest = int(to_prototypes.argmax())
        if to_prototypes[farthest] == 0:
            break
        prototypes.append(farthest)
    groups = space.nearest(np.array(prototypes), part(progress, 0.8, 0.95))[0]
    quotas = group_quotas(np.bincount(groups), plan.size)
    rows = np.sort(draw(np.arange(n), groups, quotas, plan.seed))
    report(progress, 1)
    return rows


def sample_space(space: Space, plan: Plan, progress: Progress = None) -> Sample:
    """A maximin sample, with the nearest sampled row for every row of `space`."""
    rows = sample_rows(space, plan, part(progress, 0, 0.4))
    return extend(space, rows, part(progress, 0.4, 1))


def extend(space: Space, rows: np.ndarray, progress: Progress = None) -> Sample:
    """The sample `rows`, with the nearest of them for every row of `space`."""
    return Sample(rows, space.nearest(rows, progress)[0])


def group_quotas(sizes: np.ndarray, sample_size: int) -> np.ndarray:
    """Each group's share of the sample, rounded up."""
    return -(-sample_size * sizes // sizes.sum())


def draw(rows: np.ndarray, groups: np.ndarray, quotas: np.ndarray, seed: int) -> np.ndarray:
    """Places in `rows` of a random draw of up to ``quotas[g]`` from each group g.

    A row's key is a hash of its number, so drawing from chunks and then from their winners equals
    one draw from all rows.
    """
    keys = _random_keys(rows, seed)
    ranked = np.argsort(groups.astype(np.min_scalar_type(len(quotas))), kind="stable")
    edges = np.cumsum(np.bincount(groups, minlength=len(quotas)))[:-1]
    drawn = []
    for members, quota in zip(np.split(ranked, edges), quotas, strict=True):
        if len(members) > quota:
            lowest_keys = keys[members].argpartition(quota)[:quota]
            members = members[lowest_keys]
        drawn.append(members)
    return np.concatenate(drawn)


def _random_keys(rows: np.ndarray, seed: int) -> np.ndarray:
    """A different pseudo-random number for each row: the SplitMix64 generator's output."""
    state = rows.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    state += np.random.SeedSequence(seed).generate_state(1, np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state ^= state >> np.uint64(shift)
        state *= np.uint64(factor)
    return state ^ (state >> np.uint64(31))
