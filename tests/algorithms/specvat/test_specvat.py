import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh
from scipy.spatial.distance import pdist
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import adnc, specvat, vat, visual_clustering

from ...planted import blobs, distances, rings, separated
from ..strategies import matrices, seeds


def clusters(matrix, count):
    return visual_clustering(specvat(matrix, count), count).labels


def contrast(matrix, boundaries):
    """E_b − E_w, as the paper defines it."""
    block = np.searchsorted(boundaries, np.arange(len(matrix)), "right")
    same = block[:, None] == block
    inside = matrix[same & ~np.eye(len(matrix), dtype=bool)]
    return matrix[~same].mean() - (inside.mean() if len(inside) else 0)


# The dense solver; ours on the inverse; on the matrix itself; and on the inverse after all.
@pytest.mark.parametrize(("rows", "columns"), [(120, 3), (700, 3), (2100, 10), (2100, 2)])
def test_the_embedding_equals_the_published_steps(rows, columns):
    matrix = distances(blobs(rows, columns, 4, box=3)[0])
    scales = np.sort(matrix, axis=1)[:, 7]
    weights = np.exp(-(matrix**2) / np.outer(scales, scales)) - np.eye(rows)
    vectors = eigh(weights / np.sqrt(np.outer(*[weights.sum(axis=1)] * 2)))[1][:, -4:]
    expected = pdist(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    np.testing.assert_allclose(pdist(specvat(matrix, 4).embedding), expected, atol=1e-3)


def test_goodness_equals_otsu_by_brute_force_on_the_image():
    sweep = adnc(distances(blobs(150, 2, 4)[0]), 5)
    for k in range(2, 6):
        image = sweep.image(k).matrix
        grey = np.round(255 * image / image.max()).ravel() / 255
        splits = ((grey[grey <= level], grey[grey > level]) for level in np.unique(grey)[:-1])
        between = (
            max(a.size * b.size * (a.mean() - b.mean()) ** 2 for a, b in splits) / grey.size**2
        )
        assert sweep.judged_by("published").goodness[k - 1] == pytest.approx(between, 1e-4)
        assert sweep.goodness[k - 1] == pytest.approx(between / grey.var(), 1e-4)


@settings(max_examples=15)
@given(st.integers(2, 9), st.sampled_from([14, 1000]), seeds)
def test_planted_clusters_connected_or_not_in_any_row_order(count, gap, seed):
    points, classes = separated([60] * count, 3, seed, gap)
    matrix, shuffle = distances(points), np.random.default_rng(seed).permutation(len(points))
    found = adnc(matrix)
    assert found.count == count
    assert adjusted_rand_score(clusters(matrix, count), classes) == 1
    if gap == 1000:
        np.testing.assert_allclose(
            adnc(distances(points[shuffle])).goodness, found.goodness, 0, 0.01
        )


def test_rings_duplicates_a_far_outlier_and_few_rows():
    points, classes = rings(500)
    assert adjusted_rand_score(clusters(distances(points), 2), classes) == 1
    points, classes = separated([30, 30, 30])
    copies = np.arange(90).repeat(9)
    assert adjusted_rand_score(clusters(distances(points[copies]), 3), classes[copies]) == 1
    assert adjusted_rand_score(clusters(distances(np.r_[points, [[1e6, 0]]]), 3)[:-1], classes) == 1
    few = distances(np.array([[0], [1], [2], [50], [51], [52]]))
    assert adjusted_rand_score(clusters(few, adnc(few).count), [0, 0, 0, 1, 1, 1]) == 1


@pytest.mark.filterwarnings("ignore:At distance 0")
@settings(max_examples=150)
@given(matrices(4, 13), st.integers(2, 4))
def test_visual_clustering_equals_brute_force(matrix, count):
    image = vat(matrix)
    splits = itertools.combinations(range(1, len(matrix)), count - 1)
    best = max(contrast(image.matrix, split) for split in splits)
    found = visual_clustering(image, count)
    assert contrast(image.matrix, found.boundaries) == pytest.approx(best) == found.score


def test_visual_clustering_finds_exact_boundaries_in_a_large_image():
    groups = np.repeat([0, 1, 2], [1234, 77, 1690])
    assert visual_clustering(groups[:, None] != groups, 3).boundaries.tolist() == [1234, 1311]
