"""From a binary image to a signal with one peak for each dark block."""

from typing import NamedTuple

import numpy as np
import scipy

Box = tuple[int, int, int, int]  # top, bottom, left, right

_PROMINENCE = 0.3  # a major peak rises this share of its height above its valleys


class Signal(NamedTuple):
    """The stages from the binary image, and each peak's box in it."""

    binary: np.ndarray
    distance: np.ndarray
    projection: np.ndarray
    smoothed: np.ndarray
    derivative: np.ndarray
    peaks: np.ndarray
    boxes: list[Box]


def diagonal_signal(
    core: np.ndarray, element: tuple[int, int], square: bool, smoothing: float
) -> Signal:
    """Distance transform, diagonal projection, smoothing and peaks.

    The blocks of a rectangle need not lie on its diagonal, so each dark patch is projected on its
    own diagonal and the pieces are laid end to end. `core` marks the centres of the wholly
    dark windows of shape `element`; blocks that just touch have separate cores.
    """
    binary = _dilate(core, element)
    smallest = element[0]
    distance = _depth(binary)
    patches, _ = scipy.ndimage.label(core)
    if square:  # dark patches away from the diagonal are not clusters
        on_diagonal = np.isin(patches, patches.diagonal()) & core
        projection = _project(distance * _dilate(on_diagonal, element))
    else:
        frames = [
            _grown(frame, element, core.shape) for frame in scipy.ndimage.find_objects(patches)
        ]
        pieces = [
            np.pad(_project(_depth(_dilate(patches[frame] == number, element))), smallest)
            for number, frame in enumerate(frames, 1)
        ]
        projection = np.concatenate([*pieces, np.zeros(1)])
    window = max(3, round(2 * smallest * smoothing)) | 1  # odd
    smoothed = scipy.signal.savgol_filter(projection, window, 2, mode="constant")
    derivative = scipy.signal.savgol_filter(projection, window, 2, deriv=1, mode="constant")
    peaks = _major_peaks(smoothed)
    peaks = peaks[projection[peaks] > 0]

    if square:
        boxes = _diagonal_boxes(projection, peaks, binary.diagonal())
    else:  # each patch keeps its highest peak
        piece_stops = np.cumsum([len(piece) for piece in pieces])
        owners = np.searchsorted(piece_stops, peaks, "right")
        highest = np.lexsort((-smoothed[peaks], owners))
        owners, first = np.unique(owners[highest], return_index=True)
        peaks = peaks[highest[first]]
        boxes = [(r.start, r.stop, c.start, c.stop) for r, c in (frames[i] for i in owners)]
    if not boxes:
        peaks = smoothed.argmax(keepdims=True)
        boxes = [(0, binary.shape[0], 0, binary.shape[1])]
    return Signal(binary, distance, projection, smoothed, derivative, peaks, boxes)


def _major_peaks(signal: np.ndarray) -> np.ndarray:
    padded = np.pad(signal, 1)  # so that either end can be a peak
    peaks, properties = scipy.signal.find_peaks(padded, height=1, prominence=0)
    major = properties["prominences"] >= _PROMINENCE * properties["peak_heights"]
    return peaks[major] - 1


def _dilate(core: np.ndarray, element: tuple[int, int]) -> np.ndarray:
    """All cells of the windows whose centres are `core`."""
    origin = [side % 2 - 1 for side in element]
    return scipy.ndimage.maximum_filter(core, element, mode="constant", origin=origin)


def _grown(frame: tuple[slice, ...], element: tuple[int, int], shape: tuple[int, ...]) -> tuple:
    """The frame of a core after `_dilate`."""
    return tuple(
        slice(max(span.start - side // 2, 0), min(span.stop + (side - 1) // 2, size))
        for span, side, size in zip(frame, element, shape, strict=True)
    )


def _depth(binary: np.ndarray) -> np.ndarray:
    """Each dark cell's distance to a light one or to the edge."""
    return scipy.ndimage.distance_transform_edt(np.pad(binary, 1))[1:-1, 1:-1]


def _project(distance: np.ndarray) -> np.ndarray:
    """Sums across the diagonal, two for each row. The root stops large blocks dwarfing small."""
    rows, columns = np.indices(distance.shape, sparse=True)
    return np.sqrt(np.bincount((rows + columns).ravel(), distance.ravel()))


def _diagonal_boxes(projection: np.ndarray, peaks: np.ndarray, dark: np.ndarray) -> list[Box]:
    """From valley to valley, less the light ends."""
    valleys = [
        (a + int(projection[a:b].argmin()) + 1) // 2
        for a, b in zip(peaks[:-1], peaks[1:], strict=True)
    ]
    boxes = []
    for start, stop in zip([0, *valleys], [*valleys, len(dark)], strict=True):
        inside = start + np.flatnonzero(dark[start:stop])
        first, last = (int(inside[0]), int(inside[-1]) + 1) if len(inside) else (start, stop)
        boxes.append((first, last, first, last))
    return boxes if len(peaks) else []
