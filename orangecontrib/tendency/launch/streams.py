"""Printing where there is no terminal, a closed pipe, or a console that lacks some letters."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from ..notes import Notes
from ..wording.offers import with_flag

_INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


class _Forgiving:
    """A stream whose reader may leave, as `head` does. The work goes on, and is saved."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError:  # on Windows it is no BrokenPipeError
            self._discard()
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError:
            self._discard()

    def _discard(self) -> None:
        """Python flushes the real stream once more when it exits."""
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def mend_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # as under pythonw
            stream = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
        setattr(sys, name, _Forgiving(stream))


def stopped() -> int:
    """Say that the user stopped the run, and return its exit status."""
    sys.stdout.flush()
    print("Stopped. No file is left half written.", file=sys.stderr, flush=True)
    return _INTERRUPTED


def print_finding(sentence: str, notes: Notes, flags: bool = True) -> None:
    """With `flags`, each offer names the one that takes it up."""
    print(sentence)
    offers = [with_flag(offer) if flags else offer.text for offer in notes.offers]
    for note in (*notes.facts, *notes.warnings, *offers):
        print(f"  {note}")
