"""What describes the add-on to others agrees with the add-on."""

import json
import tomllib
from importlib import metadata
from pathlib import Path

from orangecanvas.utils import markup

from orangecontrib.tendency import widgets
from tools.check_upgrades import replacements

from .widgets.catalogue import WITH_PAGES

ROOT = Path(__file__).parent.parent


def test_widgets_json_lists_the_widgets_in_the_order_of_the_toolbox():
    manual = ROOT / "doc"
    [(category, entries)] = json.loads((manual / "widgets.json").read_text("utf-8"))
    kinds = sorted(WITH_PAGES, key=lambda kind: kind.priority)
    package = Path(widgets.__file__).parent
    assert category == widgets.NAME
    assert len(entries) == len(list(package.glob("ow*.py")))
    for entry, kind in zip(entries, kinds, strict=True):
        assert entry["text"] == kind.name
        assert entry["keywords"] == kind.keywords
        assert entry["background"] == widgets.BACKGROUND
        assert (manual / entry["icon"]).read_bytes() == (package / kind.icon).read_bytes()
        assert (manual / entry["doc"]).read_text("utf-8").startswith(f"# {kind.name}\n")


def test_the_add_ons_dialog_can_show_the_description():
    readme = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["readme"]
    text = (ROOT / readme["file"]).read_text("utf-8")
    shown = markup.render_as_rich_text(text, readme["content-type"])
    for kind in WITH_PAGES:
        assert f"<strong>{kind.name}</strong>" in shown
    for picture_link_or_table in ("<img", "<a ", "|"):
        assert picture_link_or_table not in shown


def test_replacing_an_installed_package_is_named_and_adding_one_is_not():
    planned = {"NumPy": "99.0", "not-installed-here": "1.0"}
    installed = metadata.version("numpy")
    assert replacements(planned) == [f"Orange's NumPy {installed} would be replaced by 99.0."]
