"""Refusing an allocation that would not fit, before making it."""

import sys
from pathlib import Path

from .errors import TooLargeError

SAMPLE_INSTEAD = "Work on a sample of the rows instead."

_ALWAYS_FITS = 50_000_000  # not worth asking the system about
_CONTROL_GROUPS = (
    (Path("/sys/fs/cgroup"), "memory.max", "anon"),
    (Path("/sys/fs/cgroup/memory"), "memory.limit_in_bytes", "total_rss"),
)


def fits(size: float) -> bool:
    """Whether `size` more bytes are available."""
    return size <= _ALWAYS_FITS or size <= available_memory()


def require_memory(size: float, purpose: str, remedy: str = SAMPLE_INSTEAD) -> None:
    """Raise `TooLargeError` unless `size` more bytes are available."""
    if not fits(size):
        free = available_memory()
        raise TooLargeError(
            f"{purpose} needs {size / 1e9:,.1f} GB of memory, and {max(free, 0) / 1e9:,.1f} GB "
            f"is available. {remedy}"
        )


def require_matrix(rows: int, columns: int, itemsize: int = 8) -> None:
    """Raise `TooLargeError` unless a matrix of this shape fits."""
    require_memory(rows * columns * itemsize, f"A {rows:,} × {columns:,} matrix")


def available_memory() -> float:
    """Bytes this process can still take, within the limits of its container and address space."""
    import psutil

    bounds = [psutil.virtual_memory().available, *_container_room()]
    if sys.platform != "win32":
        import resource

        cap, _ = resource.getrlimit(resource.RLIMIT_AS)
        if cap != resource.RLIM_INFINITY:
            bounds.append(cap - psutil.Process().memory_info().vms)
    return float(min(bounds))


def _container_room() -> list[int]:
    """The bytes left in this container, if there is one; psutil reports the host's memory.

    Cached files do not count as used, since they give way.
    """
    for folder, limit, used in _CONTROL_GROUPS:
        try:
            words = (folder / "memory.stat").read_text().split()
            in_use = int(words[words.index(used) + 1])
            return [int((folder / limit).read_text()) - in_use]
        except (OSError, ValueError):  # no such group, or its limit is "max"
            continue
    return []
