"""From a file to a workbook and a report, by the command."""

import argparse
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.launch import ows
from orangecontrib.tendency.launch.canvas import table_nodes
from orangecontrib.tendency.launch.request import Request, add_flags
from orangecontrib.tendency.launch.workflow import Workflow

from ..benchmarks.mixed_tables import mixed_table
from ..planted import separated
from .running import python

POINTS, CLASSES = separated([30, 25, 20], 2)
HEADER = ["name", "größe", "<script>x</script>"]
ROWS = [
    [f"=1+{i}", *(f"{x + 60:.2f}".replace(".", ",") for x in row)] for i, row in enumerate(POINTS)
]
MAIN = "import sys; from orangecontrib.tendency.__main__ import main; {}; sys.exit(main())"


@pytest.fixture
def saved(tmp_path):
    lines = ["Our measurements", "", *(";".join(row) for row in (HEADER, *ROWS))]
    (path := tmp_path / "table.csv").write_text("\r\n".join(lines), "cp1252", newline="")
    return path


def command(path, folder, before="pass", **options):
    return python("-c", MAIN.format(before), path, "--out", folder, **options)


def request(path, *flags):
    add_flags(parser := argparse.ArgumentParser())
    return Request.of(parser.parse_args(flags, argparse.Namespace(file=path)))


def test_a_windows_file_gives_a_workbook_and_a_page(saved, tmp_path):
    printed = command(saved, tmp_path).stdout
    for words in ("3 clear clusters.", "cp1252", "semicolons", "line 3", "read as numbers"):
        assert words in printed
    first, second, *_ = openpyxl.load_workbook(tmp_path / "clusters.xlsx").worksheets
    header, *rows = first.values
    assert header[:4] == (*HEADER, "Cluster")
    assert (first["A2"].value, first["A2"].data_type) == ("=1+0", "s")
    assert [row[1] for row in rows] == pytest.approx(POINTS[:, 0] + 60, abs=0.006)
    assert adjusted_rand_score([row[3] for row in rows], CLASSES) > 0.95
    assert [row[0] for row in second.values][:4] == ["Cluster", "C1", "C2", "C3"]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;x" in page
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * 3

    before = (workbook := tmp_path / "clusters.xlsx").read_bytes()
    assert "clusters-result.xlsx" in command(workbook, tmp_path).stdout
    assert workbook.read_bytes() == before


def test_beyond_a_worksheet_it_writes_csv(saved, tmp_path):
    lower = "from orangecontrib.tendency.reporting import workbook; workbook.MOST_ROWS = 50"
    assert "written as CSV" in command(saved, tmp_path, lower).stdout
    lines = (tmp_path / "clusters.csv").read_text("utf-8-sig").splitlines()
    assert (len(lines), lines[1][:6]) == (76, "'=1+0,")


@pytest.mark.parametrize("flags", [("--clusters", 7, "--min-size", "12%"), ("--weight", "weight")])
def test_a_table_on_disk_gives_the_same_files(tmp_path, flags):
    table = mixed_table(5300, 3)[0]
    table["weight"] = np.random.default_rng(0).uniform(0.5, 2, len(table)).round(2)
    table.iloc[7, 1:-1] = np.nan
    table.to_csv(path := tmp_path / "table.csv", index=False)
    table[:40].to_csv(new := tmp_path / "new.csv", index=False)
    as_csv = "from orangecontrib.tendency.reporting import workbook; workbook.MOST_ROWS = 50"
    on_disk = (
        "from orangecontrib.tendency.algorithms._core import disk_array; "
        "from orangecontrib.tendency.launch import report; "
        "disk_array._LEAST_BYTES = report._MOST_ROWS_IN_MEMORY = 0"
    )
    written = []
    for name, before in (("memory", as_csv), ("disk", f"{as_csv}; {on_disk}")):
        python("-c", MAIN.format(before), path, "--out", tmp_path / name, "--apply", new, *flags)
        written.append({own.name: own.read_bytes() for own in (tmp_path / name).glob("*.csv")})
    assert written[0] == written[1]
    rows = pd.read_csv(tmp_path / "disk" / "clusters.csv")
    pd.testing.assert_frame_equal(rows[table.columns], pd.read_csv(path))


def test_it_needs_no_streams_and_imports_neither_orange_nor_qt(saved, tmp_path):
    absent = "dict.fromkeys(['Orange', 'AnyQt', 'PyQt5', 'PyQt6', 'matplotlib'])"
    command(saved, tmp_path, f"sys.modules.update({absent}); sys.stdout = sys.stderr = None")
    assert (tmp_path / "report.html").is_file()


def test_with_no_streams_and_no_fonts_a_workflows_pictures_have_letters(saved, tmp_path):
    ows.write(workflow := tmp_path / "w.ows", "", "", table_nodes(request(saved)))
    (fonts := tmp_path / "fonts.conf").write_text("<fontconfig/>")
    script = """
from AnyQt.QtGui import QFontMetrics
from AnyQt.QtWidgets import QApplication
from orangecontrib.tendency.launch import headless
write = headless.workflow_findings
headless.workflow_findings = lambda *given: write(*given) + ["letters are boxes"] * (
    len(set(map(QFontMetrics(QApplication.font()).horizontalAdvance, "iW"))) == 1
)
sys.stdout = sys.stderr = None"""
    command(workflow, tmp_path, f"exec({script!r})", FONTCONFIG_FILE=fonts, QT_QPA_FONTDIR=tmp_path)
    assert (tmp_path / "Cluster-Profiles.png").is_file()


def test_a_fault_of_our_own_is_printed(saved, tmp_path):
    fault = (
        "from orangecontrib.tendency.launch import report; report.write_report = lambda *_: 1 / 0"
    )
    done = command(saved, tmp_path, fault, check=False)
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr


def test_a_file_that_cannot_be_read_fails_with_its_cause(tmp_path):
    (path := tmp_path / "table.csv").write_text("a,b\n1,2\n3,4,5\n6,7\n")
    done = command(path, tmp_path, check=False)
    assert done.returncode == 1
    assert "Line 3 has 3 cells" in done.stderr


@pytest.mark.usefixtures("stage")
def test_the_canvas_gets_a_widget_that_reads_the_file_as_we_did(saved, tmp_path):
    ows.write(tmp_path / "w.ows", "", "", table_nodes(request(saved)))
    workflow = Workflow(tmp_path / "w.ows")
    try:
        found = workflow.ours()[0][1].outcome
        assert (found.sentence, len(found.items.original)) == ("3 clear clusters.", 75)
    finally:
        workflow.close()
