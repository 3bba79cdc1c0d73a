"""What every public function promises."""

import dataclasses
import re
import threading

import numpy as np
import pytest

from orangecontrib.tendency import algorithms as a

from ..planted import blobs, distances, latent_classes

POINTS = blobs(500, 3, 3)[0]
MATRIX = distances(POINTS)
IMAGE = np.sort(POINTS[:, 0])[:, None]
CODES = latent_classes(200, 8, [1, 1])[0]
#: Function, input, further arguments, and the field that holds the answer.
CALLS = [
    (a.vat_order, MATRIX, (), "order"),
    (a.vat, MATRIX, (), "matrix"),
    (a.ivat, MATRIX, (), "matrix"),
    (a.ivat_from_points, POINTS, (), "joins"),
    (a.svat, POINTS, (50,), "sample"),
    (a.clusivat, POINTS, (3,), "labels"),
    (a.covat, MATRIX[:, :40], (), "matrix"),
    (a.coivat, MATRIX[:, :40], (), "matrix"),
    (a.scovat, MATRIX[:, :90], (50,), "row_sample"),
    (a.specvat, MATRIX, (3,), "embedding"),
    (a.adnc, MATRIX, (), "goodness"),
    (a.visual_clustering, distances(IMAGE), (3,), "boundaries"),
    (a.dark_blocks, distances(IMAGE), (), "labels"),
    (a.sammon, MATRIX, (), "embedding"),
    (a.cdcs, CODES, (), "labels"),
    (a.assess, MATRIX, (), "labels"),
]
every = pytest.mark.parametrize(
    ("function", "values", "more", "field"), CALLS, ids=[call[0].__name__ for call in CALLS]
)


@every
def test_repeats_itself_reports_progress_and_leaves_its_input(function, values, more, field):
    copy, shares = values.copy(), []
    first = function(copy, *more, progress=shares.append)
    assert np.array_equal(copy, values)
    assert 0 <= min(shares) <= max(shares) <= 1 + 1e-9
    copy.flags.writeable = False
    assert np.array_equal(getattr(first, field), getattr(function(copy, *more), field))
    with pytest.raises(AttributeError):
        setattr(first, field, None)


@every
def test_cancels_and_leaves_no_thread(function, values, more, field):
    threads = threading.active_count()
    with pytest.raises(a.Cancelled):
        function(values, *more, progress=lambda share: share > 0.1)
    assert threading.active_count() == threads


@every
def test_refuses_infinite_and_empty_input(function, values, more, field):
    spoilt = values.astype(float)
    spoilt[3, 2] = spoilt[2, -1] = np.inf
    for bad in (spoilt, values[:0]):
        with pytest.raises(a.InputError):
            function(bad, *more)


@every
def test_takes_a_single_row_or_says_why_not(function, values, more, field):
    one = np.zeros((1, 1), values.dtype)
    if function in (a.specvat, a.visual_clustering):
        with pytest.raises(a.InputError, match="fewer"):
            function(one, *more)
    else:
        assert len(getattr(function(one, *more), field)) == 1


@every
def test_help_cites_a_source_and_describes_every_field(function, values, more, field):
    assert "References\n" in function.__doc__
    result = function(values, *more)
    names = getattr(result, "_fields", None) or [f.name for f in dataclasses.fields(result)]
    text = " ".join(kind.__doc__ or "" for kind in type(result).__mro__)
    assert set(names) <= set(re.findall(r"\w+", text))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: a.cdcs(CODES).hierarchy.cut(0), "at least 1"),
        (lambda: a.cdcs(CODES).predict(CODES[:, :3]), "3 columns, and the clustered ones had 8"),
        (lambda: a.cdcs(CODES).predict(np.c_[CODES[:, :1], CODES]), "9 columns"),
        (lambda: a.cdcs(CODES, merge="transitive", threshold=(90, 1)), "from 0 to 1"),
        (lambda: a.cdcs(CODES, merge="transitive", threshold=(0.5, -1)), "at least 0"),
        (lambda: a.adnc(MATRIX, 4).image(5), "up to 4 eigenvectors"),
        (lambda: a.adnc(MATRIX, 4).image(-1), "at least 1"),
        (lambda: a.sammon(MATRIX, 2.0), "1, 2 or 3"),
        (lambda: a.sammon(MATRIX, method="magic", magic=0), "above 0"),
        (lambda: a.dark_blocks(MATRIX, smoothing=-1), "from 0 up"),
        (lambda: a.dark_blocks(MATRIX, smoothing=np.nan), "from 0 up"),
    ],
)
def test_refuses_an_argument_out_of_range(call, words):
    with pytest.raises(a.InputError, match=words):
        call()


def test_new_rows_of_codes_include_the_columns_that_were_set_aside():
    codes = np.c_[np.zeros(len(CODES), int), np.arange(len(CODES)), CODES]
    found = a.cdcs(codes)
    assert np.array_equal(found.predict(codes), found.labels)
