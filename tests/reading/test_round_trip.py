"""Random tables come back equal from every format and dialect, and no text loses a row."""

import csv
import datetime
import re
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from orangecontrib.tendency import read_table
from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.reading import open_table

from ..launch.running import python
from .saving import FORMATS, as_text, assert_table, measurements, read_text

WORDS = ["Köln", "New York", "a,b", "x;y", 'say "hi"', "l'été", "one|two", "@home", "<b>", "C#"]
CELLS = {
    "count": lambda rng: int(rng.integers(-50, 5000)),
    "size": lambda rng: round(float(rng.normal(50, 300)), 2),
    "share": lambda rng: round(float(rng.random()), 4),
    "word": lambda rng: WORDS[rng.integers(len(WORDS))],
    "code": lambda rng: f"0{rng.integers(1000, 9999)}",
    "remark": lambda rng: f"first line\nsecond, {rng.integers(99)} times",
    "day": lambda rng: datetime.datetime(2020, 1, 1) + datetime.timedelta(int(rng.integers(999))),
}


@st.composite
def tables(draw, kinds=tuple(CELLS)):
    """The first two columns are full; others have blanks."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    chosen = draw(
        st.permutations(["size", *draw(st.lists(st.sampled_from(kinds), min_size=1))][:7])
    )
    rows = [
        [
            None if place > 1 and row and rng.random() < 0.15 else CELLS[kind](rng)
            for place, kind in enumerate(chosen)
        ]
        for row in range(draw(st.integers(3, 40)))
    ]
    return [[f"{kind}_{chr(97 + place)}" for place, kind in enumerate(chosen)], *rows]


@pytest.mark.parametrize("suffix", FORMATS)
@settings(max_examples=15)
@given(rows=tables([kind for kind in CELLS if kind != "remark"]))
def test_every_format(tmp_path, suffix, rows):
    FORMATS[suffix](path := tmp_path / f"table{suffix}", rows)
    assert_table(read_table(path), rows)


@settings(max_examples=300)
@given(
    rows=tables(),
    delimiter=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    above=st.sampled_from([[], [["Our survey"]], [["Sales, north"], []], [[], []]]),
    gap=st.booleans(),
    name=st.sampled_from(["a.csv", "A.CSV", "a.txt", "a.tsv", "a.xls"]),
)
def test_every_dialect(tmp_path, rows, delimiter, mark, quoting, end, encoding, above, gap, name):
    spelt = [
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    ]
    lines = [*above, *spelt[:3], *[[]] * gap, *spelt[3:], *[[]] * gap]
    text = as_text(lines, delimiter, quoting=quoting, lineterminator=end)
    assert_table(read_text(tmp_path, text.encode(encoding), name), rows)


DAMAGE = ['"', '""', ",", ";", "\t", "\n", "\r", "\n\n", " ", "\x00", "é", "Total", "sep=", "1e999"]


def assert_accounted_for(path):
    """Each line is above the data, in a case, or set aside by name; or the file is refused."""
    try:
        opened = open_table(path)
    except InputError as error:
        assert re.search(r"\. [A-Z]", str(error)), "a cause and a remedy"  # noqa: PT017
        return None
    layout = opened.layout
    used = set(np.flatnonzero(opened.grid.filled.any(axis=1)))
    unread = used - {*layout.rows, *layout.asides, *layout.header}
    assert len(opened.frame) == len(layout.rows)
    assert all(place < layout.rows[0] for place in unread)
    told = " ".join(opened.frame.attrs["assumed"])
    assert not layout.asides or "set aside" in told
    assert not unread or "names taken from" in told or "title" in told
    return opened


@settings(max_examples=300)
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from(DAMAGE)), min_size=1, max_size=4))
def test_a_damaged_file_drops_no_row_silently(tmp_path, damage):
    text = as_text(measurements(count=20))
    for share, letters in damage:
        place = int(share * len(text))
        text = text[:place] + letters + text[place:]
    (path := tmp_path / "table.csv").write_bytes(text.encode())
    if opened := assert_accounted_for(path):
        told = " ".join(opened.frame.attrs["assumed"])
        assert len(opened.frame) >= 20 or re.search("set aside|line break|names taken", told)


@settings(max_examples=400)
@example(content='"\n1e999,1e999')
@given(st.binary(max_size=200) | st.lists(st.sampled_from([*DAMAGE, *"12.a-\n\n,,"])).map("".join))
def test_any_bytes_give_a_table_or_a_message(tmp_path, content):
    (path := tmp_path / "a.csv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    assert_accounted_for(path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs enforced limits")
def test_hostile_shapes_stay_within_a_cap_on_time_and_memory(tmp_path):
    script = r"""
import re, resource, sys
from pathlib import Path
from orangecontrib.tendency import read_table
from orangecontrib.tendency.algorithms import InputError
used = int(re.search(r"VmSize:\s+(\d+)", open("/proc/self/status").read())[1]) * 1024
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9, resource.RLIM_INFINITY))
resource.setrlimit(resource.RLIMIT_CPU, (120, resource.RLIM_INFINITY))
N = 30_000
for text in (
    "," * N + "\n" + "1,2\n" * N, '"' * (10 * N + 1), 'a,b\n' + '1,"x\n' * N, "\n" * 10 * N,
    'a,b\n1,"x\n' + '2,""\n' * N, "a,b\n" + ("1" * N + "x,1 " + "1 " * N + "!\n") * 12, '",' * N,
    "a,b,c\n" + "Total,1,2\nx,1,2\ny,1,2\nz,1,2\n" * (N // 4), "a,b,c\n" + "x,1,2\n\nH\n" * N,
    "a,b\n" + ("é" * N + "," + " " * N + "x\n") * 12, 'a,b\n' + '1,"x""\n' * N,
):
    (path := Path(sys.argv[1], "a.csv")).write_text(text, "cp1252")
    try:
        read_table(path)
    except InputError:
        pass
"""
    python("-c", script, tmp_path)


def test_a_plain_file_is_read_as_pandas_reads_it(tmp_path):
    frame = read_text(tmp_path, as_text(measurements()))
    pd.testing.assert_frame_equal(frame, pd.read_csv(tmp_path / "table.csv"))
    assert frame.attrs["assumed"] == []
