"""Small inputs for property tests. Whole-number points give many ties and duplicates."""

import numpy as np
from hypothesis import strategies as st

from ..planted import distances

seeds = st.integers(0, 10**6)


@st.composite
def points(draw, least=2, most=40):
    rng = np.random.default_rng(draw(seeds))
    shape = draw(st.integers(least, most)), draw(st.integers(1, 5))
    return (
        rng.integers(5, size=shape).astype(float) if draw(st.booleans()) else rng.normal(size=shape)
    )


@st.composite
def matrices(draw, least=2, most=40):
    """Euclidean or not."""
    matrix = distances(draw(points(least, most)))
    if draw(st.booleans()):
        upper = np.triu(np.random.default_rng(draw(seeds)).integers(1, 30, matrix.shape), 1)
        matrix = (upper + upper.T).astype(float)
    return matrix
