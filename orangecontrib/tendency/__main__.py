"""``python -m orangecontrib.tendency``: cluster a table, or run a workflow."""

import argparse
import importlib.util
import os
import sys
from functools import partial
from pathlib import Path

from .algorithms import InputError
from .launch.request import TABLE_FLAGS, Request, add_flags
from .messages import OptionError
from .reading import SUFFIXES

EXAMPLE = Path(__file__).parent / "workflows" / "10-from-a-table-to-named-clusters.ows"
DEFAULT_FOLDER = Path("tendency-pictures")


def main() -> int:
    _mend_streams()
    parser = argparse.ArgumentParser(
        prog="python -m orangecontrib.tendency",
        description="Find the clusters in a table, or open a workflow, in the Orange Canvas.",
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=EXAMPLE,
        help="a table (.csv, .tsv, .tab, .txt or .xlsx) or an .ows workflow; by default, a lesson",
    )
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=Path,
        help="open no window, print what was found, and write here: for a table, clusters.xlsx and "
        "report.html; for a workflow, its pictures. With no display this is done anyway, into "
        f"{DEFAULT_FOLDER}",
    )
    add_flags(parser)
    options = parser.parse_args()
    path = options.file
    folder = options.out or DEFAULT_FOLDER
    if not path.is_file():
        parser.error(f"there is no file {path}. Give the path of a table or of an .ows workflow.")
    if path.suffix.lower() in (".xls", ".xlsm", ".ods", ".numbers"):
        parser.error(f"{path.suffix} files cannot be read. Save the table as .xlsx or .csv.")
    is_table = path.suffix.lower() in SUFFIXES
    if not is_table and (given := [f for f in TABLE_FLAGS if getattr(options, f) is not None]):
        parser.error(f"--{given[0]} is for a table. Name one, before the flags.")
    if not any(map(importlib.util.find_spec, ("PyQt6", "PyQt5"))):
        parser.error("Orange needs Qt. Install it with: pip install PyQt6 PyQt6-WebEngine")
    if not (windowed := options.out is None and _has_display()):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if not is_table:
        return _run_workflow(path, folder, windowed)
    try:
        request = Request.of(options)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, OptionError) else 1
    return _run_table(request, folder, windowed)


def _run_workflow(path: Path, folder: Path, windowed: bool) -> int:
    if windowed:
        from .launch import canvas

        return canvas.show(path, as_example=path == EXAMPLE)
    from .launch import headless

    return headless.run(partial(headless.workflow_findings, path, folder), folder)


def _run_table(request: Request, folder: Path, windowed: bool) -> int:
    if windowed:
        from .launch import canvas

        for assumed in request.opened.notes.facts:
            print(f"{request.path.name}: {assumed}")
        return canvas.show_table(request)
    from .launch import headless, report

    return headless.run(partial(report.write_report, request, folder), folder)


def _mend_streams() -> None:
    """pythonw has none, and a Windows console may lack the letters of a column's name."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def _has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    on_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return on_screen or sys.platform in ("win32", "darwin")


if __name__ == "__main__":
    sys.exit(main())
