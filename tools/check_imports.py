"""Checks that imports point one way between the layers: ``python -m tools.check_imports``."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = "orangecontrib.tendency"
_QT = ("AnyQt", "pyqtgraph", "Orange.widgets", "orangewidget", "orangecanvas")
_BINDINGS = ("PyQt5", "PyQt6")  # AnyQt picks one


#: Each may import only those before it. Up to the estimator, none may import Orange or Qt.
LAYERS = (
    *("algorithms", "notes", "messages", "limits", "reading", "columns", "wording", "judging"),
    *("partitioned", "reporting", "estimator", "tables", "jobs", "views", "widgets", "launch"),
)


def forbidden(layer: str) -> tuple[str, ...]:
    place = LAYERS.index(layer)
    ours = LAYERS[1:] if layer == "views" else LAYERS[place + 1 :]  # views draw plain values
    names = [f"{PACKAGE}.{name}" for name in ours if name != layer]
    names += ["Orange"] * (place < LAYERS.index("tables"))
    return (*names, *_BINDINGS, *_QT * (place < LAYERS.index("views")))


def imports(source: str, package: str) -> Iterator[tuple[int, str]]:
    """The line and absolute name of everything imported by a module of `package`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{base}.{alias.name}") for alias in node.names)


def violations(root: Path) -> Iterator[str]:
    package = root.joinpath(*PACKAGE.split("."))
    for layer in LAYERS:
        for path in sorted([*package.glob(f"{layer}.py"), *package.glob(f"{layer}/**/*.py")]):
            place = path.relative_to(root)
            for line, name in imports(path.read_text("utf-8"), ".".join(place.parent.parts)):
                if any(f"{name}.".startswith(f"{bad}.") for bad in forbidden(layer)):
                    yield f"{place}:{line}: {layer} must not import {name}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).parent.parent)) or 0)
