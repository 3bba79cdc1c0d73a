"""What the workbook's smaller sheets hold."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..columns import Storage
from ..columns.cases.unit_table import frame_of_units
from ..judging.comparison_table import Entry
from ..reading import Opened
from ..wording import comparison
from ..wording.profiles import MEMBERS
from ..wording.sizes import CLUSTER_NAME
from ..wording.solutions import BRIEF_HEADER, kinds_of_segments
from .report import Report

_EPOCH = datetime.datetime(1970, 1, 1)
_LAST_SECOND = 2e11  # of the dates that Python has


class Styled(NamedTuple):
    """A `value` with Excel's number `format`, on a CSS colour."""

    value: Any
    format: str = ""
    fill: str = ""
    bold: bool = False
    ink: str = ""


class Sheet(NamedTuple):
    """The first of the `lines` is its header.

    Attributes
    ----------
    widths : of its columns, whose text wraps; without them, each is as wide as its name.
    frozen : how many columns stay in view.
    sortable : whether the header has buttons to sort and filter by.
    comments : by column, what its name means.
    """

    lines: Iterable[Sequence[Any]]
    widths: Sequence[int] = ()
    frozen: int = 0
    sortable: bool = False
    comments: dict[int, str] = {}


def sheets(report: Report) -> dict[str, Sheet]:
    """Those after Clusters, under their titles."""
    schema = report.schema
    columns = ([c.name, c.kind.name, str(c.role), c.reason] for c in schema)
    content = {
        "Profiles": Sheet(_profiles(report), (16, 9, 60, 48, 48, 36, 28)),
        "Comparison": _comparison(report),
        "Solutions": Sheet(_solutions(report), (10, 50, 10, 12, 10, 52)),
        "Columns": Sheet(chain([["Column", "Kind", "Role", "Reason"]], columns), (28, 14, 13, 110)),
    }
    if report.crossed is not None:
        said = report.crossed.sentences(report.names)
        header, *lines = report.crossed.rows(report.names)
        header[0] = f"{CLUSTER_NAME} by {report.crossed.column.name}"
        content["Cross table"] = Sheet([header, *lines, [], *([text] for text in said)])
    if schema.noun == "unit":
        units = frame_of_units(schema, report.case_names, report.certainty)
        lines = units.astype(object).where(units.notna(), "").to_numpy().tolist()
        content["Units"] = Sheet([list(units), *lines])
    if report.opened.layout.asides:
        content["Set aside"] = Sheet(_set_aside(report.opened))
    return content


def _profiles(report: Report) -> list[list[Any]]:
    lines: list[list[Any]] = [[CLUSTER_NAME, "Size", "Description", "Rule", MEMBERS, "Caution"]]
    for group in report.groups:
        own = group.described
        name = _name(group.name, group.colour)
        lines.append([name, group.size, own.description, own.rule, own.members, own.caution])
    if report.segments:
        kinds = ["Kind", *kinds_of_segments([group.name for group in report.groups])]
        lines = [[*line, kind] for line, kind in zip(lines, kinds, strict=True)]
    return lines


def _comparison(report: Report) -> Sheet:
    table = report.comparison
    header: list[Any] = table.header
    groups = report.groups
    for place, group in enumerate(groups, 2):
        header[place] = _name(header[place], group.colour)
    lines = ([entry.name, _value(entry), *_figures(entry), *_remarks(entry)] for entry in table)
    total = 2 + len(groups)
    comments = {
        total: comparison.SHADES_MEAN,
        total + 1: comparison.EFFECT_MEANS,
        total + 3: comparison.TESTS_MEAN,
    }
    widths = (36, 26, *[13] * len(groups), 13, 10, 18, 9, 19)
    return Sheet(chain([header], lines), widths, 2, True, comments)


def _value(entry: Entry) -> str:
    """A category's value stands alone, so that formulas can look it up."""
    return entry.line.value if entry.line.is_share else entry.value


def _figures(entry: Entry) -> Iterator[Styled]:
    own = entry.number_format
    code = "0%" if own is None else own.excel
    is_time = own is not None and own.field.storage is Storage.TIME
    for figure, lead, differs in zip(entry.figures, entry.leads, entry.differs, strict=True):
        fill = comparison.shade_on_white(lead)
        if is_time and abs(figure) < _LAST_SECOND and figure > -_LAST_SECOND / 10:
            moment = _EPOCH + datetime.timedelta(seconds=round(figure))
            shown = "yyyy-mm-dd" if entry.line.field.has_date else "hh:mm"
            yield Styled(moment, shown, fill, differs)
        else:
            yield Styled(figure, code, fill, differs)


def _remarks(entry: Entry) -> list[Any]:
    _, size, _, role = entry.remarks()
    chance = Styled(entry.chance, '[<0.001]"<0.001";0.000')
    return [Styled(entry.effect, "0.00"), size, "" if np.isnan(entry.chance) else chance, role]


def _name(name: str, colour: str) -> Styled:
    red, green, blue = bytes.fromhex(colour[1:])
    is_light = 0.299 * red + 0.587 * green + 0.114 * blue > 135
    return Styled(name, "", colour, True, "#000000" if is_light else "#ffffff")


def _solutions(report: Report) -> Iterator[list[Any]]:
    yield ["Clusters", "Sizes", *BRIEF_HEADER, "Note"]
    sampled = "sizes in the sample" * bool(report.rows_file)
    for own in (level.figures for level in report.levels[1:]):
        figures = min(own.sizes), round(own.separation, 2), round(own.stability, 2)
        yield [
            own.clusters,
            own.listed_sizes(),
            *figures,
            "; ".join(filter(None, [own.remark(report.count), sampled])),
        ]


def _set_aside(opened: Opened) -> Iterator[list[Any]]:
    """Whole, since a note may lie outside the table's columns."""
    yield ["Row", "Set aside as", "Cells"]
    for place, why in opened.layout.asides.items():
        yield [place + 1, str(why), *opened.grid.cells[place]]
