"""Writing tables with other libraries than those that read them."""

import csv
import datetime
import io

import numpy as np
import openpyxl
import pandas as pd

from orangecontrib.tendency import read_table

TOWNS = ["Bled", "Kranj", "Ptuj", "Celje"]


def measurements(seed=0, count=40):
    """Rows under a header: a name, three numbers and a category."""
    rng = np.random.default_rng(seed)
    rows = [
        [
            f"Place {chr(97 + i // 26)}{chr(97 + i % 26)}",
            int(rng.integers(20, 900)),
            round(float(rng.uniform(1, 99)), 2),
            int(rng.integers(3000, 9000)),
            TOWNS[rng.integers(4)],
        ]
        for i in range(count)
    ]
    return [["place", "people", "area", "income", "town"], *rows]


def frame_of(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def as_text(rows, delimiter=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, **options).writerows(rows)
    return stream.getvalue()


def read_text(folder, text, name="table.csv", **options):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_table(folder / name, **options)


def said(frame):
    return " ".join(frame.attrs["assumed"])


def assert_table(frame, rows):
    assert list(frame) == rows[0]
    assert frame.astype(object).where(frame.notna(), None).to_numpy().tolist() == rows[1:]


def save_xlsx(path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def save_xls(path, rows, merged=()):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    day = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                sheet.write(row, column, cell, *[day] * isinstance(cell, datetime.date))
    book.save(str(path))


def save_ods(path, rows, merged=()):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    spans = {
        (top, left): {
            "numberrowsspanned": bottom - top + 1,
            "numbercolumnsspanned": right - left + 1,
        }
        for top, left, bottom, right in merged
    }
    book = OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(table := Table(name="Sheet"))
    for row, cells in enumerate(rows):
        table.addElement(line := TableRow())
        for column, cell in enumerate(cells or [None]):
            typed = {} if cell is None else {"valuetype": "string"}
            if isinstance(cell, datetime.date):
                typed = {"valuetype": "date", "datevalue": cell.isoformat()}
            elif isinstance(cell, int | float):
                typed = {"valuetype": "float", "value": cell}
            line.addElement(element := TableCell(**typed, **spans.get((row, column), {})))
            if cell is not None:
                element.addElement(P(text=str(cell)))
    book.save(str(path))


def save_csv(path, rows, merged=()):
    path.write_text(as_text(rows), "utf-8", newline="")


def save_sav(path, rows):
    import pyreadstat

    pyreadstat.write_sav(frame_of(rows), str(path))


WORKBOOKS = {".xlsx": save_xlsx, ".xlsm": save_xlsx, ".xls": save_xls, ".ods": save_ods}
SHEETS = {".csv": save_csv, **WORKBOOKS}
FORMATS = SHEETS | {
    ".sav": save_sav,
    ".dta": lambda path, rows: frame_of(rows).to_stata(path, write_index=False, version=118),
    ".parquet": lambda path, rows: frame_of(rows).to_parquet(path),
}


def read_rows(folder, suffix, lines, merged=(), **options):
    SHEETS[suffix](path := folder / f"table{suffix}", lines, merged)
    return read_table(path, **options)
