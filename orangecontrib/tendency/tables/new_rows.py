"""Finding the columns that a result was made from in another table.

Variables compare equal whatever their values, and each file numbers its own categories and has its
own idea of a column's type. So columns are matched by name, and categories by their text.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import Domain, Instance, Table, Variable

from ..reading.text_numbers import BLANK_MARKS, has_unit, read_numbers
from .reading import (
    DECIMAL_MARK,
    GROUPED_UP_TO,
    UNIT,
    UNTICKED,
    distinct_texts,
    in_thousands,
    with_header,
)

_LEAST_COLUMNS = 1 / 3  # with fewer, a result would rest on guesses
_ANSWERS = ({"yes", "y", "true", "t", "1"}, {"no", "n", "false", "f", "0"})


class Matched(NamedTuple):
    """`values` has a column for each feature sought; `known` marks the rows with any value.

    `present` marks the features that the table has, unless none of their cells can be read. With
    too few of those, no row is known.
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
    present = ~np.isnan(values).all(axis=0)
    for place, given in _counterparts(table, features, derived).items():
        values[own, place], present[place] = _column(table, given, features[place], unseen)
    enough = present.sum() >= _LEAST_COLUMNS * len(features)
    return Matched(values, ~np.isnan(values).all(axis=1) & enough, present)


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
        given = None if derived else table.domain[feature.name]
        column = table.get_column(feature) if derived else _column(table, given, feature, unseen)[0]
        parts.append(scipy.sparse.csc_matrix(column[:, None]))
    joined = scipy.sparse.hstack([*parts, scipy.sparse.csc_matrix((len(table), 1))], "csc")
    places = {feature.name: place for place, feature in enumerate([*plain, *others])}
    values = joined[:, [places.get(feature.name, len(places)) for feature in features]]
    return Matched(
        values.tocsr(),
        np.full(len(table), bool(present)),
        np.ones(len(features), bool) & bool(present),
    )


def _counterparts(
    table: Table, features: Sequence[Variable], skipped: Sequence[int]
) -> dict[int, Variable]:
    """By the place of a feature, the column with its name, or else the only one that nearly has."""
    names, alike = {feature.name for feature in features}, defaultdict(list)
    for variable in (*table.domain.variables, *table.domain.metas):
        if variable.name not in names:
            alike[_plain(variable.name)].append(variable)
    found = {}
    for place in sorted(set(range(len(features))) - set(skipped)):
        if (name := features[place].name) in table.domain:
            found[place] = table.domain[name]
        elif len(alike[_plain(name)]) == 1:
            found[place] = alike[_plain(name)].pop()
    return found


def _plain(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def _column(table: Table, given: Any, feature: Variable, unseen: Any) -> tuple[np.ndarray, bool]:
    """The cells of `given` as values of `feature`, and whether any but blanks could be read."""
    if feature.is_continuous and given.is_continuous:
        column, bound = table.get_column(given).astype(float), feature.attributes.get(GROUPED_UP_TO)
        return in_thousands(column, bound) if bound and given is not feature else column, True
    texts, places = distinct_texts(table, given)
    blank = np.array([*(_key(text) in BLANK_MARKS for text in texts), True])
    if feature.is_discrete:
        exact = {value: code for code, value in enumerate(feature.values)}
        similar = _synonyms(feature) | {_key(value): code for value, code in exact.items()}
        values = [exact.get(t, similar.get(_key(t), np.nan)) for t in texts]
    else:
        values = read_numbers(texts, feature.attributes.get(DECIMAL_MARK, "")).values.tolist()
        unit = feature.attributes.get(UNIT, "")
        values = [x if has_unit(t, unit) else np.nan for t, x in zip(texts, values, strict=True)]
    found = np.where(blank, np.nan, [*values, np.nan])
    unread = np.isnan(found) & ~blank
    if feature.is_discrete:
        found[unread] = unseen
        found[-1] = 0 if feature.values[:1] == (UNTICKED,) else np.nan
    return found[places], not unread[places].any() or not (unread | blank)[places].all()


def _synonyms(feature: Variable) -> dict[str, int]:
    """The other ways to write the answers of a yes/no column."""
    codes = [
        [code for code, value in enumerate(feature.values) if _key(value) in words]
        for words in _ANSWERS
    ]
    if len(feature.values) != 2 or not all(codes):
        return {}
    return {word: code for (code,), words in zip(codes, _ANSWERS, strict=True) for word in words}


def _key(text: str) -> str:
    """Equal for "Bus" and "bus ", and for "1" and "1.0"."""
    try:
        return f"{float(text):.15g}"
    except ValueError:
        return text.strip().lower()
