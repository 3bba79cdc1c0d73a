"""Where compiled code is kept: a folder of the user's own, for this very source and numba.

numba would try the package's folder first, and on Windows its probe of a read-only one never ends.
It also notices changes to a kernel's own file alone, though constants and callees are compiled in.
"""

import hashlib
import os
import sys
import uuid
from functools import cache
from importlib import metadata
from pathlib import Path

_PROJECT = "Orange3-Tendency"
_PROBE_BYTES = 100_000  # about one kernel


@cache
def cache_folder() -> Path | None:
    """It may not exist yet. None if the user has no home."""
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or _users_caches())
    except RuntimeError:
        return None
    source = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source.update(path.read_bytes())
    key = f"{_version(_PROJECT)}-{source.hexdigest()[:10]}-numba-{_version('numba')}"
    return root.absolute() / _PROJECT / key


def is_writable() -> bool:
    """Whether a kernel could be saved now. It is `tempfile` that spins on Windows."""
    folder = cache_folder()
    if folder is None:
        return False
    probe = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            probe.write_bytes(bytes(_PROBE_BYTES))
        finally:
            probe.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def _users_caches() -> str | Path:
    if sys.platform == "win32":
        return os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"


def _version(project: str) -> str:
    try:
        return metadata.version(project)
    except metadata.PackageNotFoundError:
        return "0"
