"""The report: one HTML file, for a reader who has never seen Orange."""

from collections.abc import Iterator

from ..columns.distances import DISTANCES
from ..judging.comparison_table import TOTAL
from ..judging.typical_rows import typical_rows
from ..version import __version__
from ..wording import comparison, method, profiles
from ..wording.agreement import RAND_MEANS
from ..wording.columns import column_table
from ..wording.offers import with_flag
from ..wording.sizes import size_with_share
from ..wording.solutions import FIGURES_MEAN, SEGMENTS, TREE_KEY, solution_table
from ..wording.verdict import firmness
from . import drawings
from .markup import Html, figure, named, table, tag
from .report import Group, Report
from .style import STYLE
from .summary import figure_cell, summary

MADE_WITH = f"Made with Orange3-Tendency {__version__}, an add-on for Orange Data Mining."

_LISTED_COLUMNS = 60  # more are listed together, by their treatment
_COMPARED_LINES = 80
_MANY_COLUMNS = 12  # a wider table is printed smaller
_HOW_TO_READ = (
    "The figures in brackets compare a cluster with all other rows. A rule “covers” that much of "
    "its cluster, and is “right” that often about the rows it picks."
)
_MAP = (
    "Each dot is a row, and rows that are alike lie close. The axes mean nothing. A flat map "
    "cannot keep every distance, so clusters may look closer than they are."
)
_IMAGE = (
    "Each row compared with each other, with similar rows side by side. Dark means alike, so a "
    "cluster is a dark square; light between squares means that they lie apart."
)


def page(report: Report, rows_file: str) -> str:
    """`rows_file` is the name of the file with each row's cluster."""
    sections = [_first_screen(report)]
    if report.count > 1:
        sections += [_clusters(report, rows_file), _comparison(report), _cross_table(report)]
    sections += [_new_rows(report), _solutions(report), _pictures(report), _typical(report)]
    sections += [_treatment(report), _method(report)]
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"{tag('title', f'Clusters in {report.name}')}<style>{STYLE}</style>"
    body = "\n".join(part for section in sections for part in section)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _first_screen(report: Report) -> Iterator[Html]:
    title = "Are there clusters in {}?" if report.judged else "The groups in {}"
    yield tag("h1", title.format(report.name))
    yield tag("p", report.sentence, kind="verdict")
    if report.count > 1:
        yield summary(report)
        cautioned = [group.name for group in report.groups if group.described.caution]
        small = f" Chance could give some of the differences of {', '.join(cautioned)}."
        yield tag("p", comparison.SHADES_MEAN, small * bool(cautioned), kind="note")
    if report.judged:
        yield tag("p", method.MEANINGS[report.judged.verdict.kind])
    for text in (*report.notes.warnings, *map(with_flag, report.notes.offers)):
        yield tag("p", text, kind="warning")


def _clusters(report: Report, rows_file: str) -> Iterator[Html]:
    yield tag("h2", f"The {report.count} {SEGMENTS if report.segments else 'clusters'}")
    total = sum(group.size for group in report.groups)
    for group in report.groups[: report.count]:
        yield _cluster(group, size_with_share(group.size, total, report.schema.counted))
    certain = ", and how certain that is, from 0 to 1" * bool(report.judged)
    where = f" {rows_file} has every row with its {report.word}{certain}."
    yield tag("p", _HOW_TO_READ, where, kind="note")


def _cluster(group: Group, size: str) -> Html:
    described = group.described
    parts = [
        tag("h3", f"{group.name} ", tag("small", size)),
        tag("p", tag("b", f"{profiles.APART}: "), described.description),
    ]
    if described.members:
        parts.append(tag("p", tag("b", f"{profiles.MEMBERS}: "), described.members))
    if described.caution:
        parts.append(tag("p", tag("i", described.caution)))
    parts.append(tag("p", f"Rule: {described.rule}", kind="note"))
    if group.stability is not None:
        parts.append(tag("p", firmness(group.stability), kind="note"))
    return tag("div", *parts, kind="cluster", style=f"border-color: {group.colour}")


def _comparison(report: Report) -> Iterator[Html]:
    """The columns in use and the describing ones each have a table."""
    yield tag("h2", f"The {report.word}s side by side")
    found = report.profiled.comparison
    names = [tag("th", named(own.name, own.colour), kind="figure") for own in report.groups]
    hidden = 0
    for used, title in ((True, "Columns in use"), (False, "Describing columns")):
        numbers = [
            n for n in report.comparison.order if found.columns[found.plan.column[n]].used == used
        ]
        hidden += max(0, len(numbers) - _COMPARED_LINES)
        header = [title, *names, tag("th", TOTAL, kind="figure"), "Effect", *["p"] * (not used)]
        lines = [_compared(report, number, len(header)) for number in numbers[:_COMPARED_LINES]]
        if lines:
            yield tag("p")
            yield table(header, lines, "comparison" + " many" * (len(header) > _MANY_COLUMNS))
    tests = comparison.TESTS_MEAN * any(not column.used for column in found.columns)
    more = f"The workbook has {hidden:,} more lines." * bool(hidden)
    keys = (comparison.SHADES_MEAN, comparison.EFFECT_MEANS, tests, more)
    yield tag("p", " ".join(filter(None, keys)), kind="note")


def _compared(report: Report, number: int, width: int) -> list[Html]:
    """Only a column's first line has its effect."""
    entry = report.comparison.entry(number)
    effect, size, chance, role = entry.remarks()
    is_first = number == report.profiled.comparison.lines_of_columns[entry.place][0]
    remarks = [f"{effect} {size}", chance or role] if is_first else ["", ""]
    title = tag("td", entry.name, " ", tag("span", entry.value, kind="note"))
    figures = [figure_cell(entry, text, group) for group, text in enumerate(entry.texts())]
    return [title, *figures, *(tag("td", text, kind="note") for text in remarks)][:width]


def _cross_table(report: Report) -> Iterator[Html]:
    if (crossed := report.crossed) is None:
        return
    header, *lines = crossed.rows(report.names)
    yield tag("h2", f"The {report.word}s against {crossed.column.name}")
    yield tag("p", " ".join(crossed.sentences(report.names)))
    yield table(
        [str(header[0]), *(tag("th", str(value), kind="figure") for value in header[1:])],
        [
            [str(name), *(tag("td", f"{count:,}", kind="figure") for count in counts)]
            for name, *counts in lines
        ],
        "many" * (len(header) > _MANY_COLUMNS),
    )
    yield tag("p", RAND_MEANS, kind="note")


def _new_rows(report: Report) -> Iterator[Html]:
    if (new := report.new_rows) is None:
        return
    yield tag("h2", f"New rows: {new.name}")
    yield tag("p", f"{new.sentence(report.cluster_names)} They are on the sheet New rows.")
    yield from (tag("p", text, kind="warning") for text in new.notes.warnings)


def _solutions(report: Report) -> Iterator[Html]:
    if len(report.levels) < 2:
        return
    yield tag("h2", f"Other numbers of {report.word}s")
    drawn = drawings.tree(report.levels, report.count, report.colours)
    yield figure(drawn, "svg+xml", "A tree of the solutions", TREE_KEY)
    header, *lines = solution_table([level.figures for level in report.levels[1:]], report.count)
    yield table(header, lines)
    sampled = " These sizes are of the sample." * bool(report.rows_file)
    yield tag("p", FIGURES_MEAN, sampled, kind="note")


def _pictures(report: Report) -> Iterator[Html]:
    if report.judged is None or len(report.judged.source.space) < 3:
        return
    drawn = drawings.Drawn.of(report.judged, report.colours)
    some = f" It shows a sample of {len(drawn.rows):,}." * (
        len(drawn.rows) < len(report.schema.cells)
    )
    key = [named(group.name, group.colour) for group in report.groups] * (len(report.groups) > 1)
    yield tag("h2", "Pictures")
    yield tag(
        "div",
        figure(
            drawings.scatter(drawn), "svg+xml", "A map of the rows", tag("div", *key), _MAP, some
        ),
        figure(drawings.image(report.judged, drawn), "png", "The distances", _IMAGE, some),
        kind="pictures",
    )


def _typical(report: Report) -> Iterator[Html]:
    (header, *lines), _ = typical_rows(report.profiled, report.names)
    if report.count > 1 and lines:
        yield tag("h2", "Typical rows")
        yield table(header, lines, "many")


def _treatment(report: Report) -> Iterator[Html]:
    facts = [tag("li", text[0].upper() + text[1:] + ".") for text in report.notes.facts]
    header, *lines = column_table(report.schema, _LISTED_COLUMNS)
    yield tag("h2", "What was done to the data")
    yield tag("ul", *facts, tag("li", "The table itself was not changed."))
    yield table(header, lines)


def _method(report: Report) -> Iterator[Html]:
    judged = report.judged
    command = report.command
    formed = method.FORMED_ELSEWHERE
    if judged is not None:
        distance = DISTANCES[command.distance] if command else ""
        typed = judged.in_force.count != judged.verdict.count
        formed = method.formed(report.schema, distance, len(judged.source.space), typed)
    yield tag("h2", "Method")
    if report.rows_file:
        formed = f"{method.PARTITIONED} {formed}"
    yield tag("p", formed, f" {method.COMPARED}" * (report.count > 1))
    yield tag("p", MADE_WITH)
    if command is None:
        yield tag("p", "To get this result again, open the workflow that made it.")
        return
    if command.differences:
        yield tag(
            "p",
            "To get exactly this result again, open the workflow that made it. The command below "
            f"comes nearest, and may differ since {'; and since '.join(command.differences)}.",
        )
    else:
        yield tag("p", "This command, in the folder of the table, gives the same result again:")
    yield tag("pre", command.text())
