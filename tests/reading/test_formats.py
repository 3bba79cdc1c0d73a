"""What workbooks and the files of SPSS and Stata hold beyond their cells."""

import datetime
import decimal
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from orangecontrib.tendency import read_table
from orangecontrib.tendency.algorithms import InputError, TooLargeError
from orangecontrib.tendency.columns import cells_of_frame
from orangecontrib.tendency.tables.conversion import cells_of_table, table_of_cells

from .saving import WORKBOOKS, assert_table, measurements, read_rows, said, save_xlsx

ROWS = measurements()
SCALE = {1: "Nie", 2: "Selten", 3: "Oft", 4: "Immer"}


def book_of(path, sheets, active=0, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.active = active
    book.save(path)
    return path


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text))


@pytest.mark.parametrize(
    ("first", "options"),
    [
        ({"Old": measurements(1)}, {"active": 1}),
        ({"Lookup": measurements(1, 99)}, {"hidden": ["Lookup"], "active": 1}),
        ({"Start": [["Survey"], ["By", "us"], ["On", "Monday"], ["For", "you"]]}, {}),
        ({"Codebook": [[f"q{i}", "A question"] for i in range(30)]}, {}),
        ({"Sheet1": [[f"Item {i}:", "A remark"] for i in range(15)]}, {}),
        ({"Empty": []}, {}),
    ],
    ids=lambda value: next(iter(value), ""),
)
def test_the_default_sheet(tmp_path, first, options):
    path = book_of(tmp_path / "a.xlsx", first | {"Data": ROWS}, **options)
    if "hidden" in options:
        rewrite(path, lambda text: text.replace('activeTab="1"', 'activeTab="0"'))
        assert len(read_table(path, sheet="Lookup")) == 99
    assert_table(frame := read_table(path), ROWS)
    assert "sheet 'Data' of 2" in said(frame)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub("<fill>.*?</fill>", "<fill/>", text),
        lambda text: text.replace(
            "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"
        ).replace(
            "schemas.openxmlformats.org/officeDocument/2006/rel",
            "purl.oclc.org/ooxml/officeDocument/rel",
        ),
        lambda text: re.sub('dimension ref="[^"]*"', 'dimension ref="A1:B2"', text),
    ],
    ids=["empty fill", "strict", "wrong dimension"],
)
def test_workbooks_of_other_programs(tmp_path, change):
    save_xlsx(path := tmp_path / "a.xlsx", ROWS)
    rewrite(path, change)
    assert_table(read_table(path), ROWS)


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_each_row_has_the_value_of_a_merged_cell(tmp_path, suffix):
    rows = [ROWS[0], *([*row[:4], "Bled" if i < 25 else "Ptuj"] for i, row in enumerate(ROWS[1:]))]
    saved = [
        ["A title", None],
        *([*r[:4], r[4] if i in (0, 1, 26) else None] for i, r in enumerate(rows)),
    ]
    merged = [(0, 0, 0, 4), (2, 4, 26, 4), (27, 4, 41, 4)]
    assert_table(read_rows(tmp_path, suffix, saved, merged), rows)


def test_formulas_without_saved_values(tmp_path):
    rows = [[*ROWS[0], "twice"], *([*row, f"=2*B{i}"] for i, row in enumerate(ROWS[1:], 2))]
    with pytest.raises(InputError, match="formulas in 'twice' have no saved values"):
        read_rows(tmp_path, ".xlsx", rows)
    one = [[*row[:3], "=1+1" if i == 5 else row[3]] for i, row in enumerate(ROWS)]
    assert "formulas in 'income'" in said(read_rows(tmp_path, ".xlsx", one))

    def calculated(value):
        with xlsxwriter.Workbook(path := tmp_path / "b.xlsx") as book:
            sheet = book.add_worksheet()
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
                if place:
                    sheet.write_formula(place, 5, row[5], value=value(row))
        return read_table(path)

    assert calculated(lambda row: 2 * row[1]).twice.tolist() == [2 * row[1] for row in ROWS[1:]]
    with pytest.raises(InputError, match="no saved values"):
        calculated(lambda row: 0)


def test_a_workbooks_own_numbers_are_not_respelt(tmp_path):
    rows = [["a", "b"], *([f"{i},5", 1.125 if i % 2 else "2,5"] for i in range(20))]
    assert read_rows(tmp_path, ".xlsx", rows).iloc[:2].to_numpy().tolist() == [
        [0.5, 2.5],
        [1.5, 1.125],
    ]


def test_a_stray_cell_far_away_is_refused_before_it_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(TooLargeError, match="1,048,576 rows"):
        read_table(tmp_path / "a.xlsx")


def test_spss_labels_their_order_and_declared_missing_values(tmp_path):
    given = pd.DataFrame({"often": [4, 1, 9, 2], "land": [2, 1, 3, 3], "age": [30, 997, 41, 999]})
    given["liking"] = [1, 4, 7, 5]
    pyreadstat.write_sav(
        given,
        str(path := tmp_path / "a.sav"),
        variable_value_labels={
            "often": SCALE | {9: "Weiß nicht"},
            "land": {1: "Tirol", 2: "Wien", 3: "Kärnten"},
            "age": {999: "Refused"},
            "liking": {1: "Not at all", 7: "Very much"},
        },
        missing_ranges={"often": [9], "age": [{"lo": 990, "hi": 999}]},
        variable_measure={"often": "ordinal", "land": "nominal"},
    )
    frame = read_table(path)
    assert_table(
        frame[:3],
        [
            list(given),
            ["Immer", "Wien", 30, 1],
            ["Nie", "Tirol", None, 4],
            [None, "Kärnten", 41, 7],
        ],
    )
    fields = cells_of_table(table_of_cells(cells_of_frame(frame))).fields
    assert (fields["often"].levels, fields["often"].ordered) == (tuple(SCALE.values()), True)
    assert (fields["land"].levels, fields["land"].ordered) == (("Tirol", "Wien", "Kärnten"), False)
    assert "declared missing" in said(frame)


def test_stata_labels_and_lettered_missing_values(tmp_path):
    given = pd.DataFrame({"q1": [4, "a", 2], "q2": [1, 3, 3], "pay": [1.5, "b", 2.5]})
    pyreadstat.write_dta(
        given,
        str(path := tmp_path / "a.dta"),
        variable_value_labels={"q1": SCALE | {"a": "Refused"}, "q2": SCALE},
        missing_user_values={"q1": ["a"], "pay": ["b"]},
    )
    frame = read_table(path)
    assert_table(
        frame, [list(given), ["Immer", "Nie", 1.5], [None, "Oft", None], ["Selten", "Oft", 2.5]]
    )
    assert frame.q1.dtype == frame.q2.dtype == pd.CategoricalDtype(SCALE.values(), ordered=True)


def test_parquet_keeps_its_types_and_its_index(tmp_path):
    given = pd.DataFrame(
        {
            "size": pd.Categorical(["M", "S", "L"], ["S", "M", "L"], ordered=True),
            "price": [decimal.Decimal("1.20"), None, decimal.Decimal("3")],
            "day": [datetime.date(2024, 1, day) for day in (1, 2, 3)],
            "tags": [["a"], ["a", "b"], []],
            "count": pd.array([5, None, 3], "Int64"),
        },
        pd.Index(["x", "y", "z"], name="key"),
    )
    given.to_parquet(path := tmp_path / "a.parquet")
    cells = cells_of_frame(read_table(path, rows="1-2"))
    assert list(cells.fields) == ["key", *given]
    assert (cells.fields["size"].levels, cells.fields["size"].ordered) == (("S", "M", "L"), True)
    np.testing.assert_equal(cells.matrix(["price", "count"]), [[1.2, 5], [np.nan, np.nan]])
    assert cells.fields["day"].has_date
