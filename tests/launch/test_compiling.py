"""The first use on a computer, and its cache of compiled code."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from orangecontrib.tendency.algorithms._core import cache_folder

from ..planted import blobs
from .running import python

ORDER = """
import numpy as np
from orangecontrib.tendency.algorithms import vat_order
from orangecontrib.tendency.algorithms._core.compiler import observe_compiling
compiled = []
with observe_compiling(compiled.append):
    matrix = np.array([[0, 9, 1], [9, 0, 8], [1, 8, 0]], np.{kind})
    print(vat_order(matrix, validate=False).joins, any(compiled))
"""
MESSAGES = """
from tests.widgets.driving import *
from tests.widgets.catalogue import OWSammon
with Stage() as stage:
    driver, said = stage(OWSammon), set()
    driver.widget.messageActivated.connect(lambda message: said.add(str(message)))
    driver.send("Data", table_of(np.random.default_rng(0).random((900, 2))))
    print(driver.finding[:6], *said, *driver.widget.Information.active)
"""


def compiles(before="", kind="float64", **environment):
    joins, compiled = python("-c", before + ORDER.format(kind=kind), **environment).stdout.split(
        "]"
    )
    assert joins == "[0. 1. 8."
    return compiled.strip() == "True"


def test_a_small_table_does_not_even_import_numba(tmp_path):
    script = """
from tests.widgets.driving import *
from tests.widgets.catalogue import ALL
with Stage() as stage:
    for kind in ALL:
        assert stage(kind, {"Data": Table("heart_disease")}).output("Data")
print("numba" in sys.modules)
"""
    assert python("-c", script, NUMBA_CACHE_DIR=tmp_path).stdout.strip() == "False"


def test_a_report_on_two_thousand_rows_does_not_import_numba(tmp_path):
    path = tmp_path / "table.csv"
    np.savetxt(path, blobs(2000, 3, 3)[0], delimiter=",", header="a,b,c", comments="")
    command = ("-m", "orangecontrib.tendency", path, "--out", tmp_path / "out")
    imports = python("-X", "importtime", *command).stderr
    assert " numpy\n" in imports
    assert " numba\n" not in imports


def test_the_message_says_once_only_if_that_is_true(tmp_path):
    first, second = (python("-c", MESSAGES, NUMBA_CACHE_DIR=tmp_path).stdout for _ in range(2))
    assert "only once" in first
    assert second.strip() == "Stress"
    (blocked := tmp_path / "a file").touch()  # permissions would not stop root
    printed = python("-c", MESSAGES, NUMBA_CACHE_DIR=blocked).stdout
    assert printed.startswith("Stress Compiling")
    assert "once" not in printed


@pytest.mark.skipif(sys.platform != "linux", reason="uses its variable for the user's caches")
def test_the_package_folder_is_never_probed_and_other_caches_stay_put(tmp_path):
    guard = """
import os, sys
def watch(event, arguments):
    writes = event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR))
    assert not (writes and "orangecontrib" in str(arguments[0])), arguments
sys.addaudithook(watch)
import atexit, numba
atexit.register(lambda: numba.config.CACHE_DIR and print("moved"))
"""
    there = {"XDG_CACHE_HOME": tmp_path, "NUMBA_CACHE_DIR": None, "PYTHONDONTWRITEBYTECODE": 1}
    assert [compiles(guard, **there) for _ in range(2)] == [True, False]
    assert len(list(tmp_path.glob("Orange3-Tendency/*-numba-*/*.nbi"))) == 1


@pytest.mark.parametrize(
    ("system", "variable", "below"),
    [
        ("win32", "LOCALAPPDATA", "."),
        ("darwin", "HOME", "Library/Caches"),
        ("linux", "HOME", ".cache"),
    ],
)
def test_each_system_has_its_folder_and_each_version(
    monkeypatch, tmp_path, system, variable, below
):
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(sys, "platform", system)
    folders = {cache_folder.cache_folder.__wrapped__()}
    for upgraded in ("numba", "Orange3-Tendency"):
        monkeypatch.setattr(cache_folder, "_version", lambda name, new=upgraded: 1 + (name == new))
        folders.add(cache_folder.cache_folder.__wrapped__())
    assert len(folders) == 3
    assert {folder.parents[1] for folder in folders} == {tmp_path / below}


def test_damage_costs_one_recompile(tmp_path):
    assert compiles(NUMBA_CACHE_DIR=tmp_path)
    for pattern, damage in (
        ("*.nbi", lambda content: b""),
        ("*.nbc", lambda content: content[:100]),
        ("*.nbc", lambda content: content[:3000] + bytes(2000) + content[5000:]),
    ):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert compiles(NUMBA_CACHE_DIR=tmp_path)
    assert not compiles(NUMBA_CACHE_DIR=tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
def test_a_full_disk(tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    there = {"NUMBA_CACHE_DIR": tmp_path, "PYTHONDONTWRITEBYTECODE": 1}
    assert [compiles(before, **there) for before in (full, "", "")] == [True, True, False]


def test_processes_that_compile_at_once_keep_their_signatures_apart(tmp_path):
    def run(kind):
        return compiles(kind=kind, NUMBA_CACHE_DIR=tmp_path)

    with ThreadPoolExecutor(3) as pool:
        assert any(pool.map(run, ("float32", "float64", "float64")))
    assert not any(map(run, ("float32", "float64")))
