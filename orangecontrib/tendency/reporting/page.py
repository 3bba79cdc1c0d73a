"""The report: one HTML file, for a reader who has never seen Orange."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from ..notes import plural
from ..wording.columns import column_table
from ..wording.offers import with_flag
from ..wording.sizes import size_with_share
from ..wording.solutions import FIGURES_MEAN, SEGMENTS, solution_table
from ..wording.verdict import firmness
from .report import Cluster, Report

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 58em;
       margin: 2em auto; padding: 0 1.2em; overflow-wrap: break-word; }
h1 { font-size: 1.1em; font-weight: 600; color: #666; margin: 0; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ddd; }
.verdict { font-size: 1.7em; font-weight: 700; line-height: 1.25; margin: .2em 0 .4em; }
.warning { background: #fff4d6; border-left: 4px solid #e0a800; padding: .4em .8em; }
.cluster { border-left: 8px solid; padding: .1em 1em; margin: 1.1em 0; break-inside: avoid; }
.cluster h3, .cluster p { margin: .25em 0; }
.note, figcaption, h3 span { color: #555; font-size: .92rem; font-weight: 400; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: .92em; }
td, th { border-bottom: 1px solid #e3e3e3; padding: .25em .7em; text-align: left;
         vertical-align: top; }
figure { margin: 1.5em 0; break-inside: avoid; }
img { max-width: 100%; }
"""
_MEANINGS = {
    "separate": "A cluster is a group of rows that are more like each other than like the rest. "
    "Few rows lie between these groups, far fewer than chance would leave.",
    "overlapping": "A cluster is a group of rows that are more like each other than like the rest. "
    "These rows are not one population, but many lie between the groups, so the borders are soft "
    "and the number of groups is a best guess.",
    "none": "A cluster is a group of rows that are more like each other than like the rest. These "
    "rows look like one population. They can be cut into segments, which may be useful, but whose "
    "borders are a matter of choice. More rows, or other columns, might still show groups.",
}
_CAPTIONS = {
    "profiles": "Left: each cluster's middle value or share in the most telling columns; red is "
    "above the other rows, and blue below. Right: how one of those columns is spread in each.",
    "map": "Each dot is a row, and rows that are alike lie close. The axes mean nothing. A flat "
    "map cannot keep every distance, so clusters may look closer than they are.",
    "image": "Every row compared with every other, with similar rows side by side. Dark means "
    "alike, so a cluster is a dark square; light between squares means that they lie apart.",
    "solutions": "How the clusters split as their number rises. The shaded row is the one in "
    "use. Where lines cross, members change sides, and those clusters are less to be trusted.",
}
_APART = "What sets each cluster apart"
_LISTED_COLUMNS = 60  # more are listed together, by their treatment


def page(report: Report, rows_file: str) -> str:
    """`rows_file` is the name of the file with each row's cluster."""
    name = report.path.name
    notes = report.notes
    several = report.count > 1
    parts = [
        _tag("h1", f"Are there clusters in {name}?"),
        _tag("p", report.sentence, "verdict"),
        _tag("p", _MEANINGS[report.kind]),
        *(_tag("p", text, "warning") for text in notes.warnings),
        *(_tag("p", with_flag(offer), "warning") for offer in notes.offers),
    ]
    if several:
        schema = report.schema
        total = round(schema.weights.sum()) if schema.weights is not None else len(schema.cells)
        title = f"The {report.count} {SEGMENTS}" if report.segments else _APART
        parts.append(_tag("h2", title))
        parts += _clusters(report.clusters, total, schema.counted)
        where = f"{rows_file} has every row with its cluster, and how certain that is, from 0 to 1."
        parts.append(_tag("p", where))
    pictures = dict(report.pictures)
    if tree := pictures.pop("solutions", None):
        parts += [
            _tag("h2", "Other numbers of clusters"),
            _figure("solutions", tree),
            _table(solution_table(report.solutions, report.count)),
            _tag(
                "p", f"{FIGURES_MEAN} To use another number, such as 4, add --clusters 4.", "note"
            ),
        ]
    parts.append(_tag("h2", "Pictures"))
    parts += [_figure(key, picture) for key, picture in pictures.items()]
    if several:
        parts += [_tag("h2", "Typical rows"), _table(report.typical_rows)]
    facts = "".join(_tag("li", text[0].upper() + text[1:] + ".") for text in notes.facts)
    parts += [
        _tag("h2", "What was done to the data"),
        _tag("p", "The file itself was not changed."),
        f"<ul>{facts}</ul>",
        _table(column_table(report.schema, _LISTED_COLUMNS)),
        _tag("p", "Made with Cluster Tendency, an add-on for Orange Data Mining.", "note"),
    ]
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"{_tag('title', f'Clusters in {name}')}<style>{_STYLE}</style>"
    body = "\n".join(parts)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _clusters(clusters: Sequence[Cluster], total: int, noun: str) -> list[str]:
    parts = []
    for cluster in clusters:
        if cluster.stability is None:
            outliers = plural(cluster.size, noun)
            parts.append(_tag("p", f"{outliers} far from every cluster: {cluster.name}."))
            continue
        size = size_with_share(cluster.size, total, noun)
        parts += [
            f'<div class="cluster" style="border-color: {cluster.colour}">',
            f"<h3>{escape(cluster.name)} <span>{size}</span></h3>",
            _tag("p", cluster.description),
            _tag("p", f"Rule: {cluster.rule}", "note"),
            _tag("p", firmness(cluster.stability), "note"),
            "</div>",
        ]
    advice = (
        "Figures compare a cluster with all other rows: middle values (medians), or shares. A rule "
        "“covers” that much of its cluster, and is “right” that often about the rows it picks. "
        "What follows “Also” is from columns that had no part in forming the clusters. How "
        "firm a cluster is was tested by looking for it again in random parts of the data."
    )
    return [*parts, _tag("p", advice, "note")]


def _figure(key: str, picture: bytes) -> str:
    source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    return f'<figure><img src="{source}" alt="{key}">{_tag("figcaption", _CAPTIONS[key])}</figure>'


def _tag(name: str, text: str, kind: str = "") -> str:
    """The only way in which text gets into the page."""
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(text)}</{name}>"


def _table(rows: Iterable[Iterable[str]]) -> str:
    lines = ("".join(_tag("td" if n else "th", c) for c in row) for n, row in enumerate(rows))
    return f'<div class="wide"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table></div>'
