"""A clean table, dressed as people type and export it, gives the same numbers and clusters."""

import csv
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from Orange.data import Table
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.columns import cells_of_frame
from orangecontrib.tendency.jobs import assess_table, profile_clusters
from orangecontrib.tendency.reading.files import open_table
from orangecontrib.tendency.tables import source
from orangecontrib.tendency.tables.conversion import table_of_cells
from orangecontrib.tendency.tables.new_rows import match_table

from ..planted import separated

POINTS = (40 * separated([30, 25, 20], 3)[0] + 1500).round(2)
NAMES = ["price", "weight", "größe"]
SWAPPED = str.maketrans(",.", ".,")
WITH_POINTS = ["{:.2f}", "{:,.2f}", "${:,.2f}", "{:.2f} kg", "{:.2f}%", "EUR {:.2f}", "{:.2f}bu"]
ABOVE = [[], [["Sales 2024"]], [["Sales 2024"], []], [["Exported", "2024-03-01"], ["Team"], []]]
BELOW = [[], [["What did it cost?", "How heavy is it?", "How large?"]], [["-", "-", "-"]]]


def through(reader, rows, encoding="utf-8", delimiter=","):
    """Rows are padded to one length, as spreadsheets save them."""
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "table.csv")).open("w", encoding=encoding, newline="") as stream:
            width = max(map(len, rows))
            csv.writer(stream, delimiter=delimiter).writerows(
                [*row, *[""] * (width - len(row))] for row in rows
            )
        return reader(path)


def file_widget(path):
    return Table(str(path))


def command_line(path):
    return table_of_cells(cells_of_frame(open_table(path).frame))


def read(table):
    found = source.read(table)
    found.schema.check()
    return found


def dressed(forms, commas):
    cells = [[form.format(x) for form, x in zip(forms, row, strict=True)] for row in POINTS]
    return [[cell.translate(SWAPPED) if commas else cell for cell in row] for row in cells]


def assert_clean(table):
    found = read(table).items.table
    np.testing.assert_allclose(np.transpose([found.get_column(name) for name in NAMES]), POINTS)
    clean = assess_table(Table.from_numpy(None, POINTS))
    assert np.array_equal(assess_table(table).labels, clean.labels)


dress = st.builds(dressed, st.tuples(*[st.sampled_from(WITH_POINTS)] * 3), st.booleans())


@settings(max_examples=25)
@given(dress, st.sampled_from(ABOVE), st.sampled_from(BELOW))
def test_through_the_file_widget(cells, above, below):
    assert_clean(through(file_widget, [*above, NAMES, *below, *cells]))


@given(
    dress,
    st.sampled_from(ABOVE),
    st.sampled_from(BELOW),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(",;\t"),
)
def test_through_the_command_line(cells, above, below, encoding, delimiter):
    assert_clean(through(command_line, [*above, NAMES, *below, *cells], encoding, delimiter))


@pytest.mark.parametrize(
    "cell",
    [
        lambda i: ["1", "2", "3", "4", "5+"][i % 5],
        lambda i: f"INV-{20_000 + 7 * i}",
        lambda i: f"{20_000 + 7 * i}" if i % 20 else f"R{i:05}",
        lambda i: f"+44 20 7946 {i * 37 % 1000:04}",
        lambda i: f"0171-555{i * 37 % 1000:03}",
        lambda i: f"{2050 + i % 9}-{1 + i % 12:02}-{1 + i % 28:02}",
        lambda i: f"{2000 + i % 20}-01-01",
        lambda i: f"{2000 + i % 20}-{1 + 3 * (i // 20):02}-01",
        lambda i: f"{1 + i % 28}.{1 + i % 12}.2024",
        lambda i: f"{i % 24}:{i * 7 % 60:02}",
        lambda i: f"{1 + i % 30}{'ABCDEF'[i % 6]}",
        lambda i: f"{10 * (i % 6)}-{10 * (i % 6) + 9}",
        lambda i: f"2.{i % 7}.{i % 11}",
        lambda i: f"{i + 1} High Street",
    ],
    ids=lambda cell: cell(1),
)
def test_what_only_looks_like_a_number_neither_stops_nor_sways(cell):
    rows = [[*NAMES, "other"], *([*row, cell(i)] for i, row in enumerate(POINTS))]
    found = assess_table(through(file_widget, rows))
    assert found.sentence == "3 clear clusters."


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (lambda i: f"{1 + i % 9},{100 + 7 * i}", "comma"),
        (lambda i: f"{i} {['kg', 'lb'][i % 2]}", "units"),
    ],
)
def test_what_is_ambiguous_is_named_and_can_be_left_out(cell, cause):
    rows = [["a", "b"], *([round(row[0]), cell(i)] for i, row in enumerate(POINTS))]
    table = through(file_widget, rows)
    with pytest.raises(InputError, match=cause):
        assess_table(table)
    assert len(assess_table(table, columns={"b": False}).labels) == 75


def test_the_first_rows_of_a_sorted_survey_are_no_heading():
    rows = [list("ABCD"), *np.repeat([["yes"] * 4, ["no"] * 4, ["maybe"] * 4], [3, 30, 30], axis=0)]
    for reader in (file_widget, command_line):
        assert len(read(through(reader, rows)).items) == 63


def test_a_column_that_the_file_widget_lost_is_named():
    rows = [["Report"], ["All shops together"], [], NAMES, *dressed(["{:.2f}"] * 3, False)]
    assert_clean(through(command_line, rows))
    with pytest.raises(InputError, match="under 'Report' were lost"):
        read(through(file_widget, rows))


@pytest.mark.parametrize(
    "line", ["sep=,", "Exported,2024-03-01", "# Shop 4, north", "Sales, north"]
)
def test_a_short_first_line_never_cuts_the_table_silently(tmp_path, line):
    rows = [NAMES, *dressed(["{:.2f}"] * 3, False)]
    (path := tmp_path / "a.csv").write_text("\n".join([line, *map(",".join, rows)]), "utf-8")
    assert_clean(command_line(path))
    try:
        said = " ".join(read(file_widget(path)).schema.notes.warnings)
    except InputError as error:
        said = str(error)
    assert "skip" in said


@pytest.mark.parametrize("reader", [file_widget, command_line])
@pytest.mark.parametrize(
    "names",
    [["", "a", "b", "c"], ["country", "2023", "2022", "2021"], ["sample", "0.5", "1.0", "2.5"]],
)
def test_odd_names_are_names_and_rows_with_blanks_are_rows(reader, names):
    rows = [[f"Ann Lee{i}", *(row - 1000).astype(int)] for i, row in enumerate(POINTS)]
    rows[0][1:], rows[-1][1:] = ["pending", "", ""], [""] * 3
    found = read(through(reader, [names, *rows])).items.table
    assert len(found) == 75
    assert {f.name for f in found.domain.attributes} == set(names[1:])


def test_thousands_and_millions_and_a_lone_column():
    cells = [["size"], *([f"{i}K" if i % 2 else f"{i / 10}M"] for i in range(1, 60))]
    for reader in (file_widget, command_line):
        found = read(through(reader, cells)).items.table.get_column("size")
        np.testing.assert_allclose(found[:3], [1000, 200_000, 3000])


def own_labels_come_back(table, found):
    labels = table.transform(found.data.domain).get_column("Cluster")
    return np.array_equal(labels, found.data.get_column("Cluster"))


def test_ticks_and_blanks_are_yes_and_no():
    groups = np.arange(150) % 3
    chances = np.where(np.arange(12) // 4 == groups[:, None], 0.93, 0.04)
    cells = np.where(np.random.default_rng(0).random(chances.shape) < chances, "x", "")
    table = through(file_widget, [[f"q{i}" for i in range(12)], *cells])
    found = assess_table(table)
    assert adjusted_rand_score(found.labels, groups) > 0.95
    assert own_labels_come_back(table, found)


def test_new_rows_are_read_as_the_clustered_ones_were():
    cells = [[f"{a:,.0f}", f"{b:.2f}", f"{c:.1f} kg"] for a, b, c in POINTS]
    rows = [NAMES, *([cell.translate(SWAPPED) for cell in row] for row in cells)]
    table = through(command_line, rows, delimiter=";")
    found = assess_table(table)
    assert own_labels_come_back(table, found)
    rows[1][2] = "3000,5 lb"
    values = match_table(
        through(command_line, rows, delimiter=";"), found.source.measure.fields
    ).values
    assert np.argwhere(np.isnan(values)).tolist() == [[0, 2]]


def test_profiles_of_a_titled_table_use_its_real_names_and_our_clusters():
    rows = [[*row, "ab"[i % 2]] for i, row in enumerate(POINTS)]
    for above in ([], [["My report"]]):
        found = assess_table(through(file_widget, [*above, [*NAMES, "Cluster"], *rows]))
        profiles = profile_clusters(found.data)
        assert profiles.names[:3] == ["C1", "C2", "C3"]
        assert all(rule.split()[0] in NAMES for rule in profiles.rules[:3])
