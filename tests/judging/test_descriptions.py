"""What is said of each cluster is true of its rows, and worth saying."""

import re

import numpy as np
import pandas as pd
import pytest

from orangecontrib.tendency.judging.crossing import default_crossing

from .profiled import profiled
from .test_comparison import customers


def test_a_profile_has_two_parts_and_the_rule_uses_the_first():
    frame, labels = customers(0, 900)
    own = profiled(frame, labels, describe=["age", "churn"], ignore="weight").described[2]
    assert not re.search("age|churn", own.description + own.rule)
    ages = frame["age"].groupby(labels == 2).mean()
    churn = (frame["churn"].dropna() == "Yes").groupby(pd.Series(labels == 2)).mean()
    assert own.members == (
        f"churn is more often Yes ({churn[True]:.0%} against {churn[False]:.0%}); "
        f"higher age (mean {ages[True]:.1f} against {ages[False]:.1f})."
    )


def test_ratings_are_means_or_shares_of_agreement_and_long_names_are_quoted():
    frame, labels = customers(0)
    name = "Q1 I look for the lowest price"
    digits = frame[["rating"]].set_axis([name], axis=1)
    means = frame["rating"].groupby(labels == 2).mean()
    assert profiled(digits, labels).described[2].description == (
        f"Higher “{name}” (mean {means[True]:.1f} against {means[False]:.1f})."
    )
    agreed = frame["opinion"].dropna().isin(["Agree", "Strongly agree"])
    shares = agreed.groupby(pd.Series(labels == 2)).mean()
    assert profiled(frame[["opinion"]], labels).described[2].description == (
        f"opinion is more often Agree or above ({shares[True]:.0%} against {shares[False]:.0%})."
    )


def test_a_columns_numbers_have_one_format():
    rng = np.random.default_rng(0)
    labels = np.arange(300) % 3
    frame = pd.DataFrame(
        {
            "spend": rng.normal(np.array([430, 2000, 4100])[labels], 90).round(2),
            "born": rng.normal(1950 + 20 * labels, 3).round(),
        }
    )
    text = " ".join(own.description for own in profiled(frame, labels).described)
    assert not re.search(r"\d\.\d", text)
    for name, form in (("spend", r"\d{3}|\d,\d{3}"), ("born", r"\d{4}")):
        pairs = re.findall(rf"{name} (?:\(median|is \w+ mid-range,) (\S+) \w+ ([\d,]+)", text)
        assert len(pairs) == 3
        assert all(re.fullmatch(form, number) for pair in pairs for number in pair)


def test_small_clusters_are_described_and_the_caution_stands_apart():
    rng = np.random.default_rng(3)
    labels = np.repeat([0, 1, 2], [8, 7, 7])
    frame = pd.DataFrame(rng.normal(2.2 * np.eye(3)[labels], 1), columns=[*"abc"])
    for number, own in enumerate(profiled(frame, labels).described):
        name = frame.columns[number]
        assert name in own.description.split("(")[0]
        assert own.rule.endswith("covers 100%, right 100%")
        assert "chance" not in own.description
        assert own.caution.startswith(f"Caution: with only {(labels == number).sum()} rows")


def test_large_random_groups_get_no_description():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(400, 300))).add_prefix("x")
    for own in profiled(frame, np.arange(400) % 4).described:
        assert own.description.startswith("Nothing stands out")


def test_among_many_columns_the_few_that_differ_are_found():
    rng = np.random.default_rng(0)
    labels = np.repeat([0, 1, 2, 3], [150, 150, 150, 50])
    values = rng.normal(size=(500, 600))
    values[:, :200] += 3 * (labels[:, None] == 0)
    values[labels == 3, 555] += 2
    described = profiled(pd.DataFrame(values).add_prefix("x"), labels).described
    assert described[3].description.startswith("Higher x555 ")


def test_a_rule_may_say_a_or_b():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"town": rng.choice([*"abcdef"], 600), "x": rng.uniform(0, 100, 600)})
    frame["y"] = rng.uniform(0, 100, 600)
    by_town = profiled(frame, 1 * frame["town"].isin(["b", "e"])).described[1]
    assert by_town.rule == "town is b or e: covers 100%, right 100%"
    either = profiled(frame, 1 * ((frame["x"] > 85) | (frame["y"] <= 10))).described[1]
    assert re.fullmatch(r"x > 8\S+; or else y ≤ \S+: covers 100%, right 100%", either.rule)


def test_columns_that_restate_each_other_do_not_fill_a_description():
    rng = np.random.default_rng(0)
    labels = np.arange(400) % 2
    size = rng.normal(20 + 8 * labels, 2)
    frame = pd.DataFrame(
        {
            "line": np.where(labels, "none", rng.choice(["copper", "fibre"], 400)),
            **{n: np.where(labels, "no line", rng.choice(["no", "yes"], 400)) for n in "abcd"},
            "metres": size,
            "feet": 3.28 * size,
            "mass": rng.normal(50 + 8 * labels, 2),
        }
    )
    description = profiled(frame, labels, use=list(frame)).described[1].description
    assert "line is always none" in description
    assert "no line" not in description
    assert ("metres" in description) != ("feet" in description)
    assert "mass" in description


def test_one_stray_value_is_never_named_or_shaded():
    rng = np.random.default_rng(0)
    labels = np.arange(300) % 3
    frame = pd.DataFrame({"x": rng.normal(5 * labels), "region": rng.choice(["East", "West"], 300)})
    frame.loc[0, "region"] = "Nowhere"
    found = profiled(frame, labels, describe="region")
    assert "Nowhere" not in " ".join(own.whole + own.members for own in found.described)
    stray = [line.value for line in found.comparison.lines].index("Nowhere")
    assert np.abs(found.comparison.leads[:, stray]).max() < 0.05


def test_one_cluster_is_not_compared_with_its_outliers():
    frame, _ = customers(0)
    cluster, _ = profiled(frame, [-1] * 5 + [0] * 395, describe="age", ignore="weight").described
    assert "against" not in cluster.whole


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ("wxyz", "are the same 4 groups"),
        ("xxyy", "subdivide 'other': 100% of the rows"),
        ("split", "merge values of 'other'"),
        (0.95, "agree closely"),
        (0.6, "agree partly"),
        (0.25, "are related, but are different groupings"),
        (0, "no more than chance"),
    ],
)
def test_agreement_in_words(values, words):
    rng = np.random.default_rng(0)
    labels = np.arange(800) % 4
    if values == "split":
        other = np.array([*"abcdefgh"])[np.arange(800) % 8]
    elif isinstance(values, str):
        other = np.array([*values])[labels]
    else:
        kept = rng.random(800) < values
        other = np.array([*"wxyz"])[np.where(kept, labels, rng.integers(4, size=800))]
    frame = pd.DataFrame({"x": rng.normal(labels), "other": other})
    crossed = default_crossing(profiled(frame, labels, False, describe="other"), "other")
    names = ["C1", "C2", "C3", "C4"]
    assert words in crossed.sentences(names)[0]
    expected = pd.crosstab(labels, other, margins=True).to_numpy().tolist()
    assert [line[1:] for line in crossed.rows(names)[1:]] == expected
