"""The lessons run, and what they and the teacher's page say is true."""

from xml.etree import ElementTree

import numpy as np
import pytest
from AnyQt.QtGui import QImage
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.launch.workflow import Workflow, settle

from ..widgets.catalogue import ALL
from .running import ROOT, python

LESSONS = sorted((ROOT / "orangecontrib/tendency/workflows").glob("*.ows"))
FINDINGS = [
    ["VAT: 2 clusters of 50 and 100 rows.", "iVAT: 2 clusters of 50 and 100 rows."],
    ["VAT: 3 clusters of 25, 40 and 60 rows.", "Cluster Tendency: 3 clear clusters."],
    ["VAT: 3 clusters", "iVAT: 3 clusters", "SpecVAT: The clearest image shows 3 clusters"],
    ["Cluster Tendency: No evidence of clusters."],
    ["iVAT: 5 clusters", "Dark Block Counter: 5 dark blocks of 150, 15, 90, 60 and 35 rows."],
    ["coVAT: 3 row clusters and 4 column clusters."],
    ["Sammon Map: Stress 0.074"],
    ["CDCS: 3 clusters of"],
    ["iVAT: 4 clusters of 60, 18,000, 11,940 and 30,000 rows.", "VAT: 4 clusters"],
]


@pytest.fixture
def lesson(stage):
    """Opens a lesson, and gives its widgets by title."""
    opened = []

    def open_lesson(number):
        opened.append(workflow := Workflow(LESSONS[number - 1]))
        return dict(workflow.widgets), lambda: settle(workflow.scheme)

    yield open_lesson
    for workflow in opened:
        workflow.close()


@pytest.mark.parametrize(
    ("path", "findings"), [*zip(LESSONS, FINDINGS, strict=True)], ids=range(1, 10)
)
def test_runs_headless_with_its_findings_and_pictures(path, findings, tmp_path):
    printed = python("-m", "orangecontrib.tendency", path, "--out", tmp_path).stdout.splitlines()
    found = [line for line in printed if not line.startswith(" ")]
    assert [line[: len(start)] for line, start in zip(found, findings, strict=True)] == findings
    pictures = list(tmp_path.glob("*.png"))
    assert len(pictures) >= len(findings)
    assert all(QImage(str(picture)).width() > 200 for picture in pictures)


def test_they_use_every_widget_ask_a_question_and_hold_only_literals():
    used = set()
    for root in map(ElementTree.parse, LESSONS):
        used |= {node.get("name") for node in root.iter("node")}
        assert {properties.get("format") for properties in root.iter("properties")} == {"literal"}
        assert all(
            word in root.findtext("annotations/text") for word in ("Question", "Look", "Try")
        )
    assert used >= {kind.name for kind in ALL}


def test_k_means_names_clusters_in_the_noise(lesson):
    assert len(lesson(4)[0]["Scatter Plot"].data.domain["Cluster"].values) > 1


def test_blocks_go_as_the_smallest_share_rises(lesson):
    widgets, wait = lesson(5)
    for percent, sizes in ((6, [35, 60, 90, 165]), (12, [60, 90, 165])):
        widgets["Dark Block Counter"].controls.min_percent.setValue(percent)
        wait()
        assert sorted(widgets["Blocks"].input.table.get_column("Size")) == sizes


def test_films_cluster_by_kind(lesson):
    films = lesson(6)[0]["Film clusters"].input.table
    kinds = [name.split()[0] for name in films.get_column("Column")]
    assert adjusted_rand_score(kinds, films.get_column("Cluster")) == 1


def test_no_profile_mentions_drinks(lesson):
    assert "Drinks" not in "".join(lesson(8)[0]["CDCS"].outcome.profiles)


def test_one_prototype_mostly_misses_the_rare_state(lesson):
    widgets, wait = lesson(9)
    vat, sampled = widgets["VAT"], []
    vat.controls.sample_size.setValue(200)
    for prototypes in (32, 1):
        vat.controls.prototypes.setValue(prototypes)
        for seed in range(1, 6):
            vat.controls.sample_seed.setValue(seed)
            wait()
            cold, pressed = (vat.data.X[vat.outcome.picture.rows.rows] > [40, 70]).T
            sampled.append(np.any(~cold & pressed))
    assert all(sampled[:5])
    assert sum(sampled[5:]) <= 2
