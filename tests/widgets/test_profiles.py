import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from AnyQt.QtCore import Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication
from Orange.data import DiscreteVariable, Domain, Table

from ..benchmarks.spreadsheets import as_table, frame_of
from .catalogue import OWClusterProfiles, OWClusterTendency, assert_same_outputs
from .driving import table_of


def birds(seed=0):
    rng, groups = np.random.default_rng(seed), np.arange(240) % 2
    frame = pd.DataFrame(
        {
            "mass": [f"{x:.0f} g" for x in rng.normal(3700 + 1400 * groups, 200)],
            "island": np.where(rng.random(240) < 0.05 + 0.9 * groups, "Biscoe", "Dream"),
            "noise": rng.normal(size=240),
            "Cluster": np.array(["C1", "C2"])[groups],
        }
    )
    return frame, as_table(frame)


def texts(driver, name):
    return list(driver.output("Profiles").get_column(name))


def test_sentences_and_rules_are_true_and_in_the_columns_units(stage):
    frame, table = birds()
    driver = stage(OWClusterProfiles, {"Data": table})
    mass, heavy = frame["mass"].str[:-2].astype(int), frame["Cluster"] == "C2"
    own, rest = (round(mass[rows].median(), -1) for rows in (heavy, ~heavy))
    description = texts(driver, "Description")[1]
    assert description.startswith(f"Higher mass ({own:,.0f} g against {rest:,.0f}); island is")
    assert f"Biscoe ({(frame['island'][heavy] == 'Biscoe').mean():.0%} against" in description
    assert "noise" not in description
    bound = float(texts(driver, "Rule")[1].split()[2].replace(",", ""))
    assert ((mass > bound) == heavy).all()
    assert texts(driver, "Size") == [120, 120]


def test_a_typed_name_is_sent_saved_and_kept_from_other_data(stage):
    driver = stage(OWClusterProfiles, {"Data": birds()[1]})
    table = driver.widget.table
    place = table.visualItemRect(table.item(1, 0)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    QTest.mouseDClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    editor = table.viewport().focusWidget()
    QTest.keyClicks(editor, "Heavy")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()
    assert driver.wait().output("Data").domain["Cluster"].values == ("C1", "Heavy")
    assert len(driver.output("Selected Data")) == 120
    assert_same_outputs(driver, stage.reopened(driver))
    assert texts(driver.send("Data", birds(1)[1]), "Cluster") == ["C1", "C2"]
    assert texts(driver.send("Data", birds()[1][::-1]), "Cluster") == ["C1", "Heavy"]


def test_a_click_on_a_column_shows_its_distribution(stage, iris):
    driver = stage(OWClusterProfiles, {"Data": iris})
    panel = driver.widget.heatmap
    line = panel.heatmap.titles.index("sepal width")
    driver.click(driver.pixel(panel.cell(line, 1).center(), panel))
    shown = driver.widget.histograms.distribution
    assert shown.title == "sepal width"
    np.testing.assert_allclose(shown.shares.sum(axis=1), 1)
    assert np.sign(panel.heatmap.leads[line, :2]).tolist() == [1, -1]


def test_it_takes_the_clusters_before_the_class_in_their_colours(stage, iris):
    verdict = stage(OWClusterTendency, {"Data": iris})
    driver = stage(OWClusterProfiles, {"Data": (clustered := verdict.output("Data"))})
    count = verdict.widget.outcome.count
    assert texts(driver, "Description")[:count] == verdict.widget.outcome.descriptions
    palette = clustered.domain["Cluster"].palette
    for colours in (driver.widget.table.colours, verdict.widget.panel.content.sides[0].clusters[1]):
        assert list(colours[:count]) == [palette[number] for number in range(count)]
    driver.widget.controls.group_name.textActivated.emit("iris")
    assert texts(driver.wait(), "Cluster") == list(iris.domain.class_var.values)


def test_sparse_rows_a_cluster_of_one_and_no_groups(stage):
    groups = np.r_[np.arange(200) % 2, 2]
    values = scipy.sparse.random(201, 300, 0.05, "lil", random_state=0)
    values[np.flatnonzero(groups == 1), 7] = 3
    plain = Table.from_numpy(None, values.tocsr())
    domain = Domain(plain.domain.attributes, DiscreteVariable("kind", list("abc")))
    driver = stage(OWClusterProfiles, {"Data": Table.from_numpy(domain, values.tocsr(), groups)})
    assert texts(driver, "Description")[1] == f"Higher {domain[7].name} (3 against 0)."
    assert texts(driver, "Description")[2].startswith("A single row")
    assert "no categorical column" in driver.send("Data", plain).error


def test_one_wild_row_neither_flattens_the_bars_nor_adds_a_condition(stage):
    groups = np.arange(91) % 3
    values = np.random.default_rng(0).normal(20 + 20 * groups, 2).round(1)
    values[90] = 5000
    table = as_table(pd.DataFrame({"visits": values, "Cluster": np.array(list("abc"))[groups]}))
    driver = stage(OWClusterProfiles, {"Data": table})
    assert (driver.widget.histograms.distribution.shares.max(axis=1) < 0.6).all()
    assert " and " not in texts(driver, "Rule")[2]
    said = re.search(r"mid-range, (\S+) to (\S+) (.*)\.", texts(driver, "Description")[1])
    inside = (values >= float(said[1])) & (values <= float(said[2]))
    assert said[3] == f"({inside[groups == 1].mean():.0%} against {inside[groups != 1].mean():.0%})"


def test_a_rule_may_exclude_other_clusters_by_their_own_marks(stage):
    groups = np.arange(200) % 4
    frame = pd.DataFrame({mark: groups == n for n, mark in enumerate(("milk", "wings", "shell"))})
    driver = stage(OWClusterProfiles, {"Data": as_table(frame.assign(Cluster=[*"abcd"] * 50))})
    assert texts(driver, "Rule")[3].endswith("covers 100%, right 100%")


def test_numbered_groups_and_a_column_that_is_mostly_blank(stage):
    groups = np.arange(150) % 3
    smoker = np.where(np.arange(150) < 60, np.where(groups, "no", "yes"), None)
    frame = pd.DataFrame({"smoker": smoker, "Segment": groups * 2 + 1})
    driver = stage(OWClusterProfiles, {"Data": as_table(frame)})
    assert texts(driver, "Cluster") == ["1", "3", "5"]
    assert texts(driver, "Description")[0] == "smoker is always yes where given (100% against 0%)."


def test_the_wheel_reaches_the_columns_that_do_not_fit(stage):
    groups = np.arange(300) % 2
    values = np.random.default_rng(0).normal(3 * groups[:, None], size=(300, 24))
    driver = stage(OWClusterProfiles, {"Data": table_of(values, groups)})
    driver.widget.resize(1000, 450)
    panel = driver.wait().widget.heatmap
    assert not panel.rect().contains(panel.cell(23, 0))
    driver.wheel(driver.pixel(panel.rect().center(), panel), -30)
    driver.click(driver.pixel(panel.cell(23, 0).center(), panel))
    assert driver.widget.histograms.distribution.title == panel.heatmap.titles[23]


def rename(driver, *names):
    for row, name in enumerate(names):
        driver.widget.table.item(row, 0).setText(name)
    return texts(driver.wait(), "Cluster")


def test_names_outlive_changes_to_the_columns(stage):
    frame, table = birds()
    driver = stage(OWClusterProfiles, {"Data": table})
    rename(driver, "Light", "Heavy")
    for changed in (
        frame.assign(more=np.arange(240) % 7),
        frame.drop(columns="island"),
        frame.rename(columns={"mass": "weight"}),
        pd.concat([frame, frame[:1].assign(island="Anvers")]),
    ):
        assert texts(driver.send("Data", as_table(changed)), "Cluster") == ["Light", "Heavy"]


def test_groups_with_the_same_few_patterns_keep_their_own_names(stage):
    def answers(seed, prefix):
        rng = np.random.default_rng(seed)
        frame = frame_of(rng.choice(["no", "yes"], (400, 3)), prefix)
        return as_table(frame.assign(Cluster=rng.choice(["C1", "C2"], 400)))

    driver = stage(OWClusterProfiles, {"Data": answers(0, "q")})
    assert rename(driver, "First") == ["First", "C2"]
    assert rename(driver, "First", "Second") == ["First", "Second"]
    driver.widget.table.selectRow(1)
    assert set(driver.wait().output("Selected Data").get_column("Cluster")) == {1}
    assert texts(driver.send("Data", answers(1, "item")), "Cluster") == ["C1", "C2"]


@pytest.mark.parametrize(("rows", "count"), [(24, 3), (40, 5), (100, 10)])
def test_small_groups_with_ranges_of_their_own_are_described(stage, rows, count):
    groups = np.arange(rows) % count
    values = np.random.default_rng(0).normal(15 * groups[:, None], size=(rows, 6))
    driver = stage(OWClusterProfiles, {"Data": table_of(values, groups)})
    assert all(rule.endswith("covers 100%, right 100%") for rule in texts(driver, "Rule"))


def test_rules_name_blanks_ignore_rows_in_no_group_and_beat_a_guess(stage):
    rng, groups = np.random.default_rng(0), np.arange(600) % 3
    frame = pd.DataFrame({"x": np.where(groups == 1, 999, rng.normal(groups * 9))})
    names = np.where(rng.random(600) < 0.4, np.array([*"abc"])[groups], None)
    driver = stage(OWClusterProfiles, {"Data": as_table(frame.assign(Cluster=names))})
    assert texts(driver, "Rule")[1] == "x is blank: covers 100%, right 100%"
    assert "999 in 'x' is likely a code for “missing”" in driver.warning
    for line in driver.widget.typical.rows[1:]:
        assert names[int(line[1]) - 1] == line[0]
    rare = {"k": (rng.random(600) < 0.2) & (groups == 0), "Cluster": [*"abc"] * 200}
    driver.send("Data", as_table(pd.DataFrame(rare)))
    assert not (driver.output("Profiles").get_column("Precision") < 0.5).any()
