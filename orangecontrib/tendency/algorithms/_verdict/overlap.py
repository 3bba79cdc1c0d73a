"""Overlapping groups: where the rows have more structure than their gaps and valleys explain."""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part
from .borders import are_bells, shallowest_border
from .constants import (
    BELL_SHAPED,
    BELL_WITH_VALLEY,
    BIC_NEEDED,
    EXCESS_NEEDED,
    FEWEST_FOR_BELLS,
    FEWEST_ROWS,
    FIRM_EVEN_EVIDENCE,
    FIRM_EVIDENCE,
    FIRM_MARGIN,
    MOST_IN_SHAPE,
    MOST_OVERLAPPING,
    SLIGHT_VALLEY,
    SUPPORTING,
)
from .ensemble import Ensemble
from .excess import excess_structure, flattest_axis, has_columns
from .kmeans import compact, k_means
from .mixtures import fit_mixtures
from .outliers import outlying
from .region import TIED, Region
from .separation import Separation, combined


class Grouping(NamedTuple):
    """Labels of the distinct rows: the `separate` clusters, the `final` ones, close `rivals`."""

    separate: np.ndarray
    final: np.ndarray
    rivals: list[np.ndarray]
    strength: float  # of the structure in the whole; 1 at the limit of chance


def find_groups(
    whole: Region, separation: Separation, so_far: Grouping, progress: Progress
) -> Grouping:
    """Check the separate clusters against one population, and look for groups beyond them."""
    rows, labels, separate, rivals = whole.rows, separation.labels, so_far.separate, so_far.rivals
    excess, rest = excess_structure(whole, part(progress, 0, 0.2)), part(progress, 0.2, 1)
    firm, support = (FIRM_EVEN_EVIDENCE, 1) if rows.cloud.even else (FIRM_EVIDENCE, SUPPORTING)
    shallow = separation.islands == 1 and 0 < separation.evidence < firm
    if labels.any() and shallow and excess.strength < support:
        rivals, labels, separate = [separate], np.zeros_like(labels), np.zeros_like(separate)
    options: list[np.ndarray] = []
    if not labels.any():
        if excess.strength > 1:
            # With bimodality as the only evidence, two groups are all that was shown.
            more = rows.cloud.shaped or excess.tightness > SUPPORTING * EXCESS_NEEDED
            most = MOST_OVERLAPPING if more else 2
            options = _divide(whole, np.arange(len(separate)), most, rest)
        stepped = rows.table is not None and rows.table.columns.discrete.any()
        if not options and not stepped and len(whole) >= FEWEST_FOR_BELLS:
            options = _divide_each(whole, labels, separate, part(progress, 1, 1))
    elif rows.cloud.shaped:
        options = _divide_each(whole, labels, separate, rest)
    elif labels.max() < 2 * MOST_OVERLAPPING:
        options = _revise(whole, separation, separate, rest)
    if options:
        return Grouping(separate, options[0], options[1:], excess.strength)
    return Grouping(separate, separate, rivals, excess.strength)


def _divide(region: Region, places: np.ndarray, most: int, progress: Progress) -> list[np.ndarray]:
    """Labels for `places`, the best first; none if the structure is only a tail or a shape."""
    shaped = region.cloud.shaped or region.cloud.even
    if (shaped or not has_columns(region)) and flattest_axis(region) is None:
        return []
    counts = _counts(region, min(most, 2 * MOST_IN_SHAPE) if shaped else most)
    ensemble = Ensemble(region, counts, progress)
    options = ensemble.vote() if most > 2 else [ensemble.consensus(2)]
    if not options or not options[0].any():
        return []
    if shaped and not are_bells(region, options[0], BELL_SHAPED):
        return []
    return [region.extend(labels, places) for labels in options]


def _divide_each(
    whole: Region, labels: np.ndarray, separate: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """Keep each of these clusters, whatever its shape, unless it is made of bells."""
    members, inner, count = [], [], labels.max() + 1
    inliers = ~outlying(whole.rows.cloud, labels)
    for number in range(count):
        members.append(np.flatnonzero(separate == number))
        inner.append(np.zeros(len(members[-1]), np.intp))
        if len(own := np.flatnonzero(inliers & (labels == number))) >= FEWEST_ROWS:
            region = Region(whole.rows, own)
            found = _bells(region, count, part(progress, number / count, (number + 1) / count))
            if found is not None:
                inner[-1] = compact(region.extend(found, members[-1]))
    return [combined(members, inner)] if any(own.any() for own in inner) else []


def _bells(region: Region, tries: int, progress: Progress) -> np.ndarray | None:
    """A few bell-shaped groups with a valley between them, if they fit better than one Gaussian.

    One population may have a flat top, so the simulation passes over two bells side by side. A long
    tail fits better in two parts as well, but leaves no valley. The region is one of `tries`.
    """
    if (axis := flattest_axis(region)) is None:
        return None
    one, two = fit_mixtures(axis, [k_means(axis, count)[0] for count in (1, 2)], "tied")
    if two.bic < one.bic + BIC_NEEDED + np.log(tries):
        return None
    labels = region.fit(TIED, [two.labels])[0].labels
    if region.cloud.shaped:
        options = Ensemble(region, _counts(region, 2 * MOST_IN_SHAPE), progress).vote()
        labels = options[0] if options else labels
    sound = labels.any() and are_bells(region, labels, BELL_WITH_VALLEY)
    return labels if sound and shallowest_border(region, labels) <= SLIGHT_VALLEY else None


def _revise(
    whole: Region, separation: Separation, separate: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """Let the separate clusters vote with the other criteria. Firm borders cannot be voted away."""
    region = Region(whole.rows, np.flatnonzero(~outlying(whole.rows.cloud, separation.labels)))
    own = compact(separation.labels[region.members])
    counts = sorted({*_counts(region, MOST_OVERLAPPING), max(2, own.max() + 1)})
    firm = separation.margins.min(initial=np.inf) >= FIRM_MARGIN
    least = own.max() + 1 if firm else separation.islands
    options = Ensemble(region, counts, progress, [own]).vote([own], least)
    if firm:  # noise around the clusters draws votes too, but leaves no valley
        options = [
            labels
            for labels in options
            if labels.max() == own.max() or shallowest_border(region, labels) <= SLIGHT_VALLEY
        ]
    by_gaps = not len(separation.margins)  # those draw their own borders
    return [
        separate
        if by_gaps and labels.max() == own.max()
        else region.extend(labels, np.arange(len(separate)))
        for labels in options
    ]


def _counts(region: Region, most: int) -> list[int]:
    return list(range(2, min(most, max(3, len(region) // 4)) + 1))
