"""`ClusterTendency` on a Dask DataFrame."""

import os
import pickle

import dask.dataframe
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.algorithms import InputError, InputWarning
from orangecontrib.tendency.partitioned import sample

from ..benchmarks.mixed_tables import mixed_table


def sorted_table(rows, columns=6):
    frame, groups = mixed_table(rows, columns)
    order = np.argsort(groups, kind="stable")
    return frame.iloc[order].reset_index(drop=True).assign(line=np.arange(rows)), groups[order]


@pytest.fixture
def small_samples(monkeypatch):
    monkeypatch.setattr(sample, "_MOST_ROWS", 700)
    monkeypatch.setattr(sample, "_LEAST_ROWS", 700)


def assert_exact(model, frame, labels, weights=1):
    weights = pd.Series(weights, frame.index)
    sizes = weights.groupby(labels).sum()
    assert model.profiles_["size"].tolist() == sizes.loc[0:].round().tolist()
    lines = model.comparison_.set_index(["Column", "Value"])
    scores = {
        ("x1", "mean"): frame["x1"],
        ("plan", "plus"): (frame["plan"] == "plus").astype(float).mask(frame["plan"].isna()),
    }
    for line, own in scores.items():
        known = weights * own.notna()
        means = (own * known).groupby(labels).sum() / known.groupby(labels).sum()
        expected = [*means.loc[0:], (own * known).sum() / known.sum()]
        figures = lines.loc[line][[*model.profiles_["name"], "Total"]].astype(float)
        np.testing.assert_allclose(figures, expected, rtol=1e-10)


def test_400_000_sorted_rows_on_a_cluster_that_loses_a_worker(client, tmp_path):
    frame, groups = sorted_table(400_000)
    dask.dataframe.from_pandas(frame, npartitions=10).to_parquet(tmp_path / "table")
    visits = tmp_path / "visits"

    def fatal_while_labelling(partition):
        if len(partition) and partition["line"].iloc[0] == 240_000:
            with visits.open("a") as stream:
                stream.write("x")
            if visits.stat().st_size == 3:  # two passes draw the sample
                os._exit(1)
        return partition

    table = dask.dataframe.read_parquet(tmp_path / "table")
    table = table.map_partitions(fatal_while_labelling, meta=table._meta)
    model = ClusterTendency().fit(table)
    assert visits.stat().st_size >= 4
    assert model.columns_["role"][["id", "line"]].tolist() == ["ignore", "ignore"]
    assert isinstance(model.labels_, dask.dataframe.Series)
    labels = model.labels_.compute().to_numpy()
    assert model.n_clusters_ == 4
    assert adjusted_rand_score(groups, labels) >= 0.95
    assert_exact(model, frame, labels)


@pytest.mark.usefixtures("small_samples")
@pytest.mark.parametrize("weights", [None, "counts", "sampling"])
def test_sizes_and_the_comparison_are_exact_also_with_values_outside_the_sample(weights):
    frame, _ = sorted_table(6000)
    frame["plan"] = frame["plan"].astype(object)
    frame.loc[[11, 5000], "plan"] = ["odd", "odder"]
    frame["w"] = np.random.default_rng(0).integers(1, 4, 6000)
    options = {"weight": "w", "weight_type": weights} if weights else {"ignore": "w"}
    model = ClusterTendency(**options).fit(dask.dataframe.from_pandas(frame, npartitions=7))
    labels = model.labels_.compute().to_numpy()
    assert_exact(model, frame, labels, frame["w"] if weights else 1)
    assert "all else is from a random sample of 700" in model.notes_
    assert f"{model.profiles_['size'][0]:,}" in model.notes_[0]


def test_predict_is_lazy_and_equals_that_in_memory():
    frame, _ = sorted_table(600)
    model = pickle.loads(pickle.dumps(ClusterTendency().fit(frame)))
    frame.index = frame.index * 3 + 5
    frame.iloc[:100, 1:-1] = np.nan  # a whole partition
    table = dask.dataframe.from_pandas(frame, npartitions=6)
    broken = table.map_partitions(lambda _: 1 / 0, meta=table._meta)
    assert model.predict(broken).npartitions == 6
    table = table[table["line"] < 500]  # and an empty one
    labelled = table.assign(cluster=model.predict(table)).compute()
    assert labelled["cluster"].tolist() == model.predict(frame[:500]).tolist()
    np.testing.assert_allclose(
        model.predict_proba(table).compute(), model.predict_proba(frame[:500])
    )
    with pytest.warns(InputWarning, match="lack 'x1'"):
        model.predict(table.drop(columns="x1"))
    with pytest.raises(InputError, match="lack 'x2'"):
        model.predict(table[["id", "x1"]])


@pytest.mark.usefixtures("small_samples")
def test_every_row_is_as_likely_to_be_sampled_whatever_its_partition():
    edges = [0, 10, 10, 500, *range(9000, 10_001, 50)]
    parts = [
        pd.DataFrame({"line": np.arange(a, b)}) for a, b in zip(edges, edges[1:], strict=False)
    ]
    drawn = sample.draw_sample(dask.dataframe.from_map(lambda n: parts[n], range(len(parts))))
    assert (drawn.total, len(drawn.frame)) == (10_000, 700)
    assert drawn.frame["line"].tolist() == sorted(set(drawn.positions))
    assert scipy.stats.kstest(drawn.positions / 10_000, "uniform").pvalue > 0.01


def test_a_unit_and_no_rows_are_refused():
    table = dask.dataframe.from_pandas(sorted_table(60)[0], npartitions=2)
    with pytest.raises(InputError, match="Sum its rows up first"):
        ClusterTendency(unit="region").fit(table)
    with pytest.raises(InputError, match="no rows"):
        ClusterTendency().fit(table[table["line"] < 0])
