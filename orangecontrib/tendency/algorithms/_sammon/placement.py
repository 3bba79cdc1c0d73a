"""Placing further rows on a finished map, and each row's own error."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from .._core.compiler import relaxed_kernel
from .._core.progress import Progress, in_chunks, rows_per_chunk
from .stress import padded

#: Gives the distances from a range of rows to all anchors.
AnchorDistances = Callable[[int, int], np.ndarray]

_MOST_STEPS = 60
_OVERSHOOT = 1.7  # times majorisation's step, which is safe up to twice its length
# As shares of a row's mean distance to the anchors: that to an equal one, and the last step.
_SAME = 1e-6
_SETTLED = 3e-4


class Placed(NamedTuple):
    """Rows' `embedding`, and `errors`: the stress of each row's own distances to the anchors."""

    embedding: np.ndarray
    errors: np.ndarray


def place(
    distances_of: AnchorDistances, count: int, anchors: np.ndarray, progress: Progress = None
) -> Placed:
    """Put each of `count` rows where its stress against the fixed `anchors` is least.

    A row starts at its nearest anchor, and stays there if it equals that anchor.
    """
    return _against_anchors(distances_of, np.zeros((count, 3)), anchors, progress, move=True)


def point_errors(
    distances_of: AnchorDistances,
    embedding: np.ndarray,
    anchors: np.ndarray,
    progress: Progress = None,
) -> np.ndarray:
    """The errors of rows that already have their places."""
    places = padded(embedding).T.copy()
    return _against_anchors(distances_of, places, anchors, progress, move=False).errors


def place_linearly(
    distances_of: AnchorDistances, count: int, anchors: np.ndarray, progress: Progress = None
) -> np.ndarray:
    """Project rows on the classical scaling that gave `anchors`, up to a common shift (Gower)."""
    axes = anchors / np.maximum((anchors**2).sum(axis=0), 1e-300) / -2

    def project(start: int, stop: int) -> np.ndarray:
        return np.einsum("ij,jk->ik", np.square(distances_of(start, stop)), axes)

    return np.vstack(in_chunks(project, count, rows_per_chunk(4 * len(anchors)), progress))


def _against_anchors(
    distances_of: AnchorDistances,
    places: np.ndarray,
    anchors: np.ndarray,
    progress: Progress,
    *,
    move: bool,
) -> Placed:
    """The errors of rows at the (n, 3) `places`, which with `move` are found first."""
    layout = padded(anchors)
    errors = np.empty(len(places))

    def work(start: int, stop: int) -> None:
        distances = np.require(distances_of(start, stop), float, ["C", "W"])
        _place(distances, layout, move, places[start:stop], errors[start:stop])

    in_chunks(work, len(places), rows_per_chunk(8 * len(anchors)), progress)
    return Placed(places[:, : anchors.shape[1]], errors)


@relaxed_kernel
def _place(
    distances: np.ndarray, layout: np.ndarray, move: bool, places: np.ndarray, errors: np.ndarray
) -> None:
    m = layout.shape[1]
    xs, ys, zs = layout[0], layout[1], layout[2]
    weights = np.empty(m)
    for i in range(len(distances)):
        given = distances[i]
        total = 0.0
        weight = 0.0
        nearest = 0
        for j in range(m):
            total += given[j]
        same = _SAME * total / m
        for j in range(m):
            weights[j] = 1 / given[j] if given[j] > same else 0.0
            weight += weights[j]
        x, y, z = places[i, 0], places[i, 1], places[i, 2]
        if move:
            for j in range(m):
                nearest = j if given[j] < given[nearest] else nearest
            x, y, z = xs[nearest], ys[nearest], zs[nearest]
            for _ in range(_MOST_STEPS if given[nearest] > same else 0):
                dx = dy = dz = 0.0
                for j in range(m):
                    shown = np.sqrt((x - xs[j]) ** 2 + (y - ys[j]) ** 2 + (z - zs[j]) ** 2 + 1e-200)
                    pull = weights[j] - 1 / shown
                    dx += pull * (xs[j] - x)
                    dy += pull * (ys[j] - y)
                    dz += pull * (zs[j] - z)
                step = _OVERSHOOT / weight
                x, y, z = x + step * dx, y + step * dy, z + step * dz
                if step * np.sqrt(dx * dx + dy * dy + dz * dz) < _SETTLED * total / m:
                    break
            places[i, 0], places[i, 1], places[i, 2] = x, y, z
        stress = 0.0
        for j in range(m):
            shown = np.sqrt((x - xs[j]) ** 2 + (y - ys[j]) ** 2 + (z - zs[j]) ** 2)
            stress += weights[j] * (shown - given[j]) ** 2
        errors[i] = stress / total if total > 0 else 0.0


@_place.fallback
def _place_in_numpy(
    distances: np.ndarray, layout: np.ndarray, move: bool, places: np.ndarray, errors: np.ndarray
) -> None:
    totals = distances.sum(axis=1)
    anchors = layout.T
    means = totals / len(anchors)
    weights = 1 / np.where(distances > _SAME * means[:, None], distances, np.inf)
    if move:
        places[:] = anchors[distances.argmin(axis=1)]
        rows = np.flatnonzero(weights.all(axis=1))
        for _ in range(_MOST_STEPS):
            ways = anchors - places[rows, None]
            pulls = weights[rows] - 1 / np.sqrt(np.square(ways).sum(axis=2) + 1e-200)
            forces = np.einsum("ij,ijk->ik", pulls, ways)
            steps = forces * _OVERSHOOT / weights[rows].sum(axis=1)[:, None]
            places[rows] += steps
            rows = rows[np.linalg.norm(steps, axis=1) >= _SETTLED * means[rows]]
    stress = (weights * np.square(cdist(places, anchors) - distances)).sum(axis=1)
    errors[:] = stress / np.where(totals > 0, totals, np.inf)
