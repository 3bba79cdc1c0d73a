"""Writes the tutorial's made-up survey: ``python -m tools.tutorial_data``."""

from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parent.parent
SURVEY = ROOT / "orangecontrib" / "tendency" / "workflows" / "data" / "cafe-survey.csv"

_DEGREES = ("Not at all", "Slightly", "Moderately", "Very", "Extremely")
_SCALE = np.array([f"{degree} important" for degree in _DEGREES])
_SIZES = (190, 150, 110, 70)
#: The mean answer, from 1 to 5, of commuters, laptop workers, friends and coffee lovers.
_MEANS = {
    "Speed": (4.6, 1.7, 1.8, 2.6),
    "Takeaway": (4.5, 1.5, 1.6, 2.8),
    "Quiet": (1.7, 4.6, 1.5, 1.9),
    "Wifi": (2.0, 4.6, 2.0, 1.8),
    "Seating": (1.7, 2.0, 4.6, 2.3),
    "Cake": (2.0, 2.5, 4.5, 2.0),
    "Roast": (1.9, 2.1, 1.9, 4.7),
    "Price": (3.7, 4.0, 3.3, 1.4),
}


def cafe_survey() -> pd.DataFrame:
    """Four kinds of guest say how much eight things matter, and who they are."""
    rng = np.random.default_rng(11)
    kinds = rng.permutation(np.repeat(range(len(_SIZES)), _SIZES))
    size = len(kinds)
    table = pd.DataFrame({"Respondent": 1001 + np.arange(size)})
    for topic, means in _MEANS.items():
        points = rng.normal(np.array(means)[kinds], 0.8).round().clip(1, 5).astype(int)
        table[topic] = np.where(rng.random(size) < 0.01, "", _SCALE[points - 1])
    ages = rng.normal(np.array([41, 28, 55, 39])[kinds], 9)
    table["Age"] = ages.round().clip(18, 85).astype(int)
    table["Gender"] = rng.choice(["Female", "Male"], size)
    recommends = rng.random(size) < np.array([0.62, 0.3, 0.8, 0.9])[kinds]
    table["Recommends"] = np.where(recommends, "Yes", "No")
    return table


if __name__ == "__main__":
    cafe_survey().to_csv(SURVEY, index=False, lineterminator="\n")
