"""The order of answers such as "Agree", "Once a week", "25-34" and "I love it!+5"."""

import re
from collections.abc import Callable, Collection, Mapping

import numpy as np

from ..reading.text_numbers import MISSING_WORDS, read_numbers

#: By answer, its point on the scale.
Points = dict[str, float]

_NO_ANSWER = re.compile(
    r"(i )?(do not|dont|cannot|cant) (know|say|tell|choose|remember|recall)\b.*|dk|dk na|n a"
    r"|no (opinion|answer|response|idea)|not (sure|applicable|stated|answered|asked|relevant)"
    r"|unsure|does(nt| not) apply|(i )?(would )?(prefer|rather) not\b.*|refus(ed|al)|declined?\b.*"
)

#: Scales with two sides: the negative word, and the positive one.
_OPPOSITES = (
    ("disagree", "agree"),
    ("dissatisfied|unsatisfied", "satisfied"),
    ("unlikely|improbable", "likely|probable"),
    ("unimportant", "important"),
    ("unhappy", "happy"),
    ("bad|poor", "good"),
    ("difficult|hard", "easy"),
    ("dislike", "like"),
    ("oppose|opposed", "support|favou?r"),
    ("disapprove", "approve"),
    ("negative", "positive"),
    ("untrue|false", "true"),
    ("worse", "better"),
    ("low|lower", "high|higher"),
    ("inaccurate", "accurate"),
    ("unacceptable", "acceptable"),
    ("uncomfortable", "comfortable"),
    ("ineffective", "effective"),
)
#: How far a word puts an answer from the middle, the weakest first.
_STRENGTHS = (
    "slightly|a little|a bit|little|mildly",
    "somewhat|rather|tend to|partly|partially|fairly|mostly",
    "moderately",
    "",
    "quite",
    "very|much|highly|a lot|very much",
    "strongly",
    "extremely|completely|totally|fully|entirely|absolutely|definitely|very strongly",
)
_MIDDLE = re.compile(
    r"neutral|undecided|indifferent|neither\b.*|(about )?the same|no change|average|medium"
    r"|moderate|fair|ok|okay|mixed|uncertain"
)
#: Scales that run one way, from the least. Words in one entry never occur in one scale.
_LADDERS = (
    "never; almost never|hardly ever|very rarely; rarely|seldom; occasionally; sometimes"
    "|some of the time; (about )?half (of )?the time; fairly often; often|frequently|regularly"
    "; very (often|frequently); usually|most of the time|mostly; (almost|nearly) always"
    "; always|all (of )?the time",
    "terrible|awful|extremely (poor|bad); very (poor|bad); poor|bad; below average; fair"
    "; average|ok|okay|acceptable|satisfactory|adequate|neutral; above average; good; very good"
    "; great; excellent; outstanding|exceptional",
    "none of the time; a little of the time; some of the time; a good bit of the time"
    "; most of the time; all (of )?the time",
    "not at all; several days; more than half the days; nearly every day",
    "unimportant; of little importance|slightly important; (moderately|somewhat|fairly) important"
    "; important; very important; extremely important|essential",
    "none; very low; low; medium|moderate|mid|middle|average; high; very high",
    "very small|extra small|xs; small; medium|mid size; large|big; very large|extra large|xl",
    "none; minimal; mild; moderate; severe; very severe|extreme",
    "definitely (not|no)|definitely (will|would) not; probably (not|no)|probably (will|would) not"
    "; maybe|possibly|might or might not|undecided|neutral; probably( yes| will| would)?"
    "; definitely( yes| will| would)?",
    "not at all|none at all|never; not( very| so| too| really| much)?|very little|hardly"
    "; slightly|a little( bit)?|a bit|little; somewhat|some; moderately|fairly|a moderate amount"
    "; (the word alone); quite( a bit| a lot)?; very|a lot|much|very much|highly"
    "; extremely|a great deal|completely|totally",
)
#: In round figures, so that 12 months are a year. "dai" is for "daily".
_DAYS = {"hour": 1 / 24, "day": 1, "dai": 1, "week": 7, "fortnight": 14, "month": 30}
_DAYS |= {"quarter": 90, "year": 360}
_COUNTS: dict[str, float] = {
    "once": 1,
    "one": 1,
    "twice": 2,
    "two": 2,
    "couple": 2,
    "three": 3,
    "few": 3,
}
_COUNTS |= {"several": 3.5, "four": 4, "five": 5, "six": 6, "other": 2}

_NUMBER = r"\d(?:[\d.,' ]*\d)? ?[kKM]?\b"
_BELOW = re.compile(r"[<≤]|\b(under|below|less|fewer|younger|up to|at most)\b", re.IGNORECASE)
_ABOVE = re.compile(r"[>≥+]|\b(over|above|more|older|plus|at least|and up)\b", re.IGNORECASE)
_LEADING = re.compile(r"[(\[]?([-+]?\d{1,2})[)\]]?(?:\s*[-–=:.)]\s*|\s+|$)(\D*)")
_TRAILING = re.compile(r"(\D*?)(?:\s[-–=:]\s)?\s*[(\[]?([-+]?\d{1,2})[)\]]?")


def plain(answer: str) -> str:
    """In small letters, with no punctuation."""
    return " ".join(re.sub(r"[\W_]+", " ", re.sub("['’]", "", answer.casefold())).split())


def is_no_answer(answer: str) -> bool:
    """Whether it is no point on any scale, as "Don't know" and "99 = Refused" are not."""
    missing = answer.strip().casefold() in MISSING_WORDS - {"none", "nil"}
    return missing or bool(_NO_ANSWER.fullmatch(plain(re.sub(r"\d", "", answer))))


def points_of(answers: Collection[str]) -> Points:
    """The scale that these answers plainly form; empty if they form none.

    Examples
    --------
    >>> points_of(["Agree", "Don't know", "Neutral", "Strongly agree", "Strongly disagree"])
    {'Strongly disagree': 1, 'Neutral': 3, 'Agree': 4, 'Strongly agree': 5}
    >>> list(points_of(["25-34", "35+", "Under 25"]))
    ['Under 25', '25-34', '35+']
    """
    answers = [answer for answer in answers if not is_no_answer(answer)]
    if len(answers) < 3:
        return {}
    readers: tuple[Callable[[list[str]], Points], ...] = (_by_words, _ranges, _anchored)
    found = next(filter(None, (read(answers) for read in readers)), {})
    return dict(sorted(found.items(), key=lambda pair: pair[1]))


def carried_numbers(answers: Collection[str]) -> Points:
    """The numbers of answers such as "1 = gut", if each has its own. They may be mere codes."""
    parts = {answer: _number_and_words(answer) for answer in answers if not is_no_answer(answer)}
    points = {answer: part[0] for answer, part in parts.items() if part}
    if len(points) < len(parts) or len(set(points.values())) < len(points):
        return {}
    return dict(sorted(points.items(), key=lambda pair: pair[1]))


def _by_words(answers: list[str]) -> Points:
    words = {answer: plain(answer) for answer in answers}
    for negative, positive in _OPPOSITES:
        if found := _two_sided(words, negative, positive):
            return found
    for texts in (words, _without_shared_word(words)):
        for ladder in _LADDERS:
            if found := _on_ladder(texts, ladder.split("; ")):
                return found
    return _ranked({answer: times_a_day(answer) for answer in answers})


def _ranked(sizes: Mapping[str, float | None]) -> Points:
    """1, 2, 3 and so on, if every answer has a size of its own."""
    known = {answer: size for answer, size in sizes.items() if size is not None}
    if len(set(known.values())) < len(sizes):
        return {}
    return {answer: point for point, answer in enumerate(sorted(known, key=known.__getitem__), 1)}


def _two_sided(words: Mapping[str, str], negative: str, positive: str) -> Points:
    """Such a scale is symmetric, so an answer that nobody gave still keeps its point."""
    sizes = {}
    for answer, text in words.items():
        if _MIDDLE.fullmatch(text):
            sizes[answer] = 0
            continue
        found = re.fullmatch(rf"(?:i )?(.*?) ?\b(?:({negative})|{positive})\b ?(.*)", text)
        strength = found and _step(found[1] + found[3], _STRENGTHS)
        if not found or strength is None:
            return {}
        sizes[answer] = (1 + strength) * (-1 if found[2] else 1)
    steps = sorted({sign * size for size in sizes.values() for sign in (-1, 1)})
    if len(set(sizes.values())) < len(sizes):
        return {}
    return {answer: 1 + steps.index(size) for answer, size in sizes.items()}


def _step(text: str, steps: Collection[str]) -> int | None:
    return next((step for step, words in enumerate(steps) if re.fullmatch(words, text)), None)


def _on_ladder(words: Mapping[str, str], steps: list[str]) -> Points:
    return _ranked({answer: _step(text, steps) for answer, text in words.items()})


def _without_shared_word(words: Mapping[str, str]) -> dict[str, str]:
    """ "Not at all useful" and "Very useful" are "not at all" and "very"."""
    shared = set.intersection(*(set(text.split()) for text in words.values()))
    return {
        answer: " ".join(word for word in text.split() if word not in shared) or "the word alone"
        for answer, text in words.items()
    }


def times_a_day(answer: str) -> float | None:
    """Of "Twice a week", "Every three months" and the like."""
    text = plain(answer).replace("annually", "yearly")
    if text in ("never", "less often", "rarely"):
        return 0 if text == "never" else 1e-9
    found = re.fullmatch(rf"(.*?)\b({'|'.join(_DAYS)})(s|ly)?", text)
    if not found or not (found[3] == "ly" or re.search(r"\b(a|per|every|each)\b", found[1])):
        return None
    how_many, every, periods = found[1].partition("every")
    rate = _count_in(how_many) / _count_in(periods) / _DAYS[found[2]]
    nudge = (
        1.01 if re.match("more|at least", text) else 0.99 if re.match("less|almost", text) else 1
    )
    return rate * nudge if every or found[3] != "s" else None


def _count_in(text: str) -> float:
    words = text.split()
    counts = [float(word) if word.isdecimal() else _COUNTS.get(word) for word in words]
    return float(np.mean([count for count in counts if count] or [1]))


def _ranges(answers: list[str]) -> Points:
    """They must not overlap, which tells them from scores such as 2-1."""
    bounds = {answer: _bounds(answer) for answer in answers}
    spans = sorted(filter(None, bounds.values()))
    units = {word.rstrip("s") for answer in answers for word in _unit_words(answer)}
    if (
        len(spans) < len(answers)
        or len(units - _DAYS.keys()) > 2
        or all(low == high for low, high in spans)
    ):
        return {}
    if any(first[1] > second[0] for first, second in zip(spans, spans[1:], strict=False)):
        return {}
    return _ranked({answer: spans.index(span) for answer, span in bounds.items() if span})


def _unit_words(answer: str) -> list[str]:
    rest = _ABOVE.sub("", _BELOW.sub("", re.sub(_NUMBER, " ", answer)))
    return [
        w for w in plain(rest).split() if w not in ("to", "than", "or", "and", "none", "between")
    ]


def _bounds(answer: str) -> tuple[float, float] | None:
    if plain(answer) in ("none", "never"):
        return 0, 0
    texts = re.findall(_NUMBER, answer)
    numbers = read_numbers([re.sub(" (?=[kKM]|$)", "", text) for text in texts]).values.tolist()
    if len(numbers) == 2 and 1000 * numbers[0] < numbers[1] and texts[1][-1] in "kK":
        numbers[0] *= 1000  # 10-20k
    if len(numbers) > 2:
        return None
    if periods := [
        _DAYS[word.rstrip("s")] for word in plain(answer).split() if word.rstrip("s") in _DAYS
    ]:
        numbers = [
            number * days for number, days in zip(numbers, [periods[0], periods[-1]], strict=False)
        ]
    if len(numbers) == 2 and numbers[0] < numbers[1]:
        return numbers[0], numbers[1]
    if len(numbers) != 1 or np.isnan(numbers[0]):
        return None
    if _BELOW.search(answer):
        return -np.inf, numbers[0]
    return numbers[0], np.inf if _ABOVE.search(answer) else numbers[0]


def _anchored(answers: list[str]) -> Points:
    """Answers with their numbers, where the words are a scale's, or only name some points."""
    parts = filter(None, map(_number_and_words, answers))
    words = [words for _, words in parts if plain(words)]
    anchors = 0 < len(words) <= min(3, len(answers) - 2)
    return (
        carried_numbers(answers)
        if anchors or (len(set(words)) == len(words) > 2 and _by_words(words))
        else {}
    )


def _number_and_words(answer: str) -> tuple[float, str] | None:
    if found := _LEADING.fullmatch(answer.strip()):
        return float(found[1]), found[2]
    if found := _TRAILING.fullmatch(answer.strip()):
        return float(found[2]), found[1]
    return None
