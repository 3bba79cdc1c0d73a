"""What each kernel gains over its NumPy twin, on large jobs, in CPU time on one core."""

import argparse
import time
from collections import Counter
from functools import partial
from unittest.mock import patch

from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from orangecontrib.tendency import algorithms as ours
from orangecontrib.tendency.algorithms._core import progress
from orangecontrib.tendency.algorithms._core.compiler import Kernel
from orangecontrib.tendency.algorithms._sammon.placement import place

from ..planted import blobs, distances, latent_classes
from .images import sweep_and_cluster
from .measuring import row


def matrix_of(rows):
    return distances(blobs(rows, 10, 5)[0])


def matrix_by(method, matrix):
    return method(matrix).matrix


def placing(rows, anchors):
    points = blobs(rows, 10, 5)[0]
    fixed = points[:anchors]
    embedding = ours.sammon(distances(fixed)).embedding
    return partial(place, lambda start, stop: cdist(points[start:stop], fixed), rows, embedding)


def codes_of(rows, groups):
    return latent_classes(rows, 41, [1] * groups, fidelity=0.99)[0]


#: Each makes its input, and returns the call to be timed.
JOBS = {
    "vat": lambda: partial(matrix_by, ours.vat, matrix_of(10_000)),
    "ivat": lambda: partial(matrix_by, ours.ivat, matrix_of(10_000)),
    "points": lambda: partial(ours.ivat_from_points, blobs(10_000, 20, 5)[0]),
    "clusivat": lambda: partial(ours.clusivat, blobs(200_000, 10, 10)[0], 10),
    "specvat": lambda: partial(sweep_and_cluster, matrix_of(6000)),
    "sammon": lambda: partial(ours.sammon, matrix_of(2000)),
    "placing": lambda: placing(5000, 1000),
    "cdcs": lambda: partial(ours.cdcs, codes_of(30_000, 1500), 20),
    "transitive": lambda: partial(ours.cdcs, codes_of(30_000, 1500), 20, merge="transitive"),
    "verdict": lambda: partial(ours.assess, distances(blobs(5000, 10, 6, box=3)[0])),
}


def seconds_by_kernel(job, compiled):
    """Of the whole job, and of each kernel that has a twin, with what it calls."""
    seconds = Counter()
    running = []

    def call(kernel, *arguments):
        function = kernel._load() if compiled or not kernel._fallback else kernel._fallback
        if running or not kernel._fallback:
            return function(*arguments)
        running.append(kernel)
        start = time.process_time()
        result = function(*arguments)
        module = kernel.__module__.rpartition(".")[2]
        seconds[f"{module}.{kernel.__name__}"] += time.process_time() - start
        running.pop()
        return result

    with patch.object(Kernel, "__call__", call), patch.object(progress, "cores", lambda: 1):
        start = time.process_time()
        job()
        return time.process_time() - start, seconds


def compare(name):
    job = JOBS[name]()
    seconds_by_kernel(job, compiled=True)  # loads the kernels
    whole, kernels = seconds_by_kernel(job, compiled=True)
    _, twins = seconds_by_kernel(job, compiled=False)
    row(f"{name}, {whole:.2f} s", "kernel, s", "twin, s", "gain", "in the job")
    for kernel, own in kernels.items():
        twin = float(twins[kernel])
        row(f"  {kernel}"[:24], own, twin, twin / own, (whole - own + twin) / whole)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=[*JOBS], help=", ".join(JOBS))
    with threadpool_limits(1):
        for name in parser.parse_args().jobs:
            compare(name)


if __name__ == "__main__":
    main()
