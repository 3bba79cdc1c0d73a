"""Every job, without Qt, from a table to its sentence and its output."""

import numpy as np
import pytest
from Orange.data import Table
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms._core.sampling import Plan
from orangecontrib.tendency.jobs import (
    Clustering,
    cdcs,
    covat,
    dark_blocks,
    sammon,
    specvat,
    tendency,
    vat,
)
from orangecontrib.tendency.jobs.inputs import Given
from orangecontrib.tendency.judging.judgement import Settings
from orangecontrib.tendency.judging.sampling import Sampling
from orangecontrib.tendency.judging.work import Work

from ..launch.running import python
from ..planted import separated

POINTS, CLASSES = separated([50, 50, 50], 8, gap=30)
TABLE = Table.from_numpy(None, POINTS)
SAMPLING = Sampling("auto", Plan(), 5000)


def given(table):
    return Given(None, table, "euclidean", False, False)


JOBS = {
    "VAT": lambda table: vat.run(Work(), given(table), vat.Settings(SAMPLING)),
    "SpecVAT": lambda table: specvat.run(Work(), given(table), specvat.Settings(SAMPLING)),
    "coVAT": lambda table: covat.run(Work(), given(table), None, covat.Settings(SAMPLING)),
    "blocks": lambda t: dark_blocks.run(Work(), given(t), None, dark_blocks.Settings(SAMPLING)),
    "CDCS": lambda table: cdcs.run(Work(), given(table), cdcs.Settings(count=3)),
    "verdict": lambda table: tendency.run(Work(), given(table), Settings(SAMPLING)),
}


@pytest.mark.parametrize("name", JOBS)
def test_planted_groups_reach_the_sentence_and_the_table(name):
    found = JOBS[name](TABLE)
    assert isinstance(found, Clustering)
    assert "3 " in found.sentence
    assert adjusted_rand_score(found.labels, CLASSES) > 0.95
    clustered = found.labels >= 0
    assert np.array_equal(found.data.get_column("Cluster")[clustered], found.labels[clustered])
    assert len(found.selected(found.labels == 0)) == found.sizes[0]


def test_a_map_has_coordinates_and_no_clusters():
    found = sammon.run(Work(), given(TABLE), sammon.Settings(SAMPLING))
    assert [v.name for v in found.data.domain.metas] == ["Sammon-x", "Sammon-y", "Sammon error"]
    assert found.sentence.startswith("Stress 0.0")


def test_no_job_loads_a_gui():
    script = "import sys, tests.jobs.test_clustering; print('AnyQt.QtGui' in sys.modules)"
    assert python("-c", script).stdout.strip() == "False"  # Orange itself loads QtCore
