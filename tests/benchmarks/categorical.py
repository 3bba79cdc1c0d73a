"""CDCS beside its paper's tables, and against kmodes, StepMix and k-means on one-hot columns."""

import warnings

import numpy as np
from kmodes.kmodes import KModes
from sklearn.cluster import KMeans
from sklearn.preprocessing import OneHotEncoder
from stepmix.stepmix import StepMix

from orangecontrib.tendency.algorithms import cdcs
from orangecontrib.tendency.algorithms._cdcs.measures import purity

from ..planted import latent_classes
from .measuring import faster, judge, peak_memory, row, seconds
from .reference import ari, categorical_set, data_folder

#: Chang and Ding: mean count and purity (Table 1), intra and inter (2), s-clusters by p (3).
TABLES = {
    "mushroom": (22, 0.997, 0.680, 0.033, (49, 166, 858)),
    "zoo": (8, 0.938, 0.810, 0.207, (9, 13, 16)),
    "soybean-small": (6, 0.979, 0.714, 0.199, (16, 22, 26)),
    "soybean-large": (24, 0.741, 0.703, 0.181, (78, 109, 151)),
    "voting": (26, 0.976, 0.669, 0.300, (70, 97, 131)),
}
GENERATED = {
    "wide": {"rows": 500, "columns": 150, "shares": [1] * 6, "fidelity": 0.3},
    "noisy": {"rows": 1000, "columns": 12, "shares": [1] * 5, "fidelity": 0.6, "idle": 30},
    "unbalanced": {"rows": 2000, "columns": 20, "shares": [30, 10, 4, 2, 1], "fidelity": 0.6},
}


def stepmix(codes, count, seed):
    model = StepMix(count, measurement="categorical", random_state=seed, progress_bar=0)
    return model.fit(codes + 1).predict(codes + 1)


METHODS = {
    "CDCS": lambda codes, count, _: cdcs(codes, count).labels,
    "kmodes": lambda codes, count, seed: KModes(count, random_state=seed).fit_predict(codes),
    "StepMix": stepmix,
    "k-means": lambda codes, count, seed: KMeans(count, n_init=10, random_state=seed).fit_predict(
        OneHotEncoder(sparse_output=False).fit_transform(codes)
    ),
}


def shuffles(codes, classes, repeats):
    orders = (np.random.default_rng(seed).permutation(len(codes)) for seed in range(repeats))
    return [(codes[order], classes[order]) for order in orders]


def beside_the_paper(sets):
    row(
        "",
        "purity",
        "ours",
        "transitive",
        "intra",
        "ours",
        "inter",
        "ours",
        "auto count",
        "its ARI",
    )
    means = []
    for name, (count, printed, intra, inter, _) in TABLES.items():
        runs = []
        for codes, classes in shuffles(*sets[name], 10):
            found, chained, free = (
                cdcs(codes, count),
                cdcs(codes, count, merge="transitive"),
                cdcs(codes),
            )
            purities = purity(found.labels, classes), purity(chained.labels, classes)
            runs.append(
                [*purities, found.intra, found.inter, free.count, ari(classes, free.labels)]
            )
        means.append(mean := np.mean(runs, axis=0))
        row(name, printed, *mean[:2], intra, mean[2], inter, *mean[3:])
    judge("mean purity at the paper's counts", np.mean(means, axis=0)[0], 0.935)
    judge("transitive purity on mushroom", means[0][1], 0.99)
    judge("mean ARI at the automatic count", np.mean(means, axis=0)[-1], 0.65)
    row("s-clusters", *(word for p in (0.7, 0.8, 0.9) for word in (f"p = {p}", "ours")))
    for name, (*_, printed) in TABLES.items():
        tables = [codes for codes, _ in shuffles(*sets[name], 10)]
        found = [
            np.mean([len(cdcs(c, 1, p=p).hierarchy.found) for c in tables]) for p in (0.7, 0.8, 0.9)
        ]
        row(name, *np.round([printed, found]).astype(int).T.ravel())


def against_peers(title, cases):
    row(f"ARI, {title}", *METHODS)
    means = []
    for name, tables in cases.items():
        scores = [
            [ari(classes, method(codes, len(set(classes)), seed)) for method in METHODS.values()]
            for seed, (codes, classes) in enumerate(tables)
        ]
        means.append(np.mean(scores, axis=0))
        row(name, *means[-1])
    row("mean", *(mean := np.mean(means, axis=0)))
    judge("lead over the best peer", mean[0] - mean[1:].max(), 0)


def speed(mushroom):
    times = seconds(lambda: cdcs(mushroom, 22)), seconds(lambda: KModes(22).fit(mushroom), 1)
    faster("mushroom at 22, times faster than kmodes", *times, 20)
    codes = latent_classes(300_000, 41, [1] * 3000, fidelity=0.99)[0]
    found = len(cdcs(codes, 20).hierarchy.found)
    once = KModes(20, init="random", n_init=1, max_iter=1, random_state=0)
    times = seconds(lambda: cdcs(codes, 20), 1), seconds(lambda: once.fit(codes), 1)
    faster(f"300,000×41, {found:,} s-clusters, against one kmodes pass", *times, 1 / 0.15)
    judge("its process, GB", peak_memory(cdcs, codes, 20)[1] / 1e9, most=1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder = data_folder(__doc__) / "categorical"
    public = {name: categorical_set(folder, name) for name in TABLES}
    beside_the_paper(public)
    against_peers("public", {name: shuffles(*table, 5) for name, table in public.items()})
    made = {
        name: [latent_classes(**how, seed=s) for s in range(5)] for name, how in GENERATED.items()
    }
    against_peers("generated", made)
    speed(public["mushroom"][0])
