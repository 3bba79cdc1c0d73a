"""The picture beside the verdict shows groups where there are some, and only there."""

import numpy as np
from sklearn.datasets import make_circles

from orangecontrib.tendency.jobs import tendency
from orangecontrib.tendency.jobs.inputs import Given
from orangecontrib.tendency.judging.judgement import Settings, default_sampling
from orangecontrib.tendency.judging.work import Work

from ..widgets.driving import table_of

NOISE = np.random.default_rng(0).normal(size=(400, 8))
OVERLAPPING = NOISE + 1.35 * np.repeat([0, 1], 200)[:, None]


def illustrated(points, count=None):
    given = Given(None, table_of(points), "euclidean", False, False)
    with tendency.small_input(True):
        return tendency.run(Work(), given, Settings(default_sampling(0), count))


def seen_contrast(found, edge):
    """How much darker the two squares that meet at `edge` are drawn than the rest, from 0 to 1."""
    image = found.picture.image
    low, high = image.span
    greys = np.clip((image.matrix - low) / (high - low), 0, 1)
    first = np.arange(len(greys)) < edge
    inside = max(greys[first][:, first].mean(), greys[~first][:, ~first].mean())
    return greys[first][:, ~first].mean() - inside


def test_overlapping_groups_are_dark_blocks():
    found = illustrated(OVERLAPPING)
    assert found.drawn.quantity == "distance"
    assert seen_contrast(found, found.blocks.starts[1]) > 0.25


def test_rings_keep_their_path_distances():
    found = illustrated(make_circles(300, noise=0.03, factor=0.4, random_state=0)[0])
    assert found.drawn.quantity == "path distance"
    assert seen_contrast(found, found.blocks.starts[1]) > 0.25


def test_one_population_has_no_blocks_however_it_is_divided():
    for count in (None, 2, 4):
        found = illustrated(NOISE[:200, :2] * [3, 1], count)
        assert max(seen_contrast(found, edge) for edge in range(20, 190, 10)) < 0.05
    assert found.blocks is None


def test_splits_beyond_the_evidence_paint_no_blocks():
    found = illustrated(OVERLAPPING, 7)
    assert found.blocks is None
    assert np.array_equal(found.picture.row_order, illustrated(OVERLAPPING).picture.row_order)
