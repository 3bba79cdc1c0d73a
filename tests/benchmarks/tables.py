"""Cluster Tendency with its defaults, on real and generated tables, beside four peers."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from Orange.clustering import Louvain
from Orange.data import Domain, Table
from Orange.preprocess import Continuize, Impute, Normalize, RemoveConstant
from sklearn.cluster import HDBSCAN
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.jobs import assess_table
from orangecontrib.tendency.judging import shared_analyses
from orangecontrib.tendency.widgets.owtendency import OWClusterTendency

from ..widgets.driving import Stage
from . import spreadsheets as sheets
from .counting import SEED, k_means, mixture
from .measuring import judge, row, seconds
from .reference import data_folder

PEERS = {
    "k-means": lambda points: k_means(points, None),
    "mixture": lambda points: mixture(PCA(min(20, *points.shape)).fit_transform(points), None),
    "Louvain": lambda points: Louvain(random_state=0)(Table.from_numpy(None, points)),
    "HDBSCAN": lambda points: HDBSCAN().fit_predict(points),
}


def loaded(folder):
    """(name, table, classes) as the File widget reads them."""
    for path in sorted(folder.glob("*.csv")):
        table, frame = Table(str(path)), pd.read_csv(path, dtype=str)
        features = [variable for variable in table.domain.variables if variable.name != "class"]
        classes = pd.factorize(frame["class"])[0] if "class" in frame else None
        yield path.stem, table.transform(Domain(features)), classes


def normalised(table):
    return Normalize()(Impute()(Continuize()(RemoveConstant()(table)))).X


def afresh(driver, table):
    shared_analyses._kept.clear()
    driver.send("Data", table)


def groups(cases, driver):
    scores, kinds, times = [], [], []
    row("ARI", "kind", "count", "ours", "typed", *PEERS)
    for name, table, classes in cases:
        labels, points = driver.send("Data", table).column("Cluster"), normalised(table)
        found, typed = driver.widget.outcome, assess_table(table, int(classes.max()) + 1)
        results = [labels, typed.labels, *(peer(points) for peer in PEERS.values())]
        calls = partial(afresh, driver, table), partial(PEERS["k-means"], points)
        times.append([seconds(call, 2) for call in calls])
        scores.append([adjusted_rand_score(classes, labels) for labels in results])
        kinds.append(found.kind)
        row(name, found.kind, found.count, *scores[-1])
    scores = np.array(scores)
    best = f"  best peer of each {scores[:, 2:].max(axis=1).mean():.3f}"
    row("all", len(scores), "", *scores.mean(axis=0), best)
    judge("mean ARI", scores[:, 0].mean(), 0.62, note=f"{kinds.count('none')} called none")
    ours, sweep = np.sum(times, axis=0)
    judge("time, in k-means sweeps", ours / sweep, most=2, note=f"{ours:.1f} s, {sweep:.1f} s")


def nothing(title, cases, least, peers_every=1):
    """The share with one cluster. The peers are slow, and may see only some of the tables."""
    found, peers = {}, []
    for number, (name, table) in enumerate(cases):
        found.setdefault(name, []).append(assess_table(table).confidence)
        if number % peers_every == 0:
            points = normalised(table)
            peers.append([len(set(peer(points)) - {-1}) <= 1 for peer in PEERS.values()])
    verdicts = np.concatenate(list(found.values()))
    wrong = [name for name, own in found.items() for verdict in own if verdict != "none"]
    note = f"{len(verdicts)} tables, {np.sum(verdicts == 'clear')} called clear; wrong: {wrong}"
    judge(f"{title} called none", np.mean(verdicts == "none"), least, note=note)
    row(f"peers, on {len(peers)}", *PEERS)
    row("share with one cluster", *np.mean(peers, axis=0))


def planted():
    found = {}
    for name, (frame, classes) in sheets.cases(sheets.PLANTED, 8, SEED):
        ours = assess_table(sheets.as_table(frame))
        right = ours.count == len(set(classes))
        clear = ours.confidence == "clear"
        score = adjusted_rand_score(classes, ours.labels)
        found.setdefault(name, []).append((score, right, clear, clear and right))
    row("planted groups", "ARI", "right count", "clear", "and right")
    for name, own in [*found.items(), ("all", sum(found.values(), []))]:
        row(name, *np.mean(own, axis=0))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    real = data_folder(__doc__) / "real"
    with Stage() as stage:
        ready = sheets.as_table(sheets.mixed_groups(np.random.default_rng(0), 600)[0])
        groups(loaded(real / "groups"), stage(OWClusterTendency, {"Data": ready}))
    nothing("single populations", (case[:2] for case in loaded(real / "single")), 0.9)
    generated = sheets.cases(sheets.NOTHING, 12, SEED)
    nothing("generated tables", ((name, sheets.as_table(f)) for name, f in generated), 0.95, 7)
    planted()
