import re

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.widgets.owcovat import OWCoVAT
from orangecontrib.tendency.widgets.owdarkblocks import THRESHOLDS, OWDarkBlockCounter
from orangecontrib.tendency.widgets.owivat import OWIVAT
from orangecontrib.tendency.widgets.owspecvat import OWSpecVAT
from orangecontrib.tendency.widgets.owtendency import OWClusterTendency
from orangecontrib.tendency.widgets.owvat import OWVAT

from ..planted import checkerboard, separated
from .driving import table_of

POINTS, CLASSES = separated([100, 60, 20], gap=20)
THREE = table_of(POINTS)


@pytest.mark.parametrize("maker", [OWVAT, OWIVAT, OWSpecVAT, OWClusterTendency])
def test_counts_the_image_of_any_widget(stage, maker):
    driver = stage(OWDarkBlockCounter, {"Image": stage(maker, {"Data": THREE}).output("Image")})
    assert driver.finding.startswith("3 dark blocks")
    assert adjusted_rand_score(driver.column("Cluster"), CLASSES) > 0.97
    start, end, size = (driver.column(name, "Blocks") for name in ("Start", "End", "Size"))
    assert np.array_equal(end - start + 1, size)
    assert driver.column("Peak", "Signal").sum() == 3
    assert driver.widget.answer.columns.isHidden()  # a choice there could not change the image


def test_counts_co_clusters_off_the_diagonal(stage):
    values, rows, _ = checkerboard([30, 20, 25], [10, 15, 20], np.eye(3)[[1, 2, 0]])
    image = stage(OWCoVAT, {"Data": table_of(1 - values)}).output("Image")
    driver = stage(OWDarkBlockCounter, {"Image": image})
    assert adjusted_rand_score(driver.column("Cluster"), rows) == 1
    widths = driver.column("Last column", "Blocks") - driver.column("First column", "Blocks") + 1
    assert sorted(widths) == [10, 15, 20]


def test_the_smallest_share_drops_a_block_and_a_click_selects_one(stage):
    driver = stage(OWDarkBlockCounter, {"Data": THREE}).set("min_percent", 15)
    assert driver.finding.startswith("2 dark blocks")
    assert driver.finding.endswith("finds 3, of which 1 is below the smallest size set.")
    start, size = (int(driver.column(name, "Blocks")[0]) for name in ("Start", "Size"))
    assert len(driver.click(driver.cell(start + 10, start + 20)).output("Selected Data")) == size


@pytest.mark.parametrize("threshold", THRESHOLDS.values())
def test_every_threshold_finds_plain_blocks(stage, threshold):
    driver = stage(OWDarkBlockCounter, {"Data": table_of(separated([50, 50, 50], gap=30)[0])})
    assert driver.set("threshold", threshold).finding.startswith("3 dark blocks of")
    assert sorted(driver.widget.outcome.sizes)[1:] == [50, 50]


def test_noise_is_one_block_or_comes_with_a_note(stage):
    noise = table_of(np.random.default_rng(0).random((400, 2)))
    driver = stage(OWDarkBlockCounter, {"Data": noise})
    assert driver.finding == "No separation shows in this image."
    driver.set("threshold", THRESHOLDS["adaptive"])
    assert re.fullmatch(r"No evidence of clusters; the image has \d+ dark blocks.", driver.finding)


@pytest.mark.parametrize("seed", range(3))
def test_copies_ties_and_blank_cells_are_no_evidence(stage, seed):
    points, rng = separated([50, 50, 50], 5, seed)[0], np.random.default_rng(seed)
    ratings = np.repeat(np.eye(3).repeat(3, axis=1) * 3.4 + 1.3, 70, axis=0)
    for values in (
        points.repeat(2, axis=0),
        np.where(rng.random(points.shape) < 0.08, np.nan, points),
        rng.normal(ratings, 0.5).round().clip(1, 5),
    ):
        driver = stage(OWDarkBlockCounter, {"Data": table_of(values)})
        assert driver.finding.startswith("3 dark blocks")
