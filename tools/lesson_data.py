"""The lessons' data: two tables that Orange ships, and others made up from fixed seeds."""

import numpy as np
import pandas as pd
from Orange.data import Table


def painted(parts: list[np.ndarray], labelled: bool = True) -> dict[str, object]:
    """Settings for Paint Data, with each part in its own colour."""
    rows = np.vstack(
        [np.c_[part, np.full(len(part), i * labelled)] for i, part in enumerate(parts)]
    )
    rows = np.random.default_rng(0).permutation(rows).round(3)
    return {"data": rows.tolist(), "labels": list("ABCDE"[: max(2, len(parts))])}


def blobs(*specs: tuple[float, float, float, int]) -> list[np.ndarray]:
    """Each blob is given by x, y, spread and size."""
    rng = np.random.default_rng(1)
    return [rng.normal((x, y), spread, (size, 2)) for x, y, spread, size in specs]


def rings() -> list[np.ndarray]:
    rng, parts = np.random.default_rng(2), []
    for radius, size in ((0.04, 50), (0.24, 140), (0.44, 230)):
        angles = (np.arange(size) + rng.uniform(-1, 1, size)) * 2 * np.pi / size
        circle = 0.5 + radius * np.c_[np.cos(angles), np.sin(angles)]
        parts.append(circle + rng.normal(0, 0.012, circle.shape))
    return parts


def noise() -> list[np.ndarray]:
    return [np.random.default_rng(3).uniform(0.05, 0.95, (400, 2))]


def ratings() -> pd.DataFrame:
    """Three kinds of viewers rate four kinds of films from 1 to 5, skipping a few."""
    rng = np.random.default_rng(4)
    kinds = ("Comedy", "Horror", "Nature", "Space")
    films = rng.permutation([f"{kind} {n}" for kind in kinds for n in range(1, 6)])
    tastes = np.array([[4.7, 1.3, 4.7, 1.3], [1.3, 4.7, 1.3, 4.7], [4.7, 1.3, 1.3, 4.7]])
    viewers = rng.permutation(np.repeat([0, 1, 2], [25, 20, 15]))
    means = tastes[np.ix_(viewers, [kinds.index(film.split()[0]) for film in films])]
    stars = rng.normal(means, 0.5).round().clip(1, 5)
    table = pd.DataFrame(np.where(rng.random(stars.shape) < 0.04, np.nan, stars), columns=films)
    return table.astype("Int64").assign(Viewer=[f"Viewer {n + 1}" for n in range(len(viewers))])


def corners() -> pd.DataFrame:
    """Six groups in six columns, every two equally far apart, so that no flat view parts all."""
    rng = np.random.default_rng(5)
    points = 10 * np.eye(6)[rng.permutation(np.arange(180) % 6)] + rng.normal(0, 0.8, (180, 6))
    return pd.DataFrame(points.round(2), columns=[f"Test {letter}" for letter in "ABCDEF"])


def survey() -> pd.DataFrame:
    """Three kinds of commuters give their typical answer to most questions."""
    rng = np.random.default_rng(6)
    typical = {
        "Travels by": ("bicycle", "car", "train"),
        "Lives in": ("city", "village", "suburb"),
        "Trip takes": ("minutes", "half an hour", "an hour"),
        "Leaves": ("late", "early", "early"),
        "Owns a car": ("no", "yes", "yes"),
        "Cares about": ("health", "comfort", "cost"),
        "Bothered by": ("rain", "queues", "delays"),
        "On the way": ("nothing", "radio", "reading"),
        "Has a pass": ("no", "no", "yes"),
    }
    kinds = rng.choice(3, 400, p=[0.25, 0.45, 0.3])
    table = pd.DataFrame()
    for question, answers in typical.items():
        given = np.where(rng.random(400) < 0.8, kinds, rng.integers(3, size=400))
        table[question] = np.where(rng.random(400) < 0.02, "", np.array(answers)[given])
    return table.assign(Drinks=rng.choice(["coffee", "tea", "water"], 400))


def readings() -> pd.DataFrame:
    """60,000 readings of a machine: three usual states, and a rare one of 60 rows."""
    states = ((30, 40, 2, 30_000), (60, 75, 2, 18_000), (75, 35, 2, 11_940), (25, 85, 1, 60))
    points = np.random.default_rng(7).permutation(np.vstack(blobs(*states)))
    return pd.DataFrame(points.round(1), columns=["Temperature", "Pressure"])


def shipped(name: str, class_name: str) -> pd.DataFrame:
    table = Table(name)
    columns = {
        v.name: ["" if np.isnan(x) else v.str_val(x) for x in table.get_column(v)]
        for v in table.domain.variables
    }
    return pd.DataFrame(columns).rename(columns={table.domain.class_var.name: class_name})


def iris() -> pd.DataFrame:
    """Shuffled, since in Orange's order of species the picture has its blocks from the start."""
    table = shipped("iris", "species")
    return table.iloc[np.random.default_rng(0).permutation(len(table))]


def members() -> pd.DataFrame:
    """One population, and a yes/no column that has nothing to do with the rest."""
    rng = np.random.default_rng(8)
    height, weight = rng.multivariate_normal((172, 74), [[64, 48], [48, 100]], 300).round(1).T
    answers = rng.choice(["no", "yes"], 300)
    return pd.DataFrame({"Height": height, "Weight": weight, "Newsletter": answers})


def pupils() -> pd.DataFrame:
    """Two equal groups, each better at other subjects, which overlap in every one."""
    rng, subjects = np.random.default_rng(9), "Algebra Geometry Physics Reading Writing History"
    leaning = np.outer(rng.permutation([-1, 1] * 200), [1, 1, 1, -1, -1, -1])
    return pd.DataFrame(rng.normal(60 + 7 * leaning, 10).round(1), columns=subjects.split())


def customers() -> pd.DataFrame:
    """Three kinds of customer of a swimming pool, in the columns that an export has."""
    rng = np.random.default_rng(10)
    kinds = rng.permutation(np.repeat([0, 1, 2], [150, 110, 70]))
    size = len(kinds)
    satisfaction = ["Very dissatisfied", "Dissatisfied", "Neutral", "Satisfied", "Very satisfied"]
    points = rng.normal(np.array([1.6, 2.7, 3.3])[kinds], 0.8).round().clip(0, 4).astype(int)
    plans = np.where(rng.random(size) < 0.8, kinds, rng.integers(3, size=size))
    leaving = rng.random(size) < np.array([0.45, 0.15, 0.05])[kinds]
    table = pd.DataFrame(
        {
            "Customer ID": 4001 + np.arange(size),
            "Age": rng.normal(np.array([26, 42, 68])[kinds], 4.5).round().astype(int),
            "Visits a year": rng.normal(np.array([58, 24, 92])[kinds], 9).round().astype(int),
            "Spent per visit": rng.lognormal(np.log([6, 21, 8])[kinds], 0.25).round(2),
            "Plan": np.array(["evening", "family", "morning"])[plans],
            "Satisfaction": np.array(satisfaction)[points],
            "Newsletter": rng.choice(["no", "yes"], size),
            "Left": np.where(leaving, "yes", "no"),
        }
    )
    table.loc[rng.random(size) < 0.03, "Spent per visit"] = np.nan
    return table


def library_survey() -> pd.DataFrame:
    """Three kinds of library user say whether they need six services. Each kind needs two."""
    rng = np.random.default_rng(11)
    kinds = rng.permutation(np.repeat([0, 1, 2], [160, 120, 80]))
    size = len(kinds)
    answers = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])
    typical = {
        "Novels": (3.4, 0.8, 1.4),
        "Advice": (3.2, 0.7, 1.2),
        "Quiet": (1.4, 3.5, 0.6),
        "Desks": (0.7, 3.4, 1.0),
        "Story hour": (0.7, 0.5, 3.5),
        "Events": (1.3, 0.8, 3.3),
    }
    table = pd.DataFrame({"Respondent ID": 1001 + np.arange(size)})
    for service, means in typical.items():
        points = rng.normal(np.array(means)[kinds], 0.7).round().clip(0, 4).astype(int)
        table[service] = np.where(rng.random(size) < 0.02, "", answers[points])
    ages = rng.normal(np.array([56, 30, 39])[kinds], 11)
    table["Age"] = ages.round().clip(16, 90).astype(int)
    table["Branch"] = rng.choice(["center", "north", "south"], size)
    return table


def adults() -> pd.DataFrame:
    """One bell-shaped population, in which the taller tend to be heavier."""
    rng = np.random.default_rng(12)
    body = rng.multivariate_normal((172, 74), [[81, 72], [72, 100]], 500)
    return pd.DataFrame(body.round(1), columns=["Height", "Weight"])
