"""The Sammon Map's work on the worker thread."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..algorithms._core.progress import Progress, part, report
from ..algorithms._core.sampling import sample_rows
from ..algorithms._sammon.descent import Descent
from ..algorithms._sammon.placement import Placed, place, place_linearly, point_errors
from ..algorithms._sammon.sammon import MAX_STEPS, starting_layout
from ..algorithms._sammon.stress import Stress, padded
from ..tables.euclidean import Encoder
from ..tables.notes import Notes, fact, warning
from ..tables.sammon_columns import MapTransform, scaled_source
from ..tables.source import Source
from .inputs import Given
from .ordering import whole
from .sampling import Sampling
from .work import Work

_FRAME_SECONDS = 0.12
_SHEPARD_PAIRS = 3000


@dataclass(frozen=True, eq=False)
class Problem:
    """`rows` of the source are optimised, and the others placed against them."""

    source: Source
    rows: np.ndarray
    objective: Stress

    @property
    def sampled(self) -> bool:
        return len(self.rows) < len(self.source.space)

    @cached_property
    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """Those of the optimised rows for the Shepard diagram."""
        n = len(self.rows)
        if n * (n - 1) // 2 <= _SHEPARD_PAIRS:
            first, second = np.triu_indices(n, 1)
            return first, second
        rng = np.random.default_rng(0)
        first = rng.integers(n, size=_SHEPARD_PAIRS)
        return first, (first + rng.integers(1, n, _SHEPARD_PAIRS)) % n

    def shepard(self, embedding: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Given and shown distances of `pairs`."""
        first, second = self.pairs
        shown = np.linalg.norm(embedding[first] - embedding[second], axis=1)
        return self.objective.matrix[first, second], shown

    def reach(self, start: int, stop: int) -> np.ndarray:
        """Distances from a range of the source's rows to the optimised ones."""
        if not self.sampled:
            return self.objective.matrix[start:stop]
        return self.source.space.block(np.arange(start, stop), self.rows)

    def extend(self, embedding: np.ndarray, linear: bool, progress: Progress) -> Placed:
        """Places and errors of all rows, from the places of the optimised ones."""
        everyone, n = embedding, len(self.source.space)
        if self.sampled and not linear:
            placed = place(self.reach, n, embedding, progress)
            placed.embedding[self.rows] = embedding
            return placed
        if self.sampled:
            everyone = place_linearly(self.reach, n, embedding, part(progress, 0, 0.5))
            everyone -= everyone[self.rows].mean(axis=0)
        return Placed(
            everyone, point_errors(self.reach, everyone, embedding, part(progress, 0.5, 1))
        )


class Frame(NamedTuple):
    """A state of the optimisation, and the stress of the linear map to compare it with."""

    problem: Problem
    descent: Descent
    linear_stress: float


@dataclass(frozen=True, eq=False)
class Mapped:
    """`placed` is the Sammon map of all rows; `shown` is it, or the linear map."""

    frame: Frame
    placed: Placed
    shown: Placed
    transform: MapTransform | None
    notes: Notes


class Recipe(NamedTuple):
    """The widget's settings; `layout` is the start for `init` "current"."""

    scaling: str
    dimensions: int
    init: str
    layout: tuple[tuple[float, ...], ...]
    seed: int
    method: str
    magic: float
    step_limit: int | None
    linear: bool


def make_map(
    work: Work, given: Given, sampling: Sampling, recipe: Recipe, seen: Frame | None
) -> Mapped:
    """`seen` is the last frame shown; the optimisation goes on from it if it still applies."""
    encoder: Encoder | None = None
    if given.distances is not None:
        source = given.source(work, 0.05)
    else:
        key = (recipe.scaling, given.trusted)
        source, encoder = work.stage(
            "source", key, lambda p: scaled_source(given.data, *key, p), 0, 0.05
        )
    plan = sampling.plan if sampling.applies_to(len(source.space)) else None

    def pose(progress: Progress) -> Problem:
        rows = (
            sample_rows(source.space, plan, part(progress, 0, 0.5))
            if plan
            else np.arange(len(source.space))
        )
        stored = whole(source.space.take(rows) if plan else source.space, part(progress, 0.5, 0.9))
        return Problem(source, rows, Stress(stored.values, part(progress, 0.9, 1)))

    problem = work.stage("problem", (source, plan), pose, 0.05, 0.15)
    objective, dimensions = problem.objective, recipe.dimensions

    def scale(progress: Progress) -> tuple[np.ndarray, float]:
        layout = starting_layout(objective, dimensions, "pca", 0, progress)
        return layout, objective(padded(layout[objective.leaders]))[0]

    linear, linear_stress = work.stage("linear", (problem, dimensions), scale, 0.15, 0.2)

    def begin(_progress: Progress) -> Descent:
        layout = linear
        if recipe.init == "random":
            layout = starting_layout(objective, dimensions, "random", recipe.seed)
        elif recipe.init == "current" and len(recipe.layout) == len(linear):
            layout = np.c_[recipe.layout, linear[:, len(recipe.layout[0]) :]][:, :dimensions]
        return Descent.start(objective, layout, recipe.method, recipe.magic)

    first = work.stage("start", (problem, recipe[1:7]), begin, 0.2, 0.2)
    limit = MAX_STEPS if recipe.step_limit is None else recipe.step_limit

    def descend(progress: Progress) -> Descent:
        resumable = seen and seen.descent.origin is first.origin and seen.descent.steps <= limit
        descent, due = seen.descent if seen and resumable else first, 0.0
        while not descent.converged and descent.steps < limit:
            if time.monotonic() >= due:
                work.preview(Frame(problem, descent, linear_stress))
                due = time.monotonic() + _FRAME_SECONDS
            descent = descent.step()
            report(progress, 1 - 0.98**descent.steps)
        return descent

    descent = work.stage("descent", (first, limit), descend, 0.2, 0.7)
    placed = shown = work.stage(
        "placed", descent, lambda p: problem.extend(descent.embedding, False, p), 0.7, 0.9
    )
    if recipe.linear:
        shown = work.stage(
            "projected", (problem, dimensions), lambda p: problem.extend(linear, True, p), 0.9, 1
        )
    transform = None
    if encoder is not None and source.points is not None:
        transform = MapTransform(encoder, source.points[problem.rows], descent.embedding)
    return Mapped(
        Frame(problem, descent, linear_stress), placed, shown, transform, _notes(problem, descent)
    )


def _notes(problem: Problem, descent: Descent) -> Notes:
    items, optimised = problem.source.items, len(problem.rows)
    shared = optimised - len(problem.objective.leaders)
    notes = problem.source.notes + fact(
        f"optimized on {optimised:,} of {len(items):,} {items.noun}s, whose stress this is; "
        "the others are placed against them",
        problem.sampled,
    )
    notes += fact(f"{shared:,} on the same point as an equal {items.noun}", shared)
    stalled = not descent.converged and descent.steps >= MAX_STEPS
    return notes + warning(
        f"Stopped after {MAX_STEPS:,} steps, still improving. "
        "Start from the current layout to go on.",
        stalled,
    )
