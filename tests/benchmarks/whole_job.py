"""From a CSV file to the workbook and the report, against an analyst's script (Linux).

Both run as whole processes, in turns. This module imports little, because a new process starts
with the peak memory of the one that made it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from .measuring import judge, row

#: By rows x numeric columns, the most time that we may take, in units of the script's.
TARGETS = {"2000x10": 1.75, "100000x10": 0.75, "200x3000": 1.3}
#: These are judged by their memory beyond start-up, in units of the table's size.
LARGE = ("200x20000", "1000000x20")
MOST_MEMORY = 5
SMALLEST = "200x10"  # its peak memory counts as start-up
OTHER_COLUMNS = 5  # the identifier and the categories

SCRIPT = Path(__file__).with_name("analysts_script.py")


class Cost(NamedTuple):
    """Seconds on the `wall` clock and of the `cpu`, and the `peak` of resident bytes."""

    wall: float
    cpu: float
    peak: int


def cost_of(*arguments):
    """Of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    wall = time.perf_counter() - start
    return Cost(wall, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss)


def our_cost(path):
    with tempfile.TemporaryDirectory() as folder:
        return cost_of("-m", "orangecontrib.tendency", path, "--out", folder)


def scripts_cost(path):
    with tempfile.TemporaryDirectory() as folder:
        return cost_of(SCRIPT, path, folder)


def table_file(shape, folder):
    path = folder / f"{shape}.csv"
    if not path.exists():
        cost_of("-m", "tests.benchmarks.mixed_tables", *shape.split("x"), path)
    return path


def table_bytes(shape):
    """The table's size in memory, at 8 bytes for each cell."""
    rows, columns = map(int, shape.split("x"))
    return 8 * rows * (columns + OTHER_COLUMNS)


def show_stages(path):
    sys.stdout.flush()
    subprocess.run([sys.executable, "-m", "tests.benchmarks.job_stages", path], check=True)


def compare(shape, path, repeats):
    """The best of several runs, so that compiling kernels does not count."""
    turns = [(our_cost(path), scripts_cost(path)) for _ in range(repeats)]
    ours, script = map(min, zip(*turns, strict=True))
    row(shape, "wall, s", "CPU, s", "peak, MB")
    for name, cost in (("ours", ours), ("script", script)):
        row(f"  {name}", cost.wall, cost.cpu, round(cost.peak / 1e6))
    row("  ours over the script", *(a / b for a, b in zip(ours, script, strict=True)))
    show_stages(path)
    if shape in TARGETS:
        judge(f"{shape}, wall time over the script's", ours.wall / script.wall, most=TARGETS[shape])


def weigh(shape, path, repeats, start_up):
    """Without the script, which is slow on the long table. No worksheet holds the wide one."""
    ours = min(our_cost(path) for _ in range(repeats))
    row(shape, "wall, s", "CPU, s", "peak, MB")
    row("  ours", ours.wall, ours.cpu, round(ours.peak / 1e6))
    show_stages(path)
    tables = (ours.peak - start_up) / table_bytes(shape)
    judge(f"{shape}, memory beyond start-up over the table's", tables, most=MOST_MEMORY)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "shapes",
        nargs="*",
        default=[*TARGETS],
        help=f"rows x numeric columns; by default {', '.join(TARGETS)}; try {', '.join(LARGE)}",
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--tables", type=Path, help="a folder that keeps the generated tables")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.tables or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        start_up = our_cost(table_file(SMALLEST, folder)).peak
        for shape in options.shapes:
            path = table_file(shape, folder)
            if shape in LARGE:
                weigh(shape, path, options.repeats, start_up)
            else:
                compare(shape, path, options.repeats)


if __name__ == "__main__":
    main()
