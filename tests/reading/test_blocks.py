"""What is done for many cells at once gives what it would for each."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orangecontrib.tendency.algorithms import Cancelled
from orangecontrib.tendency.reading import open_table, records
from orangecontrib.tendency.reading.decimal_marks import readings_of
from orangecontrib.tendency.reading.plain_numbers import PlainNumbers
from orangecontrib.tendency.reading.texts import Texts
from orangecontrib.tendency.reporting import given_cells

from ..benchmarks.mixed_tables import mixed_table

NUMBER_LIKE = st.one_of(
    st.from_regex(r"-?[0-9]{0,4}([.,][0-9]{0,4})?([eE]-?[0-9])?", fullmatch=True),
    st.from_regex(r"-?[0-9]{1,18}([.,][0-9]{1,12})?", fullmatch=True),
    st.sampled_from(["", "NA", "?", ".", "1.1", "1.10", "1.200", "08392", "7E8", " 1", "-0"]),
)


def rows_of(found):
    rows = []
    for part in found.parts:
        cells = iter(part.texts.take(part.places).to_pylist())
        rows += [[next(cells) for _ in range(width)] for width in part.widths]
    return rows


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.text('aé1,"', max_size=3), max_size=4), max_size=8),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(1, 40),
)
def test_rows_are_split_as_they_were_written(rows, end, quoting, letters):
    stream = io.StringIO()
    csv.writer(stream, lineterminator=end, quoting=quoting).writerows(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(records, "_LETTERS_AT_ONCE", letters)
        assert rows_of(records.split(stream.getvalue(), ",")) == rows


@pytest.mark.parametrize("letters", range(1, 45, 3))
def test_odd_rows_are_found_wherever_a_block_ends(monkeypatch, letters):
    monkeypatch.setattr(records, "_LETTERS_AT_ONCE", letters)
    found = records.split('n,text\n1,"two\nlines"\n2,fine\n3,"Great\n4,good\n5,bad\n', ",")
    cells = ["text", "two\nlines", "fine", '"Great', "good", "bad"]
    assert [cell for _, cell in rows_of(found)] == cells
    assert (found.broken, found.unclosed) == ([1], [3])


@settings(max_examples=300)
@given(st.lists(NUMBER_LIKE, min_size=1, max_size=4, unique=True))
def test_a_plain_column_has_one_reading(texts):
    cells = Texts.of(np.array(texts, object)[:, None])
    numbers = PlainNumbers.of(cells.pool)
    found = numbers.columns(cells)
    if found.plain[0]:
        readings = readings_of(texts)
        assert not readings.ambiguous
        assert set(readings.by_mark) == ({"."} if found.point[0] else {".", ","})
        np.testing.assert_array_equal(cells.looked_up(numbers.values)[:, 0], readings.by_mark["."])


@settings(max_examples=200)
@given(st.lists(NUMBER_LIKE, min_size=1, max_size=6), st.sampled_from(".,"))
def test_a_block_gives_each_cell_its_own_format(texts, mark):
    block = given_cells._block(Texts.of(np.array(texts, object)[:, None]), np.array([mark]))
    entries = [
        text if np.isnan(number) else given_cells.Formatted(number, block.formats[style], text)
        for text, number, style in zip(
            block.texts.to_pylist(), block.numbers.tolist(), block.styles, strict=True
        )
    ]
    cells = [entries[place] for place in block.places[:, 0]]
    assert cells == [given_cells._number(text, mark) for text in texts]


@pytest.mark.parametrize("shape", [(3000, 6), (40, 300)])
@pytest.mark.parametrize("spelling", [{}, {"sep": ";", "decimal": ","}])
def test_a_table_of_many_blocks_is_read_as_pandas_does(tmp_path, monkeypatch, shape, spelling):
    monkeypatch.setattr(records, "_LETTERS_AT_ONCE", 10_000)
    table = mixed_table(*shape)[0]
    table.insert(3, "visits", np.arange(len(table)) % 7)
    table.to_csv(path := tmp_path / "a.csv", index=False, **spelling)
    frame = open_table(path).frame
    expected = pd.read_csv(path, **spelling)
    pd.testing.assert_frame_equal(frame.fillna(-99), expected.fillna(-99))


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_reading_can_be_cancelled(tmp_path, share):
    mixed_table(100, 5)[0].to_csv(path := tmp_path / "a.csv", index=False)
    with pytest.raises(Cancelled):
        open_table(path, progress=lambda done: done > share)
