"""The ways in which text files go wrong."""

import csv

import pytest

from orangecontrib.tendency import limits, read_table
from orangecontrib.tendency.algorithms import InputError, TooLargeError
from orangecontrib.tendency.columns import Choices, cells_of_frame, fit_schema

from .languages import LANGUAGES, table_in
from .saving import as_text, assert_table, measurements, read_text, said

ROWS = measurements()


def with_column(cells, name="other"):
    return [[*ROWS[0], name], *([*row, cells[i % len(cells)]] for i, row in enumerate(ROWS[1:]))]


def unquoted(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def schema_of(frame):
    return fit_schema(cells_of_frame(frame), Choices()).check()


@pytest.mark.parametrize("column", [0, 4])
@pytest.mark.parametrize(
    "later", ["plain", '"Also open', 'a 5"', '"closed"'], ids=["alone", "twice", "inch", "quoted"]
)
def test_an_unclosed_quote_loses_no_row(tmp_path, column, later):
    rows = [list(row) for row in ROWS]
    rows[11][column] = '"Great service'
    rows[30][column] = later
    frame = read_text(tmp_path, unquoted(rows))
    rows[30][column] = later.replace('"closed"', "closed")
    assert_table(frame, rows)
    assert "quote in line 12" in said(frame)


def test_line_breaks_in_quoted_cells_make_one_row_as_in_a_spreadsheet(tmp_path):
    rows = with_column(["Dear all,\nyes, no, maybe, never, ever, so\nBye", "short"])
    frame = read_text(tmp_path, as_text(rows))
    assert_table(frame, rows)
    assert frame.attrs["rows"] == "2-41"


@pytest.mark.parametrize("delimiter", "\t ,;")
@pytest.mark.parametrize("name", ["s{}", "{}"])
def test_r_leaves_its_row_names_without_a_column_name(tmp_path, delimiter, name):
    rows = [ROWS[0][1:], *([name.format(i), *row[1:]] for i, row in enumerate(ROWS[1:], 1))]
    frame = read_text(tmp_path, as_text(rows, delimiter, quoting=csv.QUOTE_NONNUMERIC))
    assert_table(frame.iloc[:, 1:], [row[1:] for row in ROWS])
    assert "row names" in said(frame)


@pytest.mark.parametrize("first", [str, "Ann {}".format, '"Ann {}"'.format, "Lee{}, Ann".format])
def test_a_comma_in_every_row_is_refused(tmp_path, first):
    area = "8.34" if "," in first(0) else "8,34"
    rows = [["who", "area", "age"], *([first(1000 + i), area, 20 + i] for i in range(30))]
    with pytest.raises(InputError, match="more cells than names"):
        read_text(tmp_path, unquoted(rows))
    assert read_text(tmp_path, unquoted(rows), header=1).shape == (30, 4)


@pytest.mark.parametrize("save", [unquoted, as_text])
@pytest.mark.parametrize("cell", ["a;b", "a;b;c;d;e;f;g;h", "a|b", "a b c d", "1;2;3"])
def test_another_delimiter_in_every_row_parts_nothing(tmp_path, save, cell):
    rows = with_column([cell, cell + "z"])
    assert_table(read_text(tmp_path, save(rows)), rows)


@pytest.mark.parametrize("line", ["{} {} {} {}", "  {:>8} {:>8}   {:>8} {:<9}"])
def test_space_separated_text(tmp_path, line):
    rows = [row[1:] for row in ROWS]
    assert_table(read_text(tmp_path, "\n".join(line.format(*row) for row in rows), "a.txt"), rows)


@pytest.mark.parametrize("cell", ["Ann Lee{}", "{} kg", "{} High Street"])
def test_spaces_in_a_single_column_part_nothing(tmp_path, cell):
    rows = [["it"], *([cell.format(i)] for i in range(30))]
    assert_table(read_text(tmp_path, unquoted(rows)), rows)


@pytest.mark.parametrize(
    ("delimiter", "cells", "numbers"),
    [
        (";", ["5.090", "938", "12.345"], [5090, 938, 12345]),
        ("\t", ["5.090", "938", "12.345"], [5090, 938, 12345]),
        (";", ["1.234.567", "5.091"], [1234567, 5091]),
        (";", ["1.234,5", "7"], [1234.5, 7]),
        (";", ["1 234,5", "7"], [1234.5, 7]),
        (",", ["1,234.5", "7"], [1234.5, 7]),
        (",", ["5,090", "938"], [5090, 938]),
        (",", ["5.091", "1.234", "100"], [5.091, 1.234, 100]),
        (";", ["5.090", "0.938"], [5.09, 0.938]),
    ],
)
def test_thousands_and_decimals(tmp_path, delimiter, cells, numbers):
    rows = [["age", "x"], *([20 + i, cell] for i, cell in enumerate(cells * 5))]
    assert read_text(tmp_path, as_text(rows, delimiter)).x.tolist() == numbers * 5


def test_a_doubtful_point_is_shown_and_can_be_overruled(tmp_path):
    text = unquoted(
        [["age", "x", "load"], *([i, f"{i}.125", f"{i}.250 kg"] for i in range(1, 20))], ";"
    )
    assert "“1.125” in 'x' taken as a decimal mark" in said(read_text(tmp_path, text))
    cells = schema_of(read_text(tmp_path, text, decimal="comma")).cells
    assert (cells.column("x")[0], cells.column("load")[0]) == (1125, 1250)


@pytest.mark.parametrize(
    ("values", "is_value"),
    [
        (["EMEA", "APAC"], True),
        (["US", "DE", "ZA"], True),
        (["Europe", "Asia"], True),
        (["M", "F"], False),
        (["YES", "NO"], False),
        (["red", "green"], False),
    ],
)
def test_na_is_a_region_only_among_regions(tmp_path, values, is_value):
    frame = read_text(tmp_path, as_text(with_column([*values, "NA"])))
    assert ("NA" in schema_of(frame)["other"].field.levels) == is_value
    assert f"“NA” taken as {'a value' if is_value else 'blank'}" in said(frame)


@pytest.mark.parametrize(
    "codes",
    [
        ["1.1", "1.10", "2.0"],
        [f"{i % 8 + 1}E{i % 7 + 1}" for i in range(40)],
        [f"{i + 1}{'KM'[i % 2]}" for i in range(40)],
        [f"{i * 997:05}" for i in range(40)],
        [str(10**17 + i) for i in range(40)],
        ["1_1", "1_2", "2_1"],
    ],
    ids=lambda codes: codes[1],
)
def test_codes_are_no_numbers(tmp_path, codes):
    frame = read_text(tmp_path, as_text(with_column(codes)))
    assert_table(frame, with_column(codes))
    assert schema_of(frame)["other"].field.coded


def test_a_category_whose_first_cells_are_blank_is_used(tmp_path):
    rows = [[*row[:4], None if 0 < i < 4 else row[4]] for i, row in enumerate(ROWS)]
    assert schema_of(read_text(tmp_path, as_text(rows)))["town"].used


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_guessed_encoding_is_shown_and_can_be_overruled(tmp_path, language):
    page = LANGUAGES[language][0]
    text = table_in(language, 8, seed=11)
    names = [line.split(";")[1] for line in text.splitlines()[1:]]
    guessed = read_text(tmp_path, text.encode(page))
    assert "encoding taken as" in said(guessed)
    assert read_text(tmp_path, text.encode(page), encoding=page).name.tolist() == names
    if page in ("cp1252", "cp1250", "cp1251", "cp1254"):  # the others depend on chardet's version
        assert guessed.name.tolist() == names


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.json", "{}", r"\.json files cannot be read"),
        ("a.xls", "<html><table>", "web page"),
        ("a.xlsx", "PK\x03\x04 cut short", "save it again"),
        ("a.sav", "a,b\n1,2", "SPSS"),
        ("a.dta", "a,b\n1,2", "Stata"),
        ("a.parquet", "a,b\n1,2", "Parquet"),
        ("a.csv", "", "no rows"),
        ("a.csv", "a,b\n", "no rows"),
        ("a.csv", "a,b\n1,2\n3,4,5\n6,7", "Line 3 has 3 cells"),
    ],
)
def test_plain_refusals(tmp_path, name, content, words):
    with pytest.raises(InputError, match=words):
        read_text(tmp_path, content, name)


@pytest.mark.parametrize(
    "options",
    [{"rows": "x"}, {"rows": "9-2"}, {"rows": "900-"}, {"header": 41}, {"decimal": "x"},
     {"delimiter": "ab"}, {"encoding": "x"}, {"encoding": "hex"}, {"sheet": "x"}],
    ids=str,
)  # fmt: skip
def test_a_wrong_option_is_named(tmp_path, options):
    with pytest.raises(InputError, match=str(*options.values())):
        read_text(tmp_path, as_text(ROWS), **options)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CELLS"])
def test_past_a_size_limit_it_refuses(tmp_path, monkeypatch, limit):
    (path := tmp_path / "a.csv").write_text(as_text(ROWS))
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(TooLargeError, match="the limit is"):
        read_table(path)
