"""Generated tables as analysts have them: some with nothing to find, some with planted groups.

A family is a function of a random generator and a number of rows. Those in `NOTHING` return a
DataFrame, and those in `PLANTED` also return each row's group.
"""

import numpy as np
import pandas as pd
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    Table,
    TimeVariable,
)
from scipy.spatial.distance import pdist
from scipy.stats import norm, poisson
from sklearn.datasets import make_s_curve, make_swiss_roll

from ..planted import spread_centres


def as_table(frame):
    """With the column types that the File widget would give."""
    variables, columns = [], []
    for name, column in frame.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            variables.append(TimeVariable(name, have_date=1))
            columns.append(column.astype("datetime64[s]").astype("int64"))
        elif column.dtype == object or set(column.dropna()) in ({0, 1}, {1, 2}):
            codes, values = pd.factorize(column, sort=True)
            variables.append(DiscreteVariable(name, [str(value) for value in values]))
            columns.append(np.where(codes < 0, np.nan, codes))
        else:
            variables.append(ContinuousVariable(name))
            columns.append(column)
    return Table.from_numpy(Domain(variables), np.column_stack(columns).astype(float))


def frame_of(values, prefix="m"):
    return pd.DataFrame(values, columns=[f"{prefix}{j + 1}" for j in range(values.shape[1])])


def correlated(rng, n, d):
    """Standard normal columns that share up to three factors."""
    loadings = rng.normal(size=(rng.integers(1, 4), d)) * rng.uniform(0, 1.1)
    values = rng.normal(size=(n, len(loadings))) @ loadings + rng.normal(size=(n, d))
    return values / np.sqrt(1 + (loadings**2).sum(axis=0))


def _words(rng, n, count):
    return rng.choice([f"v{i}" for i in range(count)], n, p=rng.dirichlet(np.full(count, 5)))


def _ratings(scores, rng):
    steps = rng.choice([4, 5, 5, 7, 10])
    cuts = np.linspace(-1, 1, steps - 1) * rng.uniform(1, 1.8)
    return 1 + np.digitize(scores + rng.normal(0, 0.4, scores.shape[1]), cuts)


def _blank(frame, rng, most=0.25):
    return frame.mask(rng.random(frame.shape) < rng.uniform(0.05, most))


def _mistype(frame, rng):
    frame.iloc[rng.integers(len(frame)), 0] *= rng.choice([10, 100, 1000])
    return frame


def _code(frame, rng):
    chosen = rng.random(frame.shape) < rng.uniform(0.02, 0.12)
    return frame.mask(chosen, rng.choice([-999, -99, 9999, -1]))


def _batches(rng, n):
    starts = rng.choice(np.arange(1, 50) * 10_000, 3, replace=False)
    numbers = starts[rng.integers(3, size=n)] + np.arange(n)
    return np.sort(numbers) if rng.random() < 0.5 else numbers


def _days(rng, n):
    offsets = rng.choice([0, 400, 1100], n) + rng.integers(0, 40, n)
    return pd.Timestamp("2020-01-01") + pd.to_timedelta(offsets, "D")


def _documents(rng, topics, groups):
    lengths = np.ceil(rng.lognormal(3.7, 0.7, len(groups))).astype(int)
    counts = [rng.multinomial(size, topics[g]) for size, g in zip(lengths, groups, strict=True)]
    return frame_of(np.array(counts), "w")


def cloud(rng, n):
    d = rng.choice([1, 2, 2, 3, 4, 6, 10])
    return frame_of((correlated(rng, n, d) + 10) * rng.uniform(1, 7, d)).round(3)


def flag(rng, n):
    return cloud(rng, n).assign(**{f"f{j}": _words(rng, n, 2) for j in range(rng.integers(1, 4))})


def rating(rng, n):
    return cloud(rng, n).assign(rating=rng.integers(1, rng.choice([4, 6, 11]), n))


def year(rng, n):
    return cloud(rng, n).assign(year=rng.integers(2024 - rng.integers(2, 16), 2024, n))


def category(rng, n):
    return cloud(rng, n).assign(town=_words(rng, n, rng.integers(3, 25)))


def one_hot(rng, n):
    dummies = pd.get_dummies(_words(rng, n, rng.integers(3, 7)), drop_first=rng.random() < 0.3)
    return cloud(rng, n).join(dummies.astype(int))


def survey(rng, n):
    return pd.DataFrame(
        {f"q{j}": _words(rng, n, rng.integers(2, 6)) for j in range(rng.integers(2, 12))}
    )


def one_hot_survey(rng, n):
    return pd.get_dummies(survey(rng, n)).astype(int)


def region_of_town(rng, n):
    towns = rng.integers(12, size=n)
    return cloud(rng, n).assign(town=[f"t{t}" for t in towns], region=[f"r{t % 3}" for t in towns])


def threshold_flag(rng, n):
    frame = cloud(rng, n)
    score = frame.m1 + frame.m1.std() * rng.choice([0, 0.5, 1]) * rng.normal(size=n)
    return frame.assign(high=(score > score.quantile(rng.uniform(0.3, 0.8))).astype(int))


def one_scale(rng, n):
    loading = rng.uniform(0.5, 0.9)
    unique = np.sqrt(1 - loading**2) * rng.normal(size=(n, rng.integers(3, 13)))
    return frame_of(_ratings(loading * rng.normal(size=(n, 1)) + unique, rng))


def quiz(rng, n):
    items = rng.integers(4, 20)
    scores = rng.uniform(0.4, 0.9) * rng.normal(size=(n, 1)) + rng.normal(size=(n, items))
    return frame_of((scores > rng.normal(0, 0.6, items)).astype(int))


def counts(rng, n):
    d = rng.integers(2, 8)
    return frame_of(poisson.ppf(norm.cdf(correlated(rng, n, d)), rng.lognormal(0.7, 1, d)))


def amounts(rng, n):
    d = rng.integers(1, 8)
    return frame_of(np.exp(5 + correlated(rng, n, d) * rng.uniform(0.4, 1.6, d))).round(2)


def purchases(rng, n):
    orders = 1 + rng.negative_binomial(rng.uniform(0.8, 3), 0.3, n)
    spent = (orders * rng.lognormal(4, rng.uniform(0.3, 0.9), n)).round(2)
    return pd.DataFrame({"days": rng.exponential(40, n).round(), "orders": orders, "spent": spent})


def many_zeros(rng, n):
    refund = rng.lognormal(4, 1, n).round(2) * (rng.random(n) < rng.uniform(0.2, 0.9))
    return cloud(rng, n).assign(refund=refund)


def price_list(rng, n):
    return cloud(rng, n).assign(price=rng.choice(rng.lognormal(3, 1, 18).round() + 0.99, n))


def identifier(rng, n):
    return cloud(rng, n).assign(**{rng.choice(["customer_id", "ref", "x"]): _batches(rng, n)})


def dates(rng, n):
    return cloud(rng, n).assign(joined=_days(rng, n))


def typo(rng, n):
    return _mistype(cloud(rng, n), rng)


def totals(rng, n):
    frame = cloud(rng, n)
    frame.loc[n] = frame.sum()
    return frame


def missing_code(rng, n):
    return _code(cloud(rng, n), rng)


def blanks(rng, n):
    return _blank(cloud(rng, n), rng)


def heavy_tails(rng, n):
    return frame_of(correlated(rng, n, rng.integers(2, 8)) / np.sqrt(rng.chisquare(3, (n, 1))))


def one_topic(rng, n):
    return _documents(rng, rng.dirichlet(np.full(rng.integers(40, 300), 0.5), 1), np.zeros(n, int))


def wide(rng, n):
    return frame_of(correlated(rng, min(n, 80), rng.integers(100, 800)))


def sheet(rng, n):
    make = [make_s_curve, make_swiss_roll][rng.integers(2)]
    noise, seed = rng.choice([0, 0.05]), rng.integers(2**31)
    return frame_of(make(max(n, 500), noise=noise, random_state=seed)[0])


def arc(rng, n):
    angles = rng.uniform(0, rng.uniform(2, 2 * np.pi), max(n, 150))
    curve = np.c_[np.cos(angles), np.sin(angles)]
    return frame_of(curve + rng.normal(0, rng.uniform(0.05, 0.2), curve.shape))


def even(rng, n):
    d = rng.integers(1, 6)
    return frame_of(
        rng.random((n, d)) @ (np.eye(d) + rng.choice([0, 0.5]) * rng.normal(size=(d, d)))
    )


def everything(rng, n):
    scores = correlated(rng, n, 8)
    frame = frame_of(scores[:, :2] * 5 + 40).join(frame_of(_ratings(scores[:, 2:5], rng), "q"))
    frame = frame.assign(income=np.exp(10 + scores[:, 5]).round(), town=_words(rng, n, 6))
    frame = frame.join(frame_of((scores[:, 6:] > 0.3).astype(int), "f"))
    return _blank(frame, rng, 0.08).assign(id=_batches(rng, n))


def not_asked(rng, n):
    """Some columns are blank for all rows beyond a threshold in another."""
    values = correlated(rng, n, d := rng.integers(3, 9))
    skipped = values[:, 0] > rng.uniform(-0.2, 1)
    if rng.random() < 0.5:
        values[:, -1] = np.exp(values[:, -1] / 2)
    if rng.random() < 0.3:
        values = _ratings(values, rng).astype(float)
    values[skipped, -rng.integers(1, d // 2 + 1) :] = np.nan
    return frame_of(values.round(2))


def grades(rng, n):
    """Marks, their total, and categories that were cut from it."""
    marks = (65 + 12 * correlated(rng, n, rng.integers(2, 6))).round()
    total = marks.sum(axis=1)
    bands = np.quantile(total, np.sort(rng.uniform(0.1, 0.9, rng.integers(2, 5))))
    passed = np.where(total > np.quantile(total, rng.uniform(0.2, 0.5)), "yes", "no")
    grade = np.array([*"EDCBA"])[np.digitize(total, bands)]
    return frame_of(marks).assign(total=total, passed=passed, grade=grade)


def shares(rng, n):
    """Percentages that add up to 100."""
    return frame_of((100 * rng.dirichlet(rng.uniform(2, 8, rng.integers(3, 7)), n)).round(1))


def _with_formula(frame, rng):
    """A few-valued column, and a sum, product or quotient of it and the first column."""
    few = rng.choice([1, 2, 3, 4], len(frame), p=[0.45, 0.3, 0.15, 0.1])
    first = frame.iloc[:, 0]
    result = [first * few, first / few, first + first.std() * few][rng.integers(3)]
    return frame.assign(quantity=few, result=result.round(2), tax=(result / 5).round(2))


def formulas(rng, n):
    return _with_formula(frame_of(np.exp(4 + correlated(rng, n, 3) / 3).round(2)), rng)


def caps(rng, n):
    frame = frame_of((1000 + 150 * correlated(rng, n, 3)).round())
    paid = (frame.m1 - 900).clip(0, 250)
    return frame.assign(paid=paid, own=frame.m1 - paid, away=(frame.m2 - 1000).abs())


def lookups(rng, n):
    """What a join with a small table adds, and times that were written as numbers."""
    store, hours = rng.integers(6, size=n), rng.normal(13, 2, n)
    return cloud(rng, n).assign(
        store=[f"s{number}" for number in store],
        area=rng.normal(900, 250, 6).round()[store],
        staff=rng.integers(8, 40, 6)[store],
        period=100 * rng.integers(2021, 2024, n) + rng.integers(1, 13, n),
        start=100 * (hours // 1) + 60 * (hours % 1) // 1,
    )


def subtotals(rng, n):
    values = (500 + 60 * correlated(rng, n, 3)).round(2)
    parts = np.array_split(values, rng.integers(5, 9))
    return frame_of(np.vstack([line for part in parts for line in (part, part.sum(axis=0))]))


NOTHING = (
    cloud, flag, rating, year, category, one_hot, survey, one_hot_survey, region_of_town,
    threshold_flag, one_scale, quiz, counts, amounts, purchases, many_zeros, price_list,
    identifier, dates, typo, totals, missing_code, blanks, heavy_tails, one_topic, wide, sheet,
    arc, even, everything, not_asked, grades, shares, formulas, caps, lookups, subtotals,
)  # fmt: skip


def grains(rng, n):
    """One variety. Its figures are curved, as they all follow from length and width."""
    length = 20 - rng.gamma(4, 0.9, n)
    width = 0.25 * length + rng.gamma(6, 0.25, n)
    figures = {
        "area": length * width,
        "perimeter": np.hypot(length, width),
        "eccentricity": np.sqrt(np.abs(1 - (width / length) ** 2)),
        "aspect": length / width,
    }
    frame = pd.DataFrame({"length": length, "width": width, **figures})
    return frame * rng.normal(1, 0.004, frame.shape)


def budgets(rng, n):
    return frame_of((100 * rng.dirichlet([4, 2, 2, 1.5, 1, 0.7], n)).round())


def ranks(rng, n):
    """One order of preference, with noise."""
    return frame_of(1 + rng.normal(np.arange(7), 1.8, (n, 7)).argsort(axis=1).argsort(axis=1))


def rankings(rng, n):
    return frame_of(np.array([*"abcdefg"])[rng.normal(np.arange(7), 1.8, (n, 7)).argsort(axis=1)])


#: Single populations that no Gaussian copula fits.
CONTINUA = (grains, budgets, ranks, rankings)


def _groups(rng, n, most=5):
    count = rng.integers(2, most + 1)
    return rng.choice(count, n, p=rng.dirichlet(np.full(count, 15)))


def planted_points(rng, groups, d, gap):
    """Unit normal groups whose closest centres are `gap` apart."""
    centres = spread_centres(groups.max() + 1, d, 1, rng)
    closest = min(pdist(centres), default=1)
    return centres[groups] * gap / closest + rng.normal(size=(len(groups), d))


def plain_groups(rng, n):
    groups = _groups(rng, n)
    values = planted_points(rng, groups, rng.integers(2, 7), rng.uniform(7, 12))
    return frame_of(values - values.min() + 20).round(3), groups


def with_random_columns(rng, n):
    frame, groups = plain_groups(rng, n)
    extra = {"sex": _words(rng, n, 2), "town": _words(rng, n, 12), "stars": rng.integers(1, 6, n)}
    return frame.assign(**extra, id=_batches(rng, n), joined=_days(rng, n)), groups


def with_blanks(rng, n):
    groups = _groups(rng, n, 4)
    return _blank(frame_of(planted_points(rng, groups, 6, 12)), rng, 0.15), groups


def with_columns_that_do_not_apply(rng, n):
    """They are blank throughout one group."""
    frame, groups = plain_groups(rng, n)
    for number in range(rng.integers(1, frame.shape[1] + 1)):
        more = rng.normal(rng.normal(50, 5, groups.max() + 1)[groups]).round(2)
        frame[f"extra{number}"] = np.where(groups == 0, np.nan, more)
    return frame, groups


def with_formula(rng, n):
    frame, groups = plain_groups(rng, n)
    return _with_formula(frame, rng), groups


def with_means_for_blanks(rng, n):
    frame, groups = with_blanks(rng, max(n, 150))
    return frame.fillna(frame.mean()), groups


def with_typo(rng, n):
    frame, groups = plain_groups(rng, n)
    return _mistype(frame, rng), groups


def with_codes(rng, n):
    groups = _groups(rng, n, 4)
    values = planted_points(rng, groups, 6, 12)
    return _code(frame_of(values - values.min() + 20), rng), groups


def with_noise_columns(rng, n):
    groups = _groups(rng, n, 4)
    return frame_of(np.c_[planted_points(rng, groups, 2, 8), rng.normal(size=(n, 8))]), groups


def few_rows(rng, _n):
    groups = np.repeat(np.arange(rng.integers(2, 5)), rng.integers(5, 9))
    return frame_of(planted_points(rng, groups, rng.integers(2, 5), rng.choice([30, 1000]))), groups


def soft_groups(rng, n):
    groups = _groups(rng, max(n, 400), 4)
    return frame_of(planted_points(rng, groups, rng.integers(2, 9), rng.uniform(3, 4))), groups


def soft_correlated(rng, n):
    groups, d = _groups(rng, max(n, 200), 4), rng.integers(4, 14)
    values = planted_points(rng, groups, d, rng.uniform(4, 6))
    values += rng.normal(size=(len(groups), 2)) @ rng.normal(0, 0.8, (2, d))
    return frame_of(values), groups


def skewed_groups(rng, n):
    groups = _groups(rng, n, 4)
    values = planted_points(rng, groups, rng.integers(3, 10), rng.uniform(4.5, 7))
    return frame_of(np.exp(4 + values / values.std() * rng.uniform(0.5, 1.2))).round(2), groups


def rated_groups(rng, n):
    groups = _groups(rng, n, 4)
    values = planted_points(rng, groups, rng.integers(6, 16), rng.uniform(5, 7))
    return frame_of(_ratings((values - values.mean(axis=0)) / values.std(), rng), "q"), groups


def answer_groups(rng, n):
    groups, answers = _groups(rng, n, 4), {}
    for j in range(rng.integers(8, 16)):
        count = rng.integers(2, 5)
        usual = rng.integers(count, size=groups.max() + 1)[groups]
        given = np.where(rng.random(n) < 0.8, usual, rng.integers(count, size=n))
        answers[f"q{j}"] = [f"a{answer}" for answer in given]
    return pd.DataFrame(answers), groups


def mixed_groups(rng, n):
    groups = _groups(rng, n, 4)
    values = planted_points(rng, groups, 10, rng.uniform(5, 7))
    scores = (values - values.mean(axis=0)) / values.std(axis=0)
    frame = frame_of(values[:, :3]).join(frame_of(_ratings(scores[:, 3:6], rng), "q"))
    frame = frame.join(frame_of((scores[:, 6:9] > 0).astype(int), "f"))
    frame = frame.assign(income=np.exp(10 + scores[:, 9]).round(), sex=_words(rng, n, 2))
    return _blank(frame, rng, 0.06), groups


def topics(rng, n):
    groups = _groups(rng, n, 4)
    shares = rng.dirichlet(np.full(rng.integers(60, 300), 0.2), groups.max() + 1)
    return _documents(rng, shares, groups), groups


def wide_groups(rng, n):
    groups, d = _groups(rng, min(n, 80), 4), rng.integers(200, 1000)
    return frame_of(planted_points(rng, groups, d, rng.uniform(11, 16))), groups


PLANTED = (
    plain_groups, with_random_columns, with_blanks, with_typo, with_codes, with_noise_columns,
    few_rows, soft_groups, soft_correlated, skewed_groups, rated_groups, answer_groups,
    mixed_groups, topics, wide_groups, with_columns_that_do_not_apply, with_formula,
    with_means_for_blanks,
)  # fmt: skip


def cases(families, repeats, seed, sizes=(60, 150, 300, 1000)):
    """(family name, what it returns), `repeats` of each, going through `sizes`."""
    for number, family in enumerate(families):
        for repeat in range(repeats):
            rng = np.random.default_rng([seed, number, repeat])
            yield family.__name__, family(rng, sizes[repeat % len(sizes)])
