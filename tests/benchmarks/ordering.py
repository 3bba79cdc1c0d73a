"""VAT and iVAT of 10,000 rows against tribble-clustering, which needs an environment of its own."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from orangecontrib.tendency.algorithms import check_distances, ivat, vat, vat_order

from ..planted import blobs, distances
from .measuring import faster, judge, seconds

PEER = """
import sys, numpy
from tribbleclustering import pcvat
from tests.benchmarks.measuring import seconds
matrix = numpy.load(sys.argv[1])
for call in (pcvat.vat_prim_mst_c, pcvat.compute_vat_c, pcvat.compute_ivat_c):
    print(seconds(lambda: call(matrix)))
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has tribble-clustering")
    interpreter, matrix = parser.parse_args().python, distances(blobs(10_000, 10, 8)[0])
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "matrix.npy"), matrix)
        peers = map(float, subprocess.check_output([interpreter, "-c", PEER, path]).split())
    ours = {
        "order": seconds(lambda: vat_order(matrix, validate=False)),
        "VAT matrix": seconds(lambda: vat(matrix, validate=False).matrix),
        "iVAT matrix": seconds(lambda: ivat(matrix, validate=False).matrix),
    }
    for name, peer, least in zip(ours, peers, (2.5, 3, 5), strict=True):
        faster(f"{name}, times faster than pcvat", ours[name], peer, least)
    floor = seconds(matrix.copy)
    for name in ("VAT matrix", "iVAT matrix"):
        judge(f"{name}, in copies of the matrix", ours[name] / floor, most=2)
    passes = seconds(lambda: check_distances(matrix)) / seconds(matrix.max)
    judge("input check, in passes of D.max()", passes, most=5)


if __name__ == "__main__":
    main()
