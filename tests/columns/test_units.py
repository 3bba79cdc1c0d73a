"""Rows that belong to one customer, town or shop."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import zscore
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency

from ..surveys import curves, lists, orders, panel
from .helpers import GROUPS, N, prepared, schema_of

seeds = pytest.mark.parametrize("seed", range(2))


def long_curves(seed):
    wide, groups = curves(seed=seed)
    return wide.melt("shop", var_name="month", value_name="sales"), np.tile(groups, 12)


CASES = {
    "orders": (lambda seed: orders(seed=seed), "client id"),
    "levels": (lambda seed: panel(level=8, seed=seed), "town"),
    "trends": (lambda seed: panel(trend=1.5, seed=seed), "town"),
    "shapes": (long_curves, "shop"),
}


@seeds
@pytest.mark.parametrize("case", CASES)
def test_the_unit_is_offered_and_then_gives_the_groups(case, seed):
    make, unit = CASES[case]
    frame, groups = make(seed)
    assert [(o.action, o.names) for o in schema_of(frame).notes.offers] == [("unit", (unit,))]
    model = ClusterTendency(unit=unit).fit(frame)
    firsts = ~frame[unit].duplicated()
    assert adjusted_rand_score(groups[firsts], model.labels_[firsts]) > 0.9
    assert not model.suggestions_
    assert model.columns_.index.tolist() == list(frame)
    assert (frame[unit].map(model.units_.set_index(unit)["Cluster"]) == model.labels_).all()
    assert model.profiles_["size"].sum() == (model.units_["Cluster"] >= 0).sum()

    renamed = frame.assign(**{unit: "new " + frame[unit]}).sample(frac=1, random_state=0)
    assert (
        pickle.loads(pickle.dumps(model)).predict(renamed) == model.labels_[renamed.index]
    ).all()
    assert (model.predict(model.units_) == model.units_["Cluster"]).all()


@pytest.mark.parametrize("case", ["orders", "levels"])
def test_units_are_found_under_names_that_say_nothing(case):
    make, unit = CASES[case]
    frame, groups = make(0)
    if "year" in frame:
        frame["year"] -= 2009
    name = f"v{list(frame).index(unit)}"
    frame.columns = [f"v{place}" for place in range(frame.shape[1])]
    assert [offer.names for offer in schema_of(frame).notes.offers] == [(name,)]
    assert adjusted_rand_score(groups, ClusterTendency(unit=name).fit_predict(frame)) > 0.9


@seeds
def test_a_panel_of_one_population_has_no_clusters(seed):
    assert ClusterTendency(unit="town").fit(panel(seed=seed)[0]).kind_ == "none"


def summaries(frame, unit, **arguments):
    return ClusterTendency(unit=unit, **arguments).fit(frame).units_.set_index(unit).sort_index()


def test_the_summaries_of_transactions_are_those_of_pandas():
    frame, _ = orders()
    found = summaries(frame, "client id")
    own = frame.groupby("client id")
    expected = {
        "number of rows": own.size(),
        "total paid": own["paid"].sum(),
        "typical paid": own["paid"].median(),
        "days since last day": (frame["day"].max() - own["day"].max()).dt.days,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values)


def test_lines_of_invoices_are_multiplied_and_their_invoices_counted():
    frame = orders()[0].rename(columns={"paid": "unit price"})
    lines = pd.concat([frame.assign(qty=2, shop="a"), frame.assign(qty=5), frame.assign(qty=1)])
    found = summaries(lines, "client id")
    own = frame.groupby("client id")
    np.testing.assert_allclose(found["number of order no"], own.size())
    np.testing.assert_allclose(found["total qty × unit price"], 8 * own["unit price"].sum())


def test_the_summaries_of_a_panel_are_means_and_least_squares_slopes():
    frame = panel(trend=1)[0].sample(frac=0.9, random_state=0)
    found = summaries(frame, "town")
    for town, rows in frame.groupby("town"):
        slope = np.polyfit(rows["year"], rows["jobs"], 1)[0]
        assert found.loc[town, "trend of jobs"] == pytest.approx(slope)
        assert found.loc[town, "mean jobs"] == pytest.approx(rows["jobs"].mean())


def test_a_shape_is_a_units_standard_scores():
    wide = curves()[0].set_index("shop").sort_index()
    found = summaries(long_curves(0)[0], "shop").filter(like="relative")
    assert found.columns[0] == "relative sales in January"
    np.testing.assert_allclose(found, zscore(wide.to_numpy(), axis=1))


def test_the_type_of_unit_can_be_overruled():
    frame, _ = long_curves(0)
    assert "trend of sales" in summaries(
        frame, "shop", unit_type="panel", kinds={"sales": "number"}
    )
    assert "total sales" in summaries(frame, "shop", unit_type="transactions")
    with pytest.raises(ValueError, match="a panel needs a column of dates"):
        summaries(frame.drop(columns="month"), "shop", unit_type="panel")


def test_roles_pass_to_the_summaries():
    frame, groups = orders()
    frame["channel"] = np.random.default_rng(0).choice(["app", "shop", "web"], len(frame))
    frame["region"] = np.array(["north", "south", "west"])[groups]
    schema = schema_of(frame, unit="client id", describe=["channel", "region"], ignore="day")
    roles = {column.name: str(column.role) for column in schema.in_working_order()}
    assert roles["usual channel"] == roles["region"] == "describe"
    assert roles["total paid"] == "use"
    assert "days since last day" not in roles


def test_listed_answers_are_summed_up_as_shares():
    frame = lists(";")[0].dropna()[:200].assign(pupil=np.arange(200) // 5)
    expected = frame["sports"].str.contains("judo").groupby(frame["pupil"]).mean()
    np.testing.assert_allclose(summaries(frame, "pupil")["share of sports: judo = yes"], expected)


def test_rows_without_a_unit_get_no_cluster():
    frame, _ = orders()
    frame.loc[:2, "client id"] = None
    model = ClusterTendency(unit="client id").fit(frame)
    assert model.labels_[:3].tolist() == [-1] * 3
    assert "'client id' is blank in 3 rows" in model.warnings_[0]


def test_counts_repeat_rows_before_units_are_summed_up():
    frame = orders()[0].assign(times=2)
    found = summaries(frame, "client id", weight="times")
    np.testing.assert_allclose(found["total paid"], 2 * frame.groupby("client id")["paid"].sum())


@pytest.mark.parametrize("name", ["country", "postcode", "year"])
def test_an_ordinary_category_is_not_offered_as_the_unit(name):
    cells = 2000 + np.random.default_rng(0).integers(20, size=N)
    assert not schema_of(GROUPS.assign(**{name: cells})).notes.offers


@pytest.mark.parametrize(
    ("names", "offered"),
    [
        (None, True),
        ([str(year) for year in range(2000, 2012)], True),
        ([f"sales_week{week}" for week in range(12)], True),
        ([f"Q{number}" for number in range(12)], False),
    ],
)
def test_comparing_shapes_is_offered_for_a_series(names, offered):
    frame, groups = curves()
    frame.columns = [*(names or frame.columns[:12]), "shop"]
    model = ClusterTendency().fit(frame)
    assert ["distance='pearson'" in text for text in model.suggestions_] == [True] * offered
    assert adjusted_rand_score(groups, ClusterTendency(distance="pearson").fit_predict(frame)) > 0.9


def test_a_unit_with_one_value_is_refused():
    with pytest.raises(ValueError, match="'shop' cannot be the unit"):
        prepared(GROUPS.assign(shop="a"), unit="shop")
