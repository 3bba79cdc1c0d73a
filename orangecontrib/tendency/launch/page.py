"""The report: one HTML file, for a reader who has never seen Orange."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from ..jobs import verdict_text
from ..jobs.profiles import ProfileClustering
from ..jobs.tendency import Illustrated
from ..notes import Notes, plural
from ..tables.column_text import grouped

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
    "rows look like one population: they could be cut into pieces, but the data does not suggest "
    "where. More rows, or other columns, might still show groups.",
}
_CAPTIONS = {
    "profiles": "Left: each cluster's middle value or share in the most telling columns; red is "
    "above the other rows, and blue below. Right: how one of those columns is spread in each.",
    "map": "Each dot is a row, and rows that are alike lie close. The axes mean nothing. A flat "
    "map cannot keep every distance, so clusters may look closer than they are.",
    "image": "Every row compared with every other, with similar rows side by side. Dark means "
    "alike, so a cluster is a dark square; light between squares means that they lie apart.",
}
_LISTED_COLUMNS = 60  # more are listed together, by their treatment


def page(
    name: str,
    found: Illustrated,
    profiles: ProfileClustering,
    notes: Notes,
    colours: Sequence[str],
    pictures: Mapping[str, bytes],
    rows_file: str,
) -> str:
    """`pictures` are PNG files under keys of the captions; `rows_file` has each row's cluster."""
    parts = [
        _tag("h1", f"Are there clusters in {name}?"),
        _tag("p", found.sentence, "verdict"),
        _tag("p", _MEANINGS[found.kind]),
        *(_tag("p", text, "warning") for text in notes.warnings),
    ]
    if found.count > 1:
        parts += _clusters(found, profiles, colours)
        where = f"{rows_file} has every row with its cluster, and how certain that is, from 0 to 1."
        parts.append(_tag("p", where))
    parts.append(_tag("h2", "Pictures"))
    for key, picture in pictures.items():
        source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        caption = _tag("figcaption", _CAPTIONS[key])
        parts.append(f'<figure><img src="{source}" alt="{key}">{caption}</figure>')
    if found.count > 1:
        parts += [_tag("h2", "Typical rows"), _table(profiles.typical_rows()[0])]
    facts = "".join(_tag("li", text[0].upper() + text[1:] + ".") for text in notes.facts)
    parts += [
        _tag("h2", "What was done to the data"),
        _tag("p", "The file itself was not changed. Columns were scaled to give each a like say."),
        f"<ul>{facts}</ul>",
        _table([("Column", "Treatment"), *grouped(found.column_rows(), _LISTED_COLUMNS)]),
        _tag("p", "Made with Cluster Tendency, an add-on for Orange Data Mining.", "note"),
    ]
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"{_tag('title', f'Clusters in {name}')}<style>{_STYLE}</style>"
    body = "\n".join(parts)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _clusters(found: Illustrated, profiles: ProfileClustering, colours: Sequence[str]) -> list[str]:
    parts = [_tag("h2", "What sets each cluster apart")]
    rows = zip(profiles.profile_rows(), found.stability, colours, strict=False)
    for (name, size, description, rule), stability, colour in rows:
        size = size.replace(" (", " rows (")
        parts.append(
            f'<div class="cluster" style="border-color: {colour}">'
            f"<h3>{escape(name)} <span>{size}</span></h3>{_tag('p', description)}"
            f"{_tag('p', f'Rule: {rule}', 'note')}"
            f"{_tag('p', verdict_text.firmness(stability), 'note')}</div>"
        )
    if outliers := int((found.labels < 0).sum()):
        parts.append(_tag("p", f"{plural(outliers, 'row')} far from every cluster: Outlier."))
    reading = (
        "Figures compare a cluster with all other rows: middle values (medians), or shares. A rule "
        "“covers” that much of its cluster, and is “right” that often about the rows it picks. How "
        "firm a cluster is was tested by looking for it again in random parts of the data."
    )
    return [*parts, _tag("p", reading, "note")]


def _tag(name: str, text: str, kind: str = "") -> str:
    """The only way in which text gets into the page."""
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(text)}</{name}>"


def _table(rows: Iterable[Iterable[str]]) -> str:
    lines = ("".join(_tag("td" if n else "th", c) for c in row) for n, row in enumerate(rows))
    return f'<div class="wide"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table></div>'
