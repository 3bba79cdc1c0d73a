"""Past a stated limit, a file is refused with the remedy, in little time and memory."""

import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from orangecontrib.tendency import limits, read_table
from orangecontrib.tendency.algorithms import TooLargeError
from orangecontrib.tendency.columns import Choice, Choices, cells_of_frame, fit_schema

from ..launch.running import python
from .saving import measurements, save_xlsx

#: Reads a file, with 400 MB of address space and 20 s of CPU time beyond what starting took.
CAPPED = """
import resource, sys, time
import psutil
from orangecontrib.tendency import read_table
from orangecontrib.tendency.algorithms import TooLargeError

for path in sys.argv[2:]:  # loads the libraries, and starts their threads
    read_table(path)
room = psutil.Process().memory_info().vms + 400_000_000
seconds = int(time.process_time()) + 20
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
try:
    read_table(sys.argv[1])
except TooLargeError as error:
    print(error)
"""


def large_file(folder):
    with (path := folder / "large.csv").open("wb") as stream:
        stream.truncate(limits.MOST_BYTES + 1)  # which takes no room on the disk
    return path


def large_workbook(folder):
    """Its table of contents states the size, and nothing else may be looked at."""
    with zipfile.ZipFile(path := folder / "large.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.getinfo("xl/workbook.xml").file_size = limits.MOST_UNPACKED_BYTES + 1
    return path


def many_cells(folder):
    (path := folder / "cells.csv").write_text("a," * 999 + "a\n" + "1,2\n" * 10_000_000)
    return path


def many_columns(folder):
    (path := folder / "columns.csv").write_text(("12," * 10_000_000 + "1\n") * 2)
    return path


def long_cell(folder):
    (path := folder / "cell.csv").write_text("a,b\n1,2\n3," + "x" * 60_000_000 + "\n4,5\n")
    return path


def many_levels(folder):
    codes = np.arange(limits.MOST_LEVELS + 1)
    column = pa.DictionaryArray.from_arrays(codes, pa.array(codes).cast(pa.string()))
    pyarrow.parquet.write_table(pa.table({"shop": column}), path := folder / "levels.parquet")
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="needs limits on a process's resources")
@pytest.mark.parametrize(
    ("make", "cause", "remedy"),
    [
        (large_file, "the limit is 1 GB", "Save a part"),
        (large_workbook, "unpacks to 2.0 GB", "Save the table alone"),
        (many_cells, "the limit is 100,000,000 cells", "save a part"),
        (many_columns, "has 10,000,001 columns", "swap the rows and the columns"),
        (long_cell, "A cell in row 3 has", "Shorten it"),
        (many_levels, "'shop' has 1,000,001 different values", "Merge its rare values"),
    ],
)
def test_it_is_refused_under_a_cap(tmp_path, make, cause, remedy):
    small = pd.DataFrame({"a": range(20), "b": ["x", "y"] * 10})
    small.to_csv(text := tmp_path / "small.csv", index=False)
    small.to_parquet(typed := tmp_path / "small.parquet")
    path = make(tmp_path)
    said = python("-c", CAPPED, path, text, typed, ARROW_DEFAULT_MEMORY_POOL="system").stdout
    path.unlink()
    assert cause in said
    assert remedy in said


def test_the_command_refuses_too(tmp_path):
    arguments = large_workbook(tmp_path), "--out", tmp_path / "results"
    done = python("-m", "orangecontrib.tendency", *arguments, check=False)
    assert done.returncode == 1
    assert "the limit is 2 GB. Save the table alone" in done.stderr


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("inside", ["x", "é"])
def test_a_cell_may_be_as_long_as_the_limit(tmp_path, quote, inside):
    def read(length):
        text = f"a,b\n1,two\n3,{quote}{inside * length}{quote}\n4,five\n"
        (path := tmp_path / "a.csv").write_text(text, "utf-8")
        return read_table(path)

    assert len(read(limits.LONGEST_CELL).b[1]) == limits.LONGEST_CELL
    with pytest.raises(TooLargeError, match="row 3 has 1,000,001 letters"):
        read(limits.LONGEST_CELL + 1)


@pytest.mark.parametrize("limit", ["LONGEST_CELL", "MOST_COLUMNS", "MOST_UNPACKED_BYTES"])
@pytest.mark.parametrize("suffix", [".xlsx", ".parquet"])
def test_the_limits_hold_for_other_formats(tmp_path, monkeypatch, limit, suffix):
    names, *cases = rows = measurements()
    path = tmp_path / f"a{suffix}"
    if suffix == ".xlsx":
        save_xlsx(path, rows)
    else:
        pd.DataFrame(cases, columns=names).to_parquet(path)
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(TooLargeError, match="the limit is"):
        read_table(path)


@pytest.mark.parametrize("values", [np.arange(60), [f"K{number}" for number in range(60)]])
def test_only_a_category_in_use_has_a_limit_of_values(monkeypatch, values):
    monkeypatch.setattr(limits, "MOST_LEVELS", 50)
    cells = cells_of_frame(pd.DataFrame({"id": values, "x": np.sin(np.arange(60))}))
    assert not fit_schema(cells, Choices()).errors
    (error,) = fit_schema(cells, Choices({"id": Choice("use", kind="category")})).errors
    assert error.cause == "too_large"
    assert "'id' has 60 different values" in str(error)
