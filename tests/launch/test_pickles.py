"""Models and tables that each released version pickled still load, and treat new rows as they did.

Each was made from the even rows of a table; new-rows.json has what that version gave for the odd
rows.
"""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from .running import python

SAVED = Path(__file__).with_name("saved")
LOAD = """
import json, pickle, sys
from Orange.data import Table
saved, rows = pickle.load(open(sys.argv[1], "rb")), Table(sys.argv[2])[1::2]
rows = rows.to_sparse() if "sparse" in sys.argv[1] else rows
found = [
    rows.transform(each.domain).get_column(sys.argv[3]) if sys.argv[3] else each(rows)
    for each in (saved, pickle.loads(pickle.dumps(saved)))
]
print(json.dumps([values.astype(float).tolist() for values in found]))
"""


@pytest.mark.parametrize(
    ("name", "rows", "column"),
    [
        ("1-pickles/sammon-model.pkcls", "points.csv", ""),
        ("1-pickles/sammon-data.pkl", "points.csv", "Sammon-x"),
        ("1-pickles/cdcs-data.pkl", "answers.csv", "Cluster"),
        ("2-pickles/named-model.pkcls", "2-pickles/members.csv", ""),
        ("2-pickles/sammon-data.pkl", "2-pickles/members.csv", "Sammon-x"),
        *(
            (f"2-pickles/{method}-data.pkl", "2-pickles/members.csv", "Cluster")
            for method in ("automatic", "euclidean", "manhattan", "hamming", "cdcs")
        ),
        *(
            (f"2-pickles/{method}-data.pkl", "2-pickles/words.csv", "Cluster")
            for method in ("words", "pearson", "sparse")
        ),
        ("3-pickles/survey-data.pkl", "survey.csv", "Cluster"),
        ("3-pickles/cdcs-data.pkl", "survey.csv", "Cluster"),
        ("3-pickles/sammon-data.pkl", "survey.csv", "Sammon-x"),
        *(
            (f"3-pickles/{method}-data.pkl", "2-pickles/members.csv", "Cluster")
            for method in ("automatic", "euclidean", "manhattan", "hamming")
        ),
        *(
            (f"3-pickles/{method}-data.pkl", "2-pickles/words.csv", "Cluster")
            for method in ("words", "pearson", "sparse")
        ),
    ],
)
def test_in_a_process_that_has_not_imported_the_add_on(name, rows, column):
    path = SAVED / name
    expected = json.loads(path.with_name("new-rows.json").read_text("utf-8"))[path.stem]
    loaded, saved_again = json.loads(python("-c", LOAD, path, SAVED / rows, column).stdout)
    np.testing.assert_allclose(loaded, expected, atol=1e-3)
    np.testing.assert_allclose(saved_again, expected, atol=1e-3)


def test_a_fitted_estimator():
    folder = SAVED / "3-pickles"
    model = pickle.loads((folder / "estimator.pkl").read_bytes())
    expected = json.loads((folder / "new-rows.json").read_text("utf-8"))["estimator"]
    assert model.predict(pd.read_csv(SAVED / "survey.csv")[1::2]).tolist() == expected
    assert model.n_clusters_ in model.solutions_
