import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_iris
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import covat, dark_blocks, ivat, ivat_from_points

from ...planted import checkerboard, distances, separated, unequal_sizes
from ..strategies import seeds


@settings(max_examples=25)
@given(st.integers(2, 15), st.integers(2, 8), seeds)
def test_counts_planted_clusters_of_unequal_sizes(count, columns, seed):
    points, classes = separated(
        unequal_sizes(count, np.random.default_rng(seed)), columns, seed, 20
    )
    found = dark_blocks(ivat(distances(points)))
    assert found.count == len(found.peaks) == count
    assert adjusted_rand_score(found.labels, classes) > 0.99


@settings(max_examples=12)
@given(st.integers(2, 10), seeds)
def test_counts_co_clusters_wherever_they_lie(count, seed):
    rng = np.random.default_rng(seed)
    sizes = unequal_sizes(count, rng), unequal_sizes(count, rng)
    values, rows, _ = checkerboard(*sizes, rng.permutation(np.eye(count)), seed)
    found = dark_blocks(covat(values))
    assert found.count == count
    assert adjusted_rand_score(found.labels, rows) > 0.99


def test_iris_has_two_blocks_and_a_flat_image_one():
    found = dark_blocks(ivat(distances(load_iris().data)))
    assert sorted(block.size for block in found.blocks) == pytest.approx([50, 100], abs=5)
    assert dark_blocks(1 - np.eye(40)).count == dark_blocks(np.ones((30, 20))).count == 1


def test_a_huge_image_is_read_at_the_working_resolution_with_exact_edges():
    image = ivat_from_points(separated([70_001, 20_002, 9997], gap=30)[0])
    found = dark_blocks(image, resolution=300)
    assert found.grey.shape == (300, 300)
    assert sorted(np.bincount(found.labels)) == [9997, 20_002, 70_001]
