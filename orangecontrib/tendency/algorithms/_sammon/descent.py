"""Lowering the stress one step at a time, so that the map can be watched, paused and resumed.

SciPy's L-BFGS cannot be resumed, and takes no preconditioner.
"""

from dataclasses import dataclass, replace

import numpy as np

from .stress import Stress, padded

METHODS = ("lbfgs", "magic")

_MEMORY = 10  # past steps that estimate the curvature
_PATIENCE = 10  # steps over which progress is judged
_TOLERANCE = 1e-4  # ten times less takes up to half as long again, to gain under 0.05% of stress


@dataclass(frozen=True, eq=False)
class Descent:
    """A state of the optimisation. `step` returns the next and leaves this one as it is."""

    objective: Stress
    dimensions: int
    method: str
    magic: float
    origin: np.ndarray  # the layout at the start
    layout: np.ndarray
    gradient: np.ndarray
    history: tuple[float, ...]  # the stress at the start and after each step
    memory: tuple[tuple[np.ndarray, np.ndarray, float], ...] = ()  # step, change, their product
    converged: bool = False

    @classmethod
    def start(
        cls, objective: Stress, embedding: np.ndarray, method: str, magic: float = 0.3
    ) -> "Descent":
        """Begin at `embedding`, shaken a little: points that coincide or lie flat never part."""
        points = embedding[objective.leaders]
        shake = np.random.default_rng(0).standard_normal(points.shape) * 1e-7 * objective.mean
        layout = padded(points + shake)
        stress, gradient = objective(layout)
        done = stress < 1e-12
        return cls(
            objective, points.shape[1], method, magic, layout, layout, gradient, (stress,), (), done
        )

    @property
    def embedding(self) -> np.ndarray:
        """(n, dimensions) places of all rows."""
        return self.layout[: self.dimensions, self.objective.groups].T

    @property
    def stress(self) -> float:
        return self.history[-1]

    @property
    def steps(self) -> int:
        return len(self.history) - 1

    def step(self) -> "Descent":
        """Move downhill, halving the move until the stress falls."""
        move = self._magic_move() if self.method == "magic" else self._quasi_newton_move()
        for _ in range(25):
            stress, gradient = self.objective(self.layout + move)
            if stress < self.stress + 1e-4 * _dot(move, self.gradient):
                break
            move = move / 2
        else:
            return replace(self, memory=(), converged=not self.memory)
        memory = self.memory
        change = gradient - self.gradient
        if self.method == "lbfgs" and (product := _dot(move, change)) > 0:
            memory = (*memory[1 - _MEMORY :], (move, change, product))
        earlier = self.history[-_PATIENCE] if self.steps >= _PATIENCE else np.inf
        return replace(
            self,
            layout=self.layout + move,
            gradient=gradient,
            history=(*self.history, stress),
            memory=memory,
            converged=earlier - stress <= _TOLERANCE * stress + 1e-12,
        )

    def _magic_move(self) -> np.ndarray:
        """Sammon's own: a share of Newton's step in each coordinate by itself."""
        curvature = np.maximum(np.abs(self.objective.curvature(self.layout)), 1e-300)
        return -self.magic * self.gradient / curvature

    def _quasi_newton_move(self) -> np.ndarray:
        """L-BFGS's two-loop recursion, preconditioned by each point's stiffness."""
        move = -self.gradient
        weights = []
        for step, change, product in reversed(self.memory):
            weights.append(_dot(step, move) / product)
            move = move - weights[-1] * change
        scale = 0.5 / self.objective.stiffness
        if self.memory:
            _, change, product = self.memory[-1]
            scale = scale * product / _dot(change, scale * change)
        move = move * scale
        for step, change, product in self.memory:
            move += (weights.pop() - _dot(change, move) / product) * step
        return move


def _dot(first: np.ndarray, second: np.ndarray) -> float:
    # Not BLAS: its threads would keep spinning on the cores that the stress kernel needs.
    return float(np.einsum("ij,ij->", first, second))
