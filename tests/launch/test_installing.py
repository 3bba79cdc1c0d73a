"""A wheel, an sdist and a git URL, each installed outside the checkout beside another add-on."""

import json
import shutil
import subprocess

import pytest

from ..widgets.catalogue import WITH_PAGES
from .running import ROOT, python

SOURCES = [
    "orangecontrib",
    "icons",
    "doc",
    "setup.py",
    "pyproject.toml",
    "MANIFEST.in",
    "README.md",
    "LICENSE",
]
INSPECT = """
import json, pkgutil, time
from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QApplication
QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
application = QApplication([])
from Orange.canvas.config import Config
from orangecanvas import config
from orangecanvas.application.examples import workflows
from orangecanvas.help import HelpManager
from orangecanvas.registry import WidgetRegistry
config.set_default(Config())
registry, manager, pages = WidgetRegistry(), HelpManager(), {}
Config.widget_discovery(registry).run(Config.widgets_entry_points())
manager.set_registry(registry)
category = registry.category("Cluster Tendency")
widgets = registry.widgets(category)
import asyncio
from orangecanvas.utils.asyncutils import get_event_loop
for widget in widgets:
    url = get_event_loop().run_until_complete(manager.search_async({"id": widget.qualified_name}))
    pages[widget.name] = url.toLocalFile()
print(json.dumps({
    "categories": [c.name for c in registry.categories()],
    "icons": [pkgutil.get_data(d.package, d.icon).decode() for d in (category, *widgets)],
    "pages": pages,
    "examples": [example.abspath() for example in workflows(Config())],
}))
"""


@pytest.fixture
def checkout(tmp_path):
    (copy := tmp_path / "checkout").mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "help")
            )
        else:
            shutil.copy(ROOT / name, copy)
    return copy


def packaged(checkout, form):
    if form == "git":
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
            subprocess.run(["git", *step], cwd=checkout, check=True, capture_output=True)
        return f"git+{checkout.as_uri()}"
    python("-m", "build", "--no-isolation", f"--{form}", cwd=checkout)
    return next((checkout / "dist").iterdir())


@pytest.mark.parametrize("form", ["wheel", "sdist", "git"])
def test_installs_with_icons_help_and_lessons(checkout, tmp_path, form):
    site, options = tmp_path / "site", ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *options, "--target", site, packaged(checkout, form))
    shutil.rmtree(checkout / "orangecontrib")
    assert not (site / "orangecontrib/__init__.py").exists()
    there = {"cwd": tmp_path, "PYTHONPATH": site, "XDG_CACHE_HOME": tmp_path}

    found = json.loads(python("-c", INSPECT, **there).stdout.splitlines()[-1])
    assert {"Cluster Tendency", "Educational"} <= set(found["categories"])
    assert len({icon for icon in found["icons"] if "<svg" in icon}) == 11
    assert set(found["pages"]) == {kind.name for kind in WITH_PAGES}
    for name, page in found["pages"].items():
        text = (site / page).read_text("utf-8")
        assert page.startswith(str(site))
        assert f">{name}</h1>" in text
        assert (site / page).parent.joinpath(text.split('src="')[1].split('"')[0]).is_file()
    lessons = sorted({path for path in found["examples"] if path.startswith(str(site))})
    assert len(lessons) == 12
    done = python("-m", "orangecontrib.tendency", lessons[5], "--out", "pictures", **there)
    assert "3 row clusters" in done.stdout
