"""Any kinds and roles on any table give prepared rows or a plain message."""

import pickle

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from orangecontrib.tendency.algorithms._core.errors import InputError
from orangecontrib.tendency.columns import KINDS, cells_of_frame
from orangecontrib.tendency.columns.distances import measure_rows
from orangecontrib.tendency.columns.new_rows import match
from orangecontrib.tendency.judging.profiling import describe

from ..surveys import AGREEMENT
from .helpers import schema_of

COLUMNS = {
    "size": lambda rng, n: rng.normal(size=n),
    "amount": lambda rng, n: rng.lognormal(2, 1.5, n).round(),
    "unit price": lambda rng, n: rng.lognormal(0, 1, n).round(2),
    "qty": lambda rng, n: rng.integers(-1, 5, n),
    "weight": lambda rng, n: rng.uniform(0, 2, n),
    "count": lambda rng, n: rng.integers(0, 4, n),
    "user id": lambda rng, n: np.arange(n) // 4,
    "shop": lambda rng, n: [f"S{number // 3}" for number in range(n)],
    "year": lambda rng, n: 2000 + np.arange(n) % 4,
    "month": lambda rng, n: np.resize(["Jan", "Feb", "Dec"], n),
    "day": lambda rng, n: pd.Timestamp("2024") + pd.to_timedelta(rng.integers(99, size=n), "D"),
    "hour": lambda rng, n: rng.integers(24, size=n),
    "clock": lambda rng, n: [f"{rng.integers(24)}:{rng.integers(60):02}" for _ in range(n)],
    "rating": lambda rng, n: rng.choice([*AGREEMENT, "Don't know"], n),
    "list": lambda rng, n: [";".join(rng.choice([*"abcde"], 2, replace=False)) for _ in range(n)],
    "zinc": lambda rng, n: np.where(
        rng.random(n) < 0.3, "<0.5", rng.uniform(1, 9, n).round(1).astype(str)
    ),
    "flag": lambda rng, n: rng.choice(["yes", "No", "no"], n),
    "same": lambda rng, n: np.ones(n),
    "score": lambda rng, n: np.where(rng.random(n) < 0.1, -999, rng.normal(50, 5, n)),
}


@settings(max_examples=150)
@given(
    st.data(), st.integers(0, 999), st.sampled_from([1, 2, 9, 60]), st.sampled_from([0, 0.2, 0.9])
)
def test_the_rows_come_back_as_new_rows(data, seed, rows, blank):
    rng = np.random.default_rng(seed)
    names = data.draw(st.lists(st.sampled_from(list(COLUMNS)), min_size=1, max_size=6, unique=True))
    frame = pd.DataFrame({name: COLUMNS[name](rng, rows) for name in names})
    frame = frame.mask(rng.random(frame.shape) < blank)
    column = st.sampled_from(names)
    arguments = data.draw(
        st.fixed_dictionaries(
            {},
            optional={
                "unit": column,
                "weight": column,
                "describe": column,
                "blank_is_zero": column,
                "kinds": st.dictionaries(column, st.sampled_from(list(KINDS)), max_size=1),
            },
        )
    )
    if "unit" in arguments:
        arguments["unit_type"] = data.draw(
            st.sampled_from([None, "transactions", "panel", "series"])
        )
    try:
        found = measure_rows(schema_of(frame, **arguments), "automatic")
    except InputError:
        return
    schema = found.schema
    assert schema.frame().index.tolist() == names
    assert all(schema.frame()["reason"])
    assert np.isfinite(found.space.points).all()
    assert len(schema.for_rows(np.zeros(len(found.space)), 0)) == rows
    assert all(describe(schema, np.arange(len(found.space)) % 2, 2))
    if found.measure is not None and schema.noun == "row":
        measure = pickle.loads(pickle.dumps(found.measure))
        again = match(cells_of_frame(frame), measure.fields).values
        expected = np.column_stack([schema.cells.column(field.name) for field in measure.fields])
        np.testing.assert_allclose(again, expected)
