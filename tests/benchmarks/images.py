"""The speed of SpecVAT and coVAT, and the Dark Block Counter on planted blocks."""

import tracemalloc
import warnings

import numpy as np
from sklearn.cluster import SpectralClustering
from sklearn.metrics import euclidean_distances

from orangecontrib.tendency import algorithms as ours

from ..planted import blobs, checkerboard, distances, rings, separated, unequal_sizes
from .measuring import faster, judge, seconds


def sweep_and_cluster(matrix):
    sweep = ours.adnc(matrix, validate=False)
    return ours.visual_clustering(sweep.image(), sweep.count)


def spectral():
    warnings.filterwarnings("ignore", "Graph is not fully connected")
    cases = {
        "6,000 rows in 10-D blobs": (blobs(6000, 10, 5), 5, 3),
        "3,000 rows in 2-D blobs": (blobs(3000, 2, 5), 5, 1),
        "3,000 rows in rings": (rings(3000, 3), 3, 1),
    }
    for name, ((points, _), count, least) in cases.items():
        matrix = distances(points)
        peer = SpectralClustering(count, affinity="precomputed", random_state=0)
        scales = np.partition(matrix, 7, axis=1)[:, 7]
        weights = np.exp(-(matrix**2) / scales / scales[:, None])
        times = (
            seconds(lambda m=matrix: sweep_and_cluster(m), 3),
            seconds(lambda p=peer, w=weights: p.fit(w), 2),
        )
        faster(f"SpecVAT, {name}, against SpectralClustering", *times, least)
    matrix = distances(blobs(6000, 10, 5)[0])
    tracemalloc.start()
    time = seconds(lambda: sweep_and_cluster(matrix), 1)
    extra = tracemalloc.get_traced_memory()[1] / matrix.nbytes
    tracemalloc.stop()
    judge("SpecVAT, 6,000 rows, extra n×n arrays", extra, most=1, note=f"{time:.1f} s")


def rectangular():
    values = checkerboard([1000] * 5, [500] * 4, np.eye(5, 4))[0]
    union = distances(blobs(7000, 10, 5)[0])
    floor = seconds(
        lambda: (
            euclidean_distances(values),
            euclidean_distances(values.T),
            ours.ivat(union).matrix,
        )
    )
    for method in (ours.covat, ours.coivat):
        time = seconds(lambda method=method: method(values).matrix, 3)
        judge(
            f"{method.__name__}, 5,000×2,000, over distances and one ivat",
            time / floor,
            most=1.5,
            note=f"{time:.2f} s",
        )


def counter():
    square, oblong = [], []
    for count in range(2, 16):
        for seed in range(8):
            rng = np.random.default_rng([count, seed])
            sizes = unequal_sizes(count, rng), unequal_sizes(count, rng)
            points = separated(sizes[0], rng.choice([2, 3, 10]), seed)[0]
            square.append(ours.dark_blocks(ours.ivat(distances(points))).count == count)
            values = checkerboard(*sizes, rng.permutation(np.eye(count)), seed)[0]
            oblong.append(ours.dark_blocks(ours.covat(values)).count == count)
    for name, hits in (("square", square), ("rectangular", oblong)):
        judge(f"dark blocks, share right of {len(hits)} planted {name}", np.mean(hits), 0.95)
    for rows in (2000, 200_000):
        image = ours.ivat_from_points(blobs(rows, 2, 5)[0])
        taken = seconds(lambda image=image: ours.dark_blocks(image))
        print(f"dark blocks, {rows:,} rows: {taken:.3f} s")


if __name__ == "__main__":
    spectral()
    rectangular()
    counter()
