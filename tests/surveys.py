"""Generated surveys and exports, each with its planted groups."""

import numpy as np
import pandas as pd

AGREEMENT = [
    *("Strongly disagree", "Disagree", "Somewhat disagree", "Neutral"),
    *("Somewhat agree", "Agree", "Strongly agree"),
]
GERMAN = ["niemals", "selten", "manchmal", "häufig", "immer"]
SPORTS = [
    "judo",
    "karate",
    "boxing",
    "rowing",
    "sailing",
    "diving",
    "chess",
    "darts",
    "table tennis",
]


def groups_of(rows, seed):
    rng = np.random.default_rng(seed)
    return rng, rng.permutation(np.arange(rows) % 3)


def ratings(points, rows=210, seed=0):
    """Nine questions from 1 to `points`. Each group likes three."""
    rng, groups = groups_of(rows, seed)
    liked = np.arange(9) % 3 == groups[:, None]
    values = (0.25 + 0.55 * liked + rng.normal(0, 0.13, liked.shape)) * (points - 1)
    names = [f"Q{number}" for number in range(1, 10)]
    return pd.DataFrame(1 + np.clip(values.round(), 0, points - 1), columns=names), groups


def in_words(digits, answers):
    return digits.map(lambda point: answers[int(point) - 1], na_action="ignore")


def lists(separator, rows=240, seed=0, sports=SPORTS):
    """A column with the sports that each row does, in any order."""
    rng, groups = groups_of(rows, seed)
    done = rng.random((rows, 9)) < np.where(np.arange(9) // 3 == groups[:, None], 0.9, 0.04)
    cells = [separator.join(rng.permutation(np.array(sports)[row])) or None for row in done]
    return pd.DataFrame({"sports": cells}), groups


def orders(customers=75, seed=0):
    """Customers who buy often and little, seldom and much, or not since the spring."""
    rng, groups = groups_of(customers, seed)
    counts = rng.poisson(np.array([30, 5, 6])[groups]) + 2
    buyer = rng.permutation(np.repeat(np.arange(customers), counts))
    days = rng.integers(np.array([365, 365, 90])[groups[buyer]])
    frame = pd.DataFrame(
        {
            "order no": 7000 + np.arange(len(buyer)),
            "client id": [f"K{number:03}" for number in buyer],
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"),
            "paid": rng.lognormal(np.log([10, 200, 40])[groups[buyer]], 0.3).round(2),
        }
    )
    return frame, groups[buyer]


def panel(level=0.0, trend=0.0, towns=45, seed=0):
    """Eight years of each town. The groups lie `level` apart, and drift by `trend` a year."""
    rng, groups = groups_of(towns, seed)
    town = np.repeat(np.arange(towns), 8)
    year = np.tile(np.arange(8), towns)
    own = np.eye(3)[groups[town]]
    values = 50 + rng.normal(size=(towns, 3))[town] + rng.normal(0, 0.2, (len(town), 3))
    values += own * (level + trend * (year[:, None] - 3.5))
    frame = pd.DataFrame(values.round(2), columns=["jobs", "rents", "births"])
    return frame.assign(town=[f"Town {t}" for t in town], year=2010 + year), groups[town]


def curves(shops=60, seed=0):
    """Twelve months of each shop, side by side. Sizes differ far more than shapes do."""
    rng, groups = groups_of(shops, seed)
    shapes = 1 + 0.5 * np.sin((np.arange(12) + 4 * groups[:, None]) * np.pi / 6)
    values = rng.lognormal(6, 0.8, (shops, 1)) * shapes * rng.normal(1, 0.05, shapes.shape)
    months = pd.date_range("2024-01", periods=12, freq="MS").strftime("%b")
    frame = pd.DataFrame(values.round(), columns=months)
    return frame.assign(shop=[f"Shop {number}" for number in range(shops)]), groups
