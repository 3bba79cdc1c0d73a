"""The command's failures, and the set-ups that need a process of their own."""

import sys

import pytest

from .running import ROOT, python
from .test_lessons import LESSONS

COMMAND = ("-m", "orangecontrib.tendency")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_runs_the_example_headless(tmp_path):
    done = python(*COMMAND, cwd=tmp_path, PYTHONPATH=ROOT, QT_QPA_PLATFORM=None)
    assert "Cluster Profiles: The 3 groups" in done.stdout
    assert {path.name for path in tmp_path.glob("tendency-pictures/*")} == {
        "Cluster-Tendency.png",
        "Cluster-Profiles.png",
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "there is no file"),
        ("not a workflow", "Cannot load"),
        (LESSONS[0].read_text("utf-8").replace("owvat.OWVAT", "gone.Gone"), "Cannot load"),
        (LESSONS[5].read_text("utf-8"), "Film ratings"),  # away from its data
        (LESSONS[1].read_text("utf-8").replace("'euclidean'", "'unknown'"), "unknown"),
    ],
    ids=["missing", "garbled", "unknown widget", "missing data", "exception"],
)
def test_any_error_fails_the_run(tmp_path, content, message):
    if content is not None:
        (tmp_path / "w.ows").write_text(content, "utf-8")
    done = python(*COMMAND, tmp_path / "w.ows", "--out", tmp_path, check=False)
    assert done.returncode > 0
    assert message in done.stderr


def test_widgets_compute_at_once_under_the_workqueue_layer():
    script = """
import numpy as np
from tests.widgets.driving import *
from tests.widgets.catalogue import *
with Stage() as stage:
    table = table_of(np.random.default_rng(0).random((3000, 3)))
    drivers = [stage(kind) for kind in (OWVAT, OWIVAT, OWSammon, OWSammon)]
    for driver in drivers:
        driver.send("Data", table, wait=False)
    print([len(driver.wait().output("Data")) for driver in drivers])
"""
    assert python("-c", script, NUMBA_THREADING_LAYER="workqueue").stdout.strip() == str([3000] * 4)


def test_loading_the_widgets_does_not_import_numba():
    script = "import sys, tests.widgets.catalogue; print({'numba', 'dask'} & set(sys.modules))"
    assert python("-c", script).stdout.strip() == "set()"


@pytest.mark.skipif(sys.platform != "linux", reason="needs an enforced address-space limit")
def test_under_a_memory_cap_large_work_is_refused_with_the_way_out():
    script = """
import re, resource, numpy as np
from orangecontrib.tendency.algorithms import *
image, points = ivat_from_points(np.random.rand(30_000, 2)), np.zeros((20_000_000, 2))
used = int(re.search(r"VmSize:\\s+(\\d+)", open("/proc/self/status").read())[1]) * 1024
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9, resource.RLIM_INFINITY))
for call in (lambda: image.matrix, lambda: ivat_from_points(points), lambda: covat(points[:20000])):
    try:
        call()
    except TooLargeError as error:
        print(error)
"""
    lines = python("-c", script).stdout.splitlines()
    assert len(lines) == 3
    assert all("GB is available" in line and "sample" in line for line in lines)
