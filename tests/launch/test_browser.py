"""The report as a real browser lays it out. `.ci/run` installs Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from importlib.resources import files

import pandas as pd
import pytest

from ..customers import customers
from ..widgets.catalogue import OWClusterProfiles
from ..widgets.test_profiles import survey
from .test_flags import command

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="needs Chromium")

#: A window cannot be as narrow as a phone, but a frame can.
FRAME = """<!DOCTYPE html><meta charset="utf-8">
<iframe style="width: {width}px; height: 700px; border: 0" srcdoc="{page}" onload="
  const page = this.contentDocument;
  const all = selector => [...page.querySelectorAll(selector)];
  document.title = JSON.stringify({{
    width: page.documentElement.scrollWidth,
    pictures: all('img').map(picture => picture.naturalWidth > 0),
    churn: all('.summary td[data-title^=Churn]').map(cell => {{
      const box = cell.getBoundingClientRect();
      return [cell.textContent, box.right, box.bottom];
    }}),
    last: page.body.lastElementChild.textContent,
  }});
"></iframe>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "customers.csv"
    frame = customers()[0].rename(columns={"Age": "An_unbroken_name_" * 4})
    frame.to_csv(path, index=False)
    command(path, "--names", "Students", "Families with <b>young</b> children", "Retired")
    return path.parent


def browse(folder, *arguments):
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        f"--user-data-dir={folder / 'browser'}",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    done = subprocess.run([BROWSER, *flags, *arguments], capture_output=True, timeout=300)
    return done.stdout.decode()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_first_screen_has_each_clusters_churn_and_nothing_sticks_out(folder, width):
    page = html.escape((folder / "report.html").read_text("utf-8"))
    (frame := folder / f"{width}.html").write_text(FRAME.format(width=width, page=page), "utf-8")
    title = re.search("<title>(.*?)</title>", browse(folder, "--dump-dom", frame.as_uri()))
    seen = json.loads(html.unescape(title[1]))
    assert seen["width"] <= width
    assert seen["pictures"] == [True] * 3
    rows = pd.read_excel(folder / "clusters.xlsx")
    shares = (rows["Churn"] == "Yes").groupby(rows["Cluster"]).mean()
    names = ["Students", "Families with <b>young</b> children", "Retired"]
    assert [text for text, *_ in seen["churn"][:3]] == [f"{shares[name]:.0%}" for name in names]
    assert all(right <= width and bottom <= 700 for _, right, bottom in seen["churn"][:3])
    assert seen["last"].startswith("python -m orangecontrib.tendency customers.csv")


def test_cluster_profiles_fits_the_width_of_oranges_report_window(stage, tmp_path):
    """That window leaves about 560 pixels for the page."""
    page = files("orangewidget.report").joinpath("index.html").read_text("utf-8")
    page += f"<body>{stage(OWClusterProfiles, survey()).report()}</body></html>"
    frame = tmp_path / "frame.html"
    frame.write_text(FRAME.format(width=560, page=html.escape(page)), "utf-8")
    title = re.search("<title>(.*?)</title>", browse(tmp_path, "--dump-dom", frame.as_uri()))
    assert json.loads(html.unescape(title[1]))["width"] <= 560
