"""The page's pictures. Those with lines are SVG, and hold none of the user's text."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..algorithms._core.classical_scaling import classical_scaling
from ..algorithms._core.compiler import small_input
from ..algorithms._core.spaces import MatrixSpace
from ..algorithms._vat.images import even_positions
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.opinions import density_paths
from ..judging.judgement import Judged
from ..judging.solution_tree import Level
from ..judging.verdict_picture import verdict_picture

_DRAWN_ROWS = 600
_LEAST_OF_A_CLUSTER = 8
_WIDTH = 420
_LINE = 34  # of the tree
_THINNEST_FLOW = 0.05  # of the cluster that it leads to
_STRIP = 0.035  # of the image's side


class Drawn(NamedTuple):
    """Some of the judged `rows`, the `distances` between them, and the colour of each."""

    rows: np.ndarray
    distances: np.ndarray
    colours: np.ndarray

    @classmethod
    def of(cls, judged: Judged, colours: Sequence[str]) -> "Drawn":
        """Evenly spaced rows, and a few of every cluster. The last colour is for outliers."""
        source = judged.source
        rows = [even_positions(len(source.space), _DRAWN_ROWS)]
        for found in (judged.in_force, judged.verdict):
            if len(found.labels) == len(source.space):
                members = (np.flatnonzero(found.labels == number) for number in range(found.count))
                rows += [own[:_LEAST_OF_A_CLUSTER] for own in members]
        drawn = np.unique(np.concatenate(rows))
        distances = np.abs(source.space.block(drawn, drawn), dtype=float)
        np.fill_diagonal(distances, 0)
        return cls(drawn, distances, np.array(colours)[judged.labels[source.rows[drawn]]])


def scatter(drawn: Drawn) -> bytes:
    """The flat map that keeps most of the distances. Equal rows make one larger dot."""
    points = classical_scaling(drawn.distances, 2, oversampling=8, rounds=8)
    points = np.pad(points, ((0, 0), (0, 2 - points.shape[1])))
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    points = _WIDTH / 2 + points * 0.94 * _WIDTH / (np.ptp(points, axis=0).max() or 1)
    counts: dict[tuple[int, int, str], int] = {}
    for (x, y), colour in zip(np.rint(points).astype(int).tolist(), drawn.colours, strict=True):
        counts[x, y, colour] = counts.get((x, y, colour), 0) + 1
    radius = 3 if len(points) > 150 else 5
    dots = [
        f'<circle cx="{x}" cy="{y}" r="{min(12, radius * count**0.5):.1f}" fill="{colour}"/>'
        for (x, y, colour), count in counts.items()
    ]
    frame = f'<rect width="{_WIDTH}" height="{_WIDTH}" fill="none" stroke="#ccc"/>'
    return _svg([frame, '<g fill-opacity=".75">', *dots, "</g>"], _WIDTH)


def image(judged: Judged, drawn: Drawn) -> bytes:
    """The verdict's picture as a PNG, with a strip of the clusters' colours along two sides."""
    from PIL import Image

    def of_drawn(found: Assessment) -> Assessment:
        if len(found.labels) != len(judged.source.space):  # it was reached on another sample
            return found
        return replace(found, labels=found.labels[drawn.rows], outliers=found.outliers[drawn.rows])

    with small_input():
        paths = density_paths(drawn.distances)
        verdict = of_drawn(judged.verdict)
        in_force = of_drawn(judged.in_force)
        shown = verdict_picture(MatrixSpace(drawn.distances), paths, verdict, in_force, True).image
    side = _DRAWN_ROWS
    positions = np.arange(side) * len(drawn.rows) // side
    low, high = shown.span
    greys = np.clip((shown.cells(positions, positions) - low) / (high - low or 1), 0, 1)
    margin = round(_STRIP * side) * (judged.in_force.count > 1)
    pixels = np.full((side + margin, side + margin, 3), 255, np.uint8)
    pixels[margin:, margin:] = (np.rint(63 * greys) * 4).astype(np.uint8)[:, :, None]
    strip = np.array(
        [list(bytes.fromhex(own[1:])) for own in drawn.colours[shown.order[positions]]]
    )
    pixels[: 3 * margin // 4, margin:] = strip
    pixels[margin:, : 3 * margin // 4] = strip[:, None]
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, "png", compress_level=1)
    return stream.getvalue()


def tree(levels: Sequence[Level], in_force: int, colours: Sequence[str]) -> bytes:
    """A line of circles for each count, joined by where the rows go. See `views.solution_tree`."""
    left = 46
    behind: list[str] = []
    circles = []
    above: list[tuple[float, float]] = []
    for number, level in enumerate(levels):
        count = level.figures.clusters
        y = (number + 0.5) * _LINE
        pitch = (_WIDTH - left) / count
        centres = [(left + (place + 0.5) * pitch, y) for place in level.places.tolist()]
        if count == in_force:
            band = f'y="{y - _LINE / 2}" width="{_WIDTH}" height="{_LINE}"'
            behind.insert(0, f'<rect {band} fill="#e6eef8"/>')
        for parent, child in np.argwhere(level.flows > _THINNEST_FLOW * level.shares).tolist():
            ends = "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*above[parent], *centres[child])
            width = 0.8 + 12 * level.flows[parent, child]
            behind.append(f'<path d="{ends}" stroke="#aaa" stroke-width="{width:.1f}"/>')
        circles.append(_text(20, y, "★ " * (level.figures.rank is not None) + str(count), 13))
        for own, ((x, _), share) in enumerate(zip(centres, level.shares.tolist(), strict=True)):
            radius = min(pitch / 2, 7 + 9 * share**0.5)
            edge = f'"{colours[own]}" stroke-width="4"' if count == in_force else '"#888"'
            place = f'cx="{x:.0f}" cy="{y}" r="{radius:.1f}"'
            circles.append(f'<circle {place} fill="#fff" stroke={edge}/>')
            circles.append(_text(x, y, f"{100 * share:.0f}" * (radius > 6), 10))
        above = centres
    return _svg([*behind, *circles], _LINE * len(levels))


def _text(x: float, y: float, text: str, size: int) -> str:
    return f'<text x="{x:.0f}" y="{y + 0.35 * size:.1f}" font-size="{size}">{text}</text>'


def _svg(parts: Sequence[str], height: int) -> bytes:
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" '
        'font-family="sans-serif" text-anchor="middle">'
    )
    return f"{opening}{''.join(parts)}</svg>".encode()
