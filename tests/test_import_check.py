import pytest

from tools.check_imports import violations


@pytest.mark.parametrize(
    ("layer", "line", "allowed"),
    [
        ("algorithms", "import Orange.data", False),
        ("tables", "from .. import views", False),
        ("tables", "from Orange import widgets", False),
        ("jobs", "from ..views.canvas import Canvas", False),
        ("views", "from ..tables.items import Items", False),
        ("widgets", "from PyQt6 import QtCore", False),
        ("columns", "from Orange.data import Table", False),
        ("columns", "from ..wording import verdict", False),
        ("reading", "from ..columns import Cells", False),
        ("reporting", "from AnyQt import QtGui", False),
        ("judging", "from ..tables.source import Source", False),
        ("wording", "from ..columns import Schema", True),
        ("tables", "from ..algorithms import vat", True),
    ],
)
def test_wrong_directions_are_found(tmp_path, layer, line, allowed):
    (folder := tmp_path / "orangecontrib/tendency" / layer).mkdir(parents=True)
    (folder / "module.py").write_text(line)
    assert len(list(violations(tmp_path))) == (not allowed)
