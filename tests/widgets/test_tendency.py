import numpy as np
from Orange.misc import DistMatrix
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.widgets.owtendency import OWClusterTendency

from ..planted import distances, separated
from .catalogue import assert_same_outputs
from .driving import table_of

POINTS, CLASSES = separated([60, 50, 40])


def test_clear_clusters_with_the_other_methods_beside_them(stage):
    driver = stage(OWClusterTendency, {"Data": table_of(POINTS)}, mark_outliers=False)
    assert driver.finding == "3 clear clusters."
    assert adjusted_rand_score(driver.column("Cluster"), CLASSES) == 1
    *counts, hopkins = driver.column("Value", "Evidence")
    assert counts == [3, 3, 3]
    assert hopkins > 0.75
    assert len(driver.click(driver.cell(70, 90)).output("Selected Data")) == 50


def test_noise_has_no_clusters_though_adnc_counts_some(stage):
    noise = distances(np.random.default_rng(0).random((300, 2)))
    driver = stage(OWClusterTendency, {"Distances": DistMatrix(noise)})
    assert driver.finding.startswith("No evidence of clusters")
    valleys, _, adnc = driver.column("Value", "Evidence")  # and no Hopkins without features
    assert valleys == 1 < adnc


def test_a_runner_up_is_adopted_by_a_click(stage):
    corners = np.repeat([[0, 0], [12, 0], [90, 0], [102, 0]], 40, axis=0)
    points = corners + np.random.default_rng(0).normal(size=corners.shape)
    driver = stage(OWClusterTendency, {"Data": table_of(points)}, metric_name="euclidean")
    assert driver.finding == "4 clear clusters, which fall into 2 groups."
    readings = driver.widget.readings
    driver.click(readings.visualItemRect(readings.item(1)).center(), view=readings)
    assert adjusted_rand_score(driver.column("Cluster"), corners[:, 0] > 50) > 0.9
    assert driver.finding.startswith("Using 2 clusters")
    assert_same_outputs(driver, stage.reopened(driver))


def test_a_far_row_is_an_outlier_unless_asked_otherwise(stage):
    driver = stage(OWClusterTendency, {"Data": table_of([*POINTS, [60, 60]])})
    assert str(driver.output("Data")[-1]["Cluster"]) == "Outlier"
    assert (
        "Outlier" not in driver.set("mark_outliers", False).output("Data").domain["Cluster"].values
    )
