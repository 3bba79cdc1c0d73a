"""Ratings in words."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.columns.rating_words import points_of
from orangecontrib.tendency.judging.lines import lines_of

from ..surveys import AGREEMENT, GERMAN, in_words, ratings
from .helpers import prepared, schema_of

SCALES = [
    "|".join(AGREEMENT),
    "Strongly Disagree|Disagree|Neither agree nor disagree|Agree|Strongly Agree",
    "Disagree strongly|Disagree a little|Agree a little|Agree strongly",
    "completely disagree|tend to disagree|undecided|tend to agree|completely agree",
    "Very dissatisfied|Somewhat dissatisfied|Neutral|Somewhat satisfied|Very satisfied",
    "Not at all satisfied|Not very satisfied|Fairly satisfied|Very satisfied",
    "Extremely unlikely|Unlikely|Neither likely nor unlikely|Likely|Extremely likely",
    "Not at all likely|Slightly likely|Moderately likely|Very likely|Extremely likely",
    "Not important|Slightly important|Moderately important|Important|Very important",
    "Unimportant|Of little importance|Moderately important|Important|Very important",
    "Definitely not|Probably not|Possibly|Probably|Definitely",
    "Never|Rarely|Sometimes|Often|Always",
    "Never|Seldom|About half the time|Usually|Always",
    "None of the time|A little of the time|Some of the time|Most of the time|All of the time",
    "Not at all|Several days|More than half the days|Nearly every day",
    "Never|Less than once a month|Monthly|2-3 times a month|Weekly|Several times a week|Daily",
    "Never|Once a year|Every three months|Once a month|Once a week|More than once a week",
    "Very poor|Poor|Fair|Good|Very good|Excellent",
    "Very bad|Bad|Neither good nor bad|Good|Very good",
    "Terrible|Poor|Average|Good|Excellent",
    "Much worse|Worse|About the same|Better|Much better",
    "Not at all|A little|Somewhat|Quite a bit|Very much",
    "Low|Medium|High",
    "I hate it!-2|-1|0|+1|I love it!+2",
    "1 - Strongly disagree|2 - Disagree|3 - Neutral|4 - Agree|5 - Strongly agree",
    "Never (1)|Rarely (2)|Sometimes (3)|Often (4)",
    "1 (gar nicht)|2|3|4|5 (sehr)",
    "0|1|2|3 or more",
    "Under 18|18-24|25 to 34|35–44|45+",
    "Less than $25,000|$25,000 - $49,999|$50,000 - $99,999|$100,000 or more",
    "<10k|10-20k|20k-50k|>50k",
    "Less than 6 months|6-11 months|1-2 years|More than 2 years",
]
NO_SCALES = [
    "North|South|East|West",
    "Type 1|Type 2|Type 3",
    "1 = Male|2 = Female|3 = Other",
    "2-1|1-0|3-2|0-0",
    "1-5|3-8|6-10",
    "Yes|No|No internet service",
    "Month-to-month|One year|Two year",
    "Good|Red|Often",
    "Agree|Somewhat disagree|Banana",
    "Like|Share|Comment",
]


@pytest.mark.parametrize("scale", SCALES)
@settings(max_examples=5, derandomize=True, deadline=None)
@given(data=st.data())
def test_the_usual_scales_are_put_in_order(scale, data):
    answers = scale.split("|")
    points = points_of(data.draw(st.permutations([*answers, "Don't know", "Prefer not to say"])))
    assert list(points) == answers
    assert set(np.diff(list(points.values()))) == {1}


@pytest.mark.parametrize("values", NO_SCALES)
def test_other_values_stay_categories(values):
    frame = pd.DataFrame({"x": values.split("|") * 30})
    assert schema_of(frame)["x"].kind.name == "category"


@pytest.mark.parametrize("scale", SCALES[:2] + SCALES[11:12] + SCALES[23:25])
def test_words_give_the_points_that_digits_give(scale):
    answers = scale.split("|")
    digits, _ = ratings(len(answers))
    digits.loc[digits["Q1"] == 2, "Q1"] = 1  # nobody gave this answer here
    digits = digits.mask(np.random.default_rng(0).random(digits.shape) < 0.03)
    words = in_words(digits, answers).fillna("Don't know")
    np.testing.assert_allclose(
        prepared(words).space.matrix(), prepared(digits).space.matrix(), 0, 1e-6
    )


@pytest.mark.parametrize("order", [GERMAN, "<".join(GERMAN)])
def test_one_order_serves_all_columns_with_its_answers(order):
    digits, _ = ratings(5)
    digits.iloc[:4, 0] = digits.iloc[4:8, 1] = np.nan
    words = in_words(digits, GERMAN).fillna("weiß nicht")
    (offer,) = schema_of(words).notes.offers
    assert (offer.action, offer.names) == ("levels", tuple(digits))
    found = prepared(words, kinds={"Q3": order})
    np.testing.assert_allclose(found.space.matrix(), prepared(digits).space.matrix(), 0, 1e-6)
    assert "4 cells, such as “weiß nicht”, taken as blank" in found.schema["Q2"].reason
    assert not found.schema.notes.offers


def test_numbered_answers_are_ratings_in_a_battery_and_an_offer_alone():
    numbered = [f"{number} = {word}" for number, word in enumerate(GERMAN, 1)]
    words = in_words(ratings(5)[0], numbered)
    assert {column.kind.name for column in schema_of(words)} == {"ordered"}
    assert [offer.action for offer in schema_of(words[["Q1"]]).notes.offers] == ["ordered"]
    assert schema_of(words[["Q1"]], kinds={"Q1": "ordered"})["Q1"].field.levels == (*numbered,)


def test_an_order_of_other_answers_is_refused():
    with pytest.raises(ValueError, match="'Q1' cannot be .* the order does not name its values"):
        prepared(in_words(ratings(5)[0], GERMAN), kinds={"Q1": ["a", "b"]})


def test_profiles_use_the_words_and_new_rows_may_come_in_digits():
    digits, _ = ratings(7)
    words = in_words(digits, AGREEMENT)
    model = ClusterTendency().fit(words)
    assert model.n_clusters_ == 3
    assert all("agree or above (" in text for text in model.profiles_["description"])
    for new in (digits, words.map(str.upper)):
        assert (model.predict(new) == model.labels_).all()


@pytest.mark.parametrize(
    ("scale", "upper"),
    [
        ("Never|Once a year|Once a month|Once a week", "Once a month or more"),
        ("Daily|Once a week|Once a month|Never", "Once a month or less"),
        ("Never|Once a month|More than once a week|Daily", "More than once a week to Daily"),
        ("Poor|Fair|Good|Excellent", "Good or above"),
    ],
)
def test_the_upper_answers_are_named_as_one_would_say_them(scale, upper):
    levels = scale.split("|")
    schema = schema_of(pd.DataFrame({"visits": levels * 10}), kinds={"visits": levels})
    assert lines_of(schema["visits"], schema.cells)[1].value == upper
