"""New rows, against planted groups and the labels of the rows that were clustered."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms._core.compiler import small_input
from orangecontrib.tendency.columns import Choices, cells_of_frame, fit_schema
from orangecontrib.tendency.judging.judgement import Settings, default_sampling, judge
from orangecontrib.tendency.judging.new_rows import label_new_rows
from orangecontrib.tendency.judging.rows import Rows
from orangecontrib.tendency.judging.work import Work
from orangecontrib.tendency.wording.new_rows import new_rows_sentence

from .planted import separated

POINTS, CLASSES = separated([160, 140, 100], 4, gap=12)
FRAME = pd.DataFrame(POINTS + 100, columns=list("abcd"))
FRAME["by"] = np.array(["bike", "bus", "car"])[CLASSES]
OLD = FRAME[::2].copy()
OLD.loc[0, "a"] = 1e6
NEW = FRAME[1::2].reset_index(drop=True)


@pytest.fixture(scope="module")
def judged():
    with small_input(True):
        rows = Rows.of_schema(fit_schema(cells_of_frame(OLD), Choices()), "automatic")
        return judge(Work(), rows, Settings(default_sampling(0)), 0, 1)


def labelled(judged, frame, **options):
    return label_new_rows(judged, cells_of_frame(frame), **options)


def test_clustered_rows_keep_their_labels_and_certainty(judged):
    found = labelled(judged, OLD)
    assert np.array_equal(found.labels, judged.labels)
    np.testing.assert_allclose(found.certainty, judged.certainty, atol=1e-4)


def test_rows_of_the_same_groups_are_placed_without_a_warning(judged):
    found = labelled(judged, NEW)
    assert adjusted_rand_score(found.labels, CLASSES[1::2]) == 1
    assert found.certainty.min() > 0.8
    assert (found.notes.facts, found.notes.warnings) == (("200 of 200 new rows got a cluster",), ())


@pytest.mark.parametrize("mark_outliers", [True, False])
def test_a_far_row_is_flagged_whether_or_not_it_is_set_apart(judged, mark_outliers):
    frame = NEW[:5].copy()
    frame.loc[3, list("bcd")] = 200.0
    found = labelled(judged, frame, mark_outliers=mark_outliers)
    assert found.unlike.tolist() == np.isnan(found.certainty).tolist() == [0, 0, 0, 1, 0]
    assert (found.labels[3] == -1) == mark_outliers
    assert "1 is unlike any cluster" in found.notes.facts


def test_whatever_counts_as_blank_is_named(judged):
    frame = NEW[:6].drop(columns="d")
    frame.loc[0, "by"] = "tram"
    frame.loc[[2, 3]] = np.nan
    frame.loc[[1, 2], "a"] = 1e7
    found = labelled(judged, frame)
    said = dict(found.notes.causes)
    assert "lack 'd'" in said["new_rows_lack"]
    assert "'tram' in 'by'" in said["new_values"]
    assert "'a' in rows 2, 3" in said["new_extremes"].replace(" and", ",")
    assert "new row 4," in said["new_rows_empty"]
    assert (found.labels < 0).tolist() == [0, 0, 1, 1, 0, 0]
    assert found.unlike.tolist() == [0, 0, 1, 0, 0, 0]


def test_another_table_is_refused_and_an_empty_one_is_not(judged):
    with pytest.raises(ValueError, match=r"lack 'a'.*Give them the columns"):
        labelled(judged, pd.DataFrame({"height": [1.0, 2]}))
    assert labelled(judged, NEW[:0]).labels.shape == (0,)


def test_the_sentence_counts_by_name():
    labels = np.array([1, 1, -1, 2])
    sentence = new_rows_sentence(labels, labels < 0, ["A", "B", "C"])
    assert sentence == "4 new rows: 2 in B and 1 in C. 1 is unlike any cluster."
