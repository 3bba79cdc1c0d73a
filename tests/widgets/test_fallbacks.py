"""Small inputs take NumPy in place of the kernels. Both must give the same."""

import numpy as np
import pytest
from Orange.data import Table
from Orange.misc import DistMatrix

from orangecontrib.tendency.algorithms._core.compiler import Kernel
from orangecontrib.tendency.jobs import inputs
from orangecontrib.tendency.judging import shared_analyses

from ..planted import blobs, distances, latent_classes, rings
from .catalogue import ON_DISTANCES, ON_TABLES, OWCDCS, OWSammon
from .driving import table_of
from .test_cdcs import survey

TABLES = {
    "mixed": Table("heart_disease"),
    "ties": Table("zoo"),
    "copies": Table("iris"),
    "touching": table_of(blobs(500, 4, 6, 1, box=4)[0]),
    "rings": table_of(rings(400)[0]),
    "survey": survey(latent_classes(400, 14, [4, 3, 2, 1], fidelity=0.6)[0]),
}


def assert_both_ways_agree(stage, monkeypatch, kind, given, **settings):
    found = []
    monkeypatch.setattr(Kernel, "_is_ready", lambda _: False)
    for limit in (inputs.SMALL_ROWS, 0):
        monkeypatch.setattr(inputs, "SMALL_ROWS", limit)
        shared_analyses._kept.clear()
        found.append(stage(kind, given, **settings))
    assert found[0].finding == found[1].finding
    if not found[0].error:
        first, second = (driver.widget.outcome.columns() for driver in found)
        for one, other in zip(first, second, strict=True):
            np.testing.assert_allclose(one.values, other.values, atol=1e-4, err_msg=one.name)


@pytest.mark.parametrize("kind", ON_TABLES, ids=lambda kind: kind.name)
@pytest.mark.parametrize("name", TABLES)
def test_tables(stage, monkeypatch, kind, name):
    assert_both_ways_agree(stage, monkeypatch, kind, {"Data": TABLES[name]})


@pytest.mark.parametrize("kind", ON_DISTANCES, ids=lambda kind: kind.name)
def test_a_sample_of_a_single_precision_matrix(stage, monkeypatch, kind):
    given = {"Distances": DistMatrix(distances(blobs(600, 3, 3)[0]).astype(np.float32))}
    assert_both_ways_agree(stage, monkeypatch, kind, given, sampling_mode="sample", sample_size=90)


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        (OWSammon, {"method": "magic", "step_limit": 5}),
        (OWCDCS, {"merge": "transitive", "order": "table"}),
    ],
)
def test_the_published_methods(stage, monkeypatch, kind, settings):
    assert_both_ways_agree(stage, monkeypatch, kind, {"Data": TABLES["ties"]}, **settings)
