"""Seeded data with known structure, for tests and benchmarks."""

import numpy as np
from scipy.spatial.distance import cdist


def distances(points):
    return cdist(points, points)


def blobs(rows, columns, count, seed=0, box=10):
    """Unit Gaussians around random centres, which may touch. Returns points and labels."""
    rng = np.random.default_rng(seed)
    labels = rng.integers(count, size=rows)
    centres = rng.uniform(-box, box, (count, columns))
    return centres[labels] + rng.normal(size=(rows, columns)), labels


def spread_centres(count, columns, gap, rng):
    """Random centres at least `gap` apart."""
    centres, box = [], gap * count ** (1 / columns) * 0.6
    while len(centres) < count:
        centre = rng.uniform(-box, box, columns)
        if all(np.linalg.norm(centre - other) >= gap for other in centres):
            centres.append(centre)
        box *= 1.002
    return np.array(centres)


def separated(sizes, columns=2, seed=0, gap=14):
    """Unit Gaussians of these sizes, at least `gap` apart, shuffled. Returns points and labels."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    centres = spread_centres(len(sizes), columns, gap, rng)
    return centres[labels] + rng.normal(size=(len(labels), columns)), labels


def unequal_sizes(count, rng, least=10):
    """Sizes from `least` to ten times that, both ends included."""
    return rng.permutation(np.r_[least, 10 * least, rng.integers(least, 10 * least, count - 2)])


def rings(rows=300, count=2, seed=0, noise=0.05):
    rng = np.random.default_rng(seed)
    radii = np.arange(1, count + 1)
    labels = rng.choice(count, rows, p=radii / radii.sum())
    angles = rng.uniform(0, 2 * np.pi, rows)
    points = radii[labels, None] * np.c_[np.cos(angles), np.sin(angles)]
    return points + rng.normal(0, noise, (rows, 2)), labels


def checkerboard(row_sizes, column_sizes, dark, seed=0, noise=0.05):
    """A shuffled rectangle, near 0.2 where `dark[row group, column group]`, else near 0.8."""
    rng = np.random.default_rng(seed)
    rows = rng.permutation(np.repeat(np.arange(len(row_sizes)), row_sizes))
    columns = rng.permutation(np.repeat(np.arange(len(column_sizes)), column_sizes))
    values = np.where(np.asarray(dark)[np.ix_(rows, columns)], 0.2, 0.8)
    return np.abs(values + rng.normal(0, noise, values.shape)), rows, columns


def latent_classes(rows, columns, shares, values=4, fidelity=0.8, idle=0, seed=0):
    """Categorical codes: a row shows its class's value with `fidelity`, else a random one.

    `idle` more columns are pure noise. Returns codes and labels.
    """
    rng = np.random.default_rng(seed)
    labels = rng.choice(len(shares), rows, p=np.divide(shares, np.sum(shares)))
    codes = rng.integers(values, size=(rows, columns + idle), dtype=np.int8)
    typical = rng.integers(values, size=(len(shares), columns), dtype=np.int8)
    faithful = rng.random((rows, columns), dtype=np.float32) < fidelity
    codes[:, :columns][faithful] = typical[labels][faithful]
    return codes, labels


def runs(labels):
    """The number of stretches of equal labels."""
    return 1 + np.count_nonzero(np.diff(labels))
