import pickle

import numpy as np
import pytest
from AnyQt.QtCore import QPointF
from Orange.data import Table
from Orange.distance import Euclidean, Manhattan
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA

from orangecontrib.tendency.widgets.owsammon import OWSammon

from ..planted import separated
from .catalogue import assert_same_outputs
from .driving import SHIFT, table_of


def places(driver, axes="xy"):
    return np.transpose([driver.column(f"Sammon-{axis}") for axis in axes])


def stress(points, embedding):
    given, shown = pdist(points), pdist(embedding)
    apart = given > 0
    return ((given - shown)[apart] ** 2 / given[apart]).sum() / given.sum()


def select(driver, left, right, *keys):
    """Drag a band over the points whose x lies between these."""
    box, view = driver.widget.graph.view_box, driver.widget.graph.plot_widget
    (low, high), (bottom, top) = box.viewRange()
    corners = (max(left, low * 0.99), top * 0.99), (min(right, high * 0.99), bottom * 0.99)
    driver.drag(
        *(view.mapFromScene(box.mapViewToScene(QPointF(*c))) for c in corners), *keys, view=view
    )


def test_the_stated_stresses_are_true(stage, iris):
    driver = stage(OWSammon, {"Data": iris}).set("scaling", "Center")
    assert f"Stress {stress(iris.X, places(driver)):.4f}" in driver.finding
    linear = stress(iris.X, PCA(2).fit_transform(iris.X))
    driver.set("show_linear", True)
    assert f"The linear map has stress {linear:.4f}" in driver.finding
    assert stress(iris.X, driver.widget.get_embedding()) == pytest.approx(linear, rel=1e-4)


def test_duplicate_rows_share_a_point(stage, iris):
    driver = stage(OWSammon, {"Distances": Euclidean(iris)})
    assert np.array_equal(iris.X[101], iris.X[142])
    assert np.array_equal(*places(driver)[[101, 142]])


def test_step_pause_start_and_restart(stage, iris):
    driver = stage(OWSammon, {"Data": iris}, scaling="standardize")
    final, standard = places(driver), (iris.X - iris.X.mean(0)) / iris.X.std(0)
    stresses = [stress(standard, places(driver.press("Step"))) for _ in range(4)]
    assert (np.diff(stresses) < 0).all()
    assert driver.finding.startswith("Paused after 3 steps")
    assert_same_outputs(driver, stage.reopened(driver))
    np.testing.assert_allclose(places(driver.press("Start")), final)
    driver.press("Restart", wait=False).press("Pause")
    assert driver.finding.startswith("Paused")


def test_the_map_is_drawn_while_it_optimises(stage, iris):
    driver, drawn = stage(OWSammon), []
    show = driver.widget.on_partial_result

    def watch(frame):
        show(frame)
        drawn.append(np.transpose(driver.widget.graph.scatterplot_item.getData()))

    driver.widget.on_partial_result = watch
    driver.send("Data", iris)
    assert driver.widget.shepard_plot.height() > driver.widget.checks.height() / 3
    assert drawn[0].shape == (150, 2)
    assert not np.allclose(drawn[0], places(driver))


@pytest.mark.parametrize("start", ["Random", "Current layout"])
def test_other_starts_and_the_published_method_reopen_as_saved(stage, iris, start):
    driver = stage(OWSammon, {"Data": iris[::3]}).set("method", "Magic factor (published)")
    driver.set("init", start)
    assert_same_outputs(driver, stage.reopened(driver))


def test_one_and_three_dimensions(stage, iris):
    driver = stage(OWSammon, {"Data": iris}).set("dimensions", "1")
    assert "Sammon-y" not in driver.output("Data").domain
    width, height = np.ptp(driver.widget.get_embedding(), axis=0)
    assert height < width / 10
    driver.set("dimensions", "3").set("axes", "y and z")
    assert np.array_equal(
        np.transpose(driver.widget.graph.scatterplot_item.getData()), places(driver, "yz")
    )


def test_selection_groups_and_error_colours_survive_saving(stage, iris):
    driver = stage(OWSammon, {"Data": iris, "Data Subset": iris[:10]})
    x = places(driver)[:, 0]
    gap = np.sort(x * np.sign(x[0]))[99:101].mean() * np.sign(x[0])
    select(driver, *sorted([gap, 99 * np.sign(x[0] - gap)]))
    assert np.array_equal(driver.output("Selected Data").ids, iris.ids[:50])
    select(driver, *sorted([gap, -99 * np.sign(x[0] - gap)]), SHIFT)
    assert driver.column("Group", "Selected Data").sum() == 100
    driver.set("attr_color", "Sammon error").set("attr_size", "Sammon error")
    again = stage.reopened(driver)
    assert_same_outputs(driver, again)
    assert np.array_equal(again.widget.get_color_data(), driver.column("Sammon error"))


def test_apply_domain_places_new_rows_beside_their_like(stage, iris):
    mapped = stage(OWSammon, {"Data": iris[::2]}, scaling="standardize").output("Data")
    placed = iris.transform(pickle.loads(pickle.dumps(mapped.domain)))
    embedding = placed.metas[:, :2].astype(float)
    np.testing.assert_allclose(embedding[::2], mapped.metas[:, :2].astype(float), atol=1e-6)
    assert stress((iris.X - iris.X.mean(0)) / iris.X.std(0), embedding) < 0.01


def test_missing_values_and_column_distances(stage, iris):
    driver = stage(OWSammon, {"Data": Table("heart_disease")})
    assert np.isfinite(places(driver)).all()
    assert "6 blank cells filled" in driver.details
    driver = stage(OWSammon, {"Distances": Euclidean(iris, axis=0)})
    assert list(driver.widget.get_label_data()) == [v.name for v in iris.domain.attributes]


def test_other_rows_are_placed_against_a_sample(stage):
    points = separated([3000, 3000], 4)[0]
    driver = stage(OWSammon, {"Data": table_of(points)}, sample_size=300, scaling="none")
    assert " of 6,000 rows" in driver.details
    rest = np.flatnonzero(driver.column("Sampled") == 0)[:500]
    assert stress(points[rest], places(driver)[rest]) < 0.03


def test_a_legend_of_colors_and_shapes_survives_a_longer_table(stage, iris):
    driver = stage(OWSammon, {"Data": iris[::3]})
    driver.widget.attr_shape = iris.domain.class_var
    assert len(places(driver.send("Data", iris))) == len(iris)
    assert driver.widget.attr_shape == driver.widget.attr_color


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_share_of_variance_is_that_of_pca(stage, iris, dimensions):
    driver = stage(OWSammon, {"Data": iris}, scaling="none", dimensions=dimensions)
    share = PCA(dimensions).fit(iris.X).explained_variance_ratio_.sum()
    assert driver.widget.frame.linear_share == pytest.approx(share, abs=1e-4)
    assert f"keeps {share:.0%} of the variance" in driver.details


def test_given_distances_have_no_share_of_variance(stage, iris):
    assert "variance" not in stage(OWSammon, {"Distances": Manhattan(iris)}).details
