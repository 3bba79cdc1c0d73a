"""From the bytes of a text file to its text."""

import codecs
import re

from ..algorithms._core.errors import InputError
from ..messages import OptionError
from ..notes import Notes, fact

#: The usual ones, with the names that people know them by.
ENCODINGS = {
    "utf-8": "Unicode",
    "utf-16": "Unicode",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Western, Mac",
    "cp850": "Western, DOS",
    "iso8859-2": "Central European, ISO",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "àâæçéèêëîïôœùûü äöüßé áéíñóúü áàâãçéêíóôõú àèéìòù æøåé äöåé àçèéíïòóúü"
#: By code page, the letters beyond ASCII of each language that is written in it.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "áčďéěíňóřšťúůýž ąćęłńóśźż čćđšž áéíóöőúüű ăâîşţ áäčďéíĺľňóôŕšťúýž",
    "cp1254": "çğıİöşüâî",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
    "mac-roman": _WESTERN,
}
_SIGNS = set("€£¥°µ²³±×–—‘’“”„…«»§©®™´ªº½¼·•¿¡\xa0")
_ANY_WESTERN = set(_WESTERN + "šž")
_HARDLY_WESTERN = re.compile("[šž]|õ(?!e)", re.IGNORECASE)
#: A detector names a narrower relative of the code page that Windows saves in.
_WINDOWS = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
}


def decode(content: bytes, encoding: str = "") -> tuple[str, str, Notes]:
    """The text, its encoding, and a note if that is not UTF-8."""
    known = encoding or _marked(content)
    try:
        text = content.decode(known or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise OptionError(f"There is no encoding {encoding!r}. Try cp1252 or utf-8.") from None
    except UnicodeError as error:
        if known:
            raise InputError(
                f"The file is not in {known} (see its byte {getattr(error, 'start', 0) + 1:,}). "
                "Save it again as UTF-8, or choose the right encoding (--encoding)."
            ) from None
    else:
        known = known or "utf-8"
        return text, known, fact(f"encoding {known.upper()}", not known.startswith("utf-8"))
    guess = guess_encoding(content)
    text = content.decode(guess, "replace")
    name = f"{guess} ({ENCODINGS[guess]})" if guess in ENCODINGS else guess
    start = next(re.finditer(r"[^\x00-\x7f]|$", text)).start()
    word = re.search(r"\w*[^\x00-\x7f]\w*|$", text[max(0, start - 15) : start + 15])
    note = f"encoding taken as {name}; if “{word and word[0]}” is misspelt, choose another"
    return text, guess, fact(f"{note} (--encoding)")


def guess_encoding(content: bytes) -> str:
    """The code page in which the letters are those of one language.

    A detector alone goes wrong on the few accents of a table: `tests.benchmarks.encodings`
    measures that. It decides between alphabets, and for scripts other than Latin.
    """
    cells = re.split(rb"[,;\t\r\n]", content[:20_000_000])
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:20_000]
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a few damaged letters
    latin = not re.search(rb"[\x80-\xff]{4}", sample) and re.search(rb"[A-Za-z]", sample)
    fitting = [
        page
        for page, alphabets in _ALPHABETS.items()
        if latin and any(_letters(sample, page) <= set(each) for each in alphabets.split())
    ]
    if "cp1252" in fitting or not _letters(sample, "cp1252"):
        return "cp1252"
    detected = _detected(sample)
    if detected in fitting:
        return detected
    is_western = not (fitting and _HARDLY_WESTERN.search(sample.decode("cp1252", "replace")))
    if latin and is_western and _letters(sample, "cp1252") <= _ANY_WESTERN:
        return "cp1252"  # names from several countries
    worded = re.search(rb"[A-Za-z]{3}[\x80-\xff]|[\x80-\xff][A-Za-z]{3}", sample)
    return fitting[0] if fitting and worded else detected


def _marked(content: bytes) -> str:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show."""
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), ""):
        return marked
    head = content[:2000]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return ""


def _letters(sample: bytes, page: str) -> set[str]:
    """What is neither ASCII nor a sign, in lower case. Within a word, a sign is a wrong letter."""
    text = sample.decode(page, "replace")
    inside = set(re.findall(r"(?<=[^\W\d])[^\x00-\x7f’´–—·\xa0](?=[^\W\d])", text))
    found = {sign for sign in set(text) if not sign.isascii()} - _SIGNS | inside
    return {letter if letter == "İ" else letter.lower() for letter in found}


def _detected(sample: bytes) -> str:
    import chardet

    try:
        name = codecs.lookup(chardet.detect(sample)["encoding"] or "cp1252").name
    except LookupError:
        return "cp1252"
    return _WINDOWS.get(name, name)
