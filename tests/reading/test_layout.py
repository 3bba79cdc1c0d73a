"""Tables as statistics offices publish them, and cases that only look like their trimmings."""

import pytest

from .saving import assert_table, measurements, read_rows, said

every = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
ROWS = measurements()
NAMES, *CASES = ROWS


def total(label, rows, parts=1):
    return [label, *(round(sum(row[p] for row in rows) / parts, 2) for p in (1, 2, 3)), None]


def padded(rows):
    width = max(map(len, rows))
    return [[*row, *[None] * (width - len(row))] for row in rows]


@every
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("gap", [[], [[]]], ids=["tight", "spaced"])
@pytest.mark.parametrize("subtotal", ["", "Subtotal", "Total {}", "{} total", "Insgesamt"])
def test_a_published_table_gives_its_cases(tmp_path, suffix, seed, gap, subtotal):
    names, *cases = measurements(seed, 36)
    lines = [["Table 3. Places of the land"], ["Preliminary figures"], *gap, names]
    lines += [[None, "(persons)", "(km2)", "(2017 PPP $)"], [None, 2021, 2021, 2020]]
    for start, region in ((0, "North"), (12, "Coast"), (24, "South")):
        part = cases[start : start + 12]
        lines += [[region], *part, *[total(subtotal.format(region), part)] * bool(subtotal), *gap]
    lines += [total("Total", cases), total("Average", cases, 36), *gap]
    lines += [["a. Estimated, in part."], ["Source: the office"], ["Last updated in May"]]
    frame = read_rows(tmp_path, suffix, padded(lines))
    assert_table(frame, [names, *cases])
    for words in ("as headings", "“North”", "as totals", "as notes"):
        assert words in said(frame)


@every
@pytest.mark.parametrize(
    ("header", "names"),
    [
        (
            [[None, "Men", None, "Women"], ["Place", 2020, 2021, 2020, 2021]],
            ["Place", "Men 2020", "Men 2021", "Women 2020", "Women 2021"],
        ),
        (
            [["Place", "Men", None, "Women"], [None, 2020, 2021, 2020, 2021]],
            ["Place", "Men 2020", "Men 2021", "Women 2020", "Women 2021"],
        ),
        (
            [["Place", "Pay", None, "Age"], [None, "mean", "median", "least", "most"]],
            ["Place", "Pay mean", "Pay median", "Age least", "Age most"],
        ),
        (
            [
                [None, "A title"],
                [None, "Men", None, "Women"],
                ["Place", "old", "young", "old", "young"],
            ],
            ["Place", "Men old", "Men young", "Women old", "Women young"],
        ),
        (
            [["Place", "People", None, "Pay", "Jobless"], [None, 2020, 2024, "(euros)", "(%)"]],
            ["Place", "People 2020", "People 2024", "Pay", "Jobless"],
        ),
        ([["Place", *"abcd"], ["(1)", "(2)", "(3)", "(4)", "(5)"]], ["Place", *"abcd"]),
        ([["Exported", "2024-03-01"], [None, *"abcd"]], ["Column 1", *"abcd"]),
        (
            [["Place", *"abcd"], [None, "in years", "per cent", "per head", "in all"], []],
            ["Place", *"abcd"],
        ),
    ],
)
def test_a_header_of_several_lines(tmp_path, suffix, header, names):
    cases = [[*row[:4], round(row[2] + 100, 2)] for row in CASES]
    assert_table(read_rows(tmp_path, suffix, padded([*header, *cases])), [names, *cases])


@every
def test_regions_below_ranked_countries(tmp_path, suffix):
    rows = [["rank", *NAMES], *([rank, *row] for rank, row in enumerate(CASES, 1))]
    below = [[], [None, *total("Islands", CASES[:9], 9)], [None, *total("World", CASES, 40)]]
    assert_table(read_rows(tmp_path, suffix, padded([*rows, *below])), rows)


@every
def test_a_second_table_is_named_and_can_be_chosen(tmp_path, suffix):
    second = [["shop", "staff", "floor", "sales", "city"], *measurements(1, 10)[1:]]
    lines = padded([*ROWS, [], ["Table 2"], *second])
    assert_table(frame := read_rows(tmp_path, suffix, lines), ROWS)
    assert "Another table" in said(frame)
    assert_table(read_rows(tmp_path, suffix, lines, header=44), second)


def test_unpadded_notes_and_names_on_each_page(tmp_path):
    notes = [["Source: one", " two", " three", " four", " five", " and six"], ["Printed on Monday"]]
    assert_table(read_rows(tmp_path, ".csv", [*ROWS[:20], NAMES, *ROWS[20:], *notes]), ROWS)


@every
@pytest.mark.parametrize("place", [0, 17, 40])
@pytest.mark.parametrize(
    "row",
    [
        ["Total Recall", 50, 7.5, 4000, "Bled"],
        ["All Saints", 50, 7.5, 4000, "Bled"],
        ["Nowhere", None, None, None, None],
        ["Nowhere", None, None, None, "Bled"],
        [None, 50, None, None, None],
        ["Somewhere", 2001, 7.5, 2020, "Bled"],
        ["Source Ltd", 50, 7.5, 4000, "Bled"],
    ],
    ids=str,
)
def test_an_odd_case_stays(tmp_path, suffix, place, row):
    rows = [NAMES, *CASES[:place], row, *CASES[place:]]
    assert_table(read_rows(tmp_path, suffix, rows), rows)


@pytest.mark.parametrize("word", ["Average", "Total", "All"])
def test_an_answer_is_no_total(tmp_path, word):
    answers = ["Good", "Poor", "Fair", word]
    rows = [NAMES, *([answers[i % 4], *row[1:]] for i, row in enumerate(CASES))]
    assert_table(read_rows(tmp_path, ".csv", rows), rows)


def test_a_first_row_below_the_limits_of_detection_is_a_case(tmp_path):
    rows = [NAMES[:4], ["Well", "<0.5", "<0.1", "<2"], *(row[:4] for row in CASES)]
    assert len(read_rows(tmp_path, ".csv", rows)) == 41


def test_the_user_overrules_the_rows(tmp_path):
    lines = padded([["Title"], *ROWS, total("Total", CASES)])
    assert_table(
        read_rows(tmp_path, ".csv", lines, rows="3-5, 40-"), [NAMES, *CASES[:3], *CASES[-3:]]
    )
    assert read_rows(tmp_path, ".csv", lines, all_rows=True).place.iloc[-1] == "Total"
    assert read_rows(tmp_path, ".csv", ROWS, header="none").iloc[0].tolist() == NAMES
    assert list(read_rows(tmp_path, ".csv", [["a", "b"], ["x", "y"], [1, 2]], header="1-2")) == [
        "a x",
        "b y",
    ]


def test_columns_of_footnote_marks_are_not_used(tmp_path):
    rows = [[*row[:2], "c" if i % 9 == 1 else None, *row[2:]] for i, row in enumerate(ROWS)]
    assert read_rows(tmp_path, ".xlsx", rows).attrs["places"] == {"Column 3": "meta"}


@every
@pytest.mark.parametrize("mark", ["*", " (p)", "[a]", " e"])
def test_a_number_with_a_footnote_mark_is_a_number(tmp_path, suffix, mark):
    lines = [
        [*row[:2], f"{row[2]}{mark}" if i % 9 == 1 else row[2], *row[3:]]
        for i, row in enumerate(ROWS)
    ]
    assert_table(frame := read_rows(tmp_path, suffix, lines), ROWS)
    assert "footnote marks" in said(frame)


@pytest.mark.parametrize("step", [1, -1], ids=["above", "below"])
def test_regions_that_only_their_sums_give_away(tmp_path, step):
    parts = {"Coast": CASES[:7], "Hills": CASES[7:25], "Plain": CASES[25:]}
    lines = [row for name, part in parts.items() for row in [total(name, part), *part]]
    frame = read_rows(tmp_path, ".csv", [NAMES, *lines[::step]])
    assert_table(frame, [NAMES, *CASES[::step]])
