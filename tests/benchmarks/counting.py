"""The verdict against four other ways to count clusters."""

import warnings

import numpy as np
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.metrics import silhouette_score
from sklearn.mixture import GaussianMixture

from orangecontrib.tendency.algorithms import adnc, assess, visual_clustering

from ..planted import blobs, distances
from .families import UNSEEN, clustered_cases, single_mode_cases
from .measuring import faster, judge, row, seconds
from .reference import ari, data_folder, numeric_sets

SEED = 2026  # not one that the method was developed on


def k_means(points, _matrix):
    counts = range(2, min(21, len(np.unique(points, axis=0))))
    tried = [KMeans(count, random_state=0).fit_predict(points) for count in counts]
    return max(tried, key=lambda labels: silhouette_score(points, labels))


def mixture(points, _matrix):
    points = (points - points.mean(axis=0)) / points.std()
    models = [
        GaussianMixture(k, random_state=0).fit(points) for k in range(1, min(21, len(points)))
    ]
    return min(models, key=lambda model: model.bic(points)).predict(points)


def published_adnc(_points, matrix):
    sweep = adnc(matrix, 20, criterion="published")
    return visual_clustering(sweep.image(), sweep.count).labels


PEERS = {
    "k-means": k_means,
    "HDBSCAN": lambda points, _: HDBSCAN().fit_predict(points),
    "mixture": mixture,
    "ADNC": published_adnc,
}


def compare(title, cases):
    """Prints each method's hits and ARI. Returns ours, and whether each clear verdict was a hit."""
    hits, scores, clear, names = [], [], [], []
    for name, points, classes, counts in cases:
        found = assess(matrix := distances(points))
        results = [found.labels, *(peer(points, matrix) for peer in PEERS.values())]
        hits.append([max(1, len(set(labels) - {-1})) in counts for labels in results])
        scores.append([ari(classes, labels) for labels in results])
        clear += [hits[-1][0]] * (found.confidence == "clear")
        names.append(name)
    row(f"{title}: ARI", "ours", *PEERS)
    for name in dict.fromkeys(names):
        row(name, *np.mean(scores, axis=0, where=np.equal(names, name)[:, None]))
    row("mean ARI", *np.mean(scores, axis=0))
    row(f"hits of {len(hits)}", *np.sum(hits, axis=0))
    judge(
        "share of clear verdicts that are right",
        np.mean(clear),
        0.9,
        note=f"{sum(clear)} of {len(clear)}",
    )
    return np.sum(hits, axis=0)[0], np.mean(scores, axis=0)[0]


def single_modes():
    verdicts, peers = [], []
    for _, points in single_mode_cases(SEED):
        verdicts.append(assess(matrix := distances(points)).confidence)
        if len(points) <= 500:  # the peers are slow
            peers.append([len(set(peer(points, matrix)) - {-1}) <= 1 for peer in PEERS.values()])
    note = f"{len(verdicts)} cases, {verdicts.count('clear')} called clear"
    judge(
        "share of single modes called 'no clusters'",
        np.mean(np.equal(verdicts, "none")),
        0.95,
        note=note,
    )
    row("up to 500 rows", *PEERS)
    row("share with one cluster", *np.mean(peers, axis=0))


def speed():
    rng = np.random.default_rng(SEED)
    cases = {
        "2-D blobs": blobs(5000, 2, 15, box=25)[0],
        "10-D blobs": blobs(5000, 10, 8)[0],
        "2-D uniform": rng.random((5000, 2)),
        "50-D Gaussian": rng.normal(size=(5000, 50)),
    }
    for name, points in cases.items():
        matrix = distances(points)
        times = (
            seconds(lambda m=matrix: assess(m), 2),
            seconds(lambda p=points: k_means(p, None), 2),
        )
        faster(f"5,000 {name}, against the k-means sweep", *times, 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    hits, score = compare("public", numeric_sets(data_folder(__doc__) / "numeric"))
    judge("hits", hits, 21)
    judge("mean ARI", score, 0.73)
    compare("generated", ((*case, [case[2].max() + 1]) for case in clustered_cases(6, SEED)))
    unseen = ((f.__name__, *f(np.random.default_rng(s))) for f in UNSEEN for s in range(12))
    compare("unseen", ((*case, [case[2].max() + 1]) for case in unseen))
    single_modes()
    speed()
