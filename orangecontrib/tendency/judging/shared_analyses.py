"""One analysis for all the widgets that judge the same rows, as those on one File widget do."""

import hashlib
import pickle
import threading
from weakref import WeakValueDictionary

import numpy as np

from ..algorithms._core.progress import Progress, report
from ..algorithms._core.spaces import MatrixSpace, PointSpace, Space
from ..algorithms._verdict import Analysis, analyse

_MOST_HASHED = 4_000_000  # cells
_POLL_SECONDS = 0.05

_kept: WeakValueDictionary[bytes, Analysis] = WeakValueDictionary()  # while a widget holds them
_busy: set[bytes] = set()
_changed = threading.Condition()


def shared_analysis(
    space: Space,
    overlapping: bool,
    empty: np.ndarray | None,
    as_version_2: bool,
    progress: Progress,
) -> Analysis:
    """If another thread is already at it, this waits for its result, and can be cancelled."""
    if (key := _key(space, (overlapping, empty, as_version_2))) is None:
        return analyse(space, progress, overlapping, empty, as_version_2)
    with _changed:
        while key in _busy:
            report(progress, 0)
            _changed.wait(_POLL_SECONDS)
        if (found := _kept.get(key)) is not None:
            return found
        _busy.add(key)
    try:
        _kept[key] = found = analyse(space, progress, overlapping, empty, as_version_2)
        return found
    finally:
        with _changed:
            _busy.remove(key)
            _changed.notify_all()


def _key(space: Space, options: object) -> bytes | None:
    if isinstance(space, PointSpace):
        cells = space.points.size
    else:
        cells = space.values.size if isinstance(space, MatrixSpace) else _MOST_HASHED
    if cells >= _MOST_HASHED:
        return None
    return hashlib.sha256(pickle.dumps((space, options))).digest()
