"""``python -m orangecontrib.tendency``: open a workflow in the Canvas, or run it headless."""

import argparse
import importlib.util
import os
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parent / "workflows" / "01-reading-a-vat-image.ows"
DEFAULT_FOLDER = Path("tendency-pictures")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m orangecontrib.tendency", description="Open a workflow in the Orange Canvas."
    )
    parser.add_argument(
        "workflow", nargs="?", type=Path, default=EXAMPLE, help="an .ows file; by default, iris"
    )
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=Path,
        help="run without a window, save the widgets' pictures here and print what they found; "
        f"with no display, this is done anyway, into {DEFAULT_FOLDER}",
    )
    options = parser.parse_args()
    if not options.workflow.is_file():
        parser.error(f"there is no file {options.workflow}. Give the path of an .ows workflow.")
    if not any(map(importlib.util.find_spec, ("PyQt6", "PyQt5"))):
        parser.error("Orange needs Qt. Install it with: pip install PyQt6 PyQt6-WebEngine")

    if options.out is None and _has_display():
        from .launch import canvas

        return canvas.show(options.workflow, open_windows=options.workflow == EXAMPLE)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from .launch import headless

    return headless.run(options.workflow, options.out or DEFAULT_FOLDER)


def _has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    on_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return on_screen or sys.platform in ("win32", "darwin")


if __name__ == "__main__":
    sys.exit(main())
