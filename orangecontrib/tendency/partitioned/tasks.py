"""Running one task for each partition, on Dask's active scheduler."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..algorithms._core.progress import Progress, report


def is_partitioned(table: Any) -> bool:
    """Whether it is a Dask DataFrame."""
    return hasattr(table, "__dask_graph__") and hasattr(table, "columns")


def computed(tasks: Sequence[Any], progress: Progress = None) -> list[Any]:
    """The results of delayed `tasks`, in their order. Only a cluster reports its progress."""
    import dask

    client = None
    if progress is not None:
        from distributed import as_completed, get_client

        with suppress(ValueError):
            client = get_client()
    if client is None:
        return list(dask.compute(*tasks))
    futures = client.compute(list(tasks))
    for done, _ in enumerate(as_completed(futures), 1):
        report(progress, done / len(futures))
    return client.gather(futures)
