"""Files as people save them, through Orange's own readers into our widgets.

Each gives the clean file's result, except those listed as limits, which the manual names too.
"""

import numpy as np
import openpyxl
import pytest
from Orange.widgets.data.owcsvimport import ColumnType, Options, OWCSVFileImport, RowSpec
from Orange.widgets.data.owfile import OWFile
from Orange.widgets.unsupervised.owdistancefile import OWDistanceFile
from Orange.widgets.utils.textimport import Dialect

from orangecontrib.tendency.widgets.owcdcs import OWCDCS
from orangecontrib.tendency.widgets.owspreadsheet import OWSpreadsheet
from orangecontrib.tendency.widgets.owvat import OWVAT

from ..planted import distances, latent_classes, separated
from ..widgets.catalogue import ON_TABLES

POINTS = (separated([12, 10, 8], 3)[0] + 50).round(2)
ROWS = [
    ["name", "height", "width", "depth"],
    *([f"žaba {i}", *map(str, p)] for i, p in enumerate(POINTS)),
]
GAP = [*ROWS[:5], [*ROWS[5][:2], "N/A", ROWS[5][3]], *ROWS[6:]]


def text(rows, delimiter=",", end="\n"):
    return "".join(delimiter.join(row) + end for row in rows)


def commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


VARIANTS = {
    "byte-order mark": text(ROWS).encode("utf-8-sig"),
    "UTF-16": text(ROWS).encode("utf-16"),
    "UTF-16 with tabs": text(ROWS, "\t", "\r\n").encode("utf-16"),
    "Windows": text(ROWS, end="\r\n").encode("cp1250"),
    "semicolons": text(ROWS, ";").encode(),
    "decimal commas": text(commas(ROWS), ";").encode(),
    "quoted decimal commas": text([[f'"{c}"' for c in row] for row in commas(ROWS)]).encode(),
    "N/A": text(GAP).encode(),
    "empty lines": text([*ROWS[:9], [""], *ROWS[9:], [""]]).encode(),
    "empty rows": text([*ROWS[:9], [""] * 4, *ROWS[9:], [""] * 4]).encode(),
    "title": text([["My measurements"], *ROWS]).encode(),
    "title with cells": text([["My measurements", "", "", ""], [""] * 4, *ROWS]).encode(),
    "units": text([ROWS[0], ["", "cm", "cm", "cm"], *ROWS[1:]]).encode(),
}


def through_file(stage, path):
    driver = stage(OWFile)
    driver.widget.add_path(str(path))
    driver.widget.load_data()
    return driver


def through_import(stage, path, delimiter=",", **options):
    driver = stage(OWCSVFileImport)
    options = {
        "rowspec": [(range(1), RowSpec.Header)],
        "columntypes": [(range(4), ColumnType.Auto)],
    } | options
    dialect = Dialect(delimiter, '"', None, True, True)
    driver.widget.set_selected_file(str(path), Options(dialect=dialect, **options))
    driver.widget.commit()
    while driver.widget.isBlocking() or driver.widget.isInvalidated():
        driver.wait()
    return driver


def joins(stage, signal, value):
    """Of the rows that were clustered; lines of heading and empty rows are not."""
    driver = stage(OWVAT, {signal: value})
    return np.sort(driver.column("Join distance")[~np.isnan(driver.column("Cluster"))])


def check(stage, reader, clean, signal="Data", blank_cell=False):
    driver = stage(OWVAT, {signal: reader.output(signal)})
    assert driver.finding == "3 clusters of 12, 10 and 8 rows."
    if blank_cell:
        assert "blank cell" in driver.details
        assert "distance on 3 columns" in driver.details
    else:
        np.testing.assert_allclose(
            joins(stage, signal, reader.output(signal)), joins(stage, signal, clean.output(signal))
        )


#: Orange's reader sends nothing for these.
UNREAD = {(through_import, variant) for variant in ("UTF-16", "UTF-16 with tabs", "Windows")}
#: It sends these with their columns lost, and we say so.
MISREAD = {
    (through_import, "semicolons"): "Several columns were read as one",
    (through_import, "decimal commas"): "Several columns were read as one",
    (through_import, "quoted decimal commas"): "came as dates",
    (through_file, "title"): "Only one column was read",
}


@pytest.mark.parametrize("read", [through_file, through_import])
@pytest.mark.parametrize("variant", VARIANTS)
def test_csv(stage, tmp_path, variant, read):
    (tmp_path / "clean.csv").write_text(text(ROWS), "utf-8")
    (tmp_path / "saved.csv").write_bytes(VARIANTS[variant])
    reader = read(stage, tmp_path / "saved.csv")
    if (read, variant) in UNREAD:
        assert reader.error.startswith("Encoding error")
    elif (read, variant) in MISREAD:
        error = stage(OWVAT, {"Data": reader.output("Data")}).error
        assert MISREAD[read, variant] in error
        assert "the file with Spreadsheet" in error
    else:
        check(stage, reader, read(stage, tmp_path / "clean.csv"), blank_cell=variant == "N/A")


@pytest.mark.parametrize("variant", VARIANTS)
def test_spreadsheet_reads_every_variant(stage, tmp_path, variant):
    readers = []
    for name, content in (("saved.csv", VARIANTS[variant]), ("clean.csv", text(ROWS).encode())):
        (tmp_path / name).write_bytes(content)
        readers.append(stage(OWSpreadsheet, path=str(tmp_path / name)))
    check(stage, *readers, blank_cell=variant == "N/A")


@pytest.mark.parametrize(
    "rows",
    [
        commas(ROWS),
        GAP,
        [*ROWS[:9], [], *ROWS[9:]],
        [["My measurements"], [], *ROWS],
        [["Title"], *ROWS],
    ],
    ids=["decimal commas", "N/A", "empty row", "title and gap", "title"],
)
def test_excel(stage, tmp_path, rows):
    for name, content in (("clean", ROWS), ("saved", rows)):
        book = openpyxl.Workbook()
        for row in content:
            book.active.append([float(c) if c.replace(".", "").isdigit() else c for c in row])
        book.save(tmp_path / f"{name}.xlsx")
    readers = [through_file(stage, tmp_path / f"{name}.xlsx") for name in ("saved", "clean")]
    check(stage, *readers, blank_cell=rows is GAP)


MATRIX = [[f"ž{i}", *map(str, row)] for i, row in enumerate(distances(POINTS).round(3))]
DST = text([["30 labelled"], *(row[: i + 2] for i, row in enumerate(MATRIX))], "\t")


def through_distance_file(stage, path, content):
    path.write_bytes(content)
    reader = stage(OWDistanceFile)
    reader.widget.add_path(str(path))
    reader.widget.open_file()
    return reader


@pytest.mark.parametrize(
    "content",
    [DST.encode("utf-8-sig"), DST.replace("\n", "\r\n").encode()],
    ids=["mark", "Windows"],
)
def test_distance_file(stage, tmp_path, content):
    reader = through_distance_file(stage, tmp_path / "saved.dst", content)
    clean = through_distance_file(stage, tmp_path / "clean.dst", DST.encode())
    check(stage, reader, clean, "Distances")


@pytest.mark.parametrize(
    "content",
    [
        DST.encode("utf-16"),
        DST.replace(".", ",").encode(),
        DST.replace(MATRIX[3][2], "N/A", 1).encode(),
        (DST + "\n\n").encode(),
        ("Distances\n" + DST).encode(),
    ],
    ids=["UTF-16", "commas", "N/A", "empty lines", "title"],
)
def test_the_distance_files_that_orange_refuses(stage, tmp_path, content):
    reader = through_distance_file(stage, tmp_path / "saved.dst", content)
    assert reader.error.startswith("Data was not loaded")


def test_a_distance_that_orange_reads_as_zero_is_named(stage, tmp_path):
    content = DST.replace(MATRIX[3][2], "nan", 1).encode()
    reader = through_distance_file(stage, tmp_path / "saved.dst", content)
    warning = stage(OWVAT, {"Distances": reader.output("Distances")}).warning
    assert "row 2 (ž1) and row 4 (ž3)" in warning
    assert "fill it in" in warning


@pytest.mark.parametrize("kind", ON_TABLES, ids=lambda kind: kind.name)
def test_every_widget_reads_a_column_that_became_text(stage, tmp_path, kind):
    (tmp_path / "gap.csv").write_text(text(GAP), "utf-8")
    table = through_file(stage, tmp_path / "gap.csv").output("Data")
    driver = stage(kind, {"Data": table})
    assert "read as numbers: 'width'" in driver.details
    assert "“N/A” taken as missing" in driver.report()
    assert list(driver.output("Data").get_column("width")) == list(table.get_column("width"))


@pytest.mark.parametrize("kind", ON_TABLES, ids=lambda kind: kind.name)
def test_mixed_units_stop_the_work_until_overruled_for_that_table(stage, tmp_path, kind):
    tables = []
    for other in ("lb", "g"):
        rows = [[*r[:3], f"{r[3]} {other if i % 2 else 'kg'}"] for i, r in enumerate(ROWS[1:])]
        (tmp_path / f"{other}.csv").write_text(text([ROWS[0], *rows]), "utf-8")
        tables.append(through_file(stage, tmp_path / f"{other}.csv").output("Data"))
    driver = stage(kind, {"Data": tables[0]})
    assert "'depth' mixes units" in driver.error
    assert driver.output("Data") is None
    driver.press("Use the Columns as They Are")
    assert len(stage.reopened(driver).output("Data")) == 30
    assert "'depth'" in driver.warning
    assert "mixes units" in driver.send("Data", tables[1]).error


def test_the_named_remedy_works(stage, tmp_path):
    (tmp_path / "saved.csv").write_bytes(VARIANTS["decimal commas"])
    mended = through_import(stage, tmp_path / "saved.csv", ";", decimal_separator=",")
    assert stage(OWVAT, {"Data": mended.output("Data")}).finding.startswith("3 clusters")
    assert np.array_equal(mended.output("Data").X, POINTS)


def test_a_survey_under_a_title_gives_the_clean_files_clusters(stage, tmp_path):
    answers = np.array(["yes", "no", "maybe", "never"])[latent_classes(60, 5, [1, 1])[0]]
    labels = []
    for name, above in (("titled", [["Survey", *[""] * 4]]), ("clean", [])):
        (tmp_path / f"{name}.csv").write_text(text([*above, list("ABCDE"), *answers]))
        table = through_file(stage, tmp_path / f"{name}.csv").output("Data")
        labels.append(stage(OWCDCS, {"Data": table}).column("Cluster")[-60:])
    assert np.array_equal(*labels)
