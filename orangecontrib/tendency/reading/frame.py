"""From a file's cells to a DataFrame with the types that a script would expect."""

import datetime
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..algorithms._core.progress import Progress, part, report
from ..limits import check_levels
from ..messages import Warnings
from ..notes import Notes, fact, quoted
from .decimal_marks import GAPS, Readings, commonest, likely_mark, readings_of, shown_mark
from .grid import Grid
from .layout import Layout
from .orange_header import Declared
from .plain_cells import (
    DECIMAL_MARKS,
    GROUPED,
    MISSING_CELLS,
    PLACES,
    are_codes,
    as_floats,
    as_times,
    has_regions,
    na_is_a_value,
    natural_order,
    unique_names,
)
from .plain_numbers import PlainNumbers
from .texts import as_slice

_FOOTNOTE_MARK = re.compile(r"(?<=\d)(?: ?[*†‡]+| ?[(\[][a-z]{1,2}[)\]]| [abcefpru]{1,2})$")
_MOST_INSERTED = 90  # columns; pandas warns of a frame in more than 100 pieces
_TWO_READINGS = re.compile(r"\d[.,]\d{3}\b")


class Typed(NamedTuple):
    """The `frame`, the file's decimal `mark` ("" if nothing shows it), and what was assumed."""

    frame: pd.DataFrame
    mark: str
    notes: Notes


class _Plain(NamedTuple):
    """The columns of plain numbers. `names` has each one's place in `values`.

    `points` of them show a decimal point.
    """

    names: dict[str, int]
    values: np.ndarray
    points: int = 0
    has_na: bool = False


@dataclass(eq=False)
class _Column:
    """A column's different `texts`, and each row's place among them.

    A workbook's own numbers have no spelling to interpret. They are in `stored`, where NaN stands
    for the other cells, and their text here is "".
    """

    declared: Declared
    texts: list[str]
    places: np.ndarray
    readings: Readings
    stored: np.ndarray | None = None
    durations: Any = None
    footnoted: str = ""  # the first cell from which a footnote's mark was taken
    mark: str = ""

    @property
    def name(self) -> str:
        return self.declared.name

    @property
    def numeric(self) -> bool:
        return self.mark in self.readings.by_mark

    @property
    def example(self) -> str:
        return "" if self.readings.example is None else self.texts[self.readings.example]

    @property
    def respelt(self) -> bool:
        """Whether its numbers were read in another way than a program writes them."""
        return self.numeric and ("," in self.example or (self.mark == "," and bool(self.example)))


def typed_frame(grid: Grid, layout: Layout, mark: str = "", progress: Progress = None) -> Typed:
    """Bare numbers become numbers, and ISO dates dates. Codes, "12 kg" and "<0.5" stay text."""
    names = unique_names(column.name for column in layout.columns.values())
    plain = _plain_columns(grid, layout, names, part(progress, 0, 0.5))
    columns: list[_Column] = []
    for done, (place, declared) in enumerate(layout.columns.items()):
        if names[done] not in plain.names:
            report(progress, 0.5 + 0.4 * done / len(names))
            columns.append(_column(grid, layout.rows, place, declared._replace(name=names[done])))
    chosen = bool(mark)
    mark = _settle_marks(columns, mark, grid.delimiter, plain.points)
    with_na = [column for column in columns if "NA" in column.texts]
    na_is_blank = plain.has_na or any(column.numeric for column in with_na)
    valued = [
        column.name
        for column in with_na
        if na_is_a_value(column.texts)
        and (not na_is_blank or has_regions(column.texts) or _is_lone(column, "NA"))
    ]
    values = {}
    for done, column in enumerate(columns):
        report(progress, 0.9 + 0.1 * done / len(columns))
        values[column.name] = _values(column, column.name in valued)
    frame = _joined(names, plain, values)
    attributes = {
        PLACES: {
            name: declared.place or "meta"
            for name, declared in zip(names, layout.columns.values(), strict=True)
            if declared.place or declared.type == "text"
        },
        DECIMAL_MARKS: {c.name: c.mark for c in columns if c.mark and _needs_its_mark(c)},
        GROUPED: [
            c.name for c in columns if c.respelt and c.readings.ambiguous and "." in c.example
        ],
    }
    frame.attrs = {key: value for key, value in attributes.items() if value}
    blanked = [c.name for c in with_na if not c.numeric and c.name not in valued]
    notes = _number_notes(columns, chosen, grid.delimiter)
    notes += fact(f"“NA” taken as a value in {quoted(valued)}", valued)
    notes += fact(f"“NA” taken as blank in {quoted(blanked)}", blanked)
    return Typed(frame, mark, notes)


def _plain_columns(grid: Grid, layout: Layout, names: list[str], progress: Progress) -> _Plain:
    """Of a text file. A workbook stores its numbers as numbers."""
    places = np.array([place for place, declared in layout.columns.items() if not declared.type])
    if grid.sheet or not len(places):
        return _Plain({}, np.empty((len(layout.rows), 0)))
    numbers = PlainNumbers.of(grid.texts.pool, part(progress, 0, 0.4))
    found = numbers.columns(grid.texts.block(layout.rows, places), part(progress, 0.4, 0.6))
    places = places[found.plain]
    named = dict(zip(layout.columns, names, strict=True))
    return _Plain(
        {named[place]: number for number, place in enumerate(places.tolist())},
        grid.texts.block(layout.rows, places).looked_up(numbers.values, part(progress, 0.6, 1)),
        int(found.point.sum()),
        bool(found.na.any()),
    )


def _joined(names: list[str], plain: _Plain, others: dict[str, Any]) -> pd.DataFrame:
    """Where it can, the frame keeps the plain numbers in their array, without a copy."""
    values = plain.values
    whole = np.flatnonzero((values[0] == np.rint(values[0])) & (values[-1] == np.rint(values[-1])))
    plain_names = list(plain.names)
    others = others | {
        plain_names[place]: numbers
        for place in whole.tolist()
        if (numbers := _as_integers(values[:, place])).dtype.kind == "i"
    }
    if len(others) > _MOST_INSERTED or others.keys() >= plain.names.keys():
        columns = {name: values[:, place] for name, place in plain.names.items()} | others
        return pd.DataFrame({name: columns[name] for name in names})
    floats = [name for name in plain_names if name not in others]
    kept = as_slice(np.array([plain.names[name] for name in floats]))
    frame = pd.DataFrame(values[:, kept], columns=floats, copy=False)
    for place, name in enumerate(names):
        if name in others:
            frame.insert(place, name, others[name])
    return frame


def _as_integers(numbers: np.ndarray) -> np.ndarray:
    """If all of them are."""
    whole = (np.abs(numbers) < 2**53).all() and (numbers == np.rint(numbers)).all()
    return numbers.astype(np.int64) if whole else numbers


def _column(grid: Grid, rows: np.ndarray, place: int, declared: Declared) -> _Column:
    column = _Column(declared, *grid.texts.part((rows, place)).factorized(), Readings({}))
    if declared.type == "category":
        check_levels(declared.name, len(set(column.texts) - MISSING_CELLS))
    if declared.type in ("category", "text"):
        return column
    if grid.sheet:
        cells = grid.cells[rows, place]
        texts = np.array(column.texts, object)[column.places]
        kinds = np.frompyfunc(type, 1, 1)(cells)
        if set(kinds[texts != ""]) == {datetime.timedelta}:
            column.durations = pd.to_timedelta([cell if cell != "" else None for cell in cells])
            return column
        is_stored = pd.Series(kinds).isin([float, int]).to_numpy()
        if is_stored.any() and not are_codes(column.texts):
            places, distinct = pd.factorize(np.where(is_stored, "", texts))
            if (readings := readings_of(distinct.tolist(), among_numbers=True)).by_mark:
                stored = np.where(is_stored, cells, np.nan).astype(float)
                return _Column(declared, distinct.tolist(), places, readings, stored)
            column = _without_footnote_marks(column)
            points = {mark: each for mark, each in column.readings.by_mark.items() if mark == "."}
            return replace(column, readings=Readings(points))
    if declared.type == "number" and (numbers := as_floats(column.texts)) is not None:
        column.readings = Readings({".": numbers})
    else:
        column.readings = readings_of(column.texts)
    return column if column.readings.by_mark else _without_footnote_marks(column)


def _without_footnote_marks(column: _Column) -> _Column:
    """Among bare numbers, a few such as 12.3* and 4.5 (p) are numbers too."""
    if sum(text[-1:].isdigit() for text in column.texts[:100]) < 0.6 * len(column.texts[:100]):
        return column
    if any(text[:1].isalpha() and text[-1].isdigit() for text in column.texts[:100]):
        return column  # a key such as C12
    texts = [_FOOTNOTE_MARK.sub("", text) for text in column.texts]
    marked = [text for text, bare in zip(column.texts, texts, strict=True) if text != bare]
    if 0 < len(marked) < 0.3 * len(texts) and (readings := readings_of(texts)).by_mark:
        return _Column(column.declared, texts, column.places, readings, footnoted=marked[0])
    return column


def _settle_marks(columns: list[_Column], chosen: str, delimiter: str, points: int) -> str:
    """Give each column the mark to read it with, and return the file's.

    As many further columns as `points` show a decimal point.
    """
    shown = [shown_mark(column.readings, column.texts) for column in columns]
    mark = chosen or commonest(shown + ["."] * points)
    likely = {
        column: likely_mark(column.readings, column.texts, delimiter)
        for column in columns
        if column.readings.ambiguous and not chosen
    }
    mark = mark or commonest(likely.values())
    for column in columns:
        column.mark = likely.get(column) or mark
        if column.readings.by_mark and not column.numeric:
            marks = column.readings.by_mark
            if "," not in column.example:  # as a program writes numbers
                column.mark = "."
            elif len(marks) == 1 and not mark:
                column.mark = next(iter(marks))
    return mark


def _needs_its_mark(column: _Column) -> bool:
    if column.readings.by_mark:
        return column.respelt
    return any(map(_TWO_READINGS.search, column.texts[:50]))


def _is_lone(column: _Column, text: str) -> bool:
    """Whether it is one of many values and no commoner than they are, as a country's code is."""
    counts = np.bincount(column.places)
    return len(counts) > 20 and bool(counts[column.texts.index(text)] <= np.median(counts))


def _values(column: _Column, keeps_na: bool) -> Any:
    if column.durations is not None:
        return column.durations
    if column.numeric:
        numbers = column.readings.by_mark[column.mark][column.places]
        if column.stored is not None:
            numbers = np.where(np.isnan(column.stored), numbers, column.stored)
        return _as_integers(numbers)
    blanks = MISSING_CELLS - {"NA"} if keeps_na else MISSING_CELLS
    cells = np.array([None if text in blanks else text for text in column.texts], object)
    if column.declared.type == "category":
        found = sorted(filter(None, cells), key=natural_order)
        levels = list(dict.fromkeys([*column.declared.levels, *found]))
        return pd.Categorical(cells, levels)[column.places]
    times = None if column.declared.type == "text" else as_times(column.texts)
    if times is None or ":" in next(filter(None, cells), ":")[:3]:
        return cells[column.places]
    return times.to_numpy()[column.places]


def _number_notes(columns: list[_Column], chosen: bool, delimiter: str) -> Notes:
    notes = Notes()
    respelt = [column for column in columns if column.respelt]
    doubtful = [column for column in respelt if column.readings.ambiguous]
    for column in (doubtful or respelt)[:1]:
        number = column.readings.by_mark[column.mark][column.readings.example]
        names = quoted(each.name for each in respelt)
        notes += fact(f"read as numbers, with “{column.example}” as {number:.10g}: {names}")
    for column in doubtful:
        if "," in column.example and not (chosen or likely_mark(column.readings, column.texts, "")):
            meaning = "a decimal mark" if column.mark == "," else "parting thousands"
            notes += Warnings.assumed_comma(column.example, column.name, meaning)
    plain = [c for c in columns if c.numeric and c.readings.ambiguous and not c.respelt]
    if plain and delimiter == ";" and not chosen:
        notes += fact(
            f"the point of “{plain[0].example}” in '{plain[0].name}' taken as a decimal mark; if "
            "it parts thousands, choose the decimal comma (--decimal)"
        )
    gaps = {
        column.name: text
        for column in columns
        if column.numeric and as_floats(column.texts) is None
        for text in column.texts
        if text.lower() in GAPS and text not in MISSING_CELLS
    }
    marked = {column.name: column.footnoted for column in columns if column.footnoted}
    for example in list(marked.values())[:1]:
        notes += fact(f"footnote marks, as in “{example}”, left out of {quoted(marked)}")
    signs = ", ".join(f"“{text}”" for text in dict.fromkeys(gaps.values()))
    return notes + fact(f"{signs} taken as missing in {quoted(gaps)}", gaps)
