"""What each stage of the verdict earns: cases that it is meant for, with it and without it.

It also prints the seeds that only the whole method gets right. The tests hold one for each.
"""

from contextlib import ExitStack
from multiprocessing import Pool
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import pandas as pd
from sklearn.datasets import make_moons

from orangecontrib.tendency.algorithms import assess
from orangecontrib.tendency.jobs import assess_table

from ..planted import distances
from . import families as shapes
from . import spreadsheets as sheets
from .measuring import row
from .reference import ari

SEEDS = 24


class Stage(NamedTuple):
    """`without` replaces names within `algorithms._verdict`, so that the stage does nothing."""

    family: Any
    seed: int  # of a case that goes wrong without the stage
    without: dict[str, Any]


def cube(rng):
    return rng.random((400, rng.integers(3, 7))), np.zeros(400, int)


def two_bells(rng):
    return shapes.gaussians([np.zeros(3), [3, 0, 0]], [200, 200], rng)


def bent_band(rng):
    return sheets.arc(rng, 300).to_numpy(), np.zeros(300, int)


def close_moons(rng):
    return make_moons(int(rng.integers(500, 900)), noise=0.15, random_state=rng.integers(2**31))


def box(rng, n):
    return sheets.even(rng, n + 100)


def long_quiz(rng, n):
    return sheets.quiz(rng, 5 * n)


def _unchanged(_cloud, labels, _progress):
    return labels


STAGES = {
    "clean gaps": Stage(shapes.spirals, 11, {"gaps.GAP_MARGIN": 99, "gaps.BRIDGED_MARGIN": 99}),
    "gaps without strays": Stage(
        shapes.background, 4, {"separation.split_without_strays": _unchanged}
    ),
    "gaps without noise": Stage(
        shapes.background, 17, {"separation.split_without_noise": _unchanged}
    ),
    "spectral candidates": Stage(close_moons, 6, {"candidates._spectral": lambda *_: ()}),
    "tree candidates": Stage(shapes.stretched, 2, {"candidates._tree_cuts": lambda *_: ()}),
    "valley test": Stage(close_moons, 5, {"merging.valley_margin": lambda *_: -np.inf}),
    "dip test": Stage(shapes.touching, 2, {"merging.dip_margin": lambda *_: -np.inf}),
    "discounts for shapes": Stage(
        bent_band, 0, {"dips.is_hollow": lambda *_: False, "dips.facing": lambda *_: 1}
    ),
    "folded sheets": Stage(sheets.sheet, 1, {"cloud.Cloud.folded": False}),
    "stricter merging": Stage(shapes.bridged, 0, {"separation._MERGE_AT": (0,)}),
    "borders by agreement": Stage(
        close_moons, 5, {"separation._support": lambda found: np.ones(len(found))}
    ),
    "held-out rows": Stage(sheets.rankings, 0, {"claim.HELD_OUT_NEEDED": -np.inf}),
    "shallow valleys checked": Stage(
        cube, 14, {"claim.DECISIVE_EVIDENCE": 0, "claim.DECISIVE_EVEN_EVIDENCE": 0}
    ),
    "discrete columns": Stage(long_quiz, 0, {"claim.TIGHTNESS_NEEDED": -np.inf}),
    "pieces of a box": Stage(box, 20, {"claim.are_flat": lambda *_: False}),
    "search for bells": Stage(two_bells, 21, {"overlap._bells": lambda *_: None}),
    "bells required": Stage(bent_band, 9, {"overlap.are_bells": lambda *_: True}),
    "vote on the count": Stage(sheets.mixed_groups, 13, {"overlap._by_vote": lambda *_: []}),
}


def score(family, seed, rows=200):
    """The ARI on one case; 0 if the count is wrong. Tables go through the Automatic distance."""
    rng = np.random.default_rng(seed)
    case = family(rng, rows) if family.__code__.co_argcount == 2 else family(rng)
    values, classes = (case, np.zeros(len(case), int)) if isinstance(case, pd.DataFrame) else case
    if isinstance(values, pd.DataFrame):
        found = assess_table(sheets.as_table(values), mark_outliers=False)
    else:
        found = assess(distances(values))
    return ari(classes, found.labels) * (found.count == classes.max() + 1)


def replaced(names):
    """A context in which these names within `algorithms._verdict` have other values."""
    stack = ExitStack()
    for name, value in names.items():
        stack.enter_context(mock.patch(f"orangecontrib.tendency.algorithms._verdict.{name}", value))
    return stack


def with_and_without(name, seed):
    stage = STAGES[name]
    whole = score(stage.family, seed)
    with replaced(stage.without):
        return whole, score(stage.family, seed)


def main(names):
    row(f"{SEEDS} cases", "right with", "without", "score with", "without", "seeds")
    with Pool() as pool:
        for name in names:
            scores = np.transpose(
                pool.starmap(with_and_without, [(name, seed) for seed in range(SEEDS)], 1)
            )
            gains = scores[0] - scores[1]
            seeds = [int(seed) for seed in np.argsort(-gains)[:4] if gains[seed] > 0.05]
            told = " ".join(f"{seed}:{scores[0, seed]:.2f}/{scores[1, seed]:.2f}" for seed in seeds)
            row(name, *np.count_nonzero(scores, axis=1), *scores.mean(axis=1), f"  {told}")


if __name__ == "__main__":
    import sys

    main(sys.argv[1:] or STAGES)
