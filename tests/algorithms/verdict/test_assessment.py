import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import make_s_curve, make_swiss_roll
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import InputError, assess
from orangecontrib.tendency.algorithms._core.spaces import PointSpace
from orangecontrib.tendency.algorithms._verdict import assess_space
from orangecontrib.tendency.algorithms._verdict.opinions import hopkins

from ...benchmarks import families, firmness
from ...planted import blobs, distances, rings, separated
from ..strategies import matrices, seeds


@pytest.mark.parametrize("family", families.CLUSTERED, ids=lambda family: family.__name__)
def test_most_cases_of_each_family_are_recovered(family):
    scores = []
    for seed in range(3):
        points, classes = family(np.random.default_rng(seed))
        labels = assess(distances(points)).labels
        scores.append(adjusted_rand_score(labels[classes >= 0], classes[classes >= 0]))
    assert np.median(scores) > 0.8


@pytest.mark.parametrize("seed", [1, 12])  # three rings; two moons
def test_curved_clusters_in_noise_are_found_but_not_called_clear(seed):
    points, classes = families.background(np.random.default_rng(seed))
    found = assess(distances(points))
    assert adjusted_rand_score(found.labels[classes >= 0], classes[classes >= 0]) > 0.95
    assert found.confidence == "probable"


def test_single_modes_have_no_clusters():
    cases = families.single_mode_cases(0, (50, 300), (1, 2, 5, 50))
    assert np.mean([assess(distances(points)).count == 1 for _, points in cases]) >= 0.95


@settings(max_examples=10)
@given(seeds, st.sampled_from([1e-6, 7, 1e9]))
def test_row_order_and_units_do_not_matter(seed, unit):
    points, shuffle = blobs(200, 2, 5, seed)[0], np.random.default_rng(seed).permutation(200)
    first, second = assess(distances(points)), assess(distances(points[shuffle]) * unit)
    assert np.array_equal(first.labels[shuffle], second.labels)
    assert np.array_equal(first.outliers[shuffle], second.outliers)
    assert (first.confidence, first.runners_up) == (second.confidence, second.runners_up)


@pytest.mark.filterwarnings("ignore:At distance 0")
@given(matrices(1, 70))
def test_any_matrix_gets_a_consistent_verdict(matrix):
    found = assess(matrix)
    for partition in (found, *found.alternatives):
        assert set(partition.labels) == set(range(partition.count))
    assert (found.count == 1) == (found.confidence == "none")


def test_a_large_table_is_judged_by_a_sample():
    points, classes = separated([20_000, 9000, 1000], 3)
    found = assess_space(PointSpace(points))
    assert found.count == 3
    assert adjusted_rand_score(found.labels, classes) == 1


def test_hopkins_is_a_half_for_even_noise():
    assert hopkins(np.random.default_rng(0).random((3000, 2))) == pytest.approx(0.5, abs=0.04)
    assert hopkins(separated([200, 200], gap=40)[0]) > 0.8


@pytest.mark.parametrize(("gap", "kind"), [(0, "none"), (3.2, "overlapping"), (8, "separate")])
def test_a_bare_matrix_gets_all_three_kinds(gap, kind):
    sides, right = np.repeat([0, 1], 400), 0
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(size=(800, 3))
        found = assess(distances(noise + gap / 3**0.5 * sides[:, None]))
        # 3.2 standard deviations apart, the best possible ARI is 0.79.
        right += found.kind == kind and (not gap or adjusted_rand_score(found.labels, sides) > 0.72)
    assert right >= (4 if kind == "overlapping" else 5)


@pytest.mark.filterwarnings("ignore:At distance 0")
@given(matrices(1, 40), st.integers(1, 12))
def test_a_count_is_exact_and_keeps_equal_rows_together(matrix, count):
    found, firsts = assess(matrix, count=count), (matrix == 0).argmax(axis=1)
    assert found.count == len(found.stability) == min(count, len(set(firsts)))
    assert set(found.labels) == set(range(found.count))
    assert np.array_equal(found.labels, found.labels[firsts])
    assert found.supported == assess(matrix).count


@pytest.mark.parametrize("count", [2, 4])
def test_a_count_merges_or_splits_rings_and_never_mixes_them(count):
    points, classes = rings(700, 3)
    pairs = {*zip(assess(distances(points), count=count).labels, classes, strict=True)}
    assert len(pairs) == max(count, 3)


def test_a_bad_count_is_refused():
    with pytest.raises(InputError, match="number of clusters"):
        assess(np.zeros((3, 3)), count=0)


@pytest.mark.parametrize("seed", range(3))
def test_distances_between_a_few_columns(seed):
    rng, scales = np.random.default_rng(seed), np.repeat(range(4), 5)
    noise = rng.normal(size=(20, 300))
    assert assess(distances(noise)).kind == "none"
    found = assess(distances(noise + rng.normal(size=(4, 300))[scales]))
    assert (found.kind, adjusted_rand_score(found.labels, scales)) == ("separate", 1)


@pytest.mark.parametrize("make", [make_s_curve, make_swiss_roll])
@pytest.mark.parametrize("rows", [300, 1000])
def test_an_evenly_filled_sheet_has_no_clusters(make, rows):
    assert {assess(distances(make(rows, random_state=s)[0])).kind for s in range(4)} == {"none"}


def test_certainty_is_the_share_of_labels_that_are_right():
    said, right = firmness.pooled(firmness.certainties, range(10))
    for band in (said < 0.75, (said >= 0.75) & (said < 0.95), said >= 0.95):
        assert right[band].mean() == pytest.approx(said[band].mean(), abs=0.06)


def test_firm_clusters_come_back_in_fresh_samples_and_shaky_ones_do_not():
    said, again = firmness.pooled(firmness.stabilities, range(14))
    assert again[said >= 0.85].mean() > 0.85
    assert again[said < 0.75].mean() < 0.65


@pytest.mark.parametrize("seed", range(3))
def test_a_typed_split_of_one_cloud_is_not_firm(seed):
    points, classes = separated([50] * 5, seed=seed, gap=30)
    wide = classes == 0  # among equal clouds, another sample would split another one
    points[wide] += 2 * (points[wide] - points[wide].mean(axis=0))
    found = assess(distances(points), count=6)
    assert found.stability[:4].min() > 0.95
    assert found.stability[4:].min() < 0.85


def test_zeros_between_rows_that_otherwise_differ():
    line = np.random.default_rng(0).random(300)
    gaps = np.abs(line[:, None] - line)
    assert assess(np.where(gaps < 0.02, 0, gaps), validate=False).labels.shape == (300,)
