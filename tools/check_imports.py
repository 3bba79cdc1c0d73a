"""Checks that imports point one way between the layers: ``python -m tools.check_imports``."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = "orangecontrib.tendency"
_QT = ("AnyQt", "pyqtgraph", "Orange.widgets", "orangewidget", "orangecanvas")
_BINDINGS = ("PyQt5", "PyQt6")  # AnyQt picks one


def _layers(*names: str) -> tuple[str, ...]:
    return tuple(f"{PACKAGE}.{name}" for name in names)


FORBIDDEN = {
    "algorithms": ("Orange", *_QT, *_layers("tables", "jobs", "views", "widgets", "launch")),
    "tables": (*_QT, *_layers("jobs", "views", "widgets", "launch")),
    "jobs": (*_QT, *_layers("views", "widgets", "launch")),
    "views": _layers("tables", "jobs", "widgets", "launch"),
    "widgets": _layers("launch"),
}


def imports(source: str, package: str) -> Iterator[tuple[int, str]]:
    """The line and absolute name of everything imported by a module of `package`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{base}.{alias.name}") for alias in node.names)


def violations(root: Path) -> Iterator[str]:
    for layer, forbidden in FORBIDDEN.items():
        for path in sorted(root.joinpath(*PACKAGE.split("."), layer).rglob("*.py")):
            place = path.relative_to(root)
            for line, name in imports(path.read_text("utf-8"), ".".join(place.parent.parts)):
                if any(f"{name}.".startswith(f"{bad}.") for bad in (*forbidden, *_BINDINGS)):
                    yield f"{place}:{line}: {layer} must not import {name}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).parent.parent)) or 0)
