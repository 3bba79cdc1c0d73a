"""Rows below the header that are no cases: headings, totals, notes, and a further table."""

import re
from collections import Counter
from enum import StrEnum

import numpy as np

from ..algorithms._core.progress import Progress, report
from .decimal_marks import readings_of
from .grid import Grid
from .header import INSPECTED_COLUMNS, INSPECTED_ROWS
from .plain_numbers import PlainNumbers
from .text_numbers import MISSING_WORDS, is_number, read_numbers
from .texts import as_slice


class Aside(StrEnum):
    """Why a row is set aside."""

    NAMES = "repeated column names"
    HEADING = "headings"
    TOTAL = "totals"
    NOTE = "notes"
    TABLE = "another table"


_FIGURE = re.compile(r"[-+(−<>$€£]{0,2} ?[.,]?\d[\d.,' \xa0]*([eE][-+]?\d+)?[ %)*]*[a-z]?")
_PLAIN_NOTE = re.compile(
    r"[*†‡©#]|(data )?(sources?|notes?|footnotes?|quelle|fuente|fonte|vir)\b|exported|generated",
    re.IGNORECASE,
)
_LIKELY_NOTE = re.compile(r"^\W|: |\.$|^(page |\w{1,2}[.)] )|(\S+ ){5}", re.IGNORECASE)
_SUMS = (
    "(?:grand |sub-? ?)?totals?|sum|totale|totaal|totalt|insgesamt|gesamt|(?:zwischen|gesamt)?summe"
    "|zusammen|ensemble|i alt|yhteensä|razem|ogółem|celkem|skupaj|ukupno|összesen|toplam|итого"
    "|всего|合計|合计|总计"
)
_MEANS = r"average|mean|median|overall|world|all|all \w+|durchschnitt|mittelwert|moyenne|promedio"
_SUM = re.compile(rf"\W*(?:{_SUMS})\W*(?:\(.*\))?", re.IGNORECASE)
_MEAN = re.compile(rf"\W*(?:{_MEANS})\W*(?:\(.*\))?", re.IGNORECASE)
_WITH_SUM = re.compile(rf"(?:{_SUMS})\b.*|.*\b(?:{_SUMS})\W*", re.IGNORECASE)
_ANY_TOTAL = f"{_SUMS}|{_MEANS}"
_AGGREGATES = re.compile(
    r"(\w+ ){0,2}(regions|aggregates|groups|groupings|totals|averages|summary|memo( items?)?)\W*",
    re.IGNORECASE,
)
_LABEL_COLUMNS = 3  # a heading or the word "total" stands in one of the first columns
_LARGEST = 1e100
_MOST_TOTALS = 2000
_MOST_SUMMED = 5000  # rows; a published table is shorter
_ROUNDING = 0.001


def find_asides(
    grid: Grid, header: list[int], rows: np.ndarray, progress: Progress = None
) -> dict[int, Aside]:
    """By their places in `grid`, those of `rows` that are plainly no cases.

    A row with a name and no values is a case, unless more shows it to be a heading.
    """
    body = _Body(grid, rows)
    body.mark_repeated_names(header)
    steps = (
        body.mark_further_table,
        body.mark_notes,
        body.mark_headings,
        body.mark_totals,
        body.mark_aggregates,
        body.mark_sums_of_parts,
    )
    for done, step in enumerate(steps if body.width > 1 else ()):
        report(progress, done / len(steps))
        step()
    if len(body.marked) == len(rows):
        return {}
    return {int(rows[row]): body.marked[row] for row in sorted(body.marked)}


class _Body:
    """The rows below the header, numbered from 0, and those `marked` so far."""

    def __init__(self, grid: Grid, rows: np.ndarray) -> None:
        self.grid = grid
        self.rows = rows
        self.marked: dict[int, Aside] = {}
        filled = grid.filled[as_slice(rows)]
        self.columns = np.flatnonzero(filled.any(axis=0))[:INSPECTED_COLUMNS]
        self.width = len(self.columns)
        self.texts = grid.texts.block(rows, self.columns)
        self.filled = filled[:, as_slice(self.columns)]
        self.counts = filled.sum(axis=1)
        self.first = self.filled.argmax(axis=1)
        self.labels = self.texts.part((np.arange(len(rows)), self.first))
        #: Below an empty row, unless such rows are everywhere.
        self.detached = np.diff(rows, prepend=rows[0]) > 1
        self.detached &= self.detached.mean() < 0.4
        self.numeric: list[int] = []
        self.has_figure = np.zeros(len(rows), bool)
        full = self.texts[np.flatnonzero(self.counts > min(1, self.width - 1))[:INSPECTED_ROWS]]
        for place in range(self.width):
            self._note_figures(place, full[:, place])

    def _note_figures(self, place: int, sample: np.ndarray) -> None:
        known = [text for text in sample if text.lower() not in MISSING_WORDS][-60:]
        for test in (_FIGURE.fullmatch, is_number):  # the second allows a unit, and is slow
            if sum(bool(test(text)) for text in known) > 0.7 * len(known):
                self.numeric.append(place)
                pending = np.flatnonzero(~self.has_figure & self.filled[:, place])
                texts, places = self.texts.part((pending, place)).factorized()
                self.has_figure[pending] = np.array([bool(test(text)) for text in texts])[places]
                return

    def _mark(self, rows: np.ndarray | range | list[int], why: Aside) -> None:
        for row in rows:
            self.marked.setdefault(int(row), why)

    def _cases(self) -> np.ndarray:
        return np.delete(np.arange(len(self.rows)), list(self.marked))

    def mark_repeated_names(self, header: list[int]) -> None:
        """Whole, as on a new page; or in part, where the row has no figure."""
        for line in self.grid.texts[header][:, self.columns]:
            named = np.flatnonzero(line != "")
            if len(named):
                rows = np.flatnonzero(self.texts.part(np.s_[:, named[0]]).equal(line[named[0]]))
                self._mark(rows[(self.texts[rows] == line).all(axis=1)], Aside.NAMES)
            rows = np.flatnonzero(~self.has_figure)
            if len(self.numeric) > 1 and len(rows) < len(self.rows) / 5:
                self._mark(rows[self.labels[rows] == line[self.first[rows]]], Aside.NAMES)

    def mark_further_table(self) -> None:
        """Below an empty row, other names stand over the columns of numbers."""
        for row in np.flatnonzero(~self.has_figure & (self.counts > 1))[:_MOST_TOTALS].tolist():
            start = row - 1 if row and self.counts[row - 1] == 1 else row  # its title
            words = {text.lower() for text in self.texts[row, self.numeric]} - MISSING_WORDS
            named = len(words) > max(1, len(self.numeric) / 2) and row not in self.marked
            if named and row > 2 and self.detached[start] and self.has_figure[row + 1 :][:1].any():
                self._mark(range(start, len(self.rows)), Aside.TABLE)
                return

    def mark_notes(self) -> None:
        """Text below the last row with values. Its commas may have parted it into cells."""
        cases = self._cases()
        widths = self.grid.widths
        start = None
        for row in map(int, cases[:0:-1]):
            label = self.labels[row]
            plain = bool(_PLAIN_NOTE.match(label)) and not is_number(label)
            lone = self.counts[row] == 1 and not is_number(label)
            lone &= self.width > 2 or (plain and bool(self.numeric))
            short = widths is not None and widths[self.rows[row]] != widths[self.rows[cases[0]]]
            wordy = bool(self.numeric) and not self.has_figure[row]
            if not (lone or (plain and short) or (wordy and (plain or short))):
                break
            if plain or self.detached[row] or (lone and self._is_odd_text(row)):
                start = row
        if start is not None:
            self._mark(cases[cases >= start], Aside.NOTE)

    def _is_odd_text(self, row: int) -> bool:
        """Whether a lone cell is worded like a note, unlike the other cells of its column."""
        above = self.texts[: min(row, 20), self.first[row]]
        usual = sum(bool(_LIKELY_NOTE.search(text)) for text in above) > len(above) / 2
        return bool(_LIKELY_NOTE.search(self.labels[row])) and not usual

    def mark_headings(self) -> None:
        cases = self._cases()
        is_lone = (self.counts == 1) & ~self.has_figure & (self.first < _LABEL_COLUMNS)
        lone, full = cases[is_lone[cases]], cases[~is_lone[cases]]
        if self.width < 3 or not 0 < len(lone) < len(full) / 2:
            return
        shares = self.filled[full].mean(axis=0)
        # Where the rows are complete, lone cells that start the table and recur are its sections.
        sections = len(lone) > 1 and lone[0] < full[0] and lone[-1] < full[-1]
        sections &= bool(shares.mean() > 0.9 and np.diff(lone).min(initial=3) > 2)
        values = [set(self.texts[full, place]) for place in range(_LABEL_COLUMNS)]
        capitals = [sum(map(str.isupper, each)) > len(each) / 5 for each in values]
        for row in lone.tolist():
            label, place = self.labels[row], self.first[row]
            if label in values[place] or label.lower() in MISSING_WORDS:
                continue
            if (
                sections
                or self.detached[row]
                or (self.rows[row], self.columns[place]) in self.grid.spans
                or (place > 0 and shares[0] > 0.8)  # it has no key, as the others do
                or place in self.numeric
                or (label.isupper() and not capitals[place])
                or label.endswith(":")
            ):
                self._mark([row], Aside.HEADING)

    def mark_totals(self) -> None:
        """Rows that are named so, and that add up or stand at an end of the table or a section."""
        cases = self._cases()
        named: dict[int, tuple[str, int]] = {}
        for place in range(min(self.width, _LABEL_COLUMNS) if self.numeric else 0):
            rows = cases[self.texts.part((cases, place)).containing(_ANY_TOTAL)]
            column = self.texts[rows, place]
            patterns = (_SUM, _MEAN, _WITH_SUM)
            words = {text for text in set(column) if any(p.fullmatch(text) for p in patterns)}
            for row, text in zip(rows.tolist(), column, strict=True):
                if text in words and self.has_figure[row]:
                    named.setdefault(row, (text, place))
        if not named or len(named) > min(_MOST_TOTALS, len(cases) / 3 + 1):
            return
        plain = np.setdiff1d(cases, list(named))
        if not len(plain):
            return
        figures = np.column_stack([self._figures(place) for place in self.numeric[:8]])
        labels = [text for text, _ in named.values()]
        previous = -1
        for row, (label, place) in named.items():
            is_end = row > plain[-1] or row < plain[0]
            ends_section = (
                self.marked.get(row + 1) is Aside.HEADING or self.detached[row + 1 :][:1].any()
            )
            start = max([previous, *(r for r in self.marked if r < row)])
            section = plain[(plain > start) & (plain < row)]
            adds_up = any(_adds_up(figures[row], figures[rows]) for rows in (section, plain))
            # "Average" and "Total" are also answers, which other rows give too.
            is_label = labels.count(label) == 1 and self._holds_labels(place, plain)
            if _SUM.fullmatch(label):
                is_total = adds_up or (is_end and is_label) or (ends_section and not is_end)
            elif _MEAN.fullmatch(label):
                is_total = is_label and (adds_up or (is_end and " " not in label))
            else:
                is_total = adds_up
            if is_total:
                self._mark([row], Aside.TOTAL)
                previous = row

    def _holds_labels(self, place: int, rows: np.ndarray) -> bool:
        column = self.texts[rows, place]
        return place in self.numeric or place == 0 or len(set(column)) > len(column) / 2

    def _figures(self, place: int) -> np.ndarray:
        """NaN for those that are infinite, or so large that their sums would be."""
        values = self._numbers(place)
        return np.where(np.abs(values) < _LARGEST, values, np.nan)

    def _numbers(self, place: int) -> np.ndarray:
        cells = self.texts.part(np.s_[:, [place]]).compacted()
        numbers = PlainNumbers.of(cells.pool)
        if numbers.columns(cells).plain[0]:
            return numbers.values[cells.places[:, 0]]
        distinct, places = np.unique(self.texts[:, place], return_inverse=True)
        texts = distinct.tolist()
        plain = readings_of(texts)
        if len(plain.by_mark) == 1 or (plain.by_mark and not plain.ambiguous):
            return next(iter(plain.by_mark.values()))[places]
        return read_numbers(texts).values[places]

    def mark_sums_of_parts(self) -> None:
        """Regions above or below their districts, with only their figures to tell them by."""
        cases = self._cases()
        if len(cases) > _MOST_SUMMED or len(self.numeric) < 2:
            return
        columns = [np.nan_to_num(self._figures(place)[cases]) for place in self.numeric[:8]]
        for step in (1, -1):
            found = Counter(_leading_sums(column[::step]) for column in columns)
            for sums, agreeing in found.items():
                if len(sums) > 1 and agreeing > 1:
                    self._mark(cases[::step][list(sums)], Aside.TOTAL)
                    return

    def mark_aggregates(self) -> None:
        """A last part, below an empty row, whose rows stand for regions or groups of the others.

        Its heading says so; or it holds a total, and lacks a key or a rank that the others have.
        """
        cases = self._cases()
        starts = np.flatnonzero(self.detached)
        for start in starts[starts > cases[2 * len(cases) // 3 :][:1].sum()][:50].tolist():
            above, below = cases[cases < start], cases[cases >= start]
            headed = self.marked.get(start) is Aside.HEADING
            labels = self.labels[start:]
            has_total = any(_SUM.fullmatch(text) or _MEAN.fullmatch(text) for text in labels)
            lacking = (self.filled[above].mean(axis=0) > 0.9) & ~self.filled[below].any(axis=0)
            if (headed and _AGGREGATES.fullmatch(labels[0])) or (has_total and lacking.any()):
                self._mark(below, Aside.TOTAL)
                return


def _leading_sums(values: np.ndarray) -> tuple[int, ...]:
    """The places of the sums, if the whole column is sums that are each followed by their parts.

    >>> _leading_sums(np.array([50, 20, 30, 90, 40, 10, 40]))
    (0, 3)
    """
    running = np.cumsum(values)
    sums = []
    place = 0
    while place < len(values):
        wanted = running[place] + values[place]
        slack = _ROUNDING * values[place]
        last = int(np.searchsorted(running, wanted + slack, "right")) - 1
        if last <= place or values[place] <= 0 or abs(running[last] - wanted) > slack:
            return ()
        sums.append(place)
        place = last + 1
    return tuple(sums) if len(sums) < len(values) / 3 else ()


def _adds_up(total: np.ndarray, parts: np.ndarray) -> bool:
    """Whether half or more of a row's figures are the sums of several rows, up to rounding."""
    given = np.nan_to_num(total) != 0
    if len(parts) < 2 or not given.any():
        return False
    return bool(np.isclose(np.nansum(parts, axis=0), total, rtol=0.005)[given].mean() >= 0.5)
