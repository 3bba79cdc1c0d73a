"""From a table to a sentence, without Qt."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from Orange.data import Table
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import Cancelled, InputError
from orangecontrib.tendency.jobs import assess_table

from ..algorithms.strategies import seeds
from ..benchmarks import spreadsheets as sheets
from ..benchmarks.spreadsheets import as_table, frame_of
from ..planted import separated

POINTS, CLASSES = separated([50, 50, 50], 4)
GROUPS = frame_of(POINTS + 60)


def by_name(family):
    return family.__name__


@pytest.mark.parametrize("family", sheets.NOTHING, ids=by_name)
def test_most_tables_with_nothing_to_find_get_none(family):
    tables = [as_table(frame) for _, frame in sheets.cases([family], 5, 0, (100, 300))]
    assert sum(assess_table(table).kind == "none" for table in tables) >= 4


@pytest.mark.parametrize("family", sheets.PLANTED, ids=by_name)
def test_most_planted_groups_are_found(family):
    cases = [case for _, case in sheets.cases([family], 3, 0, (300,))]
    scores = [adjusted_rand_score(assess_table(as_table(f)).labels, groups) for f, groups in cases]
    assert np.median(scores) > 0.7


def test_each_kind_has_its_sentence():
    rng = np.random.default_rng(0)
    noise, sides = rng.normal(size=(600, 4)), np.repeat([0, 1], 300)[:, None]
    none, soft, apart = (
        assess_table(as_table(frame_of(noise + gap * sides))) for gap in (0, 1.5, 6)
    )
    assert (none.kind, none.confidence, none.sentence) == (
        "none",
        "none",
        "No evidence of clusters: the rows vary along a continuum. "
        f"The most useful division is into {none.verdict.division} segments.",
    )
    assert (soft.kind, soft.count) == ("overlapping", 2)
    assert "2 overlapping clusters, with soft borders" in soft.sentence
    assert (apart.kind, apart.sentence) == ("separate", "2 clear clusters.")
    three = np.vstack([noise + 1.7 * sides, noise[:100] + [12, -12, 0, 0]])
    assert assess_table(as_table(frame_of(three))).sentence.startswith(
        "Probably 3 clusters: C3 stands apart, and the other 2 overlap, with soft borders"
    )
    assert "C3" not in assess_table(as_table(frame_of(three)), 5).sentence


def test_a_typed_count_is_given_and_the_evidence_is_still_told():
    noise = as_table(frame_of(np.random.default_rng(0).normal(size=(200, 3))))
    found = assess_table(noise, 4)
    assert set(found.labels) - {-1} == {0, 1, 2, 3}
    assert found.kind == "none"
    assert found.sentence == (
        "No evidence of clusters: the rows vary along a continuum. "
        "Using 4 segments, as you chose; they divide one population."
    )


def test_a_typed_count_falls_back_on_unrelated_columns():
    rng = np.random.default_rng(0)
    side = rng.integers(2, size=120)
    frame = frame_of(np.c_[side, side, side] ^ (rng.random((120, 3)) < 0.05))
    table = as_table(frame.assign(town=rng.choice(list("abcdef"), 120)))
    assert not assess_table(table).treatments[-1].used
    assert assess_table(table, 12, mark_outliers=False).labels.max() == 11


def test_too_few_different_rows_are_said_to_be():
    found = assess_table(as_table(frame_of(np.repeat(POINTS[:3], 5, axis=0))), 6)
    assert found.count == 3
    assert "only 3 different rows, too few for 6" in found.notes.warnings[-1]


@pytest.mark.parametrize("categories", [False, True])
def test_a_few_patterns_without_noise_are_clusters(categories):
    groups = np.repeat([0, 1, 2], 30)
    patterns = np.array([[0, 0, 0, 1, 1, 2], [1, 2, 1, 0, 2, 0], [2, 1, 2, 2, 0, 1]])[groups]
    found = assess_table(
        as_table(
            frame_of(
                patterns.astype(str if categories else int).astype(object if categories else int)
            )
        )
    )
    assert adjusted_rand_score(found.labels, groups) == 1


def test_what_was_done_is_named():
    rng = np.random.default_rng(1)
    frame = GROUPS.assign(sex=rng.choice(["F", "M"], 150), customer_id=np.arange(150) * 7 + 1000)
    frame.loc[7, "m2"], frame.loc[20:29, "m3"] = 6050, -999
    found = assess_table(as_table(frame))
    said = " ".join(found.notes.facts + found.notes.warnings)
    assert "hardly predict their few values: 'sex'" in said
    assert "left out as identifier: 'customer_id'" in said
    assert "6050 in row 8 of 'm2'" in said
    assert "-999 in 'm3' is likely a code" in said
    assert adjusted_rand_score(found.labels, CLASSES) > 0.95


def test_totals_and_empty_rows_are_set_apart():
    frame = GROUPS.copy()
    frame.loc[150], frame.loc[151] = np.nan, frame.sum()
    found = assess_table(as_table(frame))
    assert found.labels[150:].tolist() == [-1, -1]
    assert np.isnan(found.data.get_column("Cluster")[150:].astype(float)).all()
    assert adjusted_rand_score(found.labels[:150], CLASSES) > 0.95
    assert found.notes.warnings == (
        "Row 152 looks like a line of totals, so no cluster is given.",
        "No values to go by in row 151, so no cluster is given.",
    )


def test_copies_of_rows_are_not_evidence():
    noise = frame_of(np.random.default_rng(0).normal(size=(60, 3)))
    assert assess_table(as_table(pd.concat([noise] * 5))).kind == "none"


def test_sparse_word_counts_give_what_dense_ones_do():
    rng = np.random.default_rng(0)
    topics, groups = rng.dirichlet(np.full(900, 0.1), 3), rng.integers(3, size=120)
    counts = np.array([rng.multinomial(rng.integers(20, 200), topics[g]) for g in groups])
    table = Table.from_numpy(None, scipy.sparse.csr_matrix(counts, dtype=float))
    for each in (table, Table.from_numpy(table.domain, counts)):
        assert adjusted_rand_score(assess_table(each, mark_outliers=False).labels, groups) == 1


def test_a_large_table_with_overlap_is_labelled_as_well_as_its_sample():
    rng = np.random.default_rng(0)
    groups = rng.integers(2, size=30_000)
    found = assess_table(as_table(frame_of(rng.normal(size=(30_000, 12)) + groups[:, None])))
    best = 0.958  # of the rows, for groups √12 standard deviations apart
    right = np.mean(found.labels == groups)
    assert max(right, 1 - right) > best - 0.01
    assert np.mean(found.certainty) == pytest.approx(best, abs=0.015)


def test_bad_arguments_are_named_and_the_work_can_be_cancelled():
    table = as_table(GROUPS)
    for arguments, words in (
        ({"table": GROUPS}, "not a DataFrame"),
        ({"count": 0}, "number of clusters"),
        ({"distance": "nearest"}, "one of automatic"),
        ({"columns": {"m9": False}}, "no column 'm9'"),
    ):
        with pytest.raises(InputError, match=words):
            assess_table(**{"table": table} | arguments)
    with pytest.raises(Cancelled):
        assess_table(table, progress=lambda share: share > 0.5)


@settings(max_examples=8)
@given(seeds)
def test_row_order_does_not_matter_and_the_table_is_unchanged(seed):
    rng = np.random.default_rng(seed)
    table, shuffle = as_table(sheets.mixed_groups(rng, 120)[0]), rng.permutation(120)
    before, first, second = table.X.copy(), assess_table(table), assess_table(table[shuffle])
    assert first.sentence == second.sentence
    assert adjusted_rand_score(first.labels[shuffle], second.labels) == 1
    np.testing.assert_array_equal(first.data.X, before)
    np.testing.assert_array_equal(table.X, before)


COLUMNS = (
    lambda rng, n: rng.normal(size=n),
    lambda rng, n: rng.normal(size=n) + 9 * rng.integers(3, size=n),
    lambda rng, n: rng.lognormal(0, 3, n).round(),
    lambda rng, n: rng.integers(1, 6, n),
    lambda rng, n: rng.poisson(0.2, n),
    lambda rng, n: (rng.random(n) < 0.1).astype(int),
    lambda rng, n: rng.choice(list("abcde"), n),
    lambda rng, n: np.arange(n) % 3,
    lambda rng, n: np.arange(n),
    lambda rng, n: np.r_[np.ones(n - 1), 1e12],
    lambda rng, n: rng.choice([-999, 0, 1e-9, 5], n),
    lambda rng, n: np.full(n, np.nan),
)


@settings(max_examples=150)
@given(
    seeds,
    st.integers(1, 70),
    st.lists(st.sampled_from(COLUMNS), min_size=1, max_size=6),
    st.sampled_from([0, 0, 0.1, 0.7]),
    st.integers(1, 12),
)
def test_any_table_gets_a_consistent_answer(seed, rows, kinds, blank, count):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({f"c{j}": make(rng, rows) for j, make in enumerate(kinds)})
    table = as_table(frame.mask(rng.random(frame.shape) < blank))
    found = assess_table(table, count, mark_outliers=False)
    space = found.source.space
    empty = np.zeros(rows, bool) if space.blank is None else space.blank.all(axis=1)
    empty[list(found.source.extreme)] = False  # outliers, which were asked to get a cluster
    distinct = len(np.unique(space.values[~empty].round(6), axis=0))
    assert set(found.labels[~empty]) == set(range(min(count, distinct)))
    assert (found.labels[empty] == -1).all()
    assert set(found.verdict.labels) == set(range(found.verdict.count))
    assert (found.kind == "none") == (found.confidence == "none") == (found.verdict.count == 1)
    assert np.isnan(found.certainty).all() == (found.count == 1)
    for shares in [found.stability] + [found.certainty] * (found.count > 1):
        assert 0 <= shares.min() <= shares.max() <= 1 + 1e-6
    assert len(found.column_rows()) == len(kinds)


def test_subtotals_and_their_total_are_set_apart():
    parts = np.array_split(GROUPS.to_numpy(), 5)
    lines = [line for part in parts for line in (part, part.sum(axis=0))]
    found = assess_table(as_table(frame_of(np.vstack([*lines, GROUPS.sum()]))))
    assert np.flatnonzero(found.labels < 0).tolist() == [30, 61, 92, 123, 154, 155]
    assert found.sentence == "3 clear clusters."


@pytest.mark.parametrize("seed", range(6))
def test_blanks_filled_near_the_median_give_no_separate_clusters(seed):
    rng = np.random.default_rng(seed)
    frame = frame_of(rng.lognormal(4, 0.3, (300, 4)).round()).mask(rng.random((300, 4)) < 0.2)
    assert assess_table(as_table(frame.fillna(frame.median() + 0.5))).kind != "separate"
