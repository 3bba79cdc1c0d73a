"""Reading a table as it was meant, where Orange took a title for names or numbers for text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy.sparse
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table, Variable
from Orange.data.io_base import DataTableMixin

from ..algorithms._core.checks import listing
from ..algorithms._core.progress import Progress, report
from ..messages import Errors, TableError, Warnings
from ..notes import Notes, fact, plural
from ..reading.header import INSPECTED_ROWS, find_header, is_unnamed
from ..reading.text_numbers import BLANK_MARKS, MISSING_WORDS, Numbers, is_number, read_numbers
from .audit import NARROW, audit
from .automatic.constants import FEW_VALUES
from .automatic.recognition import named_like_a_key
from .items import Items

#: Keys in the `attributes` of a column that was read from text.
UNIT, DECIMAL_MARK, GROUPED_UP_TO = "unit", "decimal mark", "thousands up to"
#: The first value of a column of ticks and blanks.
UNTICKED = "(blank)"

_TICKS = {"x", "✓", "✔", "y", "yes", "1", "true", "checked", "selected"}
_MOST_ODD = 0.1  # the share of a measurement's cells that may be something else
_PARTLY_NUMBERS = 0.6  # from here, a text column is worth a warning


@dataclass(frozen=True, eq=False)
class Reading:
    """`items` hold the table as read. `remarks` say, by name, how a column was read."""

    items: Items
    notes: Notes = Notes()
    remarks: Mapping[str, str] = field(default_factory=dict)


def read(
    table: Table, trusted: bool = False, left_out: Sequence[str] = (), progress: Progress = None
) -> Reading:
    """The table with its real header, and with the measurements that came as text as features.

    A `trusted` table is left as it is, and what is wrong with it is only a warning. Nothing stops
    the work in a column that is `left_out`.
    """
    if not trusted:
        return _read(table, left_out, progress)
    try:
        found = _read(table, left_out, progress)
    except TableError as error:
        return Reading(Items(table), Warnings.misread_file(error))
    names = listing([repr(name) for name in found.remarks])
    return Reading(Items(table), Warnings.numbers_as_text(names, when=found.remarks))


def with_header(table: Table) -> tuple[Table, np.ndarray | None, Notes]:
    """The rows below the real header, under its names; and which rows those are, if not all."""
    added = [meta for meta in table.domain.metas if meta.is_primitive()]  # by widgets, as Cluster
    columns = [v for v in (*table.domain.variables, *table.domain.metas) if v not in added]
    if table.is_sparse() or all(column.is_continuous for column in columns) or len(table) < 8:
        return table, None, Notes()
    top = table[:INSPECTED_ROWS]
    if not any(map(_could_hold_a_heading, (top.get_column(c)[:1] for c in columns), columns)):
        return table, None, Notes()
    names = ["" if is_unnamed(column.name) else column.name for column in columns]
    header = find_header([names, *zip(*(cell_texts(top, c) for c in columns), strict=True)])
    cells = np.column_stack([cell_texts(table[: header.first], column) for column in columns])
    if not any(cells[: header.first - 1].ravel()):
        return table, None, Notes()
    rows = np.arange(header.first - 1, len(table))
    body = np.column_stack([cell_texts(table, column)[rows] for column in columns])
    if header.names:
        own = [[name or f"Column {i + 1}" for i, name in enumerate(cells[header.names - 1])]]
    else:  # keep the class that the user chose
        own = [
            [c.name for c in columns],
            [""] * len(columns),
            ["class" * (c in table.domain.class_vars) for c in columns],
        ]
    result = DataTableMixin.data_table(iter(body.tolist()), own)
    result = _with_metas(result, table[rows], added)
    result.ids, result.name = table.ids[rows], table.name
    notes = fact(f"column names taken from row {header.names}", header.names)
    narrow = not header.names and len(columns) <= NARROW and all(names)
    notes += Warnings.perhaps_title(names[0][:40], when=narrow and all(map(_is_name, cells[0])))
    return result, rows, notes + fact(f"{plural(int(rows[0]), 'row')} of heading set aside")


def cell_texts(table: Table, variable: Variable) -> np.ndarray:
    """A column as text; "" where it is missing."""
    texts, places = distinct_texts(table, variable)
    return np.array([*texts, ""], object)[places]


def distinct_texts(table: Table, variable: Variable) -> tuple[list[str], np.ndarray]:
    """A column's different values as text, and each row's place among them; -1 if it is missing."""
    column = table.get_column(variable)
    places, values = pd.factorize(column if variable.is_string else column.astype(float))
    if variable.is_discrete:
        return [variable.values[int(value)] for value in values], places
    if variable.is_time:
        return [variable.str_val(value) for value in values], places
    return [str(value) if variable.is_string else f"{value:.15g}" for value in values], places


def _with_metas(table: Table, other: Table, metas: list[Variable]) -> Table:
    domain, kept = table.domain, [meta for meta in metas if meta.name not in table.domain]
    if not kept:
        return table
    return Table.from_numpy(
        Domain(domain.attributes, domain.class_vars, [*domain.metas, *kept]),
        table.X,
        table.Y if domain.class_vars else None,
        np.column_stack([table.metas, *(other.get_column(meta) for meta in kept)]).astype(object),
    )


def _is_name(text: str) -> bool:
    """Neither a unit nor a question."""
    return len(text) > 3 and text[0].isalpha() and len(text.split()) <= 3 and "?" not in text


def _could_hold_a_heading(first: np.ndarray, variable: Variable) -> bool:
    return not variable.is_continuous or bool(np.isnan(first.astype(float)).all())


def _read(given: Table, left_out: Sequence[str], progress: Progress) -> Reading:
    audit(given)
    table, rows, notes = with_header(given)
    domain = table.domain
    texts = [v for v in domain.attributes if v.is_discrete]
    texts += [v for v in domain.metas if v.is_string and not scipy.sparse.issparse(table.metas)]
    found: dict[Variable, tuple[list[str], np.ndarray, Numbers]] = {}
    for number, variable in enumerate(texts):
        report(progress, number / len(texts))
        if not (_looks_numeric(table, variable) and len(table)):
            continue
        cells, places = distinct_texts(table, variable)
        numbers = read_numbers(cells)
        odd = set(numbers.odd)
        counts = np.bincount(places + 1, minlength=len(cells) + 1)[1:]
        known, strange = counts[~np.isnan(numbers.values)], counts[[c in odd for c in cells]].sum()
        share = strange / max(1, strange + known.sum())
        if numbers.code_like or (named_like_a_key(variable.name) and not numbers.unit):
            continue
        if len(known) < 2 or (odd and len(known) <= FEW_VALUES):
            continue  # categories, such as 1, 2, 3 and "4 or more"
        if share > _MOST_ODD:
            partly = share < 1 - _PARTLY_NUMBERS and variable.name not in left_out
            notes += Warnings.partly_numbers(variable.name, numbers.odd[0], when=partly)
        elif numbers.example is not None or numbers.gaps or odd:
            found[variable] = cells, places, numbers

    marks = {numbers.mark for *_, numbers in found.values()} - {""}
    mark = marks.pop() if len(marks) == 1 else "." if not marks and _has_fractions(table) else ""
    converted, remarks = _without_blank_marks(table), {}
    for variable, (cells, places, numbers) in found.items():
        if variable.name not in left_out:
            notes += _questions(variable.name, numbers, mark)
        if mark == "," and not numbers.mark:
            numbers = read_numbers(cells, mark)
        number_variable = ContinuousVariable(variable.name)
        number_variable.attributes = {UNIT: numbers.unit, DECIMAL_MARK: numbers.mark or mark}
        converted[variable] = number_variable, np.r_[numbers.values, np.nan][places]
        remarks[variable.name] = _remark(cells, numbers)
    if mark == ",":
        for variable, bound in _grouped_by_points(table).items():
            whole = ContinuousVariable(variable.name)
            whole.attributes = {GROUPED_UP_TO: bound}
            converted[variable] = whole, in_thousands(table.get_column(variable), bound)
            remarks[variable.name] = "Read as numbers, with a point between thousands"
    taken = [repr(name) for name in remarks if name not in left_out]
    if ticks := _tick_boxes(table):
        converted |= ticks
        notes += fact(f"blank taken as “not ticked” in {plural(len(ticks), 'column')}")
    notes += fact(f"read as numbers: {listing(taken, 3)}", taken)
    if not converted and rows is None:
        return Reading(Items(given), notes)
    return Reading(Items(_replaced(table, converted), given=given, rows=rows), notes, remarks)


def _looks_numeric(table: Table, variable: Variable) -> bool:
    """A quick look, which spares reading all of a column of names."""
    if variable.is_discrete:
        cells = variable.values[:: 1 + len(variable.values) // 50]
        if len(cells) == 2 and all(map(str.isdigit, cells)):
            return False
    else:
        cells = table.get_column(variable)[:: 1 + len(table) // 200]
    texts = [str(cell) for cell in cells if str(cell).strip().lower() not in MISSING_WORDS]
    return sum(map(is_number, texts)) >= len(texts) / 2


def _has_fractions(table: Table) -> bool:
    return not table.is_sparse() and bool(np.nansum(table.X[:INSPECTED_ROWS] % 1))


def _questions(name: str, numbers: Numbers, mark: str) -> Notes:
    """Stop at what is ambiguous, and warn of what was assumed."""
    if numbers.mixed:
        raise Errors.mixed_units(name, listing([repr(unit) for unit in numbers.mixed]))
    if numbers.ambiguous and not mark:
        raise Errors.ambiguous_comma(name, numbers.ambiguous)
    meaning = "a decimal mark" if mark == "," else "parting thousands"
    notes = Warnings.assumed_comma(numbers.ambiguous, name, meaning, when=numbers.ambiguous)
    odd = listing([repr(text[:30]) for text in numbers.odd], 3)
    return notes + Warnings.not_numbers(name, odd, when=numbers.odd)


def _remark(cells: list[str], numbers: Numbers) -> str:
    remark = "Read as numbers"
    if (place := numbers.example) is not None:
        remark += f": “{cells[place]}” is {numbers.values[place]:.10g}"
    if missing := [f"“{text[:30]}”" for text in (*numbers.gaps, *numbers.odd)]:
        remark += f"; {listing(missing, 3)} taken as missing"
    return remark


def _without_blank_marks(table: Table) -> dict[Variable, tuple[Variable, np.ndarray]]:
    """The categorical features in which N/A and the like became a value."""
    found = {}
    for variable in table.domain.attributes:
        marks = [value.strip().lower() in BLANK_MARKS for value in getattr(variable, "values", ())]
        if any(marks):
            column = table.get_column(variable)
            blank = np.isin(column, np.flatnonzero(marks))
            found[variable] = variable, np.where(blank, np.nan, column)
    return found


def _tick_boxes(table: Table) -> dict[Variable, tuple[Variable, np.ndarray]]:
    """Columns with one value and blanks, if that value is a tick or there are several of them."""
    found = {}
    for variable in table.domain.attributes:
        if variable.is_discrete and len(variable.values) == 1 and not table.is_sparse():
            ticked = ~np.isnan(table.get_column(variable))
            if ticked.any() and ticked.mean() < 0.95 and variable.values[0] != UNTICKED:
                both = DiscreteVariable(variable.name, (UNTICKED, *variable.values))
                found[variable] = both, ticked.astype(float)
    return {v: pair for v, pair in found.items() if len(found) > 2 or v.values[0].lower() in _TICKS}


def _grouped_by_points(table: Table) -> dict[Variable, float]:
    """Where the decimal mark is a comma, Orange has read 1.200 as 1.2 and 950 as 950.

    For each such column, the largest of its false fractions.
    """
    found = {}
    for variable in table.domain.attributes:
        if variable.is_continuous and not variable.is_time and variable.number_of_decimals == 3:
            column = table.get_column(variable)
            fractions = np.abs(column[column % 1 > 0])
            if len(fractions) and fractions.min() >= 1 and np.nanmax(np.abs(column)) < 1000:
                found[variable] = float(fractions.max())
    return found


def in_thousands(column: np.ndarray, bound: float) -> np.ndarray:
    """Such a column as it was meant."""
    sizes = np.abs(column)
    grouped = (sizes >= 1) & (sizes < 1000) & ((sizes <= bound) | (sizes % 1 > 0))
    return np.where(grouped, np.round(1000 * column), column)


def _replaced(table: Table, converted: dict[Variable, tuple[Variable, np.ndarray]]) -> Table:
    """Converted features keep their places, and converted metas follow them."""
    domain = table.domain
    old = [*domain.attributes, *(meta for meta in domain.metas if meta in converted)]
    kept = [place for place, meta in enumerate(domain.metas) if meta not in converted]
    features = [converted[v][0] if v in converted else v for v in old]
    if scipy.sparse.issparse(table.X):
        padding = scipy.sparse.csc_matrix((len(table), len(old) - len(domain.attributes)))
        values = scipy.sparse.hstack([table.X, padding]).tolil()
    else:
        values = np.pad(table.X, [(0, 0), (0, len(old) - len(domain.attributes))])
    for place, variable in enumerate(old):
        if variable in converted:
            values[:, [place]] = converted[variable][1][:, None]
    result = Table.from_numpy(
        Domain(features, domain.class_vars, [domain.metas[place] for place in kept]),
        values.tocsr() if scipy.sparse.issparse(values) else values,
        table.Y if domain.class_vars else None,
        table.metas[:, kept],
        ids=table.ids,
    )
    result.name = table.name
    return result
