"""Writes the tutorial's made-up survey: ``python -m tools.tutorial_data``."""

from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parent.parent
SURVEY = ROOT / "orangecontrib" / "tendency" / "workflows" / "data" / "cafe-survey.csv"

_SCALE = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])
_SIZES = (190, 150, 110, 70)
#: The mean answer, from 1 to 5, of commuters, laptop workers, friends and coffee lovers.
_MEANS = {
    "I am in a hurry": (4.6, 1.7, 1.8, 2.6),
    "I take it away": (4.5, 1.5, 1.6, 2.8),
    "I come to work": (1.7, 4.6, 1.5, 1.9),
    "I need wifi": (2.0, 4.6, 2.0, 1.8),
    "I meet friends": (1.7, 2.0, 4.6, 2.3),
    "I order cake": (2.0, 2.5, 4.5, 2.0),
    "I try new beans": (1.9, 2.1, 1.9, 4.7),
    "Price matters": (3.7, 4.0, 3.3, 1.4),
}


def cafe_survey() -> pd.DataFrame:
    """Four kinds of guest rate eight statements, skipping a few, and tell of themselves."""
    rng = np.random.default_rng(11)
    kinds = rng.permutation(np.repeat(range(len(_SIZES)), _SIZES))
    size = len(kinds)
    table = pd.DataFrame({"Respondent": 1001 + np.arange(size)})
    for statement, means in _MEANS.items():
        points = rng.normal(np.array(means)[kinds], 0.8).round().clip(1, 5).astype(int)
        table[statement] = np.where(rng.random(size) < 0.01, "", _SCALE[points - 1])
    ages = rng.normal(np.array([41, 28, 55, 39])[kinds], 9)
    table["Age"] = ages.round().clip(18, 85).astype(int)
    table["Gender"] = rng.choice(["Female", "Male"], size)
    recommends = rng.random(size) < np.array([0.62, 0.3, 0.8, 0.9])[kinds]
    table["Would recommend"] = np.where(recommends, "Yes", "No")
    return table


if __name__ == "__main__":
    cafe_survey().to_csv(SURVEY, index=False, lineterminator="\n")
