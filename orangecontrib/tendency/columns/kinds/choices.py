"""Several answers in one cell, such as "rock; jazz". Each answer becomes a yes/no column."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from ..choices import Choice
from ..fields import Field, Storage, spelling
from ..summary import Summary
from .base import Kind

_MOST_ANSWERS = 100
_RARE = 0.01  # of the rows; rarer answers are mostly what someone typed under "Other"
_LISTED = 0.8  # the least share of all mentions that must be of the other answers
_INSPECTED = 2000  # different cells
#: Tried after the punctuation that a column has.
_OTHER_SEPARATORS = (r"[;,|\n]", r"\s+and\s+", r"\s{2,}", r"\s+")
_PUNCTUATION = re.compile(r"""[^\w ()\[\]{}'"’]|_""")
_PROSE = {"the", "a", "an", "my", "i", "is", "was", "and", "to", "of", "it", "not", "very"}


@dataclass(frozen=True)
class Answer(Field):
    """Whether a cell of the column `whole` lists this `answer`."""

    whole: str = ""
    answer: str = ""
    separator: str = ""

    @property
    def column(self) -> str:
        return self.whole

    def read_texts(self, texts: list[str]) -> list[float]:
        return [float(self.answer in _answers(text, self.separator)) for text in texts]


class Choices(Kind):
    name = "choices"
    meaning = "Several answers in one cell, such as “rock; jazz”. Each counts as yes or no."
    rank = 37

    def recognise(self, column: Summary) -> str:
        if not column.field.coded or not (separator := _plain_separator(column)):
            return ""
        example = next(text for text in _cells(column) if len(_answers(text, separator)) > 1)
        return f"Several answers in a cell, as in “{' '.join(example.split())[:50]}”."

    def field(self, column: Summary, choice: Choice) -> Field:
        if not column.field.coded or not self.parts(column, choice):
            raise self.refusal(column, "its cells do not list answers that recur")
        return column.field

    def parts(self, column: Summary, choice: Choice) -> list[Field]:
        if not (separator := _separator(column)):
            return []
        whole = column.field
        return [
            Answer(
                f"{whole.name}: {answer}",
                Storage.CATEGORY,
                levels=("no", "yes"),
                whole=whole.name,
                answer=answer,
                separator=separator,
                blank_as=0 if choice.blank_is_zero else None,
            )
            for answer in sorted(_common(_mentions(column, separator), column))
        ]

    def remark(self, column: Summary) -> str:
        mentions = _mentions(column, _separator(column))
        common = len(_common(mentions, column))
        rare = f", and {len(mentions) - common:,} rarer ones do not" * (len(mentions) > common)
        return f"{common} answers count, each as yes or no{rare}."


@lru_cache(2**15)
def _answers(cell: str, separator: str) -> tuple[str, ...]:
    """A list as Python or JSON writes it is read too. Brackets keep an answer together."""
    cell = re.sub(r"^[\[{](.*)[\]}]$", r"\1", cell.strip(), flags=re.DOTALL)
    parts = re.split(rf"(?:{separator})(?![^(]{{0,80}}\))", cell)
    return tuple(filter(None, (spelling(part.strip().strip("'\"")) for part in parts)))


def _cells(column: Summary) -> dict[str, int]:
    """Some of the different cells, with the rows that each is in."""
    step = 1 + len(column.values) // _INSPECTED
    texts = map(column.field.text, column.values[::step])
    return dict(zip(texts, column.counts[::step].tolist(), strict=True))


def _separators(column: Summary) -> list[str]:
    """Regular expressions, the likeliest first."""
    texts = column.some_texts()
    marks = Counter(mark for text in texts for mark in set(_PUNCTUATION.findall(text)))
    found = [re.escape(mark) for mark, _ in sorted(marks.items(), key=lambda m: (-m[1], m[0]))[:4]]
    joined = "\0".join(texts)
    return found + [other for other in _OTHER_SEPARATORS if re.search(other, joined)]


def _separator(column: Summary) -> str:
    return _plain_separator(column) or next(iter(_separators(column)), "")


def _plain_separator(column: Summary) -> str:
    """Of those that plainly part answers, the one that leaves the fewest different ones."""
    fitting = [each for each in _separators(column) if _parts_answers(column, each)]
    fitting = [each for each in fitting if each != r"\s+"] or fitting
    return min(fitting, key=lambda each: len(_mentions(column, each)), default="")


def _mentions(column: Summary, separator: str) -> Counter[str]:
    mentions = Counter[str]()
    for cell, rows in _cells(column).items():
        for answer in dict.fromkeys(_answers(cell, separator)):
            mentions[answer] += rows
    return mentions


def _common(mentions: Counter[str], column: Summary) -> list[str]:
    least = max(2, _RARE * sum(_cells(column).values()))
    return [answer for answer, rows in mentions.most_common(_MOST_ANSWERS) if rows >= least]


def _parts_answers(column: Summary, separator: str) -> bool:
    """Few answers must make many cells, and come both first and later in them.

    In "Paris, France" and "Smith, John", each part has its own place.
    """
    mentions = _mentions(column, separator)
    common = _common(mentions, column)
    if not 3 <= len(common) < len(column.values):
        return False
    if sum(mentions[answer] for answer in common) < _LISTED * mentions.total():
        return False
    lists = [_answers(cell, separator) for cell in _cells(column)]
    if sum(len(set(answers)) < len(answers) for answers in lists) > len(lists) / 20:
        return False  # numbers such as 1.1 and 3-3
    first = {answer for answers in lists for answer in answers[:1]}
    later = {answer for answers in lists for answer in answers[1:]}
    anywhere = len(first & later & set(common)) / len(common)
    if separator == r"\s+":
        return anywhere >= _LISTED and not _PROSE & set(common)
    return anywhere >= 0.5 and not any(len(answer.split()) > 12 for answer in common)


KIND = Choices()
