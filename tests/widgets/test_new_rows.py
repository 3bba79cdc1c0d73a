"""Labelling further rows through the Cluster column, as Apply Domain and saved models do."""

import pickle

import numpy as np
import pandas as pd
import pytest
from Orange.classification import TreeLearner
from Orange.data import Domain, Table
from sklearn.metrics import adjusted_rand_score

from ..benchmarks.spreadsheets import as_table, frame_of
from ..planted import separated
from .catalogue import CLUSTERING, OWCDCS, OWVAT, OWClusterProfiles, OWClusterTendency, OWSammon

every = pytest.mark.parametrize("kind", CLUSTERING, ids=lambda kind: kind.name)
POINTS, CLASSES = separated([120, 100, 80], 6, gap=25)
FRAME = frame_of(POINTS + 100).assign(
    by=np.array(["bike", "bus", "car"])[CLASSES], customer_id=np.arange(300)
)
FRAME.loc[::17, "m2"] = np.nan


def labels_of(rows, clustered):
    domain = pickle.loads(pickle.dumps(clustered.domain))
    return rows.transform(domain).get_column("Cluster").astype(float)


@every
def test_own_rows_the_other_half_and_odd_tables(stage, kind):
    counted = {"count": 3} if kind is OWCDCS else {}
    clustered = stage(kind, {"Data": as_table(FRAME[::2])}, **counted).output("Data")
    labels = labels_of(as_table(FRAME), clustered)
    assert np.mean(labels[::2] == clustered.get_column("Cluster")) >= 0.98
    assert adjusted_rand_score(labels[1::2], CLASSES[1::2]) > 0.95

    without_bikes = (FRAME["by"] != "bike").to_numpy()
    reordered = as_table(FRAME[without_bikes][FRAME.columns[::-1]])
    assert reordered.domain["by"].values == ("bus", "car")
    assert np.array_equal(labels_of(reordered, clustered), labels[without_bikes])
    assert np.mean(labels_of(as_table(FRAME.replace("car", "tram")), clustered) == labels) > 0.95
    assert np.isnan(labels_of(Table("iris"), clustered)).all()
    assert labels_of(as_table(FRAME)[7:8], clustered) == labels[7]
    assert clustered.domain["Cluster"].compute_value(as_table(FRAME)[7]) == labels[7]


@pytest.mark.parametrize("kind", [OWVAT, OWClusterTendency])
@pytest.mark.parametrize("metric", ["automatic", "euclidean-normalized", "manhattan"])
def test_a_far_row_is_an_outlier(stage, kind, metric):
    numbers = frame_of(POINTS + 100)
    clustered = stage(kind, {"Data": as_table(numbers)}, metric_name=metric).output("Data")
    far = as_table(pd.concat([numbers, numbers[:1] * 0 + numbers.max() + 25]))[-1:]
    assert clustered.domain["Cluster"].values[int(labels_of(far, clustered)[0])] == "Outlier"


def test_a_map_matches_categories_by_their_text(stage):
    mapped = stage(OWSammon, {"Data": as_table(FRAME)}).output("Data")
    some = (FRAME["by"] != "bike").to_numpy()
    placed = as_table(FRAME[some]).transform(mapped.domain).get_column("Sammon-x").astype(float)
    np.testing.assert_allclose(placed, mapped.get_column("Sammon-x")[some].astype(float), atol=0.05)


def test_a_saved_model_takes_named_clusters_as_a_feature(stage):
    clustered = stage(OWClusterTendency, {"Data": as_table(FRAME[::2])}).output("Data")
    profiles = stage(OWClusterProfiles, {"Data": clustered})
    profiles.widget.table.item(0, 0).setText("Cyclists")
    named = profiles.wait().output("Data")
    training = named.transform(Domain([named.domain["Cluster"]], named.domain["by"]))
    model = pickle.loads(pickle.dumps(TreeLearner()(training)))
    assert np.mean(model(as_table(FRAME[1::2].drop(columns="by"))) == CLASSES[1::2]) > 0.95


def test_cdcs_gives_no_label_for_nothing_but_an_unseen_value(stage):
    clustered = stage(OWCDCS, {"Data": as_table(FRAME[["m1", "m3", "by"]])}).output("Data")
    labels = labels_of(as_table(pd.DataFrame({"by": ["tram", "bus"] * 9})), clustered)
    assert np.isnan(labels[:2]).tolist() == [True, False]


@pytest.mark.parametrize("kind", [OWClusterTendency, OWCDCS])
def test_other_spellings_are_matched_and_one_column_of_many_is_not_enough(stage, kind):
    rng = np.random.default_rng(0)
    ticks = rng.random((300, 12)) < np.where(np.arange(12) // 4 == CLASSES[:, None], 0.9, 0.05)
    frame = frame_of(np.where(ticks, "yes", "no"), "item_").assign(age=rng.normal(40, 9, 300))
    clustered = stage(kind, {"Data": as_table(frame)}).output("Data")
    respelled = frame.replace({"yes": "Y", "no": "N"})
    respelled.columns = [name.replace("item_", "Item ") for name in frame]
    assert np.array_equal(
        labels_of(as_table(respelled), clustered), clustered.get_column("Cluster")
    )
    for poor in (frame[["age"]], frame.replace({"yes": "ja", "no": "nein"})):
        assert np.isnan(labels_of(as_table(poor), clustered)).all()
