"""A table that is saved in another way gives the clean file's columns and clusters."""

import datetime

import numpy as np
import pytest

from orangecontrib.tendency import ClusterTendency

from ..planted import separated
from .saving import as_text, read_text


def lines(seed, days, spelling="%Y-%m-%d", case=str):
    rng = np.random.default_rng(seed)
    points, groups = separated([30, 25, 20], 3)
    start = datetime.datetime(2023, 1, 13)
    rows = [
        [
            *(point + 50).round(2).tolist(),
            case(["Bus", "Car", "Train"][group]),
            (start + datetime.timedelta(9 * int(rng.integers(days)))).strftime(spelling),
        ]
        for point, group in zip(points, groups, strict=True)
    ]
    return [[*map(case, ["Age", "Pay", "Trips", "Mode", "Joined"])], *rows]


def result(folder, rows, delimiter=","):
    model = ClusterTendency().fit(read_text(folder, as_text(rows, delimiter)))
    return model.labels_.tolist(), model.columns_[["kind", "role"]].to_numpy().tolist()


@pytest.mark.parametrize("days", [4, 300])
@pytest.mark.parametrize(
    "spelling",
    ["%d.%m.%Y", "%d. %m. %Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%y", "%Y/%m/%d", "%d-%b-%y",
     "%d %B %Y", "%b %d, %Y", "%m/%d/%Y %I:%M:%S %p", "%Y-%m-%dT%H:%M:%SZ"],
)  # fmt: skip
def test_another_spelling_of_dates(tmp_path, days, spelling):
    assert result(tmp_path, lines(0, days, spelling)) == result(tmp_path, lines(0, days))


@pytest.mark.parametrize(("seed", "delimiter", "case"), [(1, ";", str.upper), (2, "|", str.lower)])
def test_another_delimiter_and_case_under_a_title(tmp_path, seed, delimiter, case):
    rows = lines(seed, 300, case=case)
    dressed = [["Our members"], [], *rows[:9], [], [""] * 5, *rows[9:], []]
    assert result(tmp_path, dressed, delimiter) == result(tmp_path, lines(seed, 300))
