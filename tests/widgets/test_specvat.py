from itertools import groupby

import numpy as np
import pytest
from skimage.filters import threshold_otsu
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.widgets.owspecvat import OWSpecVAT

from ..planted import distances, rings, separated
from .catalogue import assert_same_outputs
from .driving import table_of

FOUR = table_of(*separated([30] * 4))


def test_rings_are_counted_and_cut(stage):
    points, classes = rings(900, 3)
    driver = stage(OWSpecVAT, {"Data": table_of(points)})
    assert adjusted_rand_score(driver.column("Cluster"), classes) == 1
    assert driver.column("Clearest", "Goodness").tolist() == [0, 0, 1, *[0] * 7]
    spectral = np.transpose([driver.column(f"Spectral {k}") for k in (1, 2, 3)])
    np.testing.assert_allclose(np.linalg.norm(spectral, axis=1), 1)
    assert not driver.warning


def test_a_thumbnail_overrides_the_count_without_a_new_decomposition(stage):
    driver = stage(OWSpecVAT, {"Data": FOUR})
    gallery, spectrum = driver.widget.gallery, driver.widget.outcome.images.sweep.spectrum
    driver.click(driver.pixel(gallery.box(2).center(), gallery))
    assert driver.finding.endswith("the clearest image has 4.")
    assert len(set(driver.column("Cluster"))) == 2
    assert driver.widget.outcome.images.sweep.spectrum is spectrum
    assert_same_outputs(driver, stage.reopened(driver))
    assert len(set(driver.press("Automatic").column("Cluster"))) == 4


def test_the_published_criterion_prefers_fewer_blocks(stage):
    driver = stage(OWSpecVAT, {"Data": FOUR}, metric_name="euclidean-normalized")
    driver.set("criterion", "As published (σ_B²)")
    between = driver.column("Between-class variance", "Goodness")
    assert len(set(driver.column("Cluster"))) == between.argmax() + 1 < 4


def sizes_from_top(driver):
    shown = driver.column("Cluster")[driver.widget.outcome.picture.row_order]
    return [len(list(run)) for _, run in groupby(shown)]


def test_a_boundary_is_dragged_saved_and_restored(stage):
    driver = stage(OWSpecVAT, {"Data": FOUR})
    driver.drag(driver.cell(30, 30), driver.cell(40, 40))
    sizes = sizes_from_top(driver)
    assert sizes[0] in (40, 41)
    assert sizes[2:] == [30, 30]
    assert "moved by hand" in driver.details
    assert_same_outputs(driver, stage.reopened(driver))
    assert (
        np.bincount(driver.press("Restore Boundaries").column("Cluster").astype(int)) == 30
    ).all()


def test_noise_is_not_called_clusters(stage):
    driver = stage(OWSpecVAT, {"Data": table_of(np.random.default_rng(0).random((200, 2)))})
    assert driver.finding.startswith("No evidence of clusters; the clearest image has")


def test_six_clusters_of_three_distinct_rows_are_three(stage):
    driver = stage(OWSpecVAT, {"Data": table_of(np.repeat([[0], [5], [9]], 9, axis=0))})
    driver.set(driver.widget.counter.spin, 6)
    assert len(set(driver.column("Cluster"))) == 3
    assert "not 6" in driver.warning


@pytest.mark.parametrize("beside", [5, 25, 55])
@pytest.mark.parametrize("vertical", [True, False])
def test_a_boundary_follows_the_pointer_on_either_edge(stage, beside, vertical):
    driver = stage(OWSpecVAT, {"Data": FOUR})
    ends = [(beside, place) if vertical else (place, beside) for place in (29.5, 39.5)]
    driver.drag(*(driver.cell(*end) for end in ends))
    assert sizes_from_top(driver) == [40, 20, 30, 30]


def test_the_plain_images_clarity_is_otsus(stage):
    points = rings(300)[0]
    driver = stage(OWSpecVAT, {"Data": table_of(points)}, metric_name="euclidean")
    cells = distances(points).ravel()
    dark = cells <= threshold_otsu(cells)
    between = dark.var() * (cells[dark].mean() - cells[~dark].mean()) ** 2
    assert driver.widget.outcome.images.plain_goodness == pytest.approx(between / cells.var(), 0.01)
