"""Every cell comes back as it came, and results are written whole or not at all."""

import datetime
import os
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
import python_calamine

from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.columns import Choices, cells_of_frame, fit_schema
from orangecontrib.tendency.judging.profiling import profile
from orangecontrib.tendency.reading import open_table
from orangecontrib.tendency.reporting import Report, given_cells, workbook, write_files

from ..reading.saving import as_text, measurements
from .running import ROOT
from .test_report import command

ROWS = measurements()


@pytest.fixture
def path(tmp_path):
    (target := tmp_path / "table.csv").write_text(as_text(ROWS), newline="")
    (tmp_path / "out").mkdir()
    return target


def write(path, labels=None):
    """The results for a file in which every row is in C1, or has these labels."""
    opened = open_table(path)
    labels = np.zeros(len(opened.frame), int) if labels is None else labels
    schema = fit_schema(cells_of_frame(opened.frame), Choices())
    report = Report(
        name=path.name,
        opened=opened,
        path=path,
        sentence="No clusters.",
        notes=opened.notes,
        schema=schema,
        profiled=profile(schema, labels, labels.max() + 1),
        cluster_names=["C1", "C2", "C3"],
    )
    return write_files(report, path.parent / "out").lines


def contents(folder):
    return {each.name: each.is_file() and each.read_bytes() for each in folder.iterdir()}


def shown(cell):
    """As a spreadsheet program would, for the formats that text can give."""
    if cell.data_type != "n" or cell.value is None or cell.number_format == "General":
        return "" if cell.value is None else str(cell.value)
    decimals = len(cell.number_format.partition(".")[2])
    return f"{cell.value:{',' * (',' in cell.number_format)}.{decimals}f}"


def test_the_cells_of_a_text_file(path):
    columns = {
        "price": ["1.20", "3", "-0.50", "N/A"],
        "pay": ["1,200.50", "900", "12,000", ""],
        "version": ["1.1", "1.10", "2.0", "1.2"],
        "well": ["7E8", "1E1", "2E3", "5E4"],
        "zip": ["08392", "10115", "00501", "99950"],
        "hour": ["08", "12", "09", "23"],
        "size": ["13M", "1.5K", "$5", "12%"],
        "lead": ["<0.5", "0.70", "1.3", "2"],
        "key": ["12345678901234567", "+386", "1", "2"],
        "day": ["2024-01-31", "31.1.2024", "1/2", "8:15"],
        "<r>x</r>": ["=1+1", "<r><t>x</t></r>", " spaced ", "http://a.b"],
    }
    rows = [list(columns), *[list(row) for row in zip(*columns.values(), strict=True)] * 5]
    path.write_text(as_text(rows), newline="")
    write(path)
    sheet = openpyxl.load_workbook(path.parent / "out/clusters.xlsx")["Clusters"]
    assert [[shown(cell) for cell in row[:-2]] for row in sheet.rows] == rows
    assert [cell.data_type for cell in sheet[2][:5]] == list("nnsss")
    assert sheet["K2"].data_type == "s"


def test_any_text_comes_back_and_rows_keep_their_clusters_across_blocks(path, monkeypatch):
    monkeypatch.setattr(given_cells, "_CELLS_AT_ONCE", 20)
    texts = ["a & <b>", "]]>", "bell\x07", "_x0041_", "two\nlines", "", " é😀 ", "\uffff", '"']
    frame = pd.DataFrame({"n": np.arange(45) / 8 - 2, "a&b": texts * 5, "tiny": 1.5e-30})
    frame.to_csv(path, index=False)
    write(path, np.arange(45) % 4 - 1)
    book = python_calamine.load_workbook(path.parent / "out/clusters.xlsx")
    header, *rows = book.get_sheet_by_name("Clusters").to_python()
    assert header == [*frame, "Cluster", "Certainty"]
    unescaped = [openpyxl.utils.escape.unescape(row[1]) for row in rows]
    assert [text.replace("A", "_x0041_") for text in unescaped] == texts * 5
    assert [[row[0], row[2]] for row in rows] == frame[["n", "tiny"]].to_numpy().tolist()
    assert [row[3] for row in rows] == (["Outlier", "C1", "C2", "C3"] * 12)[:45]
    with zipfile.ZipFile(path.parent / "out/clusters.xlsx") as archive:
        assert b"_x005F_x0041_" in archive.read("xl/worksheets/sheet1.xml")
        for name in archive.namelist():
            ElementTree.fromstring(archive.read(name))


def test_the_cells_of_a_workbook(path):
    cells = [
        (8392, "00000"),
        (0.914, "0.0%"),
        (1.2, "0.00"),
        (datetime.timedelta(hours=30, minutes=52), "[h]:mm"),
        (datetime.time(8, 15), "h:mm:ss"),
        (datetime.datetime(2024, 1, 31), "dd.mm.yyyy"),
        (datetime.datetime(2024, 1, 31, 8, 15), "yyyy-mm-dd h:mm"),
        (True, "General"),
        ("1234", "General"),
        ("one_x000D_\ntwo", "General"),
        ("#DIV/0!", "General"),
    ]
    book = openpyxl.Workbook()
    book.active.append([f"c{place}" for place in range(len(cells))])
    for row in range(2, 14):
        for column, (value, code) in enumerate(cells, 1):
            book.active.cell(row, column, value).number_format = code
    book.save(path := path.with_suffix(".xlsx"))
    write(path)
    sheet = openpyxl.load_workbook(path.parent / "out/clusters.xlsx")["Clusters"]
    assert [(cell.value, cell.number_format) for cell in sheet[13][:-2]] == cells


def test_what_is_set_aside_is_in_the_workbook(path):
    path.write_text(as_text([*ROWS, ["Total", 1, 2, 3, ""], ["Source: us"]]), newline="")
    write(path)
    book = openpyxl.load_workbook(path.parent / "out/clusters.xlsx")
    assert [row[::5] for row in book["Clusters"].values][-2:] == [
        (ROWS[-1][0], "C1"),
        ("Total", None),
    ]
    listed = [row[:3] for row in book["Set aside"].values]
    assert listed[1:] == [(42, "totals", "Total"), (43, "notes", "Source: us")]


def test_an_earlier_runs_files_are_replaced_or_removed_and_no_others(path, monkeypatch):
    (folder := path.parent / "out").joinpath("profiles.csv").write_text("the user's own")
    assert "replaced" not in " ".join(write(path))
    assert " ".join(write(path)).count("replaced") == 2
    assert (folder / "profiles.csv").read_text() == "the user's own"
    with monkeypatch.context() as patch:
        patch.setattr(workbook, "MOST_ROWS", 10)
        assert "removed" in write(path)[-1]
        assert "clusters.xlsx" not in contents(folder)
    write(path)
    assert set(contents(folder)) == {"clusters.xlsx", "report.html"}


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)],
)
def test_a_fault_while_writing_leaves_the_earlier_results(path, monkeypatch, fault, raised):
    def fail(_sheets, target, progress):
        target.write_text("half")
        raise fault

    write(path)
    before = contents(path.parent / "out")
    monkeypatch.setattr(workbook, "write_workbook", fail)
    with pytest.raises(raised):
        write(path)
    assert contents(path.parent / "out") == before


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_ctrl_c_while_writing(path, name):
    before = (
        "import os, signal; from orangecontrib.tendency.reporting import workbook; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"workbook._write_cell = lambda *_: os.kill(os.getpid(), signal.{name})"
    )
    done = command(path, path.parent / "out", before, check=False)
    assert (done.returncode, contents(path.parent / "out")) == (130, {})
    assert done.stderr.startswith("Stopped.")


def test_the_folder_is_checked_before_the_work(path):
    (path.parent / "out" / "report.html").mkdir()
    done = command(path, path.parent / "out", check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert "Cannot write" in done.stderr


@pytest.mark.parametrize("flags", [[], ["-u"]], ids=["buffered", "unbuffered"])
def test_a_closed_pipe_stops_nothing(path, flags):
    arguments = [sys.executable, *flags, "-m", "orangecontrib.tendency", path, "--out", path.parent]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, cwd=ROOT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert path.with_name("clusters.xlsx").is_file()


def test_an_unknown_ending_is_not_taken_for_a_workflow(path):
    done = command(path.rename(path.with_suffix(".json")), path.parent, check=False)
    assert done.returncode == 2
    assert ".json files cannot be read" in done.stderr
