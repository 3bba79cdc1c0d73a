"""``orange-tendency``, or ``python -m orangecontrib.tendency``: cluster a table, run a workflow."""

import argparse
import importlib.util
import os
import signal
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .algorithms import InputError
from .launch.file_flags import FILE_FLAGS
from .launch.progress import Stages
from .launch.request import TABLE_FLAGS, Request, add_flags
from .launch.streams import mend_streams, stopped
from .messages import OptionError
from .reading import SUFFIXES, check_suffix
from .reading.texts import share_memory
from .version import __version__

EXAMPLE = Path(__file__).parent / "workflows" / "10-from-a-table-to-named-clusters.ows"
DEFAULT_FOLDER = Path("tendency-pictures")


def main() -> int:
    mend_streams()
    try:
        return _main()
    except KeyboardInterrupt:
        os._exit(stopped())  # without waiting for a thread that compiles


def _main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m orangecontrib.tendency" if __name__ == "__main__" else "orange-tendency",
        description="Find the clusters in a table, or open a workflow, in the Orange Canvas.",
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=EXAMPLE,
        help=f"a table ({', '.join(SUFFIXES)}), a folder of Parquet or CSV files, or an .ows "
        "workflow; by default, a lesson",
    )
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=Path,
        help="open no window, print what was found, and write here: for a table, clusters.xlsx and "
        "report.html; for a workflow, its pictures. With no display this is done anyway, into "
        f"{DEFAULT_FOLDER}",
    )
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="for a folder: use this Dask cluster, not a local one",
    )
    add_flags(parser)
    parser.add_argument("--version", action="version", version=f"Orange3-Tendency {__version__}")
    options = parser.parse_args()
    path = options.file
    folder = options.out or DEFAULT_FOLDER
    if options.scheduler and not path.is_dir():
        parser.error("--scheduler is for a folder of files. Put the table into one, and name that.")
    if path.is_dir():
        from .launch.folder import write_report

        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up too
        return _status_of(partial(write_report, options, folder))
    if not path.is_file():
        parser.error(f"there is no file {path}. Give the path of a table or of an .ows workflow.")
    is_table = path.suffix.lower() != ".ows"
    given = [flag for flag in (*TABLE_FLAGS, *FILE_FLAGS) if getattr(options, flag) is not None]
    if is_table:
        try:
            check_suffix(path)
        except InputError as error:
            parser.error(f"{error} A workflow ends in .ows.")
    elif given:
        parser.error(f"--{given[0].replace('_', '-')} is for a table. Name one, before the flags.")
    windowed = options.out is None and _has_display()
    if (windowed or not is_table) and not any(map(importlib.util.find_spec, ("PyQt6", "PyQt5"))):
        parser.error("Orange needs Qt. Install it with: pip install PyQt6 PyQt6-WebEngine")
    if not windowed:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up too
    if not is_table:
        return _run_workflow(path, folder, windowed)
    if windowed:
        return _status_of(partial(_show_table, options))
    return _status_of(partial(_write_report, options, folder))


def _status_of(task: Callable[[Stages], int | None]) -> int:
    stages = Stages()
    try:
        return task(stages) or 0
    except InputError as error:
        stages.close()
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, OptionError) else 1
    finally:
        stages.close()


def _write_report(options: argparse.Namespace, folder: Path, stages: Stages) -> None:
    from .launch import report

    share_memory()
    request = Request.of(options, stages.start(f"Reading {options.file.name}"))
    report.write_report(request, folder, stages)


def _run_workflow(path: Path, folder: Path, windowed: bool) -> int:
    if windowed:
        from .launch import canvas

        return canvas.show(path, as_example=path == EXAMPLE)
    from .launch import headless

    return headless.run(partial(headless.workflow_findings, path, folder), folder)


def _show_table(options: argparse.Namespace, stages: Stages) -> int:
    request = Request.of(options, stages.start(f"Reading {options.file.name}"))
    stages.close()
    from .launch import canvas

    notes = request.opened.notes
    for assumed in (*notes.facts, *notes.warnings):
        print(f"{request.path.name}: {assumed}")
    return canvas.show_table(request)


def _has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    on_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return on_screen or sys.platform in ("win32", "darwin")


if __name__ == "__main__":
    sys.exit(main())
