"""Replacing each few-valued column by what the other columns predict of it.

What it shares with them is kept, and may show groups. Its own steps, which would part any table,
are not. The predictions are ridge regressions, all read from one inverse.
"""

import numpy as np

from .constants import RELATED


def related_sources(
    values: np.ndarray, sources: np.ndarray, tested: set[int], categorical: set[int]
) -> set[int]:
    """Those of the `tested` columns that the remaining ones predict better than chance.

    A categorical column needs more than one categorical partner: two such columns, like town and
    region, only restate each other. It takes three to identify latent classes.
    """
    kept = set(sources.tolist())
    while kept & tested:
        present = np.isin(sources, list(kept))
        model = _Ridge(values[:, present], sources[present])
        failed = {
            source
            for source in kept & tested
            if model.explained(source, categorical if source in categorical else set())
            < RELATED / len(values)
        }
        if not failed:
            break
        kept -= failed
    return kept & tested


def prediction_matrix(values: np.ndarray, sources: np.ndarray, replaced: set[int]) -> np.ndarray:
    """The matrix by which to multiply rows, to put predictions in place of these columns."""
    inverse, matrix = _Ridge(values, sources).inverse, np.eye(len(sources))
    for source in replaced:
        own = np.flatnonzero(sources == source)
        matrix[:, own] -= inverse[:, own] @ np.linalg.inv(inverse[np.ix_(own, own)])
    return matrix


class _Ridge:
    def __init__(self, values: np.ndarray, sources: np.ndarray) -> None:
        self.values, self.sources = values - values.mean(axis=0), sources
        self.products = self.values.T @ self.values
        penalty = np.trace(self.products) / len(values) + 1e-9  # one row's worth for each column
        self.inverse = np.linalg.inv(self.products + penalty * np.eye(len(sources)))
        self.solved = self.values @ self.inverse
        self.leverages = np.einsum("ij,ij->i", self.solved, self.values) + 1 / len(values)

    def explained(self, source: int, partners: set[int]) -> float:
        """The leave-one-out R² of a column, from all others but the closest of `partners`."""
        own = hidden = self.sources == source
        if (others := np.isin(self.sources, list(partners)) & ~own).any():
            shared = (self.products[own] ** 2).sum(axis=0) / (self.products.diagonal() + 1e-9)
            hidden = own | (self.sources == np.bincount(self.sources, shared * others).argmax())
        solved = self.solved[:, hidden]
        residuals = solved @ np.linalg.inv(self.inverse[np.ix_(hidden, hidden)])
        leverages = self.leverages - np.einsum("ij,ij->i", residuals, solved)
        errors = residuals[:, own[hidden]] / np.maximum(1 - leverages, 1e-9)[:, None]
        total = self.products.diagonal()[own].sum()
        return float(1 - (errors**2).sum() / total) if total else 0
