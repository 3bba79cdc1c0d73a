"""The lessons run, and what they and the teacher's page say is true."""

import ast
import itertools
import struct
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from AnyQt.QtCore import QPoint, QPointF, QRect
from AnyQt.QtGui import QImage
from AnyQt.QtTest import QTest
from Orange.widgets.data.owpaintdata import Append
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.jobs.cutting import CutSettings
from orangecontrib.tendency.launch.workflow import Workflow

from ..widgets.catalogue import ALL
from ..widgets.driving import InWorkflow
from ..widgets.test_columns_editor import roles, set_role
from ..widgets.test_names import name
from ..widgets.test_profiles import click_line, shown_distribution, shown_lines
from .running import ROOT, python

LESSONS = sorted((ROOT / "orangecontrib/tendency/workflows").glob("*.ows"))
FINDINGS = [
    ["VAT: 2 clusters of 100 and 50 rows.", "iVAT: 2 clusters of 100 and 50 rows."],
    ["VAT: 3 clusters of 60, 40 and 25 rows.", "Cluster Tendency: 3 clear clusters."],
    ["VAT: 3 clusters", "iVAT: 3 clusters", "SpecVAT: The clearest image shows 3 clusters"],
    ["Cluster Tendency: No evidence of clusters: "],
    ["iVAT: 5 clusters", "Dark Block Counter: 5 dark blocks of 150, 90, 60, 35 and 15 rows."],
    ["coVAT: 3 row clusters and 4 column clusters."],
    ["Sammon Map: Stress 0.074"],
    ["CDCS: 3 clusters of"],
    ["iVAT: 4 clusters of 30,000, 18,000, 11,940 and 60 rows.", "VAT: 4 clusters"],
    ["Cluster Tendency: 3 clear clusters.", "Cluster Profiles: The 3 groups in 'Cluster'"],
    ["VAT: 2 clusters", "Verdict on members: No", "iVAT: No clear gap", "Verdict on pupils: "],
    ["Cluster Tendency: No evidence of clusters: ", "Cluster Profiles: Nothing to compare"],
    ["Cluster Tendency: 3 clear clusters.", "Cluster Profiles: The 3 groups in 'Cluster'"],
    ["Cluster Tendency: No evidence of clusters", "Cluster Profiles: Nothing to compare"],
]


@pytest.fixture
def lesson(stage):
    """Opens a lesson, and gives a driver for each of its widgets, by title."""
    opened = []

    def open_lesson(number):
        opened.append(workflow := Workflow(LESSONS[number - 1]))
        return {title: InWorkflow(widget, workflow.scheme) for title, widget in workflow.widgets}

    yield open_lesson
    for workflow in opened:
        workflow.close()


def paint(driver, points):
    driver.widget._add_command(Append([QPointF(*point) for point in np.array(points).tolist()]))
    driver.wait()


def shown(data_table):
    return data_table.widget.input.table


def sizes(driver):
    return sorted(driver.widget.outcome.sizes.tolist())


def lightness(driver, cluster):
    """The mean of a block's cells, against the shade that is drawn lightest."""
    found = driver.widget.outcome
    inside = np.arange(found.blocks.starts[cluster], found.blocks.stops[cluster])
    return found.picture.image.cells(inside, inside).mean() / found.picture.image.span[1]


@pytest.mark.parametrize(
    ("path", "findings"), [*zip(LESSONS, FINDINGS, strict=True)], ids=range(1, len(LESSONS) + 1)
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


def test_windows_leave_the_instructions_free_and_two_fit_side_by_side(lesson):
    widgets = lesson(2)
    places = []
    for title in ("VAT", "Paint Data"):
        window = widgets[title].opened().widget
        left, top, right, bottom = struct.unpack(">4i", window.savedWidgetGeometry[8:24])
        assert window.minimumSizeHint().width() <= right - left + 1
        places.append(QRect(QPoint(left, top), QPoint(right, bottom)))
    assert not places[0].intersects(places[1])
    assert all(QRect(5, 250, 1270, 465).contains(place) for place in places)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem[:2])
def test_every_window_has_a_place_below_the_text_with_room_for_its_frame(path):
    for properties in ElementTree.parse(path).iter("properties"):
        geometry = ast.literal_eval(properties.text)["savedWidgetGeometry"]
        left, top, right, bottom = struct.unpack(">4i", geometry[8:24])
        assert QRect(5, 250, 1270, 465).contains(QRect(QPoint(left, top), QPoint(right, bottom)))


def test_1_no_cut_parts_the_two_species(lesson):
    widgets = lesson(1)
    vat = widgets["VAT"].opened().set("original_order", True)
    species = vat.widget.outcome.items.table.get_column("species")
    assert np.mean(species[1:] == species[:-1]) < 0.5  # or the blocks would be there already
    vat.set("placed", 148).press("Play")
    while vat.widget.play_button.text() == "Pause":
        QTest.qWait(20)
    blocks = vat.widget.outcome.blocks
    small = blocks.starts[np.argmin(blocks.stops - blocks.starts)]
    vat.click(vat.cell(small + 10, small + 30))
    assert list(shown(widgets["Selected flowers"]).get_column("species")) == ["Iris-setosa"] * 50
    found = vat.widget.outcome
    species = found.items.table.get_column("species")
    others = species != "Iris-setosa"
    for height in np.unique(found.order.image.joins):
        labels = found.order.clustering(CutSettings(height=height)).labels
        pieces = [labels[others] == number for number in range(labels.max() + 1)]
        majorities = [
            np.unique(species[others][piece], return_counts=True)[1].max(initial=0) * piece.any()
            for piece in pieces
        ]
        assert sum(majorities) < 85


def test_2_a_fourth_cloud_a_far_point_and_a_bridge(lesson):
    widgets = lesson(2)
    canvas, vat, verdict = (widgets[title] for title in ("Paint Data", "VAT", "Cluster Tendency"))
    paint(canvas, np.random.default_rng(0).normal((0.88, 0.8), 0.03, (30, 2)))
    assert sizes(vat) == [25, 30, 40, 60]
    paint(canvas, [(0.05, 0.95)])
    assert vat.finding.endswith("and 1 outlier.")
    paint(canvas, np.c_[np.arange(0.33, 0.68, 0.03), np.full(12, 0.3)])
    assert verdict.widget.outcome.count == 4
    assert vat.finding.startswith("3 clusters")
    assert "Cluster Tendency finds 4" in vat.finding


def test_3_a_chain_joins_two_rings_in_ivat_alone(lesson):
    widgets = lesson(3)
    vat, ivat, specvat = (widgets[title] for title in ("VAT", "iVAT", "SpecVAT"))
    outer = [int(driver.widget.outcome.sizes.argmax()) for driver in (vat, ivat)]
    assert lightness(vat, outer[0]) > 0.55 > 0.3 > lightness(ivat, outer[1])
    gallery = specvat.opened().widget.gallery
    for count, whole in ((2, 1), (4, 2), (3, 3)):
        specvat.click(specvat.pixel(gallery.box(count).center(), gallery))
        assert len({50, 140, 230} & set(sizes(specvat))) == whole
    paint(widgets["Rings"], np.c_[np.arange(0.75, 0.94, 0.03), np.full(7, 0.5)])
    assert sizes(ivat) == [50, 377]
    rings = specvat.widget.outcome.items.table.Y[:420]
    assert adjusted_rand_score(specvat.widget.outcome.labels[:420], rings) > 0.9


def test_4_only_the_verdict_tells_noise_from_spots(lesson):
    widgets, rng = lesson(4), np.random.default_rng(0)
    verdict, k_means = widgets["Cluster Tendency"], widgets["k-Means"]
    assert len(widgets["Scatter Plot"].widget.data.domain["Cluster"].values) > 1
    for points, starts in ((10, "No evidence"), (90, "")):
        for centre in ((0.25, 0.3), (0.7, 0.7)):
            paint(widgets["Random points"], rng.normal(centre, 0.03, (points, 2)))
        assert verdict.widget.outcome.count == (1 if starts else 2)
        assert not k_means.warning


def test_5_blocks_go_as_the_smallest_share_rises(lesson):
    widgets = lesson(5)
    for percent, left, outliers in ((6, [35, 60, 90, 165], 0), (12, [60, 90, 165], 35)):
        counter = widgets["Dark Block Counter"].set("min_percent", percent)
        assert sorted(shown(widgets["Blocks"]).get_column("Size")) == left
        assert (counter.widget.outcome.labels < 0).sum() == outliers
        assert f"finds 5, of which {5 - len(left)} " in counter.finding


def test_6_two_kinds_of_film_are_shared(lesson):
    widgets = lesson(6)
    covat, films = widgets["coVAT"].opened(), shown(widgets["Film clusters"])
    kinds = [film.split()[0] for film in films.get_column("Column")]
    assert adjusted_rand_score(kinds, films.get_column("Cluster")) == 1
    fans = Counter()
    for row, column in itertools.product(*(c.blocks.starts for c in covat.widget.outcome.cuts)):
        ratings = shown(
            covat.click(covat.cell(row + 2, column + 2)) and widgets["Selected ratings"]
        )
        (kind,) = {film.name.split()[0] for film in ratings.domain.attributes}
        fans[kind] += int(np.nanmean(ratings.X) > 3)
    assert fans == {"Comedy": 2, "Space": 2, "Horror": 1, "Nature": 1}
    assert covat.set("shown", "Columns only").widget.panel.content.image.shape == (20, 20)


def test_7_the_stresses_are_of_one_kind(lesson):
    widgets = lesson(7)
    sammon = widgets["Sammon Map"]
    points = sammon.widget.data.X
    given, groups = pdist((points - points.mean(0)) / points.std(0)), points.argmax(axis=1)
    maps = [widgets["PCA map"].widget.data.X[:, :2], widgets["MDS"].widget.embedding]
    maps.append(sammon.widget.get_embedding())
    pca, _, own = (((given - pdist(m)) ** 2 / given).sum() / given.sum() for m in maps)
    assert (round(own, 3), round(pca, 3)) == (0.074, 0.216)
    assert f"{pca:.4f}" in sammon.set("show_linear", True).finding
    parted = [adjusted_rand_score(KMeans(6, n_init=10).fit_predict(m), groups) for m in maps]
    assert parted[0] < 0.9 < min(parted[1:])
    between = pdist([maps[2][groups == group].mean(axis=0) for group in range(6)])
    assert between.max() > 1.7 * between.min()


def test_8_drinks_is_unrelated_and_clusters_agree_on_the_rest(lesson):
    cdcs = lesson(8)["CDCS"].opened().press("Columns")
    widget = cdcs.widget
    assert widget.editor.isVisible()
    assert [line.name for line in widget.editor.table.lines if "from chance" in line.reason] == [
        "Drinks"
    ]
    cdcs.press("Back to Picture")
    # Drivers and train riders were generated to share two answers, and other pairs at most one.
    travel = [str(profile["Travels by"]) for profile in widget.outcome.profile_table()]
    cyclists = widget.outcome.labels == travel.index("bicycle")
    merged = cdcs.set(widget.counter.spin, 2).widget.outcome.labels
    assert min(np.mean(merged == cyclists), np.mean(merged != cyclists)) < 10 / 400
    assert len(sizes(cdcs.set(widget.counter.spin, 6))) == 6
    left, right = (panel.bundle for panel in cdcs.press("Automatic").widget.panels)
    assert set(left.owners) != set(right.owners)
    assert all(bundle.subtitle.endswith("agree on 9 of 10 columns") for bundle in (left, right))


def test_9_the_rare_state_is_zoomed_to_and_sampled(lesson):
    widgets = lesson(9)
    ivat, vat, sampled = widgets["iVAT"].opened(), widgets["VAT"], []
    corner = ivat.cell(0, 0) + QPoint(8, 8)
    for _ in range(24):
        ivat.wheel(corner, 1)
    assert ivat.colour(ivat.cell(40, 50)).lightness() < 80
    assert ivat.colour(ivat.cell(40, 150)).lightness() > 150
    ivat.click(ivat.cell(40, 50))
    assert len(shown(widgets["Selected readings"])) == 60
    vat.set("sample_size", 200)
    for prototypes, seed in itertools.product((32, 1), range(1, 6)):
        found = vat.set("prototypes", prototypes).set("sample_seed", seed).widget.outcome
        cold, pressed = (vat.widget.data.X[found.picture.rows.rows] > [40, 70]).T
        sampled.append(np.any(~cold & pressed))
    assert all(sampled[:5])
    assert sum(sampled[5:]) <= 2


def test_10_names_reach_the_profiles_and_the_table(lesson):
    widgets = lesson(10)
    verdict = widgets["Cluster Tendency"].opened()
    names = ("After work", "Families", "Early birds")
    for number, text in enumerate(names):
        name(verdict, number, text)
    table = shown(widgets["Named customers"])
    assert table.domain["Cluster"].values[:3] == names
    assert np.bincount(table.get_column("Cluster").astype(int)).tolist() == [150, 110, 70]

    profiles = widgets["Cluster Profiles"].opened()
    comparison = profiles.widget.comparison.table
    click_line(comparison, [line[0] for line in shown_lines(comparison)].index("Spent per visit"))
    spread = shown_distribution(profiles)
    assert spread.title == "Spent per visit"
    assert spread.shares[[0, 2]].min(axis=0).sum() > 0.4 > 0.1 > spread.shares[:2].min(axis=0).sum()
    cross = profiles.widget.cross
    cross.combo.textActivated.emit("Left")
    leavers = [(line[0], line[2]) for line in shown_lines(cross.table)[:3]]
    assert leavers == [("After work", "73"), ("Families", "14"), ("Early birds", "4")]


def test_11_a_false_gap_and_a_real_overlap(lesson):
    widgets = lesson(11)
    vat, ivat, pupils = (widgets[title] for title in ("VAT", "iVAT", "Verdict on pupils"))
    found = vat.set("row_strip", "Newsletter").widget.outcome
    assert adjusted_rand_score(found.labels, found.items.table.get_column("Newsletter")) == 1
    assert vat.set("metric_name", "Automatic").finding.startswith("No")
    assert "hardly predict their few values: 'Newsletter'" in widgets["Verdict on members"].details
    assert "2 overlapping clusters" in pupils.finding
    labels = pupils.widget.outcome.labels
    two = pupils.widget.outcome.stability.min()
    three = pupils.set(pupils.widget.counter.spin, 3).widget.outcome.stability.min()
    assert three < 0.6 < 0.85 < two
    typed = ivat.set(ivat.widget.cutter.count.spin, 2).widget.outcome.labels
    assert adjusted_rand_score(typed, labels) > 0.95


def test_12_two_segments_differ_in_the_diagnosis(lesson):
    widgets = lesson(12)
    verdict = widgets["Cluster Tendency"].opened()
    verdict.widget.answer.offers[0].button.click()
    assert "Using 2 segments" in verdict.wait().finding
    found = widgets["Cluster Profiles"].wait().widget.outcome
    assert found.descriptions[0].startswith("Higher max HR (median 162 against 131)")
    ill = found.items.table.get_column("diagnosis") != "healthy"
    assert found.sizes.tolist() == [176, 127]
    assert [ill[found.labels == n].mean() for n in (0, 1)] == pytest.approx([0.25, 0.75], abs=0.04)


def test_13_segments_differ_in_age_and_not_in_branch(lesson):
    widgets = lesson(13)
    verdict = widgets["Cluster Tendency"].opened().press("Columns")
    assert (roles(verdict)["Age"], roles(verdict)["Branch"]) == ("use", "describe")
    set_role(verdict, "Age", "describe").press("Back to Picture")
    assert verdict.finding == "3 clear clusters."
    assert sizes(verdict) == pytest.approx([80, 120, 160], abs=3)
    lines = shown_lines(widgets["Cluster Profiles"].widget.comparison.table)
    by_column = {line[0]: line for line in lines}
    assert [float(mean) for mean in by_column["Age"][2:5]] == pytest.approx([56, 31, 39], abs=1)
    assert "<0.001" in by_column["Age"]
    assert "may be chance" in by_column["Branch"]
    assert by_column["Quiet"][-2:] == ["", "in use"]


def test_14_segments_differ_much_though_no_gap_parts_them(lesson):
    widgets = lesson(14)
    verdict = widgets["Cluster Tendency"]
    for count in (3, 4):
        found = verdict.set(verdict.widget.counter.spin, count).widget.outcome
        assert verdict.finding.startswith("No evidence of clusters")
        assert f"Using {count} segments" in verdict.finding
        lines = shown_lines(widgets["Cluster Profiles"].widget.comparison.table)
        assert all("large" in line for line in lines)
        points = verdict.widget.data.X
        for segment in range(count):
            inside = found.labels == segment
            assert cdist(points[inside], points[~inside]).min() < 1.5  # centimeters and kilograms
    assert "Cluster" in widgets["Scatter Plot"].widget.data.domain
