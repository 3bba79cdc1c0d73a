"""SpecVAT and dark block extraction on public data, beside the papers' tables."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

from orangecontrib.tendency.algorithms import adnc, dark_blocks, ivat, specvat, visual_clustering
from orangecontrib.tendency.algorithms._dark_blocks.extraction import THRESHOLDS

from ..planted import distances
from .measuring import judge, row
from .reference import data_folder, numeric_sets

#: Wang et al.: the automatic count of Table 6, and the accuracy V_sv of Table 7 for each count.
TABLES = {
    "s1": (3, {3: 100}),
    "s2": (3, {3: 100}),
    "s3": (3, {3: 100}),
    "s4": (5, {5: 100}),
    "s5": (4, {4: 100}),
    "s6": (3, {3: 100}),
    "breast": (2, {2: 94.9}),
    "iris": (2, {2: 100, 3: 92.7}),
    "voting": (2, {2: 90.8}),
    "wine": (3, {3: 98.3}),
}


def accuracy(matrix, classes, count):
    table = contingency_matrix(classes, visual_clustering(specvat(matrix, count), count).labels)
    return 100 * table[linear_sum_assignment(-table)].sum() / len(classes)


def spectral(folder):
    row("", "Table 6", "ours", "as printed", "clusters", "Table 7", "ours")
    matches, shortfalls = [], []
    for name, points, classes, _ in numeric_sets(folder):
        count, accuracies = TABLES[name]
        orders = [np.random.default_rng(seed).permutation(len(points)) for seed in range(5)]
        sweeps = [adnc(distances(points[order])) for order in orders]
        matches.append(all(sweep.count == count for sweep in sweeps))
        for asked, printed in accuracies.items():
            truth = classes == classes[0] if (name, asked) == ("iris", 2) else classes  # setosa
            worst = min(accuracy(distances(points[order]), truth[order], asked) for order in orders)
            shortfalls.append(printed - worst)
            row(
                name,
                count,
                sweeps[0].count,
                sweeps[0].judged_by("published").count,
                asked,
                float(printed),
                worst,
            )
    judge("counts that match Table 6 in five row orders", sum(matches), len(TABLES))
    judge("mean points below Table 7, in the worst order", np.mean(shortfalls), most=1)


def blocks(folder):
    images = [(ivat(distances(points)), counts) for _, points, _, counts in numeric_sets(folder)]
    hits = {
        t: sum(dark_blocks(i, threshold=t).count in counts for i, counts in images)
        for t in THRESHOLDS
    }
    judge(f"dark blocks, hits of {len(images)}", hits["nested"], 15, note=str(hits))


if __name__ == "__main__":
    data = data_folder(__doc__)
    spectral(data / "specvat")
    blocks(data / "numeric")
