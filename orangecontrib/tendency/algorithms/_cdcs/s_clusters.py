"""Step 1 of CDCS: one pass that gathers nearly identical rows into small s-clusters."""

from dataclasses import dataclass

import numpy as np

from .._core.compiler import kernel
from .._core.errors import InputError
from .._core.progress import Progress, rows_per_chunk, spans
from .coding import Coding

#: Step 2 holds a matrix of all pairs of s-clusters: at most 100 MB.
MAX_S_CLUSTERS = 5000
_MAX_TALLIES = 12_500_000  # values × s-clusters, for another 100 MB

# The paper gives neither. With m = 1, even identical rows of a wide table would stay apart.
_M = 0.1
_EPSILON = 1e-4


@dataclass(frozen=True, eq=False)
class SClusters:
    """`labels` of the rows; ``counts[v, s]`` rows with value v; `capped` if room ran out."""

    labels: np.ndarray
    counts: np.ndarray
    sizes: np.ndarray
    capped: bool

    def __len__(self) -> int:
        return len(self.sizes)


def seek(
    cells: np.ndarray,
    coding: Coding,
    p: float,
    e: int,
    order: np.ndarray,
    seed: int,
    progress: Progress = None,
) -> SClusters:
    """Visit rows in `order`; each joins its most probable s-cluster or founds one (equations 1, 2).

    When there is no room for more, rows join their most probable one however poorly they fit. The
    pass is then made in shuffled order, or a sorted table would spend all room on its first kind.
    """
    if not 0 < p <= 1 or e < 0:
        raise InputError(f"p must be above 0 and at most 1, and e at least 0, not {p} and {e}.")
    n, d = cells.shape
    room = min(n, MAX_S_CLUSTERS, max(2, _MAX_TALLIES // max(1, coding.edges[-1])))
    e = min(e, max(0, (d - 1) // 3))  # or any two rows of a narrow table would match
    threshold = (d - e) * np.log(p) + e * np.log(_EPSILON)
    prior = _M * coding.uniform

    def one_pass(order: np.ndarray, give_up: bool) -> SClusters | None:
        labels, sizes = np.empty(n, np.intp), np.zeros(room, np.int32)
        counts = np.zeros((len(prior), room), np.int32)
        logs = np.repeat(np.log(prior).astype(np.float32)[:, None], room, axis=1)
        offsets, found, forced = np.zeros(room, np.float32), 0, 0
        for start, stop in spans(n, rows_per_chunk(d * room / 40), progress):
            state = (counts, logs, sizes, offsets, found)
            found, misfits = _visit(cells, order[start:stop], prior, threshold, labels, *state)
            forced += misfits
            if forced and give_up:
                return None
        return SClusters(labels, counts[:, :found].copy(), sizes[:found], forced > 0)

    found = one_pass(order, True) or one_pass(np.random.default_rng(seed).permutation(order), False)
    assert found is not None
    return found


@kernel
def _visit(
    cells: np.ndarray,
    rows: np.ndarray,
    prior: np.ndarray,
    threshold: float,
    labels: np.ndarray,
    counts: np.ndarray,
    logs: np.ndarray,
    sizes: np.ndarray,
    offsets: np.ndarray,
    found: int,
) -> tuple[int, int]:
    """`logs` is log(count + prior); `offsets` is each cluster's log prior less its denominators."""
    d, misfits = cells.shape[1], 0
    scores = np.empty(len(sizes), np.float32)
    for row in rows:
        values = cells[row]
        for s in range(found):
            scores[s] = offsets[s]
        for value in values:
            line = logs[value]
            for s in range(found):
                scores[s] += line[s]
        best, top = 0, -np.inf
        for s in range(found):
            if scores[s] > top:
                best, top = s, scores[s]
        same = found > 0  # equal rows belong together even at p = 1, which smoothing never meets
        for value in values:
            same &= counts[value, best] == sizes[best]
        if not same and (found == 0 or top - np.log(sizes[best]) <= threshold):
            if found < len(sizes):
                best, found = found, found + 1
            else:
                misfits += 1
        labels[row] = best
        sizes[best] += 1
        offsets[best] = np.log(sizes[best]) - d * np.log(sizes[best] + _M)
        for value in values:
            counts[value, best] += 1
            logs[value, best] = np.log(counts[value, best] + prior[value])
    return found, misfits
