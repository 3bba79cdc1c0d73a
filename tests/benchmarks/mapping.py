"""Sammon's stress on scikit-learn's data sets, and the speed against Orange's MDS."""

import warnings

from Orange.misc import DistMatrix
from Orange.projection import MDS

from orangecontrib.tendency.algorithms import sammon

from ..algorithms.sammon.test_sammon import REFERENCES
from ..planted import distances
from .measuring import faster, judge, seconds


def main():
    warnings.simplefilter("ignore", FutureWarning)
    for name, (load, reference) in REFERENCES.items():
        matrix = distances(load())
        found, magic = sammon(matrix), sammon(matrix, method="magic")
        note = f"linear {found.history[0]:.5f}, magic {magic.stress:.5f}, ours {found.stress:.5f}"
        judge(f"{name}, stress over the reference", found.stress / reference, most=1.005, note=note)
    peer = MDS(dissimilarity="precomputed", n_init=1, init_type="PCA")
    times = seconds(lambda: sammon(matrix)), seconds(lambda: peer(DistMatrix(matrix)))
    faster("digits, times faster than Orange's MDS", *times, 1.5)


if __name__ == "__main__":
    main()
