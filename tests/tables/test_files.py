"""Files as people save them, through Orange's own readers into our widgets.

Each either gives the clean file's result, or a message with the cause and the remedy.
"""

import numpy as np
import openpyxl
import pytest
from Orange.widgets.data.owcsvimport import ColumnType, Options, OWCSVFileImport, RowSpec
from Orange.widgets.data.owfile import OWFile
from Orange.widgets.unsupervised.owdistancefile import OWDistanceFile
from Orange.widgets.utils.textimport import Dialect

from orangecontrib.tendency.widgets.owcdcs import OWCDCS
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
    """Of the rows that were clustered; lines of heading have none."""
    found = stage(OWVAT, {signal: value}).column("Join distance")
    return np.sort(found[~np.isnan(found)])


def check(stage, reader, clean, signal="Data"):
    if (value := reader.output(signal)) is None:
        assert reader.error  # Orange has refused the file itself
        return
    driver = stage(OWVAT, {signal: value})
    if driver.error:
        assert "CSV File Import" in driver.error
    elif "fill it in" in driver.warning:
        assert "row 2 (ž1) and row 4 (ž3)" in driver.warning
    elif "blank cell" in driver.details:
        assert driver.finding.startswith("3 clusters")
        assert "distance on 3 columns" in driver.details
    else:
        np.testing.assert_allclose(
            joins(stage, signal, value), joins(stage, signal, clean.output(signal))
        )


@pytest.mark.parametrize("read", [through_file, through_import])
@pytest.mark.parametrize("variant", VARIANTS)
def test_csv(stage, tmp_path, variant, read):
    (tmp_path / "clean.csv").write_text(text(ROWS), "utf-8")
    (tmp_path / "saved.csv").write_bytes(VARIANTS[variant])
    check(stage, read(stage, tmp_path / "saved.csv"), read(stage, tmp_path / "clean.csv"))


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
    check(stage, *(through_file(stage, tmp_path / f"{name}.xlsx") for name in ("saved", "clean")))


MATRIX = [[f"ž{i}", *map(str, row)] for i, row in enumerate(distances(POINTS).round(3))]
DST = text([["30 labelled"], *(row[: i + 2] for i, row in enumerate(MATRIX))], "\t")


@pytest.mark.parametrize(
    "content",
    [
        DST.encode("utf-8-sig"),
        DST.encode("utf-16"),
        DST.replace("\n", "\r\n").encode(),
        DST.replace(".", ",").encode(),
        DST.replace(MATRIX[3][2], "N/A", 1).encode(),
        DST.replace(MATRIX[3][2], "nan", 1).encode(),
        (DST + "\n\n").encode(),
        ("Distances\n" + DST).encode(),
    ],
    ids=["mark", "UTF-16", "Windows", "commas", "N/A", "nan", "empty lines", "title"],
)
def test_distance_file(stage, tmp_path, content):
    readers = []
    for name, data in (("saved.dst", content), ("clean.dst", DST.encode())):
        (tmp_path / name).write_bytes(data)
        readers.append(reader := stage(OWDistanceFile))
        reader.widget.add_path(str(tmp_path / name))
        reader.widget.open_file()
    check(stage, *readers, "Distances")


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
