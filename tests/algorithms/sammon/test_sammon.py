import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime, minimize
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn import datasets
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from orangecontrib.tendency.algorithms import sammon
from orangecontrib.tendency.algorithms._sammon.placement import place
from orangecontrib.tendency.algorithms._sammon.stress import Stress

from ...planted import blobs, distances
from ..strategies import matrices, seeds

pytestmark = pytest.mark.filterwarnings("ignore:At distance 0")
#: Points, and the stress that an independent L-BFGS prototype reached on them.
REFERENCES = {
    "iris": (lambda: np.unique(datasets.load_iris().data, axis=0), 0.003960),
    "wine": (lambda: scale(datasets.load_wine().data), 0.061644),
    "breast cancer": (lambda: scale(datasets.load_breast_cancer().data), 0.043605),
    "digits": (lambda: datasets.load_digits().data, 0.116648),
}


def stress(matrix, embedding):
    wanted, shown = squareform(matrix), pdist(embedding)
    apart = wanted > 0
    return ((wanted - shown)[apart] ** 2 / wanted[apart]).sum() / (wanted.sum() or 1)


@pytest.mark.parametrize("name", REFERENCES)
def test_reaches_the_reference_stress(name):
    load, reference = REFERENCES[name]
    assert sammon(distances(load())).stress < 1.005 * reference


@given(matrices(3, 12), seeds)
def test_derivatives_agree_with_finite_differences(matrix, seed):
    objective = Stress(matrix)
    layout = np.random.default_rng(seed).normal(size=(3, len(objective.leaders)))

    def gradient(flat):
        return objective(flat.reshape(3, -1))[1].ravel()

    slopes = approx_fprime(
        layout.ravel(), lambda x: stress(matrix, x.reshape(3, -1).T[objective.groups])
    )
    np.testing.assert_allclose(gradient(layout.ravel()), slopes, 1e-3, 1e-5)
    if len(objective.leaders) == len(matrix):
        bends = approx_fprime(layout.ravel(), gradient).diagonal()
        np.testing.assert_allclose(objective.curvature(layout).ravel(), bends, 1e-3, 1e-5)


@given(
    matrices(),
    st.integers(1, 3),
    st.sampled_from(["lbfgs", "magic"]),
    st.sampled_from(["pca", "random"]),
)
def test_the_stress_is_true_and_never_rises(matrix, dimensions, method, init):
    found = sammon(matrix, dimensions, method=method, init=init, max_steps=40)
    assert found.embedding.shape == (len(matrix), dimensions)
    assert found.stress == pytest.approx(stress(matrix, found.embedding), abs=1e-12)
    assert (np.diff(found.history) <= 0).all()
    assert found.errors @ matrix.sum(axis=1) == pytest.approx(found.stress * matrix.sum(), abs=1e-8)


@pytest.mark.parametrize("rows", [50, 300])
def test_it_starts_from_the_principal_components(rows):
    points = blobs(rows, 5, 4)[0]
    start = sammon(distances(points), max_steps=0).embedding
    np.testing.assert_allclose(pdist(start), pdist(PCA(2).fit_transform(points)), atol=1e-4)


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-7, 1e-3])
def test_nearly_equal_rows_do_no_harm(gap):
    points = blobs(80, 4, 3)[0]
    found = sammon(distances(np.r_[points, points[:20] + gap]))
    assert found.converged
    assert found.stress < 1.1 * sammon(distances(points)).stress
    assert np.abs(found.embedding[80:] - found.embedding[:20]).max() <= (gap > 1e-4) * 0.01


def test_a_placed_row_lies_where_scipy_finds_its_least_stress():
    points = blobs(210, 4, 3)[0]
    anchors, reach = sammon(distances(points[:200])).embedding, cdist(points[200:], points[:200])
    placed = place(lambda a, b: reach[a:b], 10, anchors)
    for row, spot, error in zip(reach, *placed, strict=True):
        best = minimize(lambda x, row=row: ((cdist([x], anchors) - row) ** 2 / row).sum(), spot)
        assert error == pytest.approx(best.fun / row.sum(), 0.02)
