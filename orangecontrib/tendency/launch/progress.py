"""A progress bar on the terminal, with the name of the stage. Piped output gets none."""

import sys
from typing import Any

from ..algorithms._core.progress import Progress

_FORMAT = "{desc} {percentage:3.0f}%|{bar:30}| {elapsed}"


class Stages:
    """One stage runs at a time. `close` its bar before printing anything."""

    def __init__(self) -> None:
        self._bar: Any = None

    def start(self, name: str) -> Progress:
        """The callback for this stage's work."""
        self.close()
        if not (sys.stdout.isatty() and sys.stderr.isatty()):
            return None
        from tqdm import tqdm

        bar = self._bar = tqdm(desc=name, total=1, bar_format=_FORMAT, leave=False, miniters=0)

        def advance(share: float) -> None:
            bar.update(max(0, min(1, share) - bar.n))

        return advance

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
