"""Refusing an allocation that would not fit, before making it."""

import ctypes
import os
import re
import sys
from pathlib import Path

from .errors import TooLargeError

SAMPLE_INSTEAD = "Work on a sample of the rows instead."

_ALWAYS_FITS = 50_000_000  # not worth asking the system about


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
    """Bytes this process can still take, as far as the system tells."""
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which starts with its own size
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return float(status[2])
    import resource

    bounds = [
        _number("/proc/meminfo", r"MemAvailable:\s+(\d+)", 1024)
        or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    ]
    if container := _number("/sys/fs/cgroup/memory.max", r"(\d+)"):
        bounds.append(container - _number("/sys/fs/cgroup/memory.stat", r"\banon (\d+)"))
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    if cap != resource.RLIM_INFINITY:
        bounds.append(cap - _number("/proc/self/status", r"VmSize:\s+(\d+)", 1024))
    return float(min(bounds))


def _number(path: str, pattern: str, unit: int = 1) -> int:
    """The number that `pattern` finds in a system file; 0 where there is none."""
    try:
        found = re.search(pattern, Path(path).read_text())
    except OSError:
        return 0
    return int(found[1]) * unit if found else 0
