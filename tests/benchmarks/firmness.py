"""Whether certainty and stability mean what they say, on groups whose truth is known."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.metrics import confusion_matrix

from orangecontrib.tendency.jobs import assess_table

from .measuring import row
from .spreadsheets import as_table, frame_of, planted_points

BANDS = (0, 0.6, 0.75, 0.85, 0.95, 1.01)


def certainties(seed, rows=400):
    """Each row's certainty at the true count, and whether its label is right."""
    rng = np.random.default_rng([seed, 0])
    groups = np.arange(rows) % rng.integers(2, 5)
    frame = frame_of(planted_points(rng, groups, rng.integers(2, 8), rng.uniform(2.5, 4.5)))
    frame = frame.mask(rng.random(frame.shape) < rng.choice([0, 0.1]))
    found = assess_table(as_table(frame), int(groups.max()) + 1, mark_outliers=False)
    clustered = found.labels >= 0  # a row that is all blank has neither cluster nor certainty
    labels = found.labels[clustered]
    groups = groups[clustered]
    matches = linear_sum_assignment(confusion_matrix(labels, groups), maximize=True)[1]
    return found.certainty[clustered], matches[labels] == groups


def stabilities(seed, rows=300, repeats=3):
    """Each cluster's stability, and its mean Jaccard index with those of fresh samples.

    The count is typed, and often too high. A fresh sample's labels pass to the nearest rows.
    """
    rng = np.random.default_rng([seed, 1])
    planted, d = rng.integers(1, 4), rng.integers(2, 4)
    groups, count = (
        np.arange((1 + repeats) * rows) % planted,
        int(max(2, planted + rng.integers(3))),
    )
    samples = np.split(planted_points(rng, groups, d, rng.uniform(3, 8)), 1 + repeats)
    first, *others = (
        assess_table(as_table(frame_of(s)), count, mark_outliers=False) for s in samples
    )
    again = []
    for sample, other in zip(samples[1:], others, strict=True):
        both = confusion_matrix(
            first.labels, other.labels[cdist(samples[0], sample).argmin(axis=1)]
        )
        again.append((both / (both.sum(axis=1)[:, None] + both.sum(axis=0) - both)).max(axis=1))
    return first.stability, np.mean(again, axis=0)


def pooled(measure, seeds):
    return [np.concatenate(part) for part in zip(*map(measure, seeds), strict=True)]


if __name__ == "__main__":
    for measure in (certainties, stabilities):
        said, found = pooled(measure, range(100, 140))
        row(measure.__name__, "number", "said", "found")
        for low, high in zip(BANDS, BANDS[1:], strict=False):
            if (own := (said >= low) & (said < high)).any():
                row(f"from {low}", own.sum(), float(said[own].mean()), float(found[own].mean()))
