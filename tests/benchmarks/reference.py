"""Reading a folder of public data sets, laid out as doc/results.md describes."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import scale


def data_folder(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="holds real/, numeric/, specvat/ and categorical/")
    return parser.parse_args().data


def numeric_sets(folder):
    """(name, points, classes, accepted counts); noise has the class -1."""
    for name, counts in pd.read_csv(folder / "index.csv", dtype=str)[["name", "ks"]].values:
        table = pd.read_csv(folder / f"{name}.csv", dtype={"class": str})
        classes, points = table.pop("class"), table.to_numpy(float)
        labels = pd.factorize(classes.where(classes != "noise"))[0]
        yield (
            name,
            scale(points) if name == "wine" else points,
            labels,
            [*map(int, counts.split(";"))],
        )


def categorical_set(folder, name):
    """Codes and classes."""
    table = pd.read_csv(folder / f"{name}.csv", dtype=str, na_values="?", keep_default_na=False)
    codes = np.column_stack([pd.factorize(table[column])[0] for column in table])
    return codes[:, :-1], codes[:, -1]


def ari(classes, labels):
    return adjusted_rand_score(classes[classes >= 0], labels[classes >= 0])
