"""Sampling by chunk, on Dask's local scheduler and on a cluster of two processes on loopback."""

import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from Orange.data import Table
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import clusivat, svat
from orangecontrib.tendency.tables.outputs import sample_table

from ...planted import separated
from ..strategies import seeds

POINTS = separated([3000, 2000, 40], 4)[0].round(1)  # with ties
MEMORY_LIMIT = 600_000_000


@pytest.fixture
def client(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    cluster = LocalCluster(2, threads_per_worker=1, memory_limit=MEMORY_LIMIT, **options)
    with cluster, Client(cluster) as connected:
        yield connected


@settings(max_examples=8)
@given(st.integers(300, 6000), st.integers(1, 4), seeds)
def test_any_chunking_equals_the_result_in_memory(rows, columns, seed):
    options = {"sample_size": 100, "seed": seed}
    lazy = clusivat(dask.array.from_array(POINTS, (rows, columns)), 3, **options)
    eager = clusivat(POINTS, 3, **options)
    assert isinstance(lazy.labels, dask.array.Array)
    assert np.array_equal(lazy.sample, eager.sample)
    assert np.array_equal(lazy.labels.compute(), eager.labels)


def test_bad_chunks_are_named():
    values = POINTS.copy()
    values[4321, 2] = np.nan
    with pytest.raises(ValueError, match="Row 4321, column 2"):
        svat(dask.array.from_array(values, 1000), 50)
    with pytest.raises(ValueError, match="not numeric: name"):
        svat(dask.dataframe.from_pandas(pd.DataFrame({"x": [1], "name": ["a"]})))


def test_a_parquet_folder_survives_a_restarted_worker_and_opens_in_orange(client, tmp_path):
    frame = pd.DataFrame(POINTS, columns=list("abcd"))
    dask.dataframe.from_pandas(frame, npartitions=6).to_parquet(tmp_path / "rows")
    restarted = []

    def restart_midway(share):
        if share > 0.2 and not restarted:
            restarted.append(min(client.nthreads()))
            client.restart_workers(restarted)

    rows = dask.dataframe.read_parquet(tmp_path / "rows")
    found = clusivat(rows, 3, sample_size=100, progress=restart_midway)
    assert restarted[0] not in client.nthreads()
    assert np.array_equal(found.labels.compute(), clusivat(POINTS, 3, sample_size=100).labels)

    sample_table(found, rows.columns).save(str(tmp_path / "sample.tab"))
    table = Table(str(tmp_path / "sample.tab"))
    assert np.array_equal(table.X, POINTS[table.get_column("Row").astype(int)])


def test_more_data_than_the_workers_can_hold(client):
    def make(numbers):
        noise = np.random.default_rng(numbers[0]).random((len(numbers), 100))
        return noise + 5 * (numbers % 3)[:, None]

    numbers = dask.array.arange(1_800_000, chunks=30_000)
    values = numbers.map_blocks(make, new_axis=1, chunks=(30_000, 100), meta=np.empty((0, 0)))
    assert values.nbytes > 2 * MEMORY_LIMIT
    workers = set(client.nthreads())
    labels = clusivat(values, 3, sample_size=60, prototypes=4).labels.compute().reshape(-1, 3)
    assert sorted(labels[0]) == [0, 1, 2]
    assert (labels == labels[0]).all()
    assert set(client.nthreads()) == workers  # none was killed for its memory


@pytest.fixture(params=["threads", "distributed"])
def scheduler(request):
    if request.param == "distributed":
        request.getfixturevalue("client")


def assert_attached(frame):
    labels = clusivat(frame[list("abcd")], 3, sample_size=100, prototypes=5).labels
    for _ in range(2):
        both = frame.assign(cluster=labels).compute()
        assert adjusted_rand_score(both["cluster"], both["group"]) == 1


@pytest.mark.usefixtures("scheduler")
def test_labels_attach_to_their_frame_after_a_merge_a_shuffle_and_a_filter():
    points, groups = separated([2000] * 3, 4, gap=40)
    whole = pd.DataFrame(points, columns=list("abcd")).assign(group=groups, key=range(6000))
    left = dask.dataframe.from_pandas(whole[["key", "a", "b"]], npartitions=8)
    right = dask.dataframe.from_pandas(whole.drop(columns=["a", "b"])[::-1], 7, sort=False)
    frame = dask.dataframe.from_pandas(whole, npartitions=6)
    assert_attached(left.merge(right, on="key"))
    assert_attached(frame.shuffle("key"))
    assert_attached(frame[(frame["key"] < 1500) | (frame["key"] > 4200)])


def test_an_array_keeps_its_empty_chunks():
    values = dask.array.from_array(POINTS, ((2000, 0, 3040), 4))
    labels = clusivat(values, 3, sample_size=100).labels
    assert labels.chunks == values.chunks[:1]
    assert np.array_equal(labels.compute(), clusivat(POINTS, 3, sample_size=100).labels)
