"""Making a section of Orange's Report window readable at any width."""

from collections.abc import Iterator
from contextlib import contextmanager

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget

#: Orange wraps no cell, and lets a wide picture run off the page. These rules reach only what
#: follows the marker in its own section. A table that is too wide even so scrolls by itself.
STYLE = """<style>
.tendency ~ table td, .tendency ~ table th { white-space: normal; vertical-align: top; }
.tendency ~ table.shaded { font-size: 11px; padding: 10px 0; border-spacing: 1px; }
.tendency ~ table.shaded td, .tendency ~ table.shaded th { padding: 2px 3px; }
@media screen { .tendency ~ table { display: block; overflow-x: auto; } }
.tendency ~ img { max-width: 100%; }
</style><span class="tendency"></span>"""

_LEAST_SIZE = QSize(640, 480)


@contextmanager
def roomy(view: QWidget) -> Iterator[None]:
    """Within this, a picture that the window has squeezed has room for all its labels."""
    size = view.size()
    view.resize(size.expandedTo(view.sizeHint().boundedTo(_LEAST_SIZE)))
    view.grab()  # Qt puts off the layout until the next drawing
    try:
        yield
    finally:
        view.resize(size)
