"""Putting results into a folder whole, or not at all."""

import os
import shutil
import signal
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..algorithms._core.errors import InputError

ANOTHER_FOLDER = "Choose another folder."

Writers = Mapping[str, Callable[[Path], object]]


def check_folder(folder: Path, names: Iterable[str] = ()) -> None:
    """Create the folder, and refuse it unless files of these names can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create {folder} ({error.strerror}). {ANOTHER_FOLDER}") from None
    with _scratch(folder):
        for target in (folder / name for name in names):
            if target.exists():
                with _writing(target):
                    target.open("r+b").close()


def write_whole(folder: Path, writers: Writers, stale: Iterable[Path] = ()) -> list[str]:
    """Each writer is given a path to write its file to. No file is replaced until all are done.

    The `stale` files are then removed. Returns a line for each thing that was done.
    """
    done = []
    with _scratch(folder) as scratch:
        for name, write in writers.items():
            with _writing(folder / name):
                write(scratch / name)
        stale = [path for path in stale if path.is_file()]
        check_folder(folder, [*writers, *(path.name for path in stale)])
        with _uninterrupted():
            for name in writers:
                target = folder / name
                done.append(f"saved {target}" + " (replaced the earlier one)" * target.exists())
                with _writing(target):
                    os.replace(scratch / name, target)
            for path in stale:
                with _writing(path):
                    path.unlink()
                done.append(f"removed {path}, a result of an earlier run")
    return done


@contextmanager
def whole_folder(target: Path) -> Iterator[Path]:
    """A folder to write in, which takes the place of `target` only if all goes well."""
    with _scratch(target.parent.resolve()) as scratch:
        (scratch / "new").mkdir()
        yield scratch / "new"
        with _uninterrupted(), _writing(target):
            if target.exists():
                target.rename(scratch / "old")
            (scratch / "new").rename(target)


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """Not by `tempfile`, which on Windows retries for ever where permission is denied."""
    scratch = folder / f".unfinished-{uuid.uuid4().hex[:8]}"
    try:
        try:
            scratch.mkdir()
        except OSError as error:
            cause = f"Cannot write in {folder} ({error.strerror})."
            raise InputError(f"{cause} {ANOTHER_FOLDER}") from None
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"Cannot write {target} ({error.strerror})."
        advice = " Close it if it is open." * isinstance(error, PermissionError)
        raise InputError(f"{cause}{advice} {ANOTHER_FOLDER}") from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C between two renamings would leave new files beside old ones."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
