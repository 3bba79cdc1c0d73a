"""Tables whose distance matrix would not fit."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from Orange.data import Table
from Orange.misc import DistMatrix
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms._core import memory
from orangecontrib.tendency.widgets.owivat import OWIVAT
from orangecontrib.tendency.widgets.owvat import OWVAT

from ..planted import distances, separated
from .catalogue import (
    ON_TABLES,
    OWClusterTendency,
    OWCoVAT,
    OWSammon,
    OWSpecVAT,
    assert_same_outputs,
)
from .driving import table_of

POINTS, CLASSES = separated([50_000, 30_000, 20_000], 3, gap=25)
LARGE = table_of(POINTS)


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "kind", [k for k in ON_TABLES if k.name not in ("CDCS", "iVAT")], ids=lambda k: k.name
)
def test_100_000_rows_are_sampled_and_all_get_a_result(stage, kind):
    mode = "sample" if kind.name == "Dark Block Counter" else "auto"
    driver = stage(kind, {"Data": LARGE}, sample_size=400, sampling_mode=mode)
    assert "of 100,000 rows" in driver.report()
    assert 400 <= driver.column("Sampled").sum() <= 432
    if kind.name == "Sammon Map":
        assert np.isfinite(driver.column("Sammon-x")).all()
    else:
        assert adjusted_rand_score(driver.column("Cluster"), CLASSES) > 0.95


def test_ivat_is_exact_down_to_single_rows_and_a_large_selection_saves_small(stage):
    driver = stage(OWIVAT, {"Data": LARGE}, metric_name="euclidean")
    assert "exact" in driver.details
    order = driver.column("VAT position").argsort()
    first = CLASSES[order[9000]]
    driver.click(driver.cell(5000, 9000))
    assert np.array_equal(driver.column("Selected") == 1, first == CLASSES)
    assert len(repr(driver.saved())) < 2000
    assert_same_outputs(driver, stage.reopened(driver))

    driver.wheel(driver.cell(60_000, 60_000), 45)
    row = driver.widget.panel.frame().windows[0].visible[1]
    assert f"row {order[row] + 1}<" in driver.tooltip(row, row)
    assert "showing 2,0" in driver.set("sampling_mode", "Always sample").details


@pytest.mark.parametrize("kind", [OWVAT, OWIVAT])
def test_a_far_cluster_of_a_thousandth_is_found(stage, kind):
    table = table_of(np.r_[POINTS, 100 + np.random.default_rng(0).normal(size=(100, 3))])
    labels = stage(kind, {"Data": table}).column("Cluster")
    assert adjusted_rand_score(labels, [*CLASSES, *[3] * 100]) == 1


def test_a_sample_of_mixed_missing_or_sparse_columns_has_the_same_distances(stage):
    values = scipy.sparse.random(300, 60, 0.2, "csr", random_state=0)
    for table in (Table("heart_disease"), Table.from_numpy(None, values)):
        for metric in ("euclidean-normalized", "manhattan-normalized", "cosine"):
            whole = stage(OWVAT, {"Data": table}, metric_name=metric).output("Distances")
            options = {"metric_name": metric, "sampling_mode": "sample", "sample_size": 50}
            part = stage(OWVAT, {"Data": table}, **options).output("Distances")
            places = [whole.row_items.ids.tolist().index(row) for row in part.row_items.ids]
            np.testing.assert_allclose(part, np.asarray(whole)[np.ix_(places, places)], atol=1e-7)


@pytest.mark.parametrize("kind", [OWVAT, OWIVAT])
def test_no_second_matrix_is_made(stage, kind):
    matrix = DistMatrix(distances(POINTS[:5000]))
    driver = stage(kind, {"Distances": DistMatrix(distances(POINTS[:300]))})  # loads the kernels
    assert peak_bytes(lambda: driver.send("Distances", matrix).widget.grab()) < matrix.nbytes / 4
    assert driver.finding.startswith("3 clusters")


def test_all_rows_are_refused_before_allocating_if_they_cannot_fit(stage, monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 4e9)
    driver = stage(OWVAT, sampling_mode="all", metric_name="manhattan")
    assert peak_bytes(lambda: driver.send("Data", LARGE)) < 1e8
    assert "80.0 GB" in driver.error
    assert "Always sample" in driver.error


@pytest.mark.parametrize(
    "kind", [OWSpecVAT, OWClusterTendency, OWSammon, OWCoVAT], ids=lambda kind: kind.name
)
@pytest.mark.parametrize("rows", [15_000, 100_000])
def test_the_whole_need_is_checked_before_any_work(stage, monkeypatch, kind, rows):
    monkeypatch.setattr(memory, "available_memory", lambda: 1.5e9 if kind is OWSammon else 2e9)
    driver = stage(kind, sampling_mode="all", improved=True)
    assert peak_bytes(lambda: driver.send("Data", LARGE[:rows])) < 2e6 + LARGE.X.nbytes
    assert "Always sample" in driver.error


@pytest.mark.parametrize("kind", [OWVAT, OWIVAT, OWCoVAT], ids=lambda kind: kind.name)
@pytest.mark.parametrize(
    ("count", "columns", "size"),
    [(2, 2, 20), (3, 20, 20), (10, 2, 100), (10, 100, 60), (5, 50, 500), (7, 5, 40)],
)
def test_a_sample_gives_the_count_of_the_whole_table(stage, kind, count, columns, size):
    points, classes = separated([2400 // count] * count, columns, size, gap=20 + 3 * columns**0.5)
    driver = stage(kind, {"Data": table_of(points)}, sampling_mode="sample", sample_size=size)
    assert driver.finding.startswith(f"{count} ")
    assert adjusted_rand_score(driver.column("Cluster"), classes) >= 0.98
