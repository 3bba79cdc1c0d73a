"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
from pathlib import Path
from unittest import mock

import pytest
from markdown.extensions.toc import slugify

from orangecontrib.tendency.columns import kinds
from orangecontrib.tendency.columns.kinds import registry

from .columns import helpers
from .widgets.catalogue import WITH_PAGES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "doc").rglob("*.md"))]


@pytest.mark.parametrize("name", ["scripting", "dask"])
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = str(ROOT / "doc" / f"{name}.md")
    failed, tried = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert tried
    assert not failed


def test_the_example_of_a_new_kind():
    page = (ROOT / "doc" / "architecture.md").read_text("utf-8")
    module, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    defined = {"__package__": kinds.__name__}
    exec(module, defined)
    ranked = sorted([*registry.KINDS.values(), defined["KIND"]], key=lambda kind: kind.rank)
    names = dict(vars(helpers))
    exec(test, names)
    with mock.patch.dict(registry.KINDS, {kind.name: kind for kind in ranked}, clear=True):
        names["test_a_postcode_is_no_measurement"]()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8")):
        assert (target := page.parent / (path or page.name)).is_file()
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [slugify(heading, "-") for heading in headings]


@pytest.mark.parametrize("kind", WITH_PAGES, ids=lambda kind: kind.name)
def test_a_widgets_page_lists_its_signals(kind):
    text = (ROOT / "doc/widgets" / f"{slugify(kind.name, '-')}.md").read_text("utf-8")
    for direction in ("Input", "Output"):
        if not kind.get_signals(f"{direction.lower()}s"):
            assert f"| {direction} |" not in text
            continue
        table = text.split(f"| {direction} | |\n|---|---|\n")[1].split("\n\n")[0]
        cells = [line.split("|")[1].strip() for line in table.splitlines()]
        listed = {name for cell in cells for name in re.split(", (?:or )?", cell)}
        assert listed == {signal.name for signal in kind.get_signals(f"{direction.lower()}s")}
