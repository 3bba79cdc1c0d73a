"""The page's first screen: each cluster in one line, with the few figures that a reader wants."""

import re

import numpy as np

from ..algorithms._profiles.means import Statistic
from ..algorithms._profiles.significance import LEVEL
from ..columns import Cause, Place
from ..judging.comparison_table import TOTAL, Entry
from ..wording.comparison import FORMS, shade_on_white
from ..wording.numbers import percent
from .markup import Html, named, table, tag
from .report import Report

_KEY_COLUMNS = 3
_TELLING = 0.1  # an effect
_OUTCOME = re.compile(
    r"\b(churn(ed)?|attrition|response|responded|outcome|target|converted|default(ed)?|exited)\b",
    re.IGNORECASE,
)


def summary(report: Report) -> Html:
    entries = key_entries(report)
    texts = [entry.texts() for entry in entries]
    total = sum(group.size for group in report.groups)

    def figures(number: int) -> list[Html]:
        return [
            figure_cell(entry, own[number], number, data_title=entry.title)
            for entry, own in zip(entries, texts, strict=True)
        ]

    def line(name: str, size: int, brief: str, number: int) -> list[Html]:
        share = tag("td", f"{size:,} ({percent(size / total)})", kind="figure")
        return [tag("td", name), share, tag("td", brief, kind="brief"), *figures(number)]

    lines = [
        line(named(group.name, group.colour), group.size, group.described.brief, number)
        for number, group in enumerate(report.groups[: report.count])
    ]
    outliers = sum(group.size for group in report.groups[report.count :])
    with_outliers = f"With {outliers:,} far from every {report.word}." * bool(outliers)
    lines.append(line(TOTAL, total, with_outliers, -1))
    header = [
        report.word.capitalize(),
        tag("th", f"{report.schema.counted.capitalize()}s", kind="figure"),
        "In short",
        *(
            tag("th", entry.name, tag("small", _subtitle(entry)), kind="figure")
            for entry in entries
        ),
    ]
    return table(header, lines, "summary")


def _subtitle(entry: Entry) -> str:
    """A difference in an outcome says less if it helped to form the clusters."""
    return entry.value + " (in use)" * bool(entry.role == FORMS and _is_outcome(entry.name))


def _is_outcome(name: str) -> bool:
    return bool(_OUTCOME.search(name.replace("_", " ")))


def figure_cell(entry: Entry, text: str, number: int, **attributes: str) -> Html:
    """One group's figure, shaded by its difference, and bold if a test confirms that."""
    colour = shade_on_white(entry.leads[number])
    kind = "figure differs" if entry.differs[number] else "figure"
    return tag("td", text, kind=kind, style=colour and f"background: {colour}", **attributes)


def key_entries(report: Report) -> list[Entry]:
    """An outcome such as Churn, then describing columns that differ, and then the most telling."""
    found = report.profiled.comparison
    last = next((name for name in reversed(report.opened.frame.columns)), "")

    def priority(place: int) -> int:
        column = found.columns[place]
        chance = found.column_chances[place]
        differs = found.effects[place] >= _TELLING and not chance >= LEVEL
        if column.field.place is Place.CLASS or _is_outcome(column.name):
            return 0
        if differs and chance < LEVEL and column.kind.name != "date":
            return 1 if column.cause is Cause.USER else 3
        if differs and column.name == last and column.kind.name == "flag":  # as outcomes mostly are
            return 2
        if not column.used:
            return 6
        return 5 if column.field.coded or not differs else 4  # a mean adds to what the words say

    places = sorted((p for p in found.ranking if found.lines_of_columns[p]), key=priority)
    return [_clearest(report, place) for place in places[:_KEY_COLUMNS]]


def _clearest(report: Report, place: int) -> Entry:
    """Of a column's lines, a share before a mean of words, and the one that differs most."""
    found = report.profiled.comparison
    lines = found.lines_of_columns[place]
    shares = [n for n in lines if found.lines[n].statistic is Statistic.SHARE] or lines[:1]
    ranges = np.ptp(found.leads[: report.count, shares], axis=0).round(6)
    return report.comparison.entry(shares[int(ranges.argmax())])
