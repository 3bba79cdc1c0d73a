"""Timing, memory, and printing a figure beside its target."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def seconds(call, repeats=5):
    """The best of several runs, so that loading kernels does not count."""
    times = []
    for _ in range(repeats):
        time.sleep(0.15)  # lets the BLAS threads of the last contestant stop spinning
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def judge(name, value, least=None, most=None, note=""):
    met = value >= least if most is None else value <= most
    target = f"≥ {least:g}" if most is None else f"≤ {most:g}"
    print(f"{name:<58}{value:9.3f}  {target:<8}{'met' if met else 'MISSED':<8}{note}", flush=True)


def faster(name, ours, peer, least):
    judge(name, peer / ours, least, note=f"{ours:.3f} s against {peer:.3f} s")


def row(name, *values):
    cells = (f"{value:>12.3f}" if isinstance(value, float) else f"{value:>12}" for value in values)
    print(f"{name:<24}{''.join(cells)}", flush=True)


def peak_memory(function, *arguments):
    """In a new process, the resident bytes before ``function(*arguments)`` and at most (Linux)."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_watched, function, arguments).result()


def _watched(function, arguments):
    def read(field):
        return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])

    function(*(a[:3000] if hasattr(a, "shape") else a for a in arguments))  # loads the kernels
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = read("VmRSS")
    function(*arguments)
    return before, read("VmHWM")
