import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from AnyQt.QtCore import QPoint, Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication
from Orange.data import DiscreteVariable, Domain, Table

from ..benchmarks.spreadsheets import as_table, frame_of
from ..surveys import AGREEMENT, in_words, ratings
from .catalogue import OWClusterProfiles, OWClusterTendency, assert_same_outputs
from .driving import table_of

LEFT = Qt.MouseButton.LeftButton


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


def shown_distribution(driver):
    return driver.widget.comparison.histograms.distribution


def shown_lines(table):
    return [[cell.text for cell in line] for line in table.lines()]


def click_line(table, row):
    index = table.model().index(row, 0)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())


def click_heading(table, text):
    top = table.horizontalHeader()
    column = [heading.text for heading in table.headings].index(text)
    table.scrollTo(table.model().index(0, column))
    x = top.sectionViewportPosition(column) + top.sectionSize(column) // 2
    QTest.mouseClick(top.viewport(), LEFT, pos=QPoint(x, top.height() // 2))


def test_sentences_and_rules_are_true_and_in_the_columns_units(stage):
    frame, table = birds()
    driver = stage(OWClusterProfiles, {"Data": table})
    mass, heavy = frame["mass"].str[:-2].astype(int), frame["Cluster"] == "C2"
    own, rest = (mass[rows].median() for rows in (heavy, ~heavy))
    description = texts(driver, "Description")[1]
    assert description.startswith(f"Higher mass (median {own:,.0f} g against {rest:,.0f} g); isl")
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
    table = driver.widget.comparison.table
    row = [line[0] for line in shown_lines(table)].index("sepal width")
    click_line(table, row)
    shown = shown_distribution(driver)
    assert shown.title == "sepal width"
    np.testing.assert_allclose(shown.shares.sum(axis=1), 1)
    above, below = (cell.shade for cell in table.lines()[row][2:4])
    assert above.red() > above.blue()
    assert below.red() < below.blue()


def test_the_comparison_is_sent_and_a_heading_sorts_it(stage, iris):
    driver = stage(OWClusterProfiles, {"Data": iris})
    sent = driver.output("Comparison")
    names = list(sent.get_column("Column"))
    assert names == ["petal length", "petal width", "sepal length", "sepal width"]
    for name, mean in zip(names, sent.get_column("Iris-setosa"), strict=True):
        assert mean == pytest.approx(iris.get_column(name)[:50].mean())
    table = driver.widget.comparison.table
    assert shown_lines(table)[0][:6] == ["petal length", "mean", "1.46", "4.26", "5.55", "3.76"]
    click_heading(table, "Effect")
    assert [line[0] for line in shown_lines(table)] == names[::-1]
    click_line(table, 0)
    assert shown_distribution(driver).title == "sepal width"
    QTest.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith("sepal width\tmean\t3.4")


def test_the_clusters_are_crossed_with_the_class_or_a_chosen_column(stage, iris):
    clustered = stage(OWClusterTendency, {"Data": iris}).output("Data")
    driver = stage(OWClusterProfiles, {"Data": clustered})
    assert "is all Iris-setosa" in driver.widget.cross.sentence.text()
    assert driver.output("Cross Table").get_column("Iris-setosa").max() == 50
    frame = birds()[0].assign(shift=np.random.default_rng(1).choice(["day", "night"], 240))
    driver.send("Data", as_table(frame))
    driver.widget.cross.combo.textActivated.emit("shift")
    assert "no more than chance" in driver.widget.cross.sentence.text()
    expected = pd.crosstab(frame["Cluster"], frame["shift"]).to_numpy()
    np.testing.assert_array_equal(stage.reopened(driver.wait()).output("Cross Table").X, expected)


def test_a_meta_says_who_is_in_a_cluster_and_stays_out_of_the_rule(stage):
    table = birds()[1]
    domain = table.domain
    features = [domain["noise"], domain["island"], domain["Cluster"]]
    driver = stage(
        OWClusterProfiles, {"Data": table.transform(Domain(features, None, ["mass"], domain))}
    )
    assert texts(driver, "Who is in it")[1].startswith("Higher mass (mean 5,")
    assert "mass" not in texts(driver, "Description")[1] + texts(driver, "Rule")[1]
    assert "Who is in it" in driver.widget.table.rows[0]


def test_it_takes_the_clusters_before_the_class_in_their_colours(stage, iris):
    verdict = stage(OWClusterTendency, {"Data": iris})
    driver = stage(OWClusterProfiles, {"Data": (clustered := verdict.output("Data"))})
    count = verdict.widget.outcome.count
    assert driver.widget.outcome.descriptions[:count] == verdict.widget.outcome.descriptions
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
    assert texts(driver, "Description")[1] == f"Higher {domain[7].name} (median 3.00 against 0.00)."
    assert texts(driver, "Caution")[2].startswith("Caution: with only 1 row,")
    assert "no categorical column" in driver.send("Data", plain).error


def test_one_wild_row_neither_flattens_the_bars_nor_adds_a_condition(stage):
    groups = np.arange(91) % 3
    values = np.random.default_rng(0).normal(20 + 20 * groups, 2).round(1)
    values[90] = 5000
    table = as_table(pd.DataFrame({"visits": values, "Cluster": np.array(list("abc"))[groups]}))
    driver = stage(OWClusterProfiles, {"Data": table})
    assert (shown_distribution(driver).shares.max(axis=1) < 0.6).all()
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


def test_the_last_of_thousands_of_columns_can_be_reached(stage):
    groups = np.arange(60) % 2
    values = np.random.default_rng(0).normal(3 * groups[:, None], size=(60, 2000))
    driver = stage(OWClusterProfiles, {"Data": table_of(values, groups)})
    click_line(driver.widget.comparison.table, 1999)
    assert shown_distribution(driver).title == driver.output("Comparison").get_column("Column")[-1]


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


def survey():
    """Ratings in long words, three named groups, and an age that only describes them."""
    digits, groups = ratings(7)
    names = np.array(["Laptop workers", "Coffee lovers", "Early risers"])
    frame = in_words(digits, AGREEMENT).assign(Cluster=names[groups])
    frame["Age"] = np.random.default_rng(0).normal(30 + 10 * groups, 5).round()
    return {"Data": as_table(frame)}


def test_the_comparison_wraps_so_that_its_values_and_p_are_in_sight(stage):
    driver = stage(OWClusterProfiles, survey(), column_choices={"Age": {"role": "describe"}})
    table = driver.widget.comparison.table
    metrics = table.fontMetrics()
    driver.widget.resize(90 * metrics.height(), 690)
    driver.wait()
    table.setFixedWidth(sum(table.unwrapped_widths()) - 3 * metrics.height())
    for heading in ("Value", "Effect"):
        click_heading(table, heading)
        driver.wait()
        assert table.horizontalHeader().length() <= table.viewport().width()
        for row, cells in enumerate(table.lines()):
            room = table.visualRect(table.model().index(row, 1))
            needed = metrics.boundingRect(room, int(Qt.TextFlag.TextWordWrap), cells[1].drawn)
            assert needed.width() <= room.width()
            assert needed.height() <= room.height()
    assert table.horizontalHeader().textElideMode() == Qt.TextElideMode.ElideNone
    for column, heading in enumerate(table.headings):
        drawn = table.model().headerData(column, Qt.Orientation.Horizontal)
        assert drawn.split() == heading.text.split()
    mean = next(cells[1] for cells in table.lines() if cells[1].brief)
    assert mean.drawn == "mean, 1 to 7"
    assert mean.text in driver.report()


def test_the_report_has_the_typical_rows_in_narrow_parts(stage):
    driver = stage(OWClusterProfiles, survey())
    typical = driver.report().split("Typical rows", 1)[1].split("<h2>Columns")[0]
    headers = [re.findall("<th[^>]*>(.*?)</th>", table) for table in typical.split("</table>")]
    assert max(map(len, headers)) == 6
    assert [name for own in headers for name in own[2:]] == driver.widget.typical.rows[0][2:]


def test_a_narrow_chart_writes_the_ends_of_its_scale_in_whole_words(stage, monkeypatch):
    tab = stage(OWClusterProfiles, survey(), shown_column="Q1").widget.comparison
    tab.canvas.setFixedWidth(13 * tab.fontMetrics().height())
    QApplication.processEvents()
    written = []
    monkeypatch.setattr(
        type(tab.histograms), "write", lambda _, _painter, _box, text, *__: written.append(text)
    )
    tab.canvas.grab()
    assert " ".join(written).endswith(f"{AGREEMENT[0]} {AGREEMENT[-1]}")
    assert AGREEMENT[3] not in written


def test_a_name_of_one_long_word_stays_whole_in_a_narrow_comparison(stage):
    frame = birds()[0].rename(columns={"mass": "MonthlyCharges2024"})
    driver = stage(OWClusterProfiles, {"Data": as_table(frame)})
    table = driver.widget.comparison.table
    table.setFixedWidth(300)
    driver.wait()
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("MonthlyCharges2024")


def test_a_single_group_comes_with_a_way_to_get_more(stage):
    frame, table = birds()
    driver = stage(OWClusterProfiles, {"Data": table[(frame.Cluster == "C1").to_numpy()]})
    assert driver.finding == "Nothing to compare: 'Cluster' has only one group."
    assert "Type a number of clusters in the widget before" in driver.details
    assert "a number of clusters" not in driver.send("Data", table).details
