"""`ClusterTendency` and `read_table`, as a script uses them."""

import pickle
import warnings
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from Orange.data import Table
from sklearn.base import clone
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from orangecontrib.tendency import ClusterTendency, read_table
from orangecontrib.tendency.algorithms import InputError, InputWarning
from orangecontrib.tendency.columns.distances import DISTANCES
from orangecontrib.tendency.jobs import assess_table

from .customers import customers
from .launch.running import python

FRAME, SEGMENTS = customers()


@pytest.fixture
def path(tmp_path):
    FRAME.to_csv(target := tmp_path / "customers.csv", index=False)
    return target


@parametrize_with_checks([ClusterTendency(), ClusterTendency(3)])
def test_the_checks_of_scikit_learn(estimator, check):
    if check.func.__name__ in ("check_estimator_sparse_array", "check_estimator_sparse_matrix"):
        # These take whatever has predict_proba for a classifier, with a column for each class of y.
        with mock.patch.object(ClusterTendency, "predict_proba", property()):
            check(estimator)
    else:
        check(estimator)


def test_describing_columns_form_nothing_and_are_compared():
    model = ClusterTendency(describe=["Churn"]).fit(FRAME)
    assert adjusted_rand_score(model.labels_, SEGMENTS) > 0.9
    without = ClusterTendency().fit_predict(FRAME.drop(columns="Churn"))
    np.testing.assert_array_equal(model.labels_, without)
    assert list(model.columns_.index) == list(FRAME)
    assert model.columns_.loc["Churn", ["kind", "role", "chosen"]].tolist() == [
        "flag",
        "describe",
        True,
    ]
    rates = (FRAME.Churn == "Yes").groupby(model.labels_).mean()
    worst = rates.drop(-1, errors="ignore").idxmax()
    assert (
        f"Who is in it: Churn is more often Yes ({rates[worst]:.0%} against"
        in model.profiles_.description[worst]
    )


def test_use_takes_only_those_columns():
    model = ClusterTendency(use=["Age", "Spend"]).fit(FRAME)
    alone = ClusterTendency().fit_predict(FRAME[["Age", "Spend"]])
    np.testing.assert_array_equal(model.labels_, alone)
    assert model.columns_.role[["Plan", "Customer", "Age"]].tolist() == [
        "describe",
        "ignore",
        "use",
    ]


@pytest.mark.parametrize("distance", DISTANCES)
def test_a_file_gives_the_same_labels_to_every_caller(path, distance):
    model = ClusterTendency(4, distance=distance)
    theirs = assess_table(Table(str(path)), 4, distance=distance)
    for frame in (read_table(path), pd.read_csv(path), pd.read_csv(path, dtype=str)):
        np.testing.assert_array_equal(clone(model).fit_predict(frame), theirs.labels)
    assert model.fit(read_table(path)).sentence_ == theirs.sentence


def test_neither_orange_nor_qt_is_loaded(path):
    script = f"""
import pickle, sys
from orangecontrib.tendency import ClusterTendency, read_table
frame = read_table({str(path)!r})
for distance in ("automatic", "manhattan"):
    pickle.loads(pickle.dumps(ClusterTendency(distance=distance).fit(frame))).predict(frame)
print([name for name in sys.modules if name.startswith(("Orange", "orangew", "AnyQt", "PyQt"))])"""
    assert python("-c", script).stdout.strip() == "[]"


def test_new_rows_are_matched_by_name_and_the_input_is_unchanged():
    before = FRAME.copy()
    model = pickle.loads(pickle.dumps(ClusterTendency().fit(FRAME[::2])))
    np.testing.assert_array_equal(model.predict(FRAME[::2]), model.labels_)
    others = FRAME[1::2].iloc[:, ::-1].drop(columns=["Customer", "Comment"])
    assert adjusted_rand_score(model.predict(others), SEGMENTS[1::2]) > 0.9
    with pytest.warns(InputWarning, match="lack 'Age'"):
        model.predict(others.drop(columns="Age"))
    with pytest.raises(InputError, match="lack 'Age', "):
        model.predict(pd.DataFrame({"height": [1.0, 2.0]}))
    pd.testing.assert_frame_equal(FRAME, before)


@pytest.mark.parametrize("distance", ["automatic", "euclidean-normalized", "manhattan"])
def test_rows_with_nothing_to_go_by_get_no_cluster_and_form_none(distance):
    frame = FRAME.copy()
    frame.loc[:39, ["Age", "Spend", "Visits"]] = np.nan
    model = ClusterTendency(3, use=["Age", "Spend", "Visits"], distance=distance).fit(frame)
    assert set(model.labels_[:40]) == set(model.predict(frame)[:40]) == {-1}
    assert np.isnan(model.certainty_[:40]).all()
    assert model.profiles_["size"].min() > 20
    assert "No values to go by in row 1 (K-1000)" in " ".join(model.warnings_)


def test_arrays_sparse_matrices_odd_names_and_pipelines():
    values = FRAME[["Age", "Spend", "Visits"]].dropna().to_numpy()
    labels = ClusterTendency().fit_predict(values)
    for same in (scipy.sparse.csr_matrix(values), pd.DataFrame(values), values.tolist()):
        np.testing.assert_array_equal(ClusterTendency().fit_predict(same), labels)
    twice = pd.DataFrame(values, columns=["a", "a", "b"])
    assert list(ClusterTendency().fit(twice).columns_.index) == ["a", "a", "b"]
    assert ClusterTendency(ignore=[0]).fit(pd.DataFrame(values)).columns_.role[0] == "ignore"
    pipeline = make_pipeline(StandardScaler(), ClusterTendency(3)).fit(values)
    assert adjusted_rand_score(pipeline.predict(values), labels) > 0.9


def test_nullable_and_unusual_types():
    frame = FRAME.convert_dtypes().assign(
        Wait=pd.to_timedelta(np.arange(len(FRAME)) ** 0.5, unit="s"),
        Tags=[["a", "b"][: 1 + row % 2] for row in range(len(FRAME))],
        Seen=pd.Timestamp("2024-01-01", tz="CET") + pd.to_timedelta(FRAME.index, unit="h"),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model = ClusterTendency(ignore="Wait").fit(frame)
    np.testing.assert_array_equal(model.labels_, ClusterTendency().fit_predict(FRAME))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"describe": ["churn"]}, "no column 'churn'. Did you mean 'Churn'"),
        ({"use": ["zzz"]}, "Choose among 'Customer', "),
        ({"use": []}, "No column is named"),
        ({"use": ["Age"], "ignore": ["Age"]}, "both use and ignore"),
        ({"kinds": {"Age": "categorical"}}, "Did you mean 'category'"),
        ({"distance": "manhatan"}, "Did you mean 'manhattan'"),
        ({"n_clusters": 0}, "n_clusters must be a whole number"),
    ],
)
def test_a_wrong_argument_gets_the_remedy(arguments, words):
    with pytest.raises(InputError, match=words):
        ClusterTendency(**arguments).fit(FRAME)


def test_read_table_gives_types_and_says_what_it_assumed(tmp_path):
    lines = [
        "Our shops",
        "",
        "zip;opened;staff;area",
        "08392;2024-01-31;3;3,5",
        "10115;2023-05-01;;7",
    ]
    (path := tmp_path / "shops.csv").write_text("\n".join([*lines, *lines[3:] * 5]))
    frame = read_table(str(path))
    assert frame.iloc[0].tolist() == ["08392", pd.Timestamp("2024-01-31"), 3, 3.5]
    assert "columns parted by semicolons" in frame.attrs["assumed"]


def test_the_roles_in_a_file_of_orange_hold(tmp_path, zoo):
    zoo.save(path := str(tmp_path / "zoo.tab"))
    model = ClusterTendency().fit(read_table(path))
    assert model.columns_.role[["name", "type"]].tolist() == ["ignore", "describe"]
    np.testing.assert_array_equal(model.labels_, assess_table(zoo).labels)
