"""A wheel, an sdist and a git URL, each installed outside the checkout beside another add-on."""

import json
import os
import re
import shutil
import subprocess
from importlib import metadata

import pandas as pd
import pytest

from orangecontrib.tendency import __version__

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
    "README.pypi",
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


def copy_sources(checkout):
    checkout.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, checkout / name, ignore=shutil.ignore_patterns("__pycache__", "help")
            )
        else:
            shutil.copy(ROOT / name, checkout)


def packaged(checkout, form):
    if form == "git":
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
            subprocess.run(["git", *step], cwd=checkout, check=True, capture_output=True)
        return f"git+{checkout.as_uri()}"
    python("-m", "build", "--no-isolation", f"--{form}", cwd=checkout)
    return next((checkout / "dist").iterdir())


def check_help(folder):
    """It holds the whole manual, and no link leaves it. test_manual.py checks the targets."""
    manual = ROOT / "doc"
    for source in manual.rglob("*.*"):
        built = folder / source.relative_to(manual)
        if source.suffix != ".md":
            assert built.exists()
            continue
        page = built.with_suffix(".html").read_text("utf-8")
        for link in re.findall(r'<(?:a|img) [^>]*(?:href|src)="([^":#]+)["#]', page):
            target = (built.parent / link).resolve()
            assert target.is_relative_to(folder), f"{source.name} links to {link}, outside doc/"
            assert target.suffix != ".md"


def check_command(site, folder):
    """The console command turns a table into a workbook and a report."""
    command = shutil.which("orange-tendency", path=site / "bin")
    environment = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(folder)}

    def printed(*arguments):
        return subprocess.check_output([command, *arguments], cwd=folder, env=environment)

    assert printed("--version").split() == [b"Orange3-Tendency", __version__.encode()]
    assert printed("--help").startswith(b"usage: orange-tendency ")
    table = site / "orangecontrib/tendency/workflows/data/customers.csv"
    printed(table, "--out", "results")
    report = (folder / "results/report.html").read_text("utf-8")
    assert "The 3 clusters" in report
    assert f"Made with Orange3-Tendency {__version__}," in report
    sheets = pd.read_excel(folder / "results/clusters.xlsx", sheet_name=None)
    assert len(pd.read_csv(table)) in map(len, sheets.values())


@pytest.mark.parametrize("form", ["wheel", "sdist", "git"])
def test_installs_with_command_icons_help_and_lessons(tmp_path, form):
    checkout = tmp_path / "checkout"
    copy_sources(checkout)
    site = tmp_path / "site"
    options = ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *options, "--target", site, packaged(checkout, form))
    shutil.rmtree(checkout / "orangecontrib")
    assert not (site / "orangecontrib/__init__.py").exists()
    assert [found.version for found in metadata.distributions(path=[str(site)])] == [__version__]
    check_help(site / "orangecontrib/tendency/help")
    check_command(site, tmp_path)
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
    assert len(lessons) == 14
    done = python("-m", "orangecontrib.tendency", lessons[5], "--out", "pictures", **there)
    assert "3 row clusters" in done.stdout
