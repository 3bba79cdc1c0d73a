"""A column that says how many cases each row stands for."""

from dataclasses import replace

import numpy as np

from ...messages import Errors, Warnings
from ...notes import fact, plural
from ..choices import Role
from ..fields import Field
from ..names import words_of
from ..parts import described
from ..schema import Cases, Column, Schema

WEIGHT_WORDS = {"weight", "weights", "wt", "wgt", "wght", "gewicht", "poids", "peso", "pond"}
COUNT_WORDS = {"count", "counts", "n", "freq", "frequency", "cases", "respondents", "anzahl"}
_DOZENS = 24
#: Counts that make more cases or cells than these are scaled down. Sizes stay exact.
_MOST_CASES = 100_000
_MOST_CELLS = 20_000_000


def with_weights(schema: Schema, column: Column) -> Schema:
    """Rows are repeated by their counts. Sampling weights are kept beside them."""
    name = column.name
    weights, _ = Field(name).read(column.field, schema.cells.column(name))
    weights = np.where(np.isin(weights, column.codes) & (weights < 0), np.nan, weights)
    blank = np.isnan(weights)
    weights = np.where(blank, 0, weights)
    if wrong := np.flatnonzero((weights < 0) | np.isinf(weights)).tolist():
        cause = f"it is {weights[wrong[0]]:g} in {schema.row_name(wrong[0])}"
        raise Errors.wrong_role(name, "weight", cause)
    if not weights.any():
        raise Errors.wrong_role(name, "weight", "it has no number above 0")
    whole = not (weights % 1).any()
    if column.choice.variant == "counts" and not whole:
        raise Errors.wrong_role(name, "weight", "counts must be whole numbers")

    counted = whole and not _is_grossed_up(schema, name, weights[weights > 0])
    variant = column.choice.variant or ("counts" if counted else "sampling")
    notes = Warnings.blank_weights(name, plural(int(blank.sum()), "row"), when=blank.any())
    if variant == "counts":
        schema = _repeated(schema, weights)
        why = f"Taken as counts: the rows stand for {plural(int(weights.sum()), 'case')}."
        notes += fact(f"counted by {name!r} as {plural(int(weights.sum()), 'case')}")
        none = int(((weights == 0) & ~blank).sum())
        notes += fact(f"no cluster for {plural(none, 'row')} with a count of 0", none)
    else:
        # Shares of 1 would make sizes that all round to 0.
        schema = replace(schema, weights=weights / min(1, weights.mean()))
        why = "Taken as sampling weights: sizes, profiles and clusters follow them."
        notes += fact(f"sizes and profiles weighted by {name!r}")
    column = replace(column, why=why, suspects=(), variant=variant)
    return replace(schema.revised([column]), notes=schema.notes + notes)


def _is_grossed_up(schema: Schema, name: str, weights: np.ndarray) -> bool:
    """Whether whole weights scale a survey up to its population. No row then stands for itself
    alone; and rows with measurements are not met dozens of times each.
    """
    words = set(words_of(name))
    if words & COUNT_WORDS:
        return False
    measured = any(not column.stepped for column in schema.having(Role.USE))
    return bool(
        (weights.min() > 1 and words & WEIGHT_WORDS) or (measured and np.median(weights) > _DOZENS)
    )


def _repeated(schema: Schema, counts: np.ndarray) -> Schema:
    most = max(len(counts), min(_MOST_CASES, _MOST_CELLS // len(schema.cells.fields)))
    copies = np.ceil(counts * min(1, most / counts.sum())).astype(np.intp)
    rows = np.repeat(np.arange(len(counts)), copies)
    cases = Cases(np.where(copies > 0, np.cumsum(copies) - copies, -1), rows, "case")
    weights = None if (copies == counts).all() else counts[rows] / copies[rows]
    cells = schema.cells.take(rows)
    used = [] if cells.sparse else [c for c in schema.in_working_order() if c.used]
    schema = schema.revised(described(column, cells.column(column.name)) for column in used)
    return replace(schema, cells=cells, cases=cases, weights=weights)
