"""Lists of answers, limits of detection, blanks that are 0, hours, and spellings."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.columns.names import MONTHS, WEEKDAYS

from ..surveys import SPORTS, groups_of, lists
from .helpers import GROUPS, N, prepared, schema_of

seeds = pytest.mark.parametrize("seed", range(2))


def finds(frame, groups, **parameters):
    """The model, which must have found the groups, and label its own rows alike."""
    model = ClusterTendency(**parameters).fit(frame)
    assert adjusted_rand_score(groups, model.labels_) > 0.75
    assert (model.predict(frame[::-1][:60]) == model.labels_[::-1][:60]).mean() > 0.95
    return model


@pytest.mark.parametrize("separator", [";", ", ", "|", " / ", "\n", " + ", "#", " and ", " • "])
def test_each_listed_answer_is_a_flag(separator):
    frame, _ = lists(separator)
    schema = schema_of(frame)
    assert [(column.kind.name, column.used) for column in schema] == [("choices", True)]
    for sport in SPORTS:
        expected = frame["sports"].str.contains(sport).astype(float)
        np.testing.assert_array_equal(schema.cells.column(f"sports: {sport}"), expected)


@pytest.mark.parametrize(
    "frame",
    [
        lists(" ", sports=[sport.replace(" ", "") for sport in SPORTS])[0],
        lists(";", sports=[str(number) for number in range(1, 10)])[0],
        lists(", ", sports=[f"{sport} (indoors, outdoors)" for sport in SPORTS])[0],
        lists("|")[0].map(lambda cell: str(cell.split("|")), na_action="ignore"),
    ],
)
def test_tags_codes_brackets_and_printed_lists_are_answers_too(frame):
    assert len(schema_of(frame).parts("sports")) == 9


@seeds
def test_listed_answers_form_clusters(seed):
    model = finds(*lists("; ", seed=seed))
    assert model.columns_.index.tolist() == ["sports"]
    assert "sports: judo" in " ".join(model.profiles_["description"])


@pytest.mark.parametrize(
    "parts",
    [
        (["Kranj", "Bled", "Graz", "Linz"], [", Slovenia", ", Austria"]),
        (["light ", "dark ", ""], ["blue", "red", "green"]),
        (["my ", "the ", "was "], ["parcel ", "the ", "my "], ["late", "was", "parcel"]),
        (["1", "2", "3", "4"], ["."], ["1", "2", "3", "4"], ["."], ["0", "1"]),
    ],
)
def test_cells_with_a_fixed_form_are_no_lists(parts):
    rng = np.random.default_rng(0)
    cells = ["".join(rng.choice(part) for part in parts) for _ in range(N)]
    assert schema_of(pd.DataFrame({"x": cells}))["x"].kind.name != "choices"


def samples(apart, share, seed, written="<{:g}"):
    """Four substances. In each, this `share` of the cells lie below the limit."""
    rng, groups = groups_of(240, seed)
    values = rng.lognormal(apart * (np.arange(4) % 3 == groups[:, None]), 0.5).round(3)
    limits = np.quantile(values, share, axis=0).round(2)
    cells = np.where(values < limits, [written.format(x) for x in limits], values.astype(str))
    return pd.DataFrame(cells, columns=["lead", "zinc", "iron", "tin"]), groups


@pytest.mark.parametrize("written", ["<{:g}", "< {:g}", "≤{:g}", "<LOD", "BDL"])
def test_cells_below_a_limit_are_small_numbers(written):
    frame, groups = samples(3, 0.35, 0, written)
    assert "at a limit of detection" in finds(frame, groups).columns_["reason"]["lead"]


@seeds
@pytest.mark.parametrize("share", [0.04, 0.09, 0.2, 0.5])
def test_the_cells_at_a_limit_are_no_cluster(share, seed):
    frame, _ = samples(0, share, seed)
    assert ClusterTendency().fit(frame[["lead", "zinc"]]).kind_ == "none"


def test_a_limit_is_halved_in_any_notation():
    frame = pd.DataFrame({"x": ["<0,5 mg", "1,5 mg", "2,25 mg", ">9 mg", "n.d.", None] * 5})
    cells = schema_of(frame).cells.column("x")[:6]
    np.testing.assert_array_equal(cells, [0.25, 1.5, 2.25, 9, 0.25, np.nan])
    assert schema_of(frame, as_typed="x")["x"].field.levels[0] == "<0,5 mg"


def pivot(seed, make):
    rng, groups = groups_of(240, seed)
    bought = rng.random((240, 15)) < np.where(np.arange(15) % 3 == groups[:, None], 0.8, 0.05)
    return pd.DataFrame(make(rng, bought.shape)).where(bought).add_prefix("item "), groups


@seeds
@pytest.mark.parametrize(
    "make", [lambda r, shape: r.lognormal(3, 0.5, shape), lambda r, shape: r.geometric(0.5, shape)]
)
def test_blanks_in_a_pivot_table_give_what_zeros_give(make, seed):
    frame, groups = pivot(seed, make)
    model = finds(frame, groups)
    assert (model.labels_ == ClusterTendency().fit(frame.fillna(0)).labels_).all()
    assert "taken as 0, as in a pivot table" in model.columns_["reason"].iloc[0]
    assert schema_of(frame, as_typed=True)["item 0"].blanks == frame["item 0"].isna().sum()


def test_a_count_that_is_never_above_two_has_zeros_too():
    frame, _ = pivot(0, lambda rng, shape: rng.geometric(0.5, shape))
    frame["item 0"] = frame["item 0"].clip(upper=2)
    np.testing.assert_array_equal(
        schema_of(frame).cells.column("item 0"), frame["item 0"].fillna(0)
    )


def test_unrated_films_are_unknown_unless_the_user_says_so():
    frame, _ = pivot(0, lambda rng, shape: 1 + rng.binomial(4, 0.6, shape))
    schema = schema_of(frame)
    assert schema["item 0"].blanks
    assert [offer.action for offer in schema.notes.offers] == ["blank_is_zero"]
    assert not schema_of(frame, blank_is_zero=True)["item 0"].blanks


@pytest.mark.parametrize(
    ("name", "period", "write"),
    [
        ("pickup hour", 24, np.floor),
        ("WindDirection", 360, np.round),
        ("time of day", 24, lambda x: [f"{int(h)}:{int(h % 1 * 60):02}" for h in x]),
        ("month", 12, lambda x: 1 + np.floor(x)),
        ("when", 12, lambda x: [MONTHS[int(month)][:3] for month in x]),
    ],
)
@pytest.mark.parametrize("turn", [0, 0.5])
def test_a_group_around_midnight_is_one(name, period, write, turn):
    rng = np.random.default_rng(0)
    groups = np.arange(N) % 2
    angles = (turn + groups / 2 + rng.normal(0, 0.05, N)) % 1
    frame = pd.DataFrame({name: write(angles * period), "km": rng.normal(10 + 4 * groups)})
    model = finds(frame, groups)
    assert (model.n_clusters_, model.columns_["kind"][name]) == (2, "cyclic")
    assert f"{name} is around" in model.profiles_["description"][0]


@seeds
def test_hours_that_are_spread_evenly_are_no_clusters(seed):
    rng = np.random.default_rng(seed)
    columns = {"hour": rng.integers(24, size=N), "day": rng.choice(WEEKDAYS, N)}
    frame = pd.DataFrame({**columns, "heading": rng.uniform(0, 360, N)})
    assert ClusterTendency().fit(frame).kind_ == "none"


@pytest.mark.parametrize("name", ["hours", "pay per hour", "visits per month", "months"])
def test_a_duration_or_a_rate_does_not_wrap_round(name):
    assert schema_of(pd.DataFrame({name: np.arange(N) % 12 + 1}))[name].kind.name == "ordered"


def test_a_period_can_be_given():
    frame = pd.DataFrame({"week": [51, 52, 1, 2, 25, 26] * 5})
    cells = schema_of(frame, kinds={"week": "cyclic:52"}).cells.column("week")
    assert np.diff(cells[:4]).tolist() == [1, 1, 1]
    with pytest.raises(ValueError, match="Only cyclic takes a number"):
        schema_of(frame, kinds={"week": "number:52"})


def test_spellings_give_what_one_spelling_gives():
    rng = np.random.default_rng(0)
    towns = np.array(["New York", "Bled", "San Jose"])[np.argsort(np.argsort(GROUPS["m1"])) // 80]
    slips = [str, str, str, str.upper, str.lower, lambda town: town.replace(" ", "  ")]
    typed = GROUPS.assign(town=[rng.choice(slips)(town) for town in towns])
    found = prepared(typed)
    assert set(found.schema["town"].field.levels) == set(towns)
    np.testing.assert_allclose(
        found.space.matrix(), prepared(GROUPS.assign(town=towns)).space.matrix(), atol=1e-6
    )
    assert "“BLED” as “Bled”" in found.schema["town"].reason
    assert len(schema_of(typed, as_typed="town")["town"].field.levels) > 3


def test_genotypes_are_not_spellings():
    assert len(schema_of(pd.DataFrame({"g": ["AA", "Aa", "aa"] * 9}))["g"].field.levels) == 3


def test_free_text_is_named_with_what_can_be_done():
    comments = [f"parcel number {number} came very late" for number in range(N)]
    notes = ClusterTendency().fit(GROUPS.assign(comment=comments)).notes_
    assert any("'comment'" in note and "Text add-on" in note for note in notes)
