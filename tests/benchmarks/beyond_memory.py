"""The command on a sorted table that is larger than its workers' memory (Linux)."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from distributed import Client, LocalCluster
from sklearn.metrics import adjusted_rand_score

from .measuring import judge, row
from .mixed_tables import mixed_table

WORKERS = 2
WORKER_BYTES = 700_000_000
ROWS_IN_A_FILE = 20_000


def write_table(folder, rows, letters):
    """Each row has a long comment, as exports do. Returns the groups, and the size in memory."""
    frame, groups = mixed_table(rows, 10)
    order = np.argsort(groups, kind="stable")
    size = 0
    for start in range(0, rows, ROWS_IN_A_FILE):
        part = frame.iloc[order[start : start + ROWS_IN_A_FILE]]
        part = part.assign(comment=(part["id"] + " ") * (letters // 9))
        part = part.astype({"id": "string[pyarrow]", "comment": "string[pyarrow]"})
        size += part.memory_usage(deep=True).sum()
        part.to_parquet(folder / f"{start:09}.parquet", index=False)
    return groups[order], size


def peak_bytes():
    status = Path("/proc/self/status").read_text()
    return 1000 * int(status.partition("VmHWM:")[2].split()[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    parser.add_argument("--letters", type=int, default=700, help="in each row's comment")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        (source := Path(temporary, "table")).mkdir()
        out = Path(temporary, "out")
        groups, size = write_table(source, options.rows, options.letters)
        own = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": temporary}
        cluster = LocalCluster(WORKERS, threads_per_worker=1, memory_limit=WORKER_BYTES, **own)
        with cluster, Client(cluster) as client:
            flags = ["--out", out, "--scheduler", cluster.scheduler_address]
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "orangecontrib.tendency", source, *flags], check=True
            )
            seconds = time.perf_counter() - start
            peak = max(client.run(peak_bytes).values())
        clusters = pd.read_parquet(out / "clusters.parquet", columns=["Cluster"])["Cluster"]
    row("", "table, MB", "workers, MB", "peak of one", "seconds")
    megabytes = (round(own / 1e6) for own in (size, WORKERS * WORKER_BYTES, peak))
    row(f"{options.rows:,} rows", *megabytes, seconds)
    judge("the table over the workers' memory", size / (WORKERS * WORKER_BYTES), least=1)
    judge("ARI", adjusted_rand_score(groups, clusters.factorize()[0]), least=0.95)


if __name__ == "__main__":
    main()
