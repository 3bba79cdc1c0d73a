"""Models and tables that format version 1 pickled still load, and treat new rows as they did.

They were made from the even rows of the two tables beside them; new-rows.json has what that
version gave for the odd rows.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from .running import python

SAVED = Path(__file__).with_name("saved")
EXPECTED = json.loads((SAVED / "1-pickles/new-rows.json").read_text("utf-8"))
LOAD = """
import json, pickle, sys
from Orange.data import Table
saved, rows = pickle.load(open(sys.argv[1], "rb")), Table(sys.argv[2])[1::2]
found = rows.transform(saved.domain).get_column(sys.argv[3]) if sys.argv[3] else saved(rows)
pickle.dumps(saved)
print(json.dumps(found.astype(float).tolist()))
"""


@pytest.mark.parametrize(
    ("name", "rows", "column"),
    [
        ("sammon-model.pkcls", "points.csv", ""),
        ("sammon-data.pkl", "points.csv", "Sammon-x"),
        ("cdcs-data.pkl", "answers.csv", "Cluster"),
    ],
)
def test_in_a_process_that_has_not_imported_the_add_on(name, rows, column):
    printed = python("-c", LOAD, SAVED / "1-pickles" / name, SAVED / rows, column).stdout
    np.testing.assert_allclose(json.loads(printed), EXPECTED[Path(name).stem], atol=1e-3)
