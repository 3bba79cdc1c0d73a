"""What the bold sentence may claim, and when."""

import io
import pickle

import numpy as np
import pytest
from Orange.misc import DistMatrix

from orangecontrib.tendency.jobs.verdict_check import TESTING

from ..benchmarks.spreadsheets import NOTHING, as_table, frame_of
from ..planted import distances, separated
from .catalogue import CLUSTERING, ON_TABLES, OWCDCS, OWVAT, OWClusterTendency, OWSammon
from .driving import table_of

every = pytest.mark.parametrize("kind", CLUSTERING, ids=lambda kind: kind.name)
POINTS, CLASSES = separated([50, 50, 50], 6, gap=25)


@pytest.mark.parametrize("family", NOTHING, ids=lambda family: family.__name__)
def test_no_widget_claims_clusters_where_there_are_none(stage, family):
    table = as_table(family(np.random.default_rng(0), 200))
    for kind in CLUSTERING:
        driver = stage(kind, {"Data": table})
        assert driver.error or driver.finding.startswith("No"), kind.name


@every
def test_an_identifier_a_date_and_a_random_answer_hide_nothing(stage, kind):
    frame = frame_of(POINTS).assign(
        order_id=np.arange(150) + 70_000,
        day=(np.datetime64("2024-01-01") + np.random.default_rng(0).permutation(150)).astype(str),
        member=np.random.default_rng(1).choice(["no", "yes"], 150),
    )
    driver = stage(kind, {"Data": as_table(frame)})
    assert driver.widget.outcome.count == 3 or "supports only 3" in driver.finding
    assert "Taken for an identifier" in driver.report()


@pytest.mark.parametrize(
    "kind", [k for k in CLUSTERING if k is not OWClusterTendency], ids=lambda kind: kind.name
)
def test_the_picture_comes_first_and_claims_nothing(stage, kind):
    driver, seen = stage(kind), []
    show = driver.widget.on_partial_result

    def watch(result):
        show(result)
        seen.append((driver.finding, driver.widget.outcome.pending, driver.output("Data")))

    driver.widget.on_partial_result = watch
    driver.send("Data", table_of(POINTS))
    assert seen == [(TESTING, True, None)]
    assert driver.finding != TESTING
    driver.widget.recompute()
    assert driver.wait().finding != TESTING
    assert len(seen) == 1  # once the verdict is known, the sentence does not flicker


def test_a_runner_up_does_not_outlive_its_table(stage):
    corners = np.repeat([[0, 0], [12, 0], [90, 0], [102, 0]], 40, axis=0)
    first, second = (table_of(np.random.default_rng(s).normal(corners)) for s in (0, 1))
    driver = stage(OWClusterTendency, {"Data": first}, metric_name="euclidean", adopted=2)
    assert driver.send("Data", None).send("Data", first.copy()).finding.startswith("Using 2")
    assert driver.send("Data", second).finding.startswith("4 clear")


def test_a_conversion_does_not_outlive_its_matrix(stage):
    driver = stage(OWVAT, {"Distances": DistMatrix(200 - distances(POINTS))})
    driver.press("Convert to Distances")
    assert "similarities" in driver.send("Distances", DistMatrix(200 - distances(POINTS[9:]))).error


@pytest.mark.parametrize("kind", ON_TABLES, ids=lambda kind: kind.name)
def test_no_workflow_changes_the_distance_of_a_new_widget(monkeypatch, kind):
    name, old = {OWSammon: ("scaling", "none"), OWCDCS: ("prepared", False)}.get(
        kind, ("metric_name", "euclidean")
    )
    handler = kind.settingsHandler
    assert handler.provider.settings[name].schema_only
    monkeypatch.setattr(handler, "defaults", {})
    left_by_version_1 = pickle.dumps({name: old, "__version__": 1}) + pickle.dumps([])
    handler.read_defaults_file(io.BytesIO(left_by_version_1))
    assert name not in handler.defaults


@every
def test_a_new_link_carries_the_clusters(kind):
    assert [signal.name for signal in kind.get_signals("outputs") if signal.default] == ["Data"]


@pytest.mark.parametrize(
    "kind", [k for k in CLUSTERING if k is not OWCDCS], ids=lambda kind: kind.name
)
def test_rows_said_to_get_no_cluster_have_none(stage, kind):
    values = np.r_[np.full((2, 6), np.nan), POINTS + 100, [(POINTS + 100).sum(axis=0)]]
    driver = stage(kind, {"Data": table_of(values)})
    assert "no cluster is given" in driver.warning
    assert driver.widget.outcome.labels[[0, 1, -1]].tolist() == [-1] * 3
