"""From the bytes of a text file to rows of cells: its encoding and its delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ..algorithms._core.errors import InputError

#: Where several fit as well, the first wins: commas may be decimal marks.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = set("àáâãäåæçèéêëíîïñóôõöøùúûüßœšžÀÁÂÄÅÆÇÉÍÑÓÖØÚÜŠŽ€£¥°µ²³±×–—‘’“”…«»§©®™´ªº\xa0")
_WINDOWS = {"iso8859-1": "cp1252", "iso8859-2": "cp1250", "iso8859-9": "cp1254"}
_INSPECTED_LINES = 300


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that is a guess."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if head.count(0) > len(head) / 8:
        marked = marked or (
            "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        )
    known = encoding or marked
    try:
        return content.decode(known or "utf-8").lstrip("\ufeff"), known or "utf-8", False
    except LookupError:
        raise InputError(f"There is no encoding {encoding!r}. Try cp1252 or utf-8.") from None
    except UnicodeDecodeError as error:
        if known:
            raise InputError(
                f"The file is not in {known} (see its byte {error.start + 1:,}). "
                "Save it again as UTF-8, or give the right --encoding."
            ) from None
    guess = _code_page(content)
    return content.decode(guess, "replace"), guess, True


def _code_page(content: bytes) -> str:
    """Western, if it reads as such: a detector goes wrong on the few accents of a table."""
    sample = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", content[:500_000]))
    text = (sample or content).decode("cp1252", "replace")
    if set(re.sub(r"[\x00-\x7f]", "", text)) <= _WESTERN and not re.search(
        r"[^\x00-\x7f]{3}", text
    ):
        return "cp1252"
    import chardet

    try:
        name = codecs.lookup(chardet.detect(sample[:20_000])["encoding"] or "cp1252").name
    except LookupError:
        return "cp1252"
    return _WINDOWS.get(name, name)


def find_delimiter(text: str) -> str:
    """The one that parts most lines into the same number of cells."""
    head = text[:300_000]
    if declared := re.match(r'"?sep=(.)', head):
        return declared[1]
    scores = {}
    for delimiter in DELIMITERS:
        rows = [row for row in islice(_reader(head, delimiter), _INSPECTED_LINES) if row]
        width, count = max(
            Counter(map(len, rows)).items(), key=lambda pair: pair[1], default=(1, 0)
        )
        scores[delimiter] = count * (width > 1)
    best = max(scores.values())
    lines = head.splitlines()[:_INSPECTED_LINES]
    lone = (
        all(re.fullmatch(r"-?\d+(,\d+)?|", line) for line in lines[1:])
        and "," not in head.partition("\n")[0]
    )
    if not best or lone:  # a single column, perhaps of decimal commas
        return ";"
    return next(delimiter for delimiter, score in scores.items() if score >= 0.9 * best)


def split(text: str, delimiter: str) -> list[list[str]]:
    """A row for each record, an empty one too."""
    try:
        return list(_reader(text, delimiter))
    except csv.Error as error:
        raise InputError(f"The file is not a table of text ({error}). Save it as CSV.") from None


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
