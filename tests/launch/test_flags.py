"""Steering the command."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

from orangecontrib.tendency import ClusterTendency, read_table
from orangecontrib.tendency.launch import ows
from orangecontrib.tendency.launch.canvas import table_nodes
from orangecontrib.tendency.launch.workflow import Workflow

from ..customers import customers
from ..surveys import GERMAN, in_words, orders, ratings
from .running import ROOT, python
from .test_report import request

FRAME, _ = customers()
FLAGS = ["--describe", "Churn", "Gender", "--clusters", "4", "--kind", "Age=amount"]
MODEL = ClusterTendency(4, describe=["Churn", "Gender"], kinds={"Age": "amount"})


@pytest.fixture
def path(tmp_path):
    FRAME.to_csv(target := tmp_path / "customers.csv", index=False)
    return target


def command(path, *flags, check=True):
    return python("-m", "orangecontrib.tendency", path, "--out", path.parent, *flags, check=check)


def names(labels):
    return [f"C{label + 1}" if label >= 0 else "Outlier" for label in labels]


def test_the_workbook_has_the_estimators_labels_and_columns(path):
    printed = command(path, *FLAGS).stdout
    model = MODEL.fit(read_table(path))
    assert f"Cluster Tendency: {model.sentence_}" in printed
    assert "Who is in it: Churn is more often Yes" in printed
    sheets = pd.read_excel(path.with_name("clusters.xlsx"), None)
    assert list(sheets) == ["Clusters", "Profiles", "Comparison", "Solutions", "Columns"]
    assert sheets["Clusters"].Cluster.tolist() == names(model.labels_)
    assert list(sheets["Columns"]) == ["Column", "Kind", "Role", "Reason"]
    expected = model.columns_.reset_index().iloc[:, :4]
    assert sheets["Columns"].to_numpy().tolist() == expected.to_numpy().tolist()
    assert "Churn" not in " ".join(sheets["Profiles"].Rule)


@pytest.mark.usefixtures("stage")
def test_the_flags_set_up_the_canvas(path):
    path.write_text("Our customers\n" + path.read_text())
    ows.write(path.with_suffix(".ows"), "", "", table_nodes(request(path, *FLAGS)))
    workflow = Workflow(path.with_suffix(".ows"))
    try:
        assert workflow.ours()[0][1].outcome.labels.tolist() == MODEL.fit_predict(FRAME).tolist()
    finally:
        workflow.close()


def test_a_sheet_some_columns_and_a_distance(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        FRAME[:20].to_excel(book, sheet_name="Sample", index=False)
        FRAME.to_excel(book, sheet_name="All", index=False)
    flags = ["--sheet", "All", "--use", "Age", "--use", "Spend", "--distance", "manhattan"]
    assert "Manhattan distance on 2 columns" in command(path, *flags, "--ignore", "Plan").stdout
    written = openpyxl.load_workbook(tmp_path / "clusters.xlsx")
    assert written["Clusters"].max_row == 301
    roles = {name: role for name, _, role, _ in written["Columns"].values}
    assert [roles[name] for name in ("Age", "Plan", "Visits")] == ["use", "ignore", "describe"]
    assert "Did you mean 'Sample'?" in command(path, "--sheet", "sampel", check=False).stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--describe", "chrun"], "Did you mean 'Churn'?"),
        (["--kind", "Age"], "COLUMN=KIND"),
        (["--clusters", "0"], "1 or more"),
        (["--min-size", "many"], "such as 10%"),
    ],
)
def test_a_wrong_flag_gets_the_remedy_and_writes_nothing(path, flags, words):
    done = command(path, *flags, check=False)
    assert (done.returncode, list(path.parent.iterdir())) == (2, [path])
    assert words in done.stderr


def test_the_unit_is_named_and_then_gets_a_sheet(tmp_path):
    frame, _ = orders()
    frame.to_csv(path := tmp_path / "orders.csv", index=False)
    assert "add --unit 'client id'" in command(path).stdout
    assert "3 clusters of 25, 25 and 25 units" in command(path, "--unit", "client id").stdout
    sheets = pd.read_excel(path.with_name("clusters.xlsx"), None)
    expected = names(ClusterTendency(unit="client id").fit_predict(frame))
    assert sheets["Clusters"].Cluster.tolist() == expected
    assert sheets["Columns"].Column.tolist() == list(frame)
    assert (
        frame["client id"].map(sheets["Units"].set_index("client id").Cluster).tolist() == expected
    )
    assert "25 units (33%)" in path.with_name("report.html").read_text("utf-8")


def test_one_population_is_offered_segments_and_they_are_labelled(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(120, 1)) + rng.normal(0, 0.4, (120, 3))
    pd.DataFrame(values, columns=list("abc")).to_csv(path := tmp_path / "one.csv", index=False)
    assert "add --clusters " in command(path).stdout
    assert pd.read_excel(path.with_name("clusters.xlsx")).Certainty.isna().all()
    command(path, "--clusters", "3", "--min-size", "25%")
    sheets = pd.read_excel(path.with_name("clusters.xlsx"), None)
    assert sheets["Profiles"].Kind[0] == "Segment of one population"
    solutions = sheets["Solutions"].set_index("Clusters")
    assert solutions.index.tolist() == [2, 3, 4]
    assert solutions.Smallest.min() >= 30
    assert solutions.Note[3].startswith("in use")
    page = path.with_name("report.html").read_text("utf-8")
    assert "The 3 segments of one population" in page
    assert 'alt="A tree of the solutions"' in page


@pytest.mark.parametrize(("given", "size"), [("30", 30), ("10%", 0.1), ("0.1", 0.1)])
def test_the_smallest_cluster_is_rows_or_a_share(path, given, size):
    assert request(path, "--min-size", given).settings()["min_size"] == size


def test_counts_and_an_order_of_answers(tmp_path):
    frame = in_words(ratings(5, 90)[0], GERMAN).assign(n=[0, 1, 3] * 30)
    frame.to_csv(path := tmp_path / "survey.csv", index=False)
    command(path, "--weight", "n", "--kind", f"Q1={'<'.join(GERMAN)}", "--clusters", "3")
    sheets = pd.read_excel(path.with_name("clusters.xlsx"), None)
    pd.testing.assert_frame_equal(sheets["Clusters"][list(frame)], frame)
    assert (sheets["Clusters"].Cluster.isna() == (frame["n"] == 0)).all()
    assert sheets["Profiles"].Size.sum() == 120
    assert sheets["Columns"].Kind.tolist()[:9] == ["ordered"] * 9


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--kind", "Age=cyclic:100"], {"kind": "cyclic", "period": 100}),
        (["--kind", "Age=<18<1 = a<b"], {"kind": "ordered", "levels": ["<18", "1 = a", "b"]}),
        (["--blank-is-zero"], {"blank_is_zero": True}),
        (["--as-typed", "Age"], {"as_typed": True}),
        (
            ["--weight", "Age", "--weight-type", "sampling"],
            {"role": "weight", "variant": "sampling"},
        ),
    ],
)
def test_flags_become_choices(path, flags, expected):
    assert request(path, *flags).settings()["column_choices"]["Age"] == expected


def test_new_rows_get_named_clusters_and_a_strange_one_is_flagged(path):
    new = customers(seed=1)[0].iloc[:30, ::-1].copy()
    numbers = new.select_dtypes("number").columns
    new.loc[0, numbers] = FRAME[numbers].max() * 1.3
    new.to_csv(new_path := path.with_name("new.csv"), index=False)
    printed = command(path, "--apply", new_path, "--names", "A", "B", "C").stdout
    assert "new.csv: 30 new rows" in printed
    sheet = pd.read_excel(path.with_name("clusters.xlsx"), "New rows")
    assert list(sheet) == [*new, "Cluster", "Certainty", "Unlike any cluster"]
    expected = ClusterTendency().fit(FRAME).predict(new)
    assert sheet["Cluster"].tolist() == [[*"ABC", "Outlier"][label] for label in expected]
    assert sheet["Unlike any cluster"][0] == "Yes"
    assert (sheet["Certainty"][expected >= 0] > 0.5).all()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--names", "A", "B"], "2 names for 3 clusters"),
        (["--names", "A", "A", "B"], "different names"),
        (["--compare", "Age"], "Name a category"),
        (["--apply", "nowhere.csv"], "There is no file nowhere.csv"),
    ],
)
def test_a_flag_that_does_not_fit_says_why_and_writes_nothing(path, flags, words):
    done = command(path, *flags, check=False)
    assert done.returncode == 2
    assert words in done.stderr
    assert not path.with_name("clusters.xlsx").exists()


@pytest.mark.parametrize(
    "flags",
    [
        ["--use", "Age", "Gender", "--min-size", "0.1", "--distance", "manhattan", "--all-rows"],
        ["--also-use", "Gender", "--ignore", "Churn", "--keep", "Age", "--delimiter", "comma"],
        ["--kind", "Gender=F<M", "Age=cyclic:100", "--blank-is-zero", "Age", "--rows", "2-200"],
        ["--weight", "Age", "--weight-type", "sampling", "--names=-5 & up", "--names=Rest"],
    ],
)
def test_the_command_in_the_report_asks_for_the_same(path, flags):
    asked = request(path, *flags)
    name, _, _, *again = asked.command().arguments()
    assert request(path.with_name(name), *again).command() == asked.command()


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_a_terminal_shows_the_stages_and_a_pipe_none(path):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    arguments = [sys.executable, "-m", "orangecontrib.tendency", path, "--out", path.parent]
    shown = b""
    with subprocess.Popen(arguments, cwd=ROOT, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with contextlib.suppress(OSError):  # Linux's way to end it
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    for words in (b"Reading customers.csv", b"Looking for clusters", b"Writing", b"%|"):
        assert words in shown
    assert command(path).stderr == ""
