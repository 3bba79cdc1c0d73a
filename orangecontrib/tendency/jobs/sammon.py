"""The job of Sammon Map: optimise a layout, showing its steps, and place all rows on it."""

import time
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ..algorithms._core.progress import Progress, part, report
from ..algorithms._core.sampling import Plan, sample_rows
from ..algorithms._sammon.descent import Descent
from ..algorithms._sammon.placement import Placed, place, place_linearly, point_errors
from ..algorithms._sammon.sammon import MAX_STEPS, starting_layout
from ..algorithms._sammon.stress import Stress, padded
from ..columns.distances import AUTOMATIC, check_usable
from ..columns.plain import standardise
from ..judging.rows import measured_fields
from ..judging.sampling import Sampling, require_room
from ..judging.work import Work
from ..messages import Warnings
from ..notes import Notes, fact, plural
from ..tables import outputs
from ..tables.outputs import Column
from ..tables.sammon_columns import MapColumn, MapTransform
from ..tables.source import Input, Source
from .clustering import Clustering
from .inputs import Given
from .ordering import stored_matrix

ERROR_NAME = "Sammon error"
SCALINGS = {
    AUTOMATIC: "Automatic",
    "standardize": "Standardize",
    "center": "Center",
    "none": "Leave as they are",
}
_SCALING_NOTES = {
    "standardize": "standardized",
    "center": "centered, not standardized",
    "none": "not standardized",
}

# Stress is a weighted mean of squared relative errors, so these are errors of 10%, 22% and 35%.
_STRESS_IN_WORDS = (
    (0.01, "distances are shown faithfully"),
    (0.05, "distances are mostly right"),
    (0.12, "a rough guide to the distances"),
    (np.inf, "distances are badly distorted"),
)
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

    @cached_property
    def variance(self) -> float:
        """That of the optimised rows, summed over all directions, if distances are Euclidean."""
        distances = self.objective.matrix
        squares = np.einsum("ij,ij->", distances, distances, dtype=float)
        return float(squares / (2 * len(distances) ** 2))

    def to_optimised(self, start: int, stop: int) -> np.ndarray:
        """Distances from a range of the source's rows to the optimised ones."""
        if not self.sampled:
            return self.objective.matrix[start:stop]
        return self.source.space.block(np.arange(start, stop), self.rows)

    def extend(self, embedding: np.ndarray, linear: bool, progress: Progress) -> Placed:
        """Places and errors of all rows, from the places of the optimised ones."""
        n = len(self.source.space)
        if self.sampled and not linear:
            placed = place(self.to_optimised, n, embedding, progress)
            placed.embedding[self.rows] = embedding
            return placed
        places = embedding
        if self.sampled:
            places = place_linearly(self.to_optimised, n, embedding, part(progress, 0, 0.5))
            places -= places[self.rows].mean(axis=0)
        errors = point_errors(self.to_optimised, places, embedding, part(progress, 0.5, 1))
        return Placed(places, errors)


class Frame(NamedTuple):
    """A state of the optimisation, and the stress of the linear map to compare it with.

    `linear_share` is the share of the variance that the linear map keeps. Given distances need not
    be Euclidean, and so have none.
    """

    problem: Problem
    descent: Descent
    linear_stress: float
    linear_share: float | None

    @property
    def sentence(self) -> str:
        return f"Optimizing: stress {self.descent.stress:.4f} at step {self.descent.steps}…"


@dataclass(frozen=True, eq=False, kw_only=True)
class Mapped(Clustering):
    """A map has no clusters. `shown` is Sammon's map of all rows, or the linear one."""

    frame: Frame
    shown: Placed


@dataclass(frozen=True)
class Settings:
    """`layout` is the start for `init` "current"; `step_limit` pauses the optimisation."""

    sampling: Sampling
    scaling: str = AUTOMATIC
    dimensions: int = 2
    init: str = "pca"
    layout: tuple[tuple[float, ...], ...] = ()
    seed: int = 0
    method: str = "lbfgs"
    magic: float = 0.3
    step_limit: int | None = None
    linear: bool = False

    @property
    def start(self) -> tuple:
        """What the first state depends on."""
        return self.dimensions, self.init, self.layout, self.seed, self.method, self.magic


def run(work: Work, given: Given, settings: Settings, seen: Frame | None = None) -> Mapped:
    """`seen` is the last frame shown; the optimisation goes on from it if it still applies."""
    rows = settings.sampling.rows_used(given.rows)
    work.stage("room", rows, lambda _: require_room(given.matrix_bytes(rows), rows), 0, 0)
    if given.distances is not None:
        source = given.source(work, 0.05)
    else:
        table = given.read_for(settings.scaling, work, 0.02)
        prepare = partial(_scaled, table, settings.scaling)
        source = work.stage("source", (table, settings.scaling), prepare, 0.02, 0.05)
    sampling = settings.sampling
    plan = sampling.plan if sampling.applies_to(len(source.space)) else None
    problem = work.stage("problem", (source, plan), partial(_problem, source, plan), 0.05, 0.15)
    objective = problem.objective
    dimensions = settings.dimensions
    project = partial(_linear_map, objective, dimensions)
    linear, linear_stress = work.stage("linear", (problem, dimensions), project, 0.15, 0.2)
    linear_share = None
    if given.distances is None and problem.variance > 0:
        linear_share = min(1.0, float(linear.var(axis=0).sum()) / problem.variance)

    first = work.stage(
        "start",
        (problem, settings.start),
        lambda _: _first_state(objective, linear, settings),
        0.2,
        0.2,
    )
    limit = MAX_STEPS if settings.step_limit is None else settings.step_limit

    def descend(progress: Progress) -> Descent:
        descent = first
        if seen and seen.descent.origin is first.origin and seen.descent.steps <= limit:
            descent = seen.descent
        due = 0.0
        while not descent.converged and descent.steps < limit:
            if time.monotonic() >= due:
                work.preview(Frame(problem, descent, linear_stress, linear_share))
                due = time.monotonic() + _FRAME_SECONDS
            descent = descent.step()
            report(progress, 1 - 0.98**descent.steps)
        return descent

    descent = work.stage("descent", (first, limit), descend, 0.2, 0.7)
    place_all = partial(problem.extend, descent.embedding, False)
    placed = work.stage("placed", descent, place_all, 0.7, 0.9)
    shown = placed
    if settings.linear:
        project_all = partial(problem.extend, linear, True)
        shown = work.stage("projected", (problem, dimensions), project_all, 0.9, 1)
    transform = None
    if source.measure is not None and source.points is not None:
        transform = MapTransform(source.measure, source.points[problem.rows], descent.embedding)
    frame = Frame(problem, descent, linear_stress, linear_share)
    notes = _notes(problem, descent)
    if linear_share is not None:
        notes += fact(f"the linear map (PCA) keeps {linear_share:.0%} of the variance")
    notes += fact("height means nothing: it only keeps points apart", dimensions == 1)
    return Mapped(
        items=source.items,
        labels=np.zeros(len(source.items), np.intp),
        count=0,
        sentence=_sentence(frame, settings),
        notes=notes + fact("outputs keep Sammon's map", settings.linear),
        after=_columns(problem, placed, transform),
        source=source,
        frame=frame,
        shown=shown,
    )


def _problem(source: Source, plan: Plan | None, progress: Progress) -> Problem:
    """The stress of all rows, or with a `plan` that of a sample."""
    space = source.space
    rows = np.arange(len(space))
    if plan:
        rows = sample_rows(space, plan, part(progress, 0, 0.5))
        space = space.take(rows)
    stored = stored_matrix(space, part(progress, 0.5, 0.9))
    return Problem(source, rows, Stress(stored.values, part(progress, 0.9, 1)))


def _linear_map(objective: Stress, dimensions: int, progress: Progress) -> tuple[np.ndarray, float]:
    """The classical scaling, and its stress."""
    layout = starting_layout(objective, dimensions, "pca", 0, progress)
    stress, _ = objective(padded(layout[objective.leaders]))
    return layout, stress


def _first_state(objective: Stress, linear: np.ndarray, settings: Settings) -> Descent:
    """Start where `init` says. Axes that a saved layout lacks come from the `linear` map."""
    layout = linear
    if settings.init == "random":
        layout = starting_layout(objective, settings.dimensions, "random", settings.seed)
    elif settings.init == "current" and len(settings.layout) == len(linear):
        saved_axes = len(settings.layout[0])
        layout = np.c_[settings.layout, linear[:, saved_axes:]][:, : settings.dimensions]
    return Descent.start(objective, layout, settings.method, settings.magic)


def _scaled(table: Input, scaling: str, progress: Progress) -> Source:
    """Centring moves all rows alike, and so gives the same map as leaving them."""
    if scaling == AUTOMATIC:
        return table.source(AUTOMATIC, progress)
    check_usable(table.schema)
    measured = standardise(
        table.schema, scaling == "standardize", _SCALING_NOTES[scaling], progress
    )
    return Source(items=table.items, **measured_fields(measured, False))


def _columns(
    problem: Problem, placed: Placed, transform: MapTransform | None
) -> tuple[Column, ...]:
    """The output columns: each coordinate, the error, and which rows were in the sample."""
    values = np.column_stack(placed).T
    names = [*(f"Sammon-{axis}" for axis in "xyz"[: len(values) - 1]), ERROR_NAME]
    columns = [
        outputs.number(name, column, compute=transform and MapColumn(transform, index))
        for index, (name, column) in enumerate(zip(names, values, strict=True))
    ]
    if problem.sampled:
        sampled = np.isin(np.arange(len(placed.errors)), problem.rows)
        columns.append(outputs.flag("Sampled", sampled))
    return tuple(columns)


def _sentence(frame: Frame, settings: Settings) -> str:
    stress = frame.descent.stress
    linear = frame.linear_stress
    if settings.linear:
        said = f"The linear map has stress {linear:.4f}: {_in_words(linear)}."
        return f"{said} Sammon's has {stress:.4f}."
    said = f"Stress {stress:.4f}: {_in_words(stress)}. The linear map has {linear:.4f}."
    if settings.step_limit is not None and not frame.descent.converged:
        return f"Paused after {plural(frame.descent.steps, 'step')}. {said}"
    return said


def _in_words(stress: float) -> str:
    return next(words for bound, words in _STRESS_IN_WORDS if stress < bound)


def _notes(problem: Problem, descent: Descent) -> Notes:
    items = problem.source.items
    optimised = len(problem.rows)
    shared = optimised - len(problem.objective.leaders)
    notes = problem.source.notes + fact(
        f"optimized on {optimised:,} of {len(items):,} {items.noun}s, whose stress this is; "
        "the others are placed against them",
        problem.sampled,
    )
    notes += fact(f"{shared:,} on the same point as an equal {items.noun}", shared)
    stalled = not descent.converged and descent.steps >= MAX_STEPS
    return notes + Warnings.not_converged(MAX_STEPS, when=stalled)
