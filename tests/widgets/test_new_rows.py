"""Labelling further rows through the Cluster column, as Apply Domain and saved models do."""

import pickle

import numpy as np
import pandas as pd
import pytest
from AnyQt.QtTest import QTest
from Orange.classification import TreeLearner
from Orange.data import Domain, StringVariable, Table
from Orange.distance import Euclidean
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.launch import ows
from orangecontrib.tendency.launch.workflow import Workflow, registry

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
    far = as_table(pd.concat([numbers, numbers[:1] * 0 + numbers.max() + 25]))[-1:]
    inputs = {"Data": as_table(numbers)}
    clustered = stage(kind, inputs, metric_name=metric).output("Data")
    listed = clustered.domain["Cluster"].values
    assert len(listed) == len(set(clustered.get_column("Cluster")))  # a legend shows them all
    np.testing.assert_equal(labels_of(far, clustered)[0], 3 if "Outlier" in listed else np.nan)

    saved = stage(kind, inputs, metric_name=metric, __version__=2).output("Data")
    inputs = {"Data": as_table(pd.concat([numbers, numbers[:1] * 0 + numbers.min() - 12]))}
    for clustered in (saved, stage(kind, inputs, metric_name=metric).output("Data")):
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


def test_a_column_keeps_its_values_whatever_type_each_file_gave_it(stage, tmp_path):
    frame = FRAME.assign(day="2024-03-01")
    spoiled = frame.astype({"m1": object})
    spoiled.loc[0, ["m1", "day"]] = "to come"
    frame.to_csv(tmp_path / "plain.csv", index=False)
    spoiled.to_csv(tmp_path / "typed.csv", index=False)
    plain, typed = (Table(str(tmp_path / name)) for name in ("plain.csv", "typed.csv"))
    assert typed.domain["m1"].is_string
    for old, new in ((plain, typed), (typed, plain)):
        clustered = stage(OWClusterTendency, {"Data": old}).output("Data")
        assert clustered.domain.attributes == old.domain.attributes
        applied = new.transform(pickle.loads(pickle.dumps(clustered.domain)))
        np.testing.assert_allclose(applied.get_column("m1")[1:].astype(float), FRAME["m1"][1:])
        assert str(applied[5]["day"]) == "2024-03-01"
    texts = Table.from_list(Domain([], None, [StringVariable("By")]), [["bus"], ["Car"]])
    assert [str(row["by"]) for row in texts.transform(clustered.domain)] == ["bus", "car"]


def test_new_data_gets_what_apply_domain_and_the_estimator_give(stage):
    new = as_table(FRAME[1::2])
    driver = stage(OWClusterTendency, {"Data": as_table(FRAME[::2]), "New Data": new})
    labelled = driver.output("New Data")
    applied = new.transform(driver.output("Probabilities").domain)
    model = ClusterTendency().fit(FRAME[::2])
    for table in (labelled, applied):
        assert np.array_equal(table.get_column("Cluster"), model.predict(FRAME[1::2]))
        likeliest = model.predict_proba(FRAME[1::2]).max(axis=1)
        np.testing.assert_allclose(table.get_column("Certainty").astype(float), likeliest, 1e-3)
    assert np.array_equal(applied.get_column("P(C1)") > 0.5, labelled.get_column("Cluster") == 0)
    assert np.array_equal(labelled.ids, new.ids)
    assert driver.widget.answer.new_rows.text().startswith("150 new rows: ")
    assert "150 new rows" in driver.report()


def test_new_data_leaves_the_clusters_and_the_other_outputs_alone(stage):
    numbers = frame_of(POINTS + 100)
    driver = stage(OWClusterTendency, {"Data": as_table(numbers)})
    data, judged = driver.output("Data"), driver.widget.outcome.judged
    line = driver.widget.answer.new_rows

    driver.send("New Data", as_table(pd.concat([numbers[:20], numbers[:1] + 60])))
    far = driver.output("New Data")[-1]
    assert (str(far["Cluster"]), str(far["Unlike any cluster"])) == ("Outlier", "Yes")
    assert line.text().endswith("1 is unlike any cluster.")

    driver.send("New Data", Table("iris"))
    assert "The new rows lack 'm1'" in driver.warning
    assert driver.output("New Data") is None

    driver.send("New Data", None)
    assert not driver.warning
    assert not line.isVisible()
    assert driver.output("Data") is data
    assert driver.widget.outcome.judged is judged


def test_new_data_that_arrives_during_the_verdict_is_labelled(stage):
    driver = stage(OWClusterTendency).send("Data", as_table(FRAME), wait=False)
    assert len(driver.send("New Data", as_table(FRAME[:30])).output("New Data")) == 30


def test_clusters_from_distances_say_that_they_take_no_new_rows(stage, iris):
    driver = stage(OWClusterTendency, {"Distances": Euclidean(iris), "New Data": iris})
    assert "Cluster the Data itself" in driver.warning
    assert len(driver.output("Data")) == 150


@pytest.mark.usefixtures("stage")
def test_a_second_table_lands_on_new_data_and_a_backward_link_is_noticed(tmp_path):
    nodes = [ows.Node("Cluster Tendency", 0, 0), *[ows.Node("Spreadsheet", 1, 0)] * 2]
    ows.write(path := tmp_path / "empty.ows", "", "", nodes)
    workflow = Workflow(path)
    scheme = workflow.scheme

    def dragged(source, sink):
        best, *others = scheme.propose_links(source, sink)
        assert not others or others[0][2] < best[2], "the Canvas would ask"
        return scheme.new_link(source, best[0], sink, best[1])

    try:
        ours, *files = scheme.nodes
        assert [dragged(file, ours).sink_channel.name for file in files] == ["Data", "New Data"]
        apply = scheme.new_node(registry().widget("Orange.widgets.data.owtransform.OWTransform"))
        message = scheme.widget_for_node(ours).Information.applied_backwards
        link = dragged(ours, apply)
        QTest.qWait(20)
        assert message.is_shown()
        scheme.remove_link(link)
        scheme.new_link(ours, link.source_channel, apply, apply.input_channel("Template Data"))
        QTest.qWait(20)
        assert not message.is_shown()
    finally:
        workflow.close()
