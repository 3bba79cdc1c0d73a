"""The command's time and memory by stage (Linux): ``python -m tests.benchmarks.job_stages FILE``.

`whole_job` runs it for each table. The memory is the peak of resident memory within the stage.
"""

import contextlib
import io
import re
import sys
import tempfile
import time
from pathlib import Path


class Clock:
    def __init__(self):
        self.lines = []
        self.name = "Importing"
        self.start = time.perf_counter()

    def switch(self, name):
        status = Path("/proc/self/status").read_text()
        peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1000
        self.lines.append((self.name, time.perf_counter() - self.start, peak))
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        self.name = name
        self.start = time.perf_counter()


def main(path):
    clock = Clock()
    from orangecontrib.tendency import __main__ as command
    from orangecontrib.tendency.launch import progress, report  # noqa: F401

    progress.Stages.start = lambda _, name: clock.switch(name)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        sys.argv[1:] = [path, "--out", folder]
        status = command.main()
    clock.switch("")
    for name, seconds, peak in clock.lines:
        print(f"    {name:40} {seconds:7.2f} s {peak:7.0f} MB")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
