"""Finding the columns that a result was made from in another table.

Variables compare equal whatever their values, and each file numbers its own categories and has its
own idea of a column's type. So columns are matched by name, and categories by their text.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import Domain, Instance, Table, Variable

from .reading import (
    DECIMAL_MARK,
    GROUPED_UP_TO,
    UNIT,
    UNTICKED,
    distinct_texts,
    in_thousands,
    with_header,
)
from .text_numbers import BLANK_MARKS, has_unit, read_numbers


class Matched(NamedTuple):
    """`values` has a column for each feature sought; `known` marks the rows with any value.

    `present` marks the features that the table has.
    """

    values: Any
    known: np.ndarray
    present: np.ndarray


def match(data: Table | Instance, features: Sequence[Variable], unseen: Any = np.nan) -> Matched:
    """A missing column is NaN, and a category that the feature does not have is `unseen`."""
    table = Table.from_list(data.domain, [data]) if isinstance(data, Instance) else data
    n, rows = len(table), None
    if not any(feature.compute_value for feature in features):
        table, rows, _ = with_header(table)
    if table.is_sparse() and rows is None:
        return _match_sparse(table, features, unseen)
    values = np.full((n, len(features)), np.nan, order="F")
    own = slice(None) if rows is None else rows
    derived = [place for place, f in enumerate(features) if _is_derived(table, f)]
    if derived:  # together, since they may share their computation
        made = table.transform(Domain([features[place] for place in derived])).X
        values[:, derived] = made.toarray() if scipy.sparse.issparse(made) else made
    for place in sorted(set(range(len(features))) - set(derived)):
        values[own, place] = _column(table, features[place], unseen)
    blank = np.isnan(values)
    present = np.array([f.name in table.domain for f in features], bool) | ~blank.all(axis=0)
    return Matched(values, ~blank.all(axis=1), present)


def as_given(data: Table | Instance, result: np.ndarray) -> Any:
    """Orange expects a single value for a single row."""
    return result[0] if isinstance(data, Instance) else result


def _is_derived(table: Table, feature: Variable) -> bool:
    """Made by an earlier widget, such as PCA or Preprocess, from columns that `table` may have."""
    return feature.compute_value is not None and feature not in table.domain


def _match_sparse(table: Table, features: Sequence[Variable], unseen: Any) -> Matched:
    """A word that the new table does not have occurs 0 times."""
    present = [f for f in features if f.name in table.domain or f.compute_value]
    plain = [f for f in present if f.is_continuous and (f in table.domain or f.compute_value)]
    parts = [scipy.sparse.csc_matrix(table.transform(Domain(plain)).X)] if plain else []
    others = sorted(set(present) - set(plain), key=lambda feature: feature.name)
    for feature in others:
        derived = _is_derived(table, feature)
        column = table.get_column(feature) if derived else _column(table, feature, unseen)
        parts.append(scipy.sparse.csc_matrix(column[:, None]))
    joined = scipy.sparse.hstack([*parts, scipy.sparse.csc_matrix((len(table), 1))], "csc")
    places = {feature.name: place for place, feature in enumerate([*plain, *others])}
    values = joined[:, [places.get(feature.name, len(places)) for feature in features]]
    return Matched(
        values.tocsr(),
        np.full(len(table), bool(present)),
        np.ones(len(features), bool) & bool(present),
    )


def _column(table: Table, feature: Variable, unseen: Any) -> Any:
    if feature.name not in table.domain:
        return np.nan
    given = table.domain[feature.name]
    if feature.is_continuous and given.is_continuous:
        column, bound = table.get_column(given).astype(float), feature.attributes.get(GROUPED_UP_TO)
        return in_thousands(column, bound) if bound and given is not feature else column
    texts, places = distinct_texts(table, given)
    if feature.is_discrete:
        exact = {value: code for code, value in enumerate(feature.values)}
        similar = {_key(value): code for value, code in exact.items()}
        values = [
            np.nan if _key(t) in BLANK_MARKS else exact.get(t, similar.get(_key(t), unseen))
            for t in texts
        ]
    else:
        values = read_numbers(texts, feature.attributes.get(DECIMAL_MARK, "")).values.tolist()
        unit = feature.attributes.get(UNIT, "")
        values = [x if has_unit(t, unit) else np.nan for t, x in zip(texts, values, strict=True)]
    blank = 0 if getattr(feature, "values", ())[:1] == (UNTICKED,) else np.nan
    return np.array([*values, blank], float)[places]


def _key(text: str) -> str:
    """Equal for "Bus" and "bus ", and for "1" and "1.0"."""
    try:
        return f"{float(text):.15g}"
    except ValueError:
        return text.strip().lower()
