"""Generated cases for counting clusters: families with known clusters, and data with none.

Every family is a function of a random generator that returns points and labels; -1 marks noise.
"""

import numpy as np

from ..planted import spread_centres


def _stack(parts):
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return np.vstack(parts), labels


def _turn(points, rng):
    """A random rotation. SciPy's would give other cases for a seed from version to version."""
    columns = points.shape[1]
    rotation, triangle = np.linalg.qr(rng.normal(size=(columns, columns)))
    rotation *= np.sign(triangle.diagonal())
    rotation[0] *= np.sign(np.linalg.det(rotation))
    return points @ rotation


def _packed(count, columns, gap, rng):
    """Centres that each lie about `gap` from an earlier one, and no closer to any."""
    centres = [np.zeros(columns)]
    while len(centres) < count:
        step = rng.normal(size=columns)
        step *= gap * rng.uniform(1, 1.25) / np.linalg.norm(step)
        centre = centres[rng.integers(len(centres))] + step
        if all(np.linalg.norm(centre - other) >= gap for other in centres):
            centres.append(centre)
    return centres


def gaussians(centres, sizes, rng):
    return _stack([c + rng.normal(size=(m, len(c))) for c, m in zip(centres, sizes, strict=True)])


def _disc(size, rng):
    angles = rng.uniform(0, 2 * np.pi, size)
    return np.sqrt(rng.random((size, 1))) * np.c_[np.cos(angles), np.sin(angles)]


def apart(rng):
    count, columns = rng.integers(2, 9), rng.choice([2, 3, 5, 10])
    return gaussians(spread_centres(count, columns, 9, rng), rng.integers(25, 150, count), rng)


def touching(rng):
    count, size = rng.integers(2, 10), rng.choice([50, 100, 200])
    return gaussians(
        _packed(count, rng.choice([2, 2, 3]), rng.uniform(3.8, 5), rng), [size] * count, rng
    )


def many_small(rng):
    count = rng.integers(12, 36)
    return gaussians(_packed(count, 2, rng.uniform(5, 8), rng), rng.integers(25, 70, count), rng)


def many_columns(rng):
    count, columns = rng.integers(2, 9), rng.choice([8, 15, 30, 50])
    centres = _packed(count, columns, rng.uniform(5, 9), rng)
    return gaussians(centres, rng.integers(40, 160, count), rng)


def unequal(rng):
    count, columns = rng.integers(2, 7), rng.choice([2, 2, 4])
    scales = np.exp(rng.uniform(-1.5, 0, count))
    centres = _packed(count, columns, 5.5, rng)
    sizes = np.exp(rng.uniform(np.log(25), np.log(700), count)).astype(int)
    return _stack(
        [centres[i] + scales[i] * rng.normal(size=(sizes[i], columns)) for i in range(count)]
    )


def stretched(rng):
    count, columns = rng.integers(2, 8), rng.choice([2, 2, 3, 10])
    parts = [
        centre + _turn(rng.normal(size=(rng.integers(60, 250), columns)) * shape, rng)
        for centre in _packed(count, columns, 9, rng)
        for shape in [np.r_[2.0, rng.uniform(0.3, 1, columns - 1)]]
    ]
    return _stack(parts)


def rings(rng):
    noise, density, parts = rng.uniform(0.02, 0.11), rng.integers(100, 300), []
    for radius in range(rng.integers(0, 2), rng.integers(3, 5)):
        angles = rng.uniform(0, 2 * np.pi, density * max(1, radius if rng.random() < 0.6 else 2))
        ring = radius * np.c_[np.cos(angles), np.sin(angles)]
        parts.append(ring + rng.normal(0, noise if radius else 0.15, ring.shape))
    return _stack(parts)


def moons(rng):
    noise, parts = rng.uniform(0.03, 0.11), []
    for side in (1, -1):
        angles = rng.uniform(0, np.pi, rng.integers(90, 500))
        arc = side * np.c_[np.cos(angles) - 0.5, np.sin(angles) - 0.25]
        parts.append(arc + rng.normal(0, noise, arc.shape))
    return _stack(parts)


def spirals(rng):
    arms, size, noise = rng.integers(2, 4), rng.integers(120, 500), rng.uniform(0.02, 0.12)
    parts = []
    for arm in range(arms):
        turn = np.sqrt(np.linspace(4, 64, size) + rng.uniform(-1, 1, size) * 60 / size)
        angles = turn + 2 * np.pi * arm / arms
        parts.append(turn[:, None] * np.c_[np.cos(angles), np.sin(angles)])
    points, labels = _stack(parts)
    return points + rng.normal(0, noise, points.shape), labels


def bars(rng):
    length, gap = rng.uniform(6, 25), rng.uniform(1.7, 3)
    parts = [
        rng.random((int(length * rng.uniform(10, 30)), 2)) * [length, 1] + [0, gap * bar]
        for bar in range(rng.integers(2, 6))
    ]
    return _stack(parts)


def slabs(rng):
    """Evenly filled boxes and discs with narrow clean gaps."""
    parts, density = [], rng.integers(120, 500)
    for cell in rng.choice(9, rng.integers(2, 7), replace=False):
        points = rng.uniform(-0.5, 0.5, (int(density * rng.uniform(0.6, 1.4)), 2))
        if rng.random() < 0.5:
            points = points[np.linalg.norm(points, axis=1) < 0.5]
        parts.append(points + (1 + 4 / np.sqrt(density)) * np.array(divmod(cell, 3)))
    return _stack(parts)


def background(rng):
    points, labels = [apart, rings, moons, bars][rng.integers(4)](rng)
    size = (int(len(points) * rng.uniform(0.05, 0.25)), points.shape[1])
    noise = rng.uniform(points.min(axis=0), points.max(axis=0), size)
    return np.vstack([points, noise]), np.r_[labels, np.full(len(noise), -1)]


def skewed(rng):
    """Clusters with long tails, as measurements have."""
    count, columns = rng.integers(2, 6), rng.integers(3, 12)
    parts = [
        centre + _turn(rng.gamma(3, 0.6, (rng.integers(40, 200), columns)) - 1.2, rng)
        for centre in _packed(count, columns, 6.5, rng)
    ]
    return _stack(parts)


def rounded(rng):
    count, columns = rng.integers(2, 6), rng.choice([1, 2, 2, 3, 5])
    points, labels = gaussians(_packed(count, columns, 7, rng), rng.integers(60, 300, count), rng)
    return np.round(points * rng.uniform(0.8, 3)), labels


def repeated(rng):
    points, labels = apart(rng)
    rows = np.repeat(np.arange(len(points)), rng.integers(1, 5, len(points)))
    return points[rows], labels[rows]


def tiny(rng):
    count = rng.integers(2, 5)
    centres = _packed(count, rng.choice([1, 2, 4]), rng.uniform(7, 14), rng)
    return gaussians(centres, rng.integers(8, 25, count), rng)


def overlapping(rng):
    count, size = rng.integers(2, 16), rng.choice([50, 100, 250])
    return gaussians(_packed(count, 2, rng.uniform(3.2, 4), rng), [size] * count, rng)


def few_rows(rng):
    count = rng.integers(2, 7)
    centres = _packed(count, rng.choice([2, 3, 6]), rng.uniform(4.2, 6), rng)
    return gaussians(centres, rng.integers(20, 60, count), rng)


def bridged(rng):
    """Even discs, two of them joined by a thin line of rows."""
    centres = _packed(rng.integers(2, 7), 2, rng.uniform(2.7, 3.6), rng)
    points, labels = _stack(
        [centre + rng.uniform(0.8, 1.15) * _disc(rng.integers(80, 260), rng) for centre in centres]
    )
    bridge = np.linspace(0.3, 0.7, 12)[:, None] * centres[1] + rng.normal(0, 0.04, (12, 2))
    return np.vstack([points, bridge]), np.r_[labels, np.full(12, -1)]


def cupped(rng):
    """An oval that almost touches the half ring it lies in."""
    size = rng.integers(90, 400)
    angles = np.pi * rng.uniform(-0.1, 1.1, size)
    cup = rng.uniform(1.25, 2.1, (size, 1)) * np.c_[np.cos(angles), -np.sin(angles)]
    return _stack([cup, _disc(int(0.8 * size), rng) * [1, 1.2] + [0, 0.25]])


def enclosed(rng):
    """Two dense blobs inside a sparse ring."""
    size = rng.integers(100, 300)
    angles = rng.uniform(0, 2 * np.pi, size)
    ring = rng.normal(5, 0.2, (size, 1)) * np.c_[np.cos(angles), np.sin(angles)]
    return _stack([ring, *(rng.normal([x, 0], 0.55, (size, 2)) for x in (-1.7, 1.7))])


CLUSTERED = (
    apart, touching, many_small, many_columns, unequal, stretched, rings, moons, spirals, bars,
    slabs, background, skewed, rounded, repeated, tiny, overlapping, few_rows, bridged, cupped,
    enclosed,
)  # fmt: skip


def _sphere(size, columns, rng):
    directions = rng.normal(size=(size, columns))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def shell(rng):
    """A dense core inside a sparse shell, with a gap between them."""
    columns = rng.choice([2, 3, 3, 4])
    core = rng.normal(0, rng.uniform(0.08, 0.2), (rng.integers(100, 400), columns))
    size = rng.integers(150, 500)
    radii = rng.normal(1, rng.uniform(0.02, 0.08), (size, 1))
    return _stack([core, radii * _sphere(size, columns, rng)])


def halo(rng):
    """A dense disc inside a sparse one, with no gap."""
    outer = rng.uniform(2.5, 4) * _disc(rng.integers(100, 300), rng)
    return _stack([_disc(rng.integers(150, 400), rng), outer[np.hypot(*outer.T) > 1]])


def tangent(rng):
    """A row of even discs and diamonds, each touching the next at one point."""
    parts = []
    for place in range(rng.integers(2, 5)):
        size = rng.integers(150, 400)
        diamond = rng.uniform(-0.5, 0.5, (size, 2)) @ [[1, 1], [1, -1]]
        shape = diamond if rng.random() < 0.5 else _disc(size, rng)
        parts.append(shape + [2 * place, 0])
    return _stack(parts)


def dumbbell(rng):
    """Two even discs, joined by a neck that is as dense as they are."""
    size = rng.integers(150, 500)
    length = rng.uniform(0.5, 2)
    width = rng.uniform(0.1, 0.4)
    points, labels = _stack([_disc(size, rng) - [1, 0], _disc(size, rng) + [1 + length, 0]])
    neck = (rng.random((int(size / np.pi * length * width), 2)) - [0, 0.5]) * [length, width]
    return np.vstack([points, neck]), np.r_[labels, np.full(len(neck), -1)]


def chained(rng):
    """Normal blobs, each joined to the next by a line of rows."""
    count = rng.integers(2, 5)
    centres = np.cumsum(rng.uniform(6, 10) * _turn(np.abs(_sphere(count, 2, rng)), rng), axis=0)
    points, labels = gaussians(centres, rng.integers(100, 300, count), rng)
    along = rng.uniform(0, count - 1, rng.integers(20, 60) * (count - 1))
    line = np.column_stack([np.interp(along, np.arange(count), axis) for axis in centres.T])
    line += rng.normal(0, 0.15, line.shape)
    return np.vstack([points, line]), np.r_[labels, np.full(len(line), -1)]


#: Figures that no stage was designed on.
UNSEEN = (shell, halo, tangent, dumbbell, chained)

SINGLE_MODE = {
    "uniform": lambda rng, n, d: rng.random((n, d)),
    "gaussian": lambda rng, n, d: rng.normal(size=(n, d)),
    "stretched": lambda rng, n, d: rng.normal(size=(n, d)) * np.geomspace(10, 1, d),
    "long box": lambda rng, n, d: rng.random((n, d)) * np.r_[15, np.ones(d - 1)],
    "exponential": lambda rng, n, d: rng.exponential(size=(n, d)),
    "lognormal": lambda rng, n, d: rng.lognormal(size=(n, d)),
    "heavy-tailed": lambda rng, n, d: rng.standard_t(rng.choice([2, 3]), size=(n, d)),
    "integer": lambda rng, n, d: np.round(2 * rng.normal(size=(n, d))),
}


def clustered_cases(repeats, seed):
    """(family, points, labels), `repeats` of each."""
    for number, family in enumerate(CLUSTERED):
        for repeat in range(repeats):
            yield family.__name__, *family(np.random.default_rng([seed, number, repeat]))


def single_mode_cases(seed, sizes=(50, 150, 500, 1500, 5000), columns=(1, 2, 3, 10, 50)):
    """(kind, points) for every kind, size and number of columns."""
    for number, (kind, make) in enumerate(SINGLE_MODE.items()):
        for n in sizes:
            for d in columns:
                yield kind, make(np.random.default_rng([seed, number, n, d]), n, d)
