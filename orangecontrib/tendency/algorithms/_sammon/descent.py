"""Lowering the stress one step at a time, so that the map can be watched, paused and resumed.

SciPy's L-BFGS cannot be resumed, and takes no preconditioner.
"""

from dataclasses import dataclass, replace

import numpy as np

from .stress import Stress, padded

METHODS = ("lbfgs", "magic")

_MEMORY = 10  # past steps that estimate the curvature
_MOST_HALVINGS = 25
_ARMIJO = 1e-4  # a move must gain this share of what the slope promises
_NO_STRESS = 1e-12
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
        return cls(
            objective=objective,
            dimensions=points.shape[1],
            method=method,
            magic=magic,
            origin=layout,
            layout=layout,
            gradient=gradient,
            history=(stress,),
            converged=stress < _NO_STRESS,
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
        for _ in range(_MOST_HALVINGS):
            stress, gradient = self.objective(self.layout + move)
            if stress < self.stress + _ARMIJO * _dot(move, self.gradient):
                break
            move = move / 2
        else:  # the next step tries without the memory; if this one had none, it is the end
            return replace(self, memory=(), converged=not self.memory)
        memory = self.memory
        change = gradient - self.gradient
        product = _dot(move, change)
        if self.method == "lbfgs" and product > 0:
            memory = (*memory[1 - _MEMORY :], (move, change, product))
        earlier = self.history[-_PATIENCE] if self.steps >= _PATIENCE else np.inf
        return replace(
            self,
            layout=self.layout + move,
            gradient=gradient,
            history=(*self.history, stress),
            memory=memory,
            converged=earlier - stress <= _TOLERANCE * stress + _NO_STRESS,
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
