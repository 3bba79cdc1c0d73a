"""The preparation of columns behind the Automatic distance."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from orangecontrib.tendency.columns import Choice, Choices, cells_of_frame, fit_schema
from orangecontrib.tendency.columns.automatic import prepare
from orangecontrib.tendency.columns.automatic.prediction import Ridge as OurRidge
from orangecontrib.tendency.columns.automatic.prediction import prediction_matrix
from orangecontrib.tendency.jobs.treatments import Role, treatments

from ..benchmarks.spreadsheets import frame_of
from ..planted import separated
from .helpers import CLASSES, GROUPS, POINTS, N, beside_groups, noisy, prepared

every_seed = pytest.mark.parametrize("seed", range(3))


def treated(name, column):
    return treatments_of(GROUPS.assign(**{name: column}))[-1]


def treatments_of(frame, **arguments):
    return treatments(prepared(frame, **arguments).schema)


def batches(rng):
    return rng.permutation(np.arange(N) + 5000 * (np.arange(N) // 80))


ROLES = [
    ("x", batches, Role.IDENTIFIER),
    ("CustomerID", lambda rng: rng.integers(10**5, 10**6, N), Role.IDENTIFIER),
    ("invoice no", lambda rng: rng.choice(10**6, N, replace=False), Role.IDENTIFIER),
    ("name", lambda rng: pd.Categorical([f"n{i}" for i in range(N)]), Role.IDENTIFIER),
    (
        "x",
        lambda rng: 20230001 + 100 * rng.integers(1, 13, N) + rng.integers(28, size=N),
        Role.DATE,
    ),
    ("x", lambda rng: pd.to_datetime(rng.integers(19_000, 20_000, N), unit="D"), Role.DATE),
    ("x", lambda rng: rng.integers(1995, 2024, N), Role.STEPS),
    ("x", lambda rng: rng.choice([2004, 2005, 2006, 2014, 2015, 2016], N), Role.STEPS),
    ("x", lambda rng: rng.integers(1, 6, N), Role.STEPS),
    ("x", lambda rng: rng.poisson(3, N), Role.STEPS),
    ("x", lambda rng: rng.lognormal(size=N) * (rng.random(N) < 0.5), Role.STEPS),
    ("x", lambda rng: rng.lognormal(5, 1, N), Role.AMOUNT),
    ("x", lambda rng: rng.integers(2, size=N), Role.FLAG),
    ("x", lambda rng: np.ones(N), Role.CONSTANT),
    # These only look a little like the above.
    ("paid", lambda rng: np.sort(rng.normal(50_000, 9000, N).round()), Role.MEASUREMENT),
    ("number of visits", lambda rng: rng.poisson(200, N), Role.MEASUREMENT),
    ("x", lambda rng: rng.normal(size=N) + 20 * (rng.random(N) < 0.3) + 5, Role.MEASUREMENT),
    ("born", lambda rng: rng.normal(1950 + 20 * CLASSES, 2).round(), Role.MEASUREMENT),
    ("x", lambda rng: rng.choice([1, 2, 3, 11, 12, 13], N), Role.MEASUREMENT),
]


@every_seed
@pytest.mark.parametrize(("name", "make", "role"), ROLES)
def test_roles(name, make, role, seed):
    assert treated(name, make(np.random.default_rng(seed))).role is role


@every_seed
def test_a_flag_stays_only_if_it_goes_with_other_columns(seed):
    rng = np.random.default_rng(seed)
    assert treated("x", (CLASSES == 1) ^ (rng.random(N) < 0.1)).used
    towns = rng.integers(9, size=N)
    nested = GROUPS.assign(town=[f"t{t}" for t in towns], region=[f"r{t % 3}" for t in towns])
    assert [t.unrelated for t in treatments_of(nested)[3:]] == [True, True]


@pytest.mark.parametrize("drop_first", [False, True])
@pytest.mark.parametrize("prefix", ["kind", None])
def test_indicators_give_the_points_of_their_category(drop_first, prefix):
    kinds = pd.Series(np.array(list("abcd"))[CLASSES + (np.arange(N) % 2) * (CLASSES == 2)])
    spread = pd.get_dummies(kinds, prefix, drop_first=drop_first).astype(int)
    whole, parts = (prepared(GROUPS.join(more)) for more in (kinds.rename("k"), spread))
    assert {t.role for t in treatments(parts.schema)[3:]} == {Role.INDICATOR}
    np.testing.assert_allclose(parts.space.matrix(), whole.space.matrix(), atol=1e-6)


@pytest.mark.parametrize(
    ("make", "codes"),
    [
        (lambda rng: rng.normal(50, 5, N), (-999, 9999)),
        (lambda rng: rng.normal(120, 12, N), (0,)),
        (lambda rng: rng.lognormal(3, 1, N), (-1,)),
        (lambda rng: rng.integers(1, 6, N), (9,)),
        (lambda rng: rng.integers(1, 8, N), (98, 99)),
    ],
)
def test_codes_for_missing(make, codes):
    column = make(np.random.default_rng(0)).astype(float)
    assert treated("x", column).codes == ()
    column[:20] = np.resize(codes, 20)
    assert treated("x", column).codes == codes


@pytest.mark.parametrize(
    "column",
    [np.arange(N) % 100, np.arange(N) % 10, np.arange(N) % 3 - 1, np.resize([1, 3, 5, 7, 9], N)],
    ids=["to 99", "to 9", "from -1", "odd"],
)
def test_the_end_of_a_scale_is_no_code(column):
    assert treated("x", column).codes == ()


@every_seed
def test_typos_are_named_but_a_small_far_group_is_not(seed):
    column = np.random.default_rng(seed).normal(70, 4, N)
    column[[3, 90]] *= 100, 0.01
    assert [cell.row for cell in treated("x", column).suspects] == [3, 90]
    column[:6] = np.arange(6) + 300
    assert [cell.row for cell in treated("x", column).suspects] == [90]


def test_blanks_are_filled_from_the_rows_own_group():
    blank = np.random.default_rng(0).random(POINTS.shape) < 0.1
    points, classes = separated([80, 80, 80], 8)
    blank = np.c_[blank, np.zeros((N, 5), bool)]
    values = prepared(frame_of(points).mask(blank)).space.values
    for group in range(3):
        own, unknown = values[classes == group], blank[classes == group]
        known = np.where(unknown, np.nan, own)
        assert ((own >= np.nanmin(known, axis=0)) & (own <= np.nanmax(known, axis=0))).all()


def test_a_column_with_modes_is_scaled_by_the_spread_within_them():
    rng = np.random.default_rng(0)
    frame = frame_of(np.c_[rng.normal(size=N) + 8 * (CLASSES == 0), rng.normal(size=N)])
    spreads = prepared(frame).space.points.std(axis=0)
    assert spreads[0] > 1.6 * spreads[1]


def test_a_quiet_column_on_a_shared_scale_is_not_magnified():
    values = np.random.default_rng(0).integers(0, 101, (2000, 15)).astype(float)
    values[:, 0] = 50 + np.random.default_rng(1).normal(size=2000)
    spreads = prepared(frame_of(values)).space.points.std(axis=0)
    assert spreads[0] < spreads[1] / 10


def test_choices_overrule_the_preparation():
    frame = GROUPS.assign(id=np.arange(N), flag=np.arange(N) % 2)
    assert prepared(frame).space.points.shape[1] == 3
    found = prepared(frame, use=["m2", "m3", "id", "flag"])
    assert [column.used for column in found.schema] == [False, True, True, True, True]
    assert len(np.unique(found.space.points[:, -1])) == 2


def test_predictions_equal_those_of_scikit_learn():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, 4)) + rng.normal(size=(40, 1))
    values -= values.mean(axis=0)
    model, others, own = Ridge(values.var(axis=0).sum()), values[:, 1:], values[:, 0]
    predicted = values @ prediction_matrix(values, np.arange(4), {0})
    np.testing.assert_allclose(predicted[:, 0], model.fit(others, own).predict(others), atol=1e-7)
    errors = own - cross_val_predict(model, others, own, cv=LeaveOneOut())
    explained = OurRidge(values, np.arange(4)).explained(0, set()).share
    assert explained == pytest.approx(1 - errors @ errors / (own @ own))


@every_seed
def test_a_category_that_restates_a_column_is_left_out_unless_a_valley_parts_it(seed):
    age = np.random.default_rng(seed).normal(45, 12, N).round()
    decade = np.array([f"{10 * (x // 10):.0f}s" for x in age.clip(30, 69)])
    frame = GROUPS.assign(
        age=age, decade=decade, senior=age >= 55, kind=np.array([*"abc"])[CLASSES]
    )
    frame["size"] = np.random.default_rng(seed).normal(9 * CLASSES)
    found = {t.name: t.restates for t in treatments_of(frame) if not t.used}
    assert (found["decade"], found["senior"], "kind" in found) == ("age", "age", False)
    assert treatments_of(frame, use=list(frame))[4].used


def test_the_coarser_of_two_nested_categories_is_left_out():
    rng = np.random.default_rng(0)
    jobs = (2 * CLASSES + rng.integers(2, size=N) + 2 * (rng.random(N) < 0.1)) % 6
    frame = GROUPS.assign(job=[f"j{j}" for j in jobs], level=[f"l{j // 2}" for j in jobs])
    assert [(t.used, t.restates) for t in treatments_of(frame)[3:]] == [
        (True, ""),
        (False, "job"),
    ]


@every_seed
def test_blanks_of_a_whole_group_are_evidence_and_scattered_ones_are_not(seed):
    rng = np.random.default_rng(seed)
    frame = frame_of(rng.normal(9 * CLASSES[:, None], size=(N, 3)))
    gaps = frame.assign(m3=frame.m3.mask(CLASSES == 2))
    found = prepared(gaps)
    assert found.space.known.all()
    np.testing.assert_allclose(
        found.measure.space(gaps.to_numpy()[::7]).points, found.space.points[::7]
    )
    scattered = rng.random(N) < 1 / 3
    known = prepared(frame.assign(m3=frame.m3.mask(scattered))).space.known
    assert known[scattered].mean() < 0.05


def test_rare_values_that_never_meet_do_not_restate_each_other():
    first, second = np.zeros((2, N))
    first[:30], second[30:90] = 1 + np.arange(30) % 3, 1 + np.arange(60) % 15
    assert not any(t.restates for t in treatments_of(GROUPS.assign(a=first, b=second)))


@pytest.mark.parametrize(("elsewhere", "restated"), [(0.0, True), (0.66, False)])
def test_a_category_restates_another_only_if_that_mostly_gives_it(elsewhere, restated):
    """One kind lives on all three islands, and each of the others on one."""
    rng = np.random.default_rng(0)
    moved = (CLASSES == 0) & (rng.random(N) < elsewhere)
    islands = np.where(moved, rng.integers(1, 3, N), CLASSES)
    names = np.array(["a", "b", "c"])
    frame = GROUPS.assign(island=names[islands], kind=names[CLASSES])
    assert any(t.restates for t in treatments_of(frame)) == restated


def test_a_formula_is_left_out_and_its_inputs_stay_in_any_order():
    rng = np.random.default_rng(0)
    price, quantity, adults = rng.lognormal(3, 0.4, N), *rng.integers(1, [[5], [4]], (2, N))
    columns = {"total": (price * quantity).round(2), "price": price, "quantity": quantity}
    frame = pd.DataFrame(columns | {"adults": adults, "sum": adults + quantity})
    found = {t.name: t.restates for t in treatments_of(frame) if t.restates}
    assert found == {"total": "price", "sum": "quantity"}


@every_seed
def test_the_reason_gives_the_share_that_a_regression_predicts(seed):
    flag = noisy(CLASSES == 1, 0.4, seed)
    found = prepared(GROUPS.assign(flag=flag))
    others = found.space.values[:, :3]
    predicted = Ridge(found.space.values.var(axis=0).sum()).fit(others, flag).predict(others)
    assert f"predict it ({predicted.var() / flag.var():.0%})." in found.schema["flag"].reason


def test_a_column_that_only_a_curve_predicts_is_not_called_unrelated():
    across = np.random.default_rng(0).normal(size=(N, 2))
    frame = frame_of(across).assign(same_sign=across[:, 0] * across[:, 1] > 0)
    column = prepared(frame).schema["same_sign"]
    assert not column.used
    assert "unrelated" not in column.reason.lower()
    assert "A regression on the other columns in use predicts" in column.reason


def test_choosing_the_columns_that_were_used_anyway_changes_nothing():
    frame = GROUPS.assign(kind=noisy(np.array([*"abc"])[CLASSES], 0.3), id=np.arange(N))
    chosen = prepared(frame, use=["m1", "m2", "m3", "kind"])
    np.testing.assert_array_equal(chosen.space.points, prepared(frame).space.points)


def test_chosen_flags_that_go_with_nothing_are_no_evidence():
    flags = frame_of(np.random.default_rng(0).integers(2, size=(N, 4)))
    assert prepared(flags, use=list(flags)).space.columns.structureless


def test_kept_cells_count_and_others_of_their_column_stay_suspect():
    cells = np.random.default_rng(0).normal(70, 4, N)
    cells[[3, 90]] = 7000, 900
    frame = GROUPS.assign(x=cells)
    one = fit_schema(cells_of_frame(frame), Choices({"x": Choice(kept=(7000.0,))}))
    for found, blank in ((prepared(frame), [3, 90]), (prepare(one), [90])):
        assert np.flatnonzero(found.space.blank[:, 3]).tolist() == blank
    both = prepared(frame, keep="x")
    assert both.space.blank is None
    assert np.argsort(both.space.points[:, 3])[-2:].tolist() == [90, 3]
    assert "7000 in row 4 lies far from the rest, and is kept" in both.schema["x"].reason


def test_a_code_for_missing_can_be_kept():
    cells = np.r_[np.zeros(20), np.random.default_rng(0).normal(120, 12, N - 20)]
    assert beside_groups("x", cells).codes == (0,)
    assert prepared(GROUPS.assign(x=cells), keep="x").space.blank is None
