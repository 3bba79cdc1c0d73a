"""Progress, cancelling, and spreading a loop over the cores."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextvars import copy_context
from functools import cache
from typing import TypeVar

T = TypeVar("T")

#: Called with the share done, 0 to 1. It cancels the work by returning True, or by raising.
Progress = Callable[[float], object] | None

#: Matrix cells that one chunk should touch: a few milliseconds of work.
CHUNK_CELLS = 4_000_000

_MAX_THREADS = 8  # memory bandwidth runs out first


class Cancelled(Exception):
    """The progress callback asked to stop.

    Examples
    --------
    >>> from orangecontrib.tendency.algorithms import vat
    >>> try:
    ...     vat([[0, 1], [1, 0]], progress=lambda share: True)
    ... except Cancelled:
    ...     print("stopped")
    stopped
    """


def report(progress: Progress, share: float) -> None:
    """Tell `progress` how far the work is, and stop if it says so."""
    if progress is not None and progress(share):
        raise Cancelled


def part(progress: Progress, start: float, stop: float) -> Progress:
    """The callback for a stage that takes the work from `start` to `stop`."""
    if progress is None:
        return None
    return lambda share: progress(start + share * (stop - start))


def rows_per_chunk(row_cost: float) -> int:
    """How many rows make a chunk, when each costs as much as `row_cost` cells."""
    return max(1, int(CHUNK_CELLS / max(row_cost, 1)))


def spans(count: int, step: int, progress: Progress = None) -> Iterator[tuple[int, int]]:
    """Consecutive (start, stop) pairs that cover ``range(count)``, reporting after each."""
    for start in range(0, count, step):
        stop = min(start + step, count)
        yield start, stop
        report(progress, stop / count)


@cache
def cores() -> int:
    """The number of threads worth starting; joblib knows of affinity and container quotas."""
    import joblib

    return min(joblib.cpu_count(), _MAX_THREADS)


def in_chunks(
    task: Callable[[int, int], T], count: int, step: int, progress: Progress = None
) -> list[T]:
    """Run ``task(start, stop)`` over ``range(count)`` on all cores; results come in order.

    The chunks do not depend on the number of cores, so neither does the result. `progress` is
    called on the caller's thread, and no thread outlives the call.
    """
    chunks = list(spans(count, step))
    queue = deque(enumerate(chunks))
    results = {}
    errors: list[BaseException] = []

    def take(progress: Progress) -> None:
        try:
            while not errors:
                try:
                    index, span = queue.popleft()
                except IndexError:
                    return
                results[index] = task(*span)
                report(progress, len(results) / len(chunks))
        except BaseException as error:  # raised again below, on the caller's thread
            errors.append(error)

    threads = [
        threading.Thread(target=copy_context().run, args=(take, None), name="tendency")
        for _ in range(min(cores(), len(chunks)) - 1)
    ]
    for thread in threads:
        thread.start()
    take(progress)
    for thread in threads:
        thread.join()
    if errors:
        raise errors[0]
    report(progress, 1)
    return [results[index] for index in range(len(chunks))]
