"""The columns in use as categorical codes, for CDCS."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os.path import commonprefix
from typing import Any

import numpy as np
import scipy.sparse

from ..algorithms._cdcs.coding import Coding
from ..algorithms._core.memory import require_memory
from ..algorithms._core.progress import Progress, part, report
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural, quoted
from ..reading.plain_cells import unique_names
from .automatic.indicators import as_codes
from .cells import column_of, dense
from .choices import Role
from .fields import Field, Storage
from .kinds.registry import KINDS
from .measure import empty_rows
from .schema import Cause, Column, Schema

MISSING = "(missing)"
#: A code that no column has, for a value never seen.
UNSEEN = 10**6

_BINS = 4
_MOST_LEVELS = 7  # a numeric column with no more values than this keeps them, as a rating does


@dataclass(frozen=True, eq=False)
class CodedColumn:
    """Codes for the columns at `places`, which `levels` name.

    A number is cut at its `thresholds`, and its `missing_codes` are blank. Several 0/1 columns
    that spell out one category have `lows`, the value of each that means "no".
    """

    name: str
    places: list[int]
    levels: tuple[str, ...]
    thresholds: np.ndarray | None = None
    missing_codes: tuple[float, ...] = ()
    lows: np.ndarray | None = None

    def __call__(self, values: Any) -> np.ndarray:
        """NaN where blank."""
        if self.lows is not None:
            flags = dense(values[:, self.places])
            return as_codes(np.sign(np.where(flags == UNSEEN, np.nan, flags) - self.lows))
        column = column_of(values, self.places[0])
        if self.thresholds is None:
            return column
        blank = np.isnan(column) | np.isin(column, self.missing_codes)
        return np.where(blank, np.nan, np.searchsorted(self.thresholds, column, "right"))


@dataclass(frozen=True, eq=False)
class Coder:
    """Turns a column for each of `fields` into codes; a blank into its `fills`, or else into -1."""

    fields: tuple[Field, ...]
    columns: tuple[CodedColumn, ...]
    fills: np.ndarray | None = None

    def __call__(self, values: Any, progress: Progress = None) -> np.ndarray:
        values = values.tocsc() if scipy.sparse.issparse(values) else values
        rows = values.shape[0]
        require_memory(8 * rows * len(self.columns), f"Coding {rows:,} rows")
        codes = np.empty((rows, len(self.columns)), np.int32, order="F")
        for number, column in enumerate(self.columns):
            own = column(values)
            own[np.isnan(own)] = -1 if self.fills is None else self.fills[number]
            codes[:, number] = own
            report(progress, (number + 1) / len(self.columns))
        return codes


@dataclass(frozen=True, eq=False)
class Categories:
    """A table ready for CDCS.

    `columns` and `values` name the columns and the value numbers in `cells`. `empty` marks the
    rows with nothing to go by, if there are any; `cells` has only the others.
    """

    coder: Coder
    coding: Coding
    cells: np.ndarray
    columns: list[str]
    values: list[str]
    schema: Schema
    notes: Notes
    empty: np.ndarray | None


def categorise(schema: Schema, keep_missing: bool, progress: Progress) -> Categories:
    """Without `keep_missing`, a blank becomes its column's commonest value."""
    used = schema.having(Role.USE)
    values = schema.matrix(used)
    values = values.tocsc() if scipy.sparse.issparse(values) else np.asfortranarray(values)
    coder = Coder(tuple(column.field for column in used), _coded_columns(used, values))
    codes = coder(values, part(progress, 0, 0.5))
    blank = codes < 0
    if not keep_missing:
        fills = [np.bincount(column[column >= 0], minlength=1).argmax() for column in codes.T]
        coder = replace(coder, fills=np.array(fills))
        codes = np.where(blank, fills, codes)
    if (empty := empty_rows(blank)) is not None:  # they would form a cluster of their own
        codes = codes[~empty]
    coding = Coding.of(codes)
    if not coding.columns and coding.id_like:
        raise Errors.no_repeated_values()
    report(progress, 0.8)

    treated = "counted as a value" if keep_missing else "given the commonest value"
    schema = schema.revised(
        _as_coded(used[place], number, coded, coding, treated)
        for number, coded in enumerate(coder.columns)
        for place in coded.places
    )
    used = schema.having(Role.USE)
    numeric = [c.name for c in used if not (c.field.levels or c.group)]
    joined = sum(bool(column.group) for column in used)
    missing = int(np.count_nonzero(blank))
    identifiers = [coder.columns[number].name for number in coding.id_like]
    notes = fact(f"{plural(len(used), 'column')} used")
    notes += fact(f"numeric, so cut into ranges: {quoted(numeric)}", numeric)
    notes += fact(f"{joined:,} 0/1 columns joined into the categories that they spell out", joined)
    notes += fact(f"{plural(missing, 'missing cell')} {treated}", missing)
    notes += Warnings.identifiers(quoted(identifiers, 5), when=identifiers)
    value_names = [
        coder.columns[number].levels[code] if code >= 0 else MISSING
        for number, codes_used in zip(coding.columns, coding.values, strict=True)
        for code in codes_used.tolist()
    ]
    names = [coder.columns[number].name for number in coding.columns]
    cells = coding.encode(codes)
    return Categories(coder, coding, cells, names, value_names, schema, notes, empty)


def _coded_columns(used: Sequence[Column], values: Any) -> tuple[CodedColumn, ...]:
    places = {column.name: place for place, column in enumerate(used)}
    taken = set(places)
    coded = []
    for place, column in enumerate(used):
        if column.group and column.name == column.group[0]:
            members = [places[name] for name in column.group]
            lows = np.array([np.nanmin(column_of(values, member)) for member in members])
            name = commonprefix(column.group).rstrip("_=:. -")
            if not name or name in taken:
                name = " / ".join(column.group[:3])
            taken.add(name)
            levels = tuple(unique_names(["(none)", *column.group]))
            coded.append(CodedColumn(name, members, levels, lows=lows))
        elif column.group:
            continue
        elif column.field.coded:
            coded.append(CodedColumn(column.name, [place], column.field.levels))
        else:
            thresholds, levels = _ranges(column, column_of(values, place))
            coded.append(CodedColumn(column.name, [place], levels, thresholds, column.codes))
    return tuple(coded)


def _as_coded(
    column: Column, number: int, coded: CodedColumn, coding: Coding, blanks: str
) -> Column:
    """`blanks` says what becomes of them."""
    if number in coding.constant:
        return column.left_out(Cause.KIND, KINDS["constant"].why_not, Role.IGNORE)
    if number in coding.id_like:
        why = "Most rows have a value of their own, which CDCS cannot use."
        return column.left_out(Cause.METHOD, why, Role.IGNORE)
    treatment = "Used as a category."
    if coded.thresholds is not None:
        treatment = f"Used as {len(coded.levels)} values or ranges, whose order does not count."
    if column.blanks:
        treatment += f" {plural(column.blanks, 'blank cell')} {blanks}."
    return replace(column, treatment=treatment)


def _ranges(column: Column, cells: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    """The thresholds of a numeric column, and the names of its codes."""
    field = column.field
    cells = cells[~np.isnan(cells) & ~np.isin(cells, column.codes)]
    distinct = np.unique(cells)
    identifier = column.kind is KINDS["identifier"] and not column.role_chosen
    # An identifier's values stay apart, so that it is set aside.
    if len(distinct) <= _MOST_LEVELS or field.levels or identifier:
        return (distinct[1:] + distinct[:-1]) / 2, _names(field, distinct) or ("",)
    cuts = np.quantile(cells, np.arange(1, _BINS) / _BINS, method="higher")
    cuts = np.unique(np.maximum(cuts, distinct[1]))
    edges = _names(field, cuts)
    middles = (f"{low} – {high}" for low, high in zip(edges[:-1], edges[1:], strict=True))
    return cuts, (f"< {edges[0]}", *middles, f"≥ {edges[-1]}")


def _names(field: Field, values: np.ndarray) -> tuple[str, ...]:
    """Short ones, unless rounding would make some equal or large ones obscure."""
    timed = field.storage is Storage.TIME
    short = [field.text(value) if timed else field.label(value) or f"{value:g}" for value in values]
    if len(set(short)) == len(short) and (timed or np.abs(values).max(initial=0) < 1e6):
        return tuple(short)
    return tuple(np.format_float_positional(value, trim="-") for value in values)
