"""Sammon mapping: a layout in 1 to 3 dimensions that keeps distances, short ones above all."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.checks import check_choice, check_count, check_points, usable_distances
from .._core.classical_scaling import classical_scaling
from .._core.errors import InputError
from .._core.progress import Progress, part, report
from .descent import METHODS, Descent
from .placement import point_errors
from .stress import Stress

MAX_STEPS = 1000


@dataclass(frozen=True, eq=False)
class SammonMap:
    """The result of `sammon`.

    Attributes
    ----------
    embedding : (n, dimensions)
    stress : of `embedding`; 0 keeps every distance.
    errors : (n,) the stress of each row's own distances.
    history : the stress at the start and after each step.
    converged : False if the steps ran out first.
    """

    embedding: np.ndarray
    stress: float
    errors: np.ndarray
    history: np.ndarray
    converged: bool


def sammon(
    distances: Any,
    dimensions: int = 2,
    *,
    init: Any = "pca",
    method: str = "lbfgs",
    magic: float = 0.3,
    max_steps: int = MAX_STEPS,
    seed: int = 0,
    validate: bool = True,
    progress: Progress = None,
) -> SammonMap:
    """Minimise Sammon's stress. Rows at (nearly) zero distance share a point.

    Parameters
    ----------
    distances : (n, n) array; need not be Euclidean.
    dimensions : 1, 2 or 3.
    init : "pca" for classical scaling, "random", or an (n, dimensions) layout to go on from.
    method : "lbfgs", or "magic" for the published iteration, which needs more steps.
    magic : that iteration's step length.
    max_steps : stops here even if the stress is still falling.
    seed : for the random start.
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    SammonMap
        `embedding`, `stress`, each row's `errors`, and the `history` of the stress.

    References
    ----------
    Sammon (1969), A nonlinear mapping for data structure analysis.

    Examples
    --------
    >>> sammon([[0, 3, 4], [3, 0, 5], [4, 5, 0]]).stress < 1e-9
    True
    """
    check_choice(method, "method", METHODS)
    if not isinstance(dimensions, int | np.integer) or dimensions not in (1, 2, 3):
        raise InputError(f"A Sammon map has 1, 2 or 3 dimensions, not {dimensions!r}.")
    if method == "magic" and not magic > 0:
        raise InputError(f"magic is a step length, above 0, not {magic}. The paper takes 0.3.")
    check_count(max_steps, "max_steps", 0)
    matrix = usable_distances(distances, validate, part(progress, 0, 0.03))
    objective = Stress(matrix, part(progress, 0.03, 0.05))
    first = starting_layout(objective, dimensions, init, seed, part(progress, 0.05, 0.1))
    descent = Descent.start(objective, first, method, magic)
    while not descent.converged and descent.steps < max_steps:
        descent = descent.step()
        report(progress, 0.95 - 0.85 * 0.98**descent.steps)
    embedding = descent.embedding
    errors = point_errors(lambda a, b: matrix[a:b], embedding, embedding, part(progress, 0.95, 1))
    return SammonMap(
        embedding, descent.stress, errors, np.array(descent.history), descent.converged
    )


def starting_layout(
    objective: Stress, dimensions: int, init: Any, seed: int, progress: Progress = None
) -> np.ndarray:
    """The layout that `init` of `sammon` stands for."""
    shape = (len(objective.matrix), dimensions)
    if not isinstance(init, str):
        layout = check_points(init)
        if layout.shape != shape:
            raise InputError(f"The starting layout must have shape {shape}, not {layout.shape}.")
        return layout
    check_choice(init, "init", ("pca", "random"))
    if init == "random":
        return np.random.default_rng(seed).standard_normal(shape) * objective.mean / 2
    layout = classical_scaling(objective.matrix, dimensions, progress)
    return np.pad(layout, ((0, 0), (0, dimensions - layout.shape[1])))
