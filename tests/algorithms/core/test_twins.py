"""Twins that must give their kernel's very bits, on inputs full of ties."""

import numpy as np
import pytest

from orangecontrib.tendency.algorithms import ivat_from_points, vat_order
from orangecontrib.tendency.algorithms._cdcs.coding import Coding, tally
from orangecontrib.tendency.algorithms._cdcs.measures import log_similarities
from orangecontrib.tendency.algorithms._core import neighbours, progress
from orangecontrib.tendency.algorithms._core.compiler import Kernel, small_input
from orangecontrib.tendency.algorithms._core.neighbours import nearest_points
from orangecontrib.tendency.algorithms._verdict.kmeans import k_means

from ...planted import distances


def similarities_of_groups(points):
    """Of groups of uneven sizes, in more columns than one product takes."""
    codes = np.hstack([np.roll(3 * points, shift, axis=0) for shift in range(7)]).round()
    coding = Coding.of(codes)
    groups = np.sqrt(np.arange(len(codes))).astype(int)
    counts = tally(coding.encode(codes), groups, coding.edges[-1])
    return (log_similarities(counts, np.bincount(groups), coding.edges),)


CALLS = {
    "similarities": similarities_of_groups,
    "order": lambda points: vat_order(distances(points), validate=False),
    "tree": lambda points: (ivat_from_points(points, method="prim").order,),
    "nearest": lambda points: nearest_points(points, points[::3], points[::3, 0]),
    "k-means": lambda points: k_means(points, 7),
    "k-means with empty clusters": lambda points: k_means(points, 7, np.arange(len(points)) % 2, 0),
}


@pytest.mark.parametrize("rows", [63, 64, 129, 330])
@pytest.mark.parametrize("name", CALLS)
def test_a_twin_equals_its_kernel(monkeypatch, name, rows):
    monkeypatch.setattr(Kernel, "_is_ready", lambda _: False)
    monkeypatch.setattr(progress, "CHUNK_CELLS", 2000)
    points = np.random.default_rng(rows).integers(4, size=(rows, 4)) / 3
    compiled = CALLS[name](points)
    with small_input():
        np.testing.assert_equal(tuple(CALLS[name](points)), tuple(compiled))


def test_a_long_search_takes_the_kernel_even_for_a_small_input(monkeypatch):
    monkeypatch.setattr(Kernel, "_is_ready", lambda _: False)
    monkeypatch.setattr(neighbours, "_MOST_IN_NUMPY", 10)
    monkeypatch.setattr(neighbours._to_groups, "_fallback", lambda *_: pytest.fail("the twin ran"))
    with small_input():
        assert nearest_points(np.eye(3), np.eye(3))[0].tolist() == [0, 1, 2]
