"""The only ways in which text gets into the page."""

import base64
from collections.abc import Iterable, Sequence
from html import escape


class Html(str):
    """Markup. Any other text is escaped on its way into a tag."""


def tag(name: str, *content: str, **attributes: str) -> Html:
    """``kind`` stands for the attribute ``class``. Empty attributes are left out.

    Examples
    --------
    >>> tag("p", "1 < 2", tag("b", "!"), kind="note")
    '<p class="note">1 &lt; 2<b>!</b></p>'
    """
    written = "".join(
        f' {"class" if key == "kind" else key.replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    inside = "".join(part if isinstance(part, Html) else escape(part) for part in content)
    return Html(f"<{name}{written}>" + ("" if name == "img" else f"{inside}</{name}>"))


def table(header: Sequence[str], lines: Iterable[Sequence[str]], kind: str = "") -> Html:
    """Cells that are not yet tags become plain ones. A wide table scrolls on its own."""
    head = tag("thead", _line(header, "th"))
    body = tag("tbody", *(_line(cells, "td") for cells in lines))
    return tag("div", tag("table", head, body, kind=kind), kind="wide")


def figure(picture: bytes, media: str, name: str, *caption: str) -> Html:
    source = f"data:image/{media};base64,{base64.b64encode(picture).decode()}"
    return tag("figure", tag("img", src=source, alt=name), tag("figcaption", *caption))


def named(name: str, colour: str) -> Html:
    """A cluster's name after a mark in its colour."""
    return tag("span", tag("i", kind="mark", style=f"background: {colour}"), name, kind="name")


def _line(cells: Sequence[str], name: str) -> Html:
    return tag("tr", *(cell if isinstance(cell, Html) else tag(name, cell) for cell in cells))
