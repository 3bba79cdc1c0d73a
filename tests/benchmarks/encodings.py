"""How often each guess of an encoding garbles a table.

python -m tests.benchmarks.encodings
"""

import re

import chardet
import charset_normalizer

from orangecontrib.tendency.reading.decoding import guess_encoding

from ..reading.languages import LANGUAGES, table_in

SEEDS = range(5)
WORDS = (1, 3, 8)
PAGES = sorted({page.replace("-", "_") for page, _ in LANGUAGES.values()})


def normalizer(content, **options):
    best = charset_normalizer.from_bytes(content, **options).best()
    return best.encoding if best else "cp1252"


def words_only(content):
    return b" ".join(cell for cell in re.split(rb"[;\r\n]", content) if not cell.isascii())


GUESSES = {
    "Ours": guess_encoding,
    "chardet": lambda content: chardet.detect(content)["encoding"] or "cp1252",
    "charset-normalizer": normalizer,
    "charset-normalizer, given only the words and these code pages": lambda content: normalizer(
        words_only(content), cp_isolation=PAGES
    ),
}


def garbled(guess, words):
    tables = [
        (table_in(language, words, seed), page)
        for language, (page, _) in LANGUAGES.items()
        for seed in SEEDS
    ]
    saved = [(text, text.encode(page)) for text, page in tables]
    return sum(content.decode(guess(content), "replace") != text for text, content in saved)


if __name__ == "__main__":
    print(f"Garbled, of {len(LANGUAGES) * len(SEEDS)} tables with {WORDS} different words")
    for name, guess in GUESSES.items():
        print(f"| {name} | " + " | ".join(str(garbled(guess, words)) for words in WORDS) + " |")
