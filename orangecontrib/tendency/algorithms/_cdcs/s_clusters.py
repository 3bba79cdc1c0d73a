"""Step 1 of CDCS: one pass that gathers nearly identical rows into small s-clusters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.compiler import kernel
from .._core.errors import InputError
from .._core.progress import Progress, rows_per_chunk, spans
from .coding import Coding, same_row

#: Step 2 holds a matrix of all pairs of s-clusters: at most 100 MB.
MAX_S_CLUSTERS = 5000
#: It also reads every column for each pair, so a wide table gets fewer.
_MAX_CELLS = 250_000
_LEAST_ROOM = 200
_MAX_TALLIES = 12_500_000  # values × s-clusters, for another 100 MB

# The paper gives neither. With m = 1, even identical rows of a wide table would stay apart.
_M = 0.1
_EPSILON = 1e-4

_FIRST_COLUMNS = 8  # after these, most s-clusters can be ruled out
_VECTOR_GAIN = 24  # scoring all s-clusters at once is this much faster, for each, than one by one

_ABOVE_ANY_SCORE = np.float32(32)  # a score is at most the log of a size

ORDERS = ("content", "table", "shuffled")


class Visits(NamedTuple):
    """The `rows` in the order of step 1; `by_content` if that ignores their order in the table."""

    rows: np.ndarray
    by_content: bool


@dataclass(frozen=True, eq=False)
class SClusters:
    """`labels` of the rows; ``counts[v, s]`` rows with value v; `capped` if room ran out.

    Later steps take the rows in the order of `visits`, if that is by content.
    """

    labels: np.ndarray
    counts: np.ndarray
    sizes: np.ndarray
    capped: bool
    visits: Visits

    def __len__(self) -> int:
        return len(self.sizes)


def visiting_order(cells: np.ndarray, order: str, seed: int) -> Visits:
    """By content, rows are sorted by a hash: that shuffles them, and keeps copies together."""
    if order == "table":
        return Visits(np.arange(len(cells)), False)
    if order == "shuffled":
        return Visits(np.random.default_rng(seed).permutation(len(cells)), False)
    table = np.random.default_rng(0).integers(2**63, size=cells.max(initial=0) + 1, dtype=np.uint64)
    bands = spans(len(cells), rows_per_chunk(8 * cells.shape[1]))
    hashes = np.concatenate([table[cells[start:stop]].sum(axis=1) for start, stop in bands])
    return Visits(np.argsort(hashes, kind="stable"), True)


def exceptions_in_force(e: int, columns: int) -> int:
    """`e`, kept below a third of the columns: with more, any two rows would match."""
    return min(e, max(0, (columns - 1) // 3))


def seek(
    cells: np.ndarray,
    coding: Coding,
    p: float,
    e: int,
    visits: Visits,
    seed: int,
    progress: Progress = None,
) -> SClusters:
    """Visit the rows; each joins its most probable s-cluster or opens one (equations 1, 2).

    When there is no room for more, rows join their most probable one however poorly they fit. The
    pass is then made in shuffled order, or a sorted table would spend all room on its first kind.
    """
    if not 0 < p <= 1 or e < 0:
        raise InputError(f"p must be above 0 and at most 1, and e at least 0, not {p} and {e}.")
    n, d = cells.shape
    room = min(n, MAX_S_CLUSTERS, max(2, _MAX_TALLIES // max(1, coding.edges[-1])))
    room = min(room, max(_LEAST_ROOM, _MAX_CELLS // max(1, d)))
    e = exceptions_in_force(e, d)
    threshold = (d - e) * np.log(p) + e * np.log(_EPSILON)
    prior = _M * coding.uniform

    def one_pass(order: np.ndarray, give_up: bool) -> SClusters | None:
        """With `give_up`, None as soon as the room runs out."""
        labels = np.empty(n, np.intp)
        sizes = np.zeros(room, np.int32)
        counts = np.zeros((len(prior), room), np.int32)
        logs = np.repeat(np.log(prior).astype(np.float32)[:, None], room, axis=1)
        offsets = np.zeros(room, np.float32)
        opened = 0
        forced = 0
        for start, stop in spans(n, rows_per_chunk(d * room / 100), progress):
            state = (counts, logs, sizes, offsets, opened, visits.by_content)
            opened, misfits = _visit(cells, order[start:stop], prior, threshold, labels, *state)
            forced += misfits
            if forced and give_up:
                return None
        return SClusters(labels, counts[:, :opened].copy(), sizes[:opened], forced > 0, visits)

    s_clusters = one_pass(visits.rows, give_up=not visits.by_content)
    if s_clusters is None:
        shuffled = np.random.default_rng(seed).permutation(visits.rows)
        s_clusters = one_pass(shuffled, give_up=False)
    assert s_clusters is not None
    return s_clusters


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
    opened: int,
    copies_follow: bool,
) -> tuple[int, int]:
    """Add `rows` to the `opened` s-clusters. Returns their new number, and that of misfits.

    `logs` is log(count + prior); `offsets` is each s-cluster's log prior less its denominators.
    """
    d = cells.shape[1]
    misfits = 0
    step = 0
    scores = np.empty(len(sizes), np.float32)
    first = min(d, _FIRST_COLUMNS)
    ceilings = np.empty(len(sizes), np.float32)  # the most that the later columns can add
    for s in range(opened):
        ceilings[s] = (d - first) * np.log(sizes[s] + _M)
    shortfalls = np.empty(len(sizes), np.float32)
    while step < len(rows):
        values = cells[rows[step]]
        copies = 1
        while copies_follow and step + copies < len(rows):
            if not same_row(values, cells[rows[step + copies]]):
                break
            copies += 1
        best = 0
        if opened:
            best = _likeliest(values, logs, offsets, ceilings, scores[:opened], shortfalls[:opened])
        # Equal rows belong together even at p = 1, which smoothing never meets.
        same = opened > 0
        for value in values:
            same = same and counts[value, best] == sizes[best]
        if not same and (opened == 0 or scores[best] - np.log(sizes[best]) <= threshold):
            if opened < len(sizes):
                best = opened
                opened += 1
            else:
                misfits += 1
        for copy in range(copies):
            labels[rows[step + copy]] = best
        step += copies
        sizes[best] += copies
        offsets[best] = np.log(sizes[best]) - d * np.log(sizes[best] + _M)
        ceilings[best] = (d - first) * np.log(sizes[best] + _M)
        for value in values:
            counts[value, best] += copies
            logs[value, best] = np.log(counts[value, best] + prior[value])
    return opened, misfits


@kernel
def _likeliest(
    values: np.ndarray,
    logs: np.ndarray,
    offsets: np.ndarray,
    ceilings: np.ndarray,
    scores: np.ndarray,
    shortfalls: np.ndarray,
) -> int:
    """The s-cluster with the highest score; only the `scores` of those in the running are whole."""
    d = len(values)
    opened = len(scores)
    first = min(len(values), _FIRST_COLUMNS)
    for s in range(opened):
        scores[s] = offsets[s]
    for j in range(first):
        line = logs[values[j]]
        for s in range(opened):
            scores[s] += line[s]
    # The most promising s-cluster's whole score rules out all that cannot reach it.
    for s in range(opened):
        shortfalls[s] = _ABOVE_ANY_SCORE - (scores[s] + ceilings[s])
    best = _smallest(shortfalls)
    least = scores[best]
    rivals = 0
    for j in range(first, d):
        least += logs[values[j], best]
    least -= np.float32(1e-3) + np.float32(1e-5) * ceilings[best]
    for s in range(opened):
        rivals += scores[s] + ceilings[s] >= least
    pruned = _VECTOR_GAIN * rivals < opened
    if not pruned:
        for j in range(first, d):
            line = logs[values[j]]
            for s in range(opened):
                scores[s] += line[s]
    top = -np.inf
    start, stop = (best, best + 1) if pruned and rivals == 1 else (0, opened)
    for s in range(start, stop):
        if pruned:
            if scores[s] + ceilings[s] < least:
                continue
            for j in range(first, d):
                scores[s] += logs[values[j], s]
        if scores[s] > top:
            best = s
            top = scores[s]
    return best


@kernel
def _smallest(positives: np.ndarray) -> int:
    """The place of the minimum. Positive floats order as their bits do, which vectorises."""
    bits = positives.view(np.int32)
    place = 0
    lowest = bits[0]
    for s in range(len(bits)):
        lowest = min(lowest, bits[s])
    while bits[place] != lowest:
        place += 1
    return place


@_visit.fallback
def _visit_in_numpy(
    cells: np.ndarray,
    rows: np.ndarray,
    prior: np.ndarray,
    threshold: float,
    labels: np.ndarray,
    counts: np.ndarray,
    logs: np.ndarray,
    sizes: np.ndarray,
    offsets: np.ndarray,
    opened: int,
    copies_follow: bool,
) -> tuple[int, int]:
    d = cells.shape[1]
    misfits = 0
    best = 0
    for step, row in enumerate(rows):
        values = cells[row]
        is_copy = copies_follow and step > 0 and np.array_equal(values, cells[rows[step - 1]])
        if not opened:
            opened = 1
        elif not is_copy:
            scores = np.vstack([offsets[:opened], logs[values, :opened]]).cumsum(axis=0)[-1]
            best = int(scores.argmax())
            same = (counts[values, best] == sizes[best]).all()
            if not same and scores[best] - np.log(sizes[best]) <= threshold:
                if opened < len(sizes):
                    best = opened
                    opened += 1
                else:
                    misfits += 1
        labels[row] = best
        sizes[best] += 1
        offsets[best] = np.log(sizes[best]) - d * np.log(sizes[best] + _M)
        counts[values, best] += 1
        logs[values, best] = np.log(counts[values, best] + prior[values])
    return opened, misfits
