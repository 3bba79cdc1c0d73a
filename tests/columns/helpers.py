"""From a DataFrame to its schema and its points, with the estimator's arguments."""

import numpy as np

from orangecontrib.tendency.columns import cells_of_frame, fit_schema
from orangecontrib.tendency.columns.arguments import choices_of
from orangecontrib.tendency.columns.automatic import prepare

from ..benchmarks.spreadsheets import frame_of
from ..planted import separated

N = 240
POINTS, CLASSES = separated([80, 80, 80], 3)
GROUPS = frame_of(POINTS + 60)


def schema_of(frame, **arguments):
    cells = cells_of_frame(frame)
    return fit_schema(cells, choices_of(cells.fields, **arguments))


def prepared(frame, **arguments):
    return prepare(schema_of(frame, **arguments).check())


def beside_groups(name, cells, **arguments):
    """What becomes of a column that is added to three clear groups."""
    return prepared(GROUPS.assign(**{name: cells}), **arguments).schema[name]


def noisy(labels, share, seed=0):
    """With this share of the labels drawn anew."""
    rng = np.random.default_rng(seed)
    return np.where(rng.random(len(labels)) < share, rng.permutation(labels), labels)
