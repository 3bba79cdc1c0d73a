"""Every column gets a kind, a role and a true reason, and the user can overrule each."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.columns import KINDS, Choice, Choices, cells_of_frame, fit_schema
from orangecontrib.tendency.columns.automatic import prepare
from orangecontrib.tendency.columns.new_rows import match

from ..algorithms.strategies import seeds
from .helpers import CLASSES, GROUPS, N, beside_groups, noisy, prepared, schema_of

WORDS = ["late", "box", "kind", "staff", "slow", "great", "price", "never", "again", "fine"]
COLUMNS = {
    "number": (lambda rng: rng.normal(50, 9, N), "use"),
    "amount": (lambda rng: rng.lognormal(5, 1, N), "use"),
    "ordered": (lambda rng: rng.integers(1, 6, N), "use"),
    "category": (lambda rng: rng.choice(["bus", "car", "bike"], N), "use"),
    "flag": (lambda rng: rng.random(N) < 0.4, "use"),
    "date": (lambda rng: pd.to_datetime(rng.integers(19_000, 20_000, N), unit="D"), "describe"),
    "identifier": (lambda rng: [f"K-{key}" for key in rng.permutation(N)], "ignore"),
    "text": (lambda rng: [" ".join(rng.choice(WORDS, 7)) for _ in range(N)], "ignore"),
    "constant": (lambda rng: np.full(N, "EUR"), "ignore"),
}


@pytest.mark.parametrize("seed", range(3))
def test_each_kind_is_recognised_and_has_its_role(seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({f"c{j}": make(rng) for j, (make, _) in enumerate(COLUMNS.values())})
    found = schema_of(frame).frame()
    assert list(found.index) == list(frame)
    assert list(zip(found.kind, found.role, strict=True)) == [
        (k, r) for k, (_, r) in COLUMNS.items()
    ]
    assert found.reason.str.endswith(".").all()
    assert not found.chosen.any()


@given(seeds, st.sampled_from(list(COLUMNS)), st.sampled_from(sorted(KINDS)), st.booleans())
def test_any_kind_on_any_column_works_for_new_rows_or_is_refused(seed, made, kind, blanks):
    rng = np.random.default_rng(seed)
    frame = GROUPS.assign(x=COLUMNS[made][0](rng))
    frame["x"] = frame.x.mask(blanks & (rng.random(N) < 0.1))
    schema = schema_of(frame, kinds={"x": kind}, use=list(frame))
    if schema.errors:
        assert f"'x' cannot be of the kind “{kind}”" in str(schema.errors[0])
        return
    assert schema["x"].kind.name == kind
    found = prepare(schema)
    values = match(cells_of_frame(frame[::-1].iloc[:, ::-1]), found.measure.fields).values
    np.testing.assert_allclose(
        found.measure.space(values).points[::-1], found.space.points, atol=1e-9
    )


def test_codes_set_to_category_give_what_words_give():
    codes = noisy(CLASSES, 0.2)
    words = prepared(GROUPS.assign(x=np.array(["a", "b", "c"])[codes]))
    numbers = prepared(GROUPS.assign(x=np.array([3, 10, 11])[codes]), kinds={"x": "category"})
    np.testing.assert_allclose(pdist(numbers.space.points), pdist(words.space.points))
    assert "set by you; the guess was “ordered”" in numbers.schema["x"].reason


def test_number_and_amount_decide_on_the_logarithm():
    cells = np.random.default_rng(0).lognormal(3, 0.7, N)
    frame = GROUPS.assign(x=cells)
    middle = np.abs(cells - cells.mean()) < 2 * cells.std()
    plain = prepared(frame, kinds={"x": "number"}).space.points[middle, 3]
    assert np.corrcoef(plain, cells[middle])[0, 1] == pytest.approx(1)
    assert "logarithm" in beside_groups("x", cells).reason
    assert (
        "logarithm" in beside_groups("x", GROUPS.m1.to_numpy()[::-1], kinds={"x": "amount"}).reason
    )


def test_a_false_identifier_is_used_once_its_kind_is_set():
    ranks = np.random.default_rng(0).permutation(N)
    assert not beside_groups("x", ranks).used
    assert beside_groups("x", ranks, kinds={"x": "number"}).used


@pytest.mark.parametrize(
    ("cells", "kind", "cause"),
    [(["a", "b", "c"], "number", "none of its cells"), ([1, 2, 3], "flag", "3 values")]
    + [([-1.5, 2, 3], "amount", "negative")],
)
def test_a_kind_that_cannot_be_names_the_cause(cells, kind, cause):
    with pytest.raises(InputError, match=cause):
        beside_groups("x", np.resize(cells, N), kinds={"x": kind})


def test_dates_as_text_describe_unless_their_order_is_unclear():
    days = pd.Series(pd.to_datetime(np.arange(19_000, 19_000 + N), unit="D"))
    schema = schema_of(GROUPS.assign(x=days.dt.strftime("%d/%m/%Y")))
    assert (schema["x"].kind.name, schema["x"].role) == ("date", "describe")
    assert schema.cells.column("x").tolist() == [day.timestamp() for day in days]
    unclear = [f"{1 + i % 12}/{1 + i // 12 % 12}/{2020 + i // 144}" for i in range(N)]
    assert schema_of(GROUPS.assign(x=unclear))["x"].role == "ignore"


def test_a_category_is_used_however_its_first_cells_look():
    plans = pd.Series(np.array(["basic", "plus", "pro"])[noisy(CLASSES, 0.1)])
    assert beside_groups("plan", plans.mask(np.arange(N) < 3)).used


def test_our_own_columns_in_a_file_are_ignored_and_a_namesake_is_not():
    ours = GROUPS.assign(Cluster=[f"C{k + 1}" for k in CLASSES], Certainty=np.linspace(0.5, 1, N))
    assert list(schema_of(ours).frame().role[-2:]) == ["ignore", "ignore"]
    theirs = GROUPS.assign(Confidence=np.linspace(0, 1, N), Cluster=np.array([*"NSW"])[CLASSES])
    assert set(schema_of(theirs).frame().role) == {"use"}


def test_what_a_later_version_saved_is_skipped():
    choice = Choice.of_literal({"role": "ignore", "kept": [3.5], "colour": "red"})
    assert choice == Choice("ignore", kept=(3.5,))
    assert not fit_schema(cells_of_frame(GROUPS), Choices({"m1": choice}))["m1"].used


def test_many_texts_are_used_once_their_kind_is_confirmed():
    frame = GROUPS.assign(street=[f"Street {number % 110}" for number in range(len(GROUPS))])
    assert not schema_of(frame)["street"].used
    assert schema_of(frame, kinds={"street": "category"})["street"].used


def test_the_letters_of_stock_codes_are_no_units():
    codes = [f"{number * 97}{['', '', 'G', 'L'][number % 4]}" for number in range(1, N + 1)]
    assert not schema_of(GROUPS.assign(StockCode=codes)).errors
    assert "mixes units" in str(schema_of(GROUPS.assign(Contents=codes)).errors[0])


@pytest.mark.parametrize(
    ("low", "high", "span"),
    [
        (0.3004940847, 1.798413214, "from 0.3005 to 1.798."),
        (18.25, 118.75, "from 18.25 to 118.75."),
        (31000.123456, 52341.6789, "from 31000 to 52342."),
        (46.0512345678, 46.0598765432, "from 46.0512 to 46.0599."),
    ],
)
def test_a_reason_rounds_its_numbers_and_keeps_them_apart(low, high, span):
    values = np.random.default_rng(0).uniform(low, high, 60)
    assert span in schema_of(pd.DataFrame({"size": [low, high, *values]}))["size"].reason
