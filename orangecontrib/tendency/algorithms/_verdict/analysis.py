"""The stages of a verdict in their order, kept so that another count needs no second search."""

from dataclasses import replace

import numpy as np

from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk
from .._vat.images import inverse
from .._vat.order import vat_order
from .agreement import adjusted_rand
from .borders import shallowest_border
from .cloud import Cloud
from .constants import (
    APART,
    EMPTY_VALLEY,
    FEWEST_ROWS,
    FIRM_MARGIN,
    LINKS,
    MOST_MODELLED,
    MOSTLY_KNOWN,
    NESTED_GAP,
    REPRODUCED,
    SOFT_BORDER,
    STABLE,
)
from .fixed_count import separations, with_count
from .kmeans import compact
from .outliers import outlying
from .overlap import Grouping, find_groups
from .region import Region
from .result import Alternative, Assessment
from .rows import Rows, neighbour_shares
from .separation import Separation, separate
from .stability import firmness


class Analysis:
    """Judges `rows`. `places` gives each input row's place in ``rows.points``.

    Without `overlapping`, only gaps and valleys are sought.
    """

    def __init__(
        self, rows: Rows, places: np.ndarray, overlapping: bool, progress: Progress
    ) -> None:
        self._rows, self._places, self._whole = rows, places, Region(rows)
        if rows.table is not None and rows.table.columns.structureless:
            one = np.zeros(len(rows.points), np.intp)
            separation = Separation(one[rows.judged], [], 1, 0, np.empty(0))
            grouping = Grouping(one, one, [], 0)
        else:
            separation = separate(rows.cloud, part(progress, 0, 0.5))
            found, *rivals = map(rows.extend, [separation.labels, *separation.rivals])
            grouping = Grouping(found, found, rivals, 0)
            if overlapping and len(rows.cloud) >= FEWEST_ROWS:
                grouping = find_groups(self._whole, separation, grouping, part(progress, 0.5, 0.9))
        self._separate = compact(grouping.separate)
        self._verdict = self._judge(separation, grouping, part(progress, 0.9, 1))
        report(progress, 1)

    @property
    def distinct(self) -> int:
        """The number of different rows, and so the most clusters there can be."""
        return len(self._rows.points)

    def assessment(self, count: int | None = None, progress: Progress = None) -> Assessment:
        """The verdict; with `count`, in that many clusters."""
        verdict = self._verdict
        if count is not None and count != verdict.count:
            labels = next((a.labels for a in verdict.alternatives if a.count == count), None)
            if labels is None:
                clear, first = verdict.confidence == "clear", part(progress, 0, 0.7)
                labels = with_count(self._whole, verdict.labels, count, clear, first)
            verdict = replace(verdict, **self._describe(labels, part(progress, 0.7, 1)))
        return verdict.of_rows(self._places)

    def label(self, found: Assessment, points: np.ndarray, progress: Progress) -> np.ndarray | None:
        """Labels for more `points` of the same table, by the mixture closest to an assessment.

        Where clusters touch, that beats taking the nearest row's label. Elsewhere, gives None.
        """
        if self._rows.table is None or found.apart.all() or found.count > MOST_MODELLED:
            return None
        labels, whole = np.empty(self.distinct, np.intp), self._whole
        labels[self._places] = found.labels
        model, mixture, share = whole.closest_model(labels[whole.places])
        if share < REPRODUCED or len(mixture.posteriors) < found.count:
            return None

        def choose(start: int, stop: int) -> np.ndarray:
            return mixture.posteriors_of(whole.view_new(model, points[start:stop])).argmax(axis=0)

        step = rows_per_chunk(points.shape[1] + model.axes**2)
        return np.concatenate(in_chunks(choose, len(points), step, progress))

    def _judge(self, separation: Separation, grouping: Grouping, progress: Progress) -> Assessment:
        described = self._describe(compact(grouping.final), progress)
        labels, count = described["labels"], described["count"]
        by_valleys = count <= self._separate.max() + 1
        uncertainty = 1 - described["certainty"][self._rows.judged].mean()
        parted = described["apart"].all() or (
            uncertainty < SOFT_BORDER and (by_valleys or self._has_empty_borders(labels))
        )
        kind = "none" if count == 1 else "separate" if parted else "overlapping"

        rivals = [Alternative(int(r.max()) + 1, r, False) for r in map(compact, grouping.rivals)]
        rivals = [rival for rival in rivals if rival.count != count]
        broader = _groupings(self._rows.cloud, labels[self._rows.judged], labels)
        if self._separate.any() and self._separate.max() + 1 != count:
            broader.insert(
                0, Alternative(int(self._separate.max()) + 1, self._separate, not by_valleys)
            )
        others: dict[int, Alternative] = {}
        for other in rivals + broader:
            others.setdefault(other.count, other)
        firm = (
            kind == "separate"
            and all(other.nested for other in others.values())
            and described["stability"].min() >= STABLE
            and separation.margins.min(initial=np.inf) >= FIRM_MARGIN
            and (by_valleys or _isolated(self._rows.cloud, labels[self._rows.judged]))
        )
        return Assessment(
            confidence="none" if count == 1 else "clear" if firm else "probable",
            alternatives=tuple(others.values())[:3],
            islands=separation.islands,
            evidence=separation.evidence,
            margins=separation.margins,
            kind=kind,
            supported=count,
            separate_count=int(self._separate.max()) + 1,
            strength=grouping.strength,
            **described,
        )

    def _has_empty_borders(self, labels: np.ndarray) -> bool:
        own = compact(labels[self._whole.places])
        return shallowest_border(self._whole, own, EMPTY_VALLEY) < EMPTY_VALLEY

    def _describe(self, labels: np.ndarray, progress: Progress) -> dict:
        """The fields of an `Assessment` that depend on the labels."""
        rows, count = self._rows, int(labels.max()) + 1
        alike = adjusted_rand([labels], [self._separate])[0, 0] > STABLE
        by_valleys = alike and labels.max() <= self._separate.max()
        own, outliers = labels[rows.judged], np.zeros(len(labels), bool)
        apart = _apart(rows.cloud, own, count)
        stability, certainty = firmness(self._whole, labels, by_valleys, apart, progress)
        outliers[rows.judged] = outlying(rows.cloud, own)
        if rows.table is not None and rows.table.blank is not None:
            outliers |= rows.table.blank.all(axis=1)
            certainty = _with_blanks(rows, labels, certainty)
        return {
            "count": count,
            "labels": labels,
            "outliers": outliers,
            "stability": stability,
            "certainty": certainty,
            "apart": apart,
        }


def _apart(cloud: Cloud, labels: np.ndarray, count: int) -> np.ndarray:
    """Whether hardly any of each cluster's links to near neighbours leave it."""
    sizes = np.bincount(labels, minlength=count)
    near = cloud.neighbours[:, :LINKS]
    counted = np.arange(near.shape[1]) < np.maximum(1, sizes[labels, None] // 2)
    crossing = (labels[near] != labels[:, None]) & counted
    ends = np.r_[np.repeat(labels, crossing.sum(axis=1)), labels[near][crossing]]
    links = np.bincount(labels, counted.sum(axis=1), count)
    return np.bincount(ends, minlength=count) <= APART * links


def _isolated(cloud: Cloud, labels: np.ndarray) -> bool:
    """Whether every row is closer to all of its own cluster than to any other row."""
    return all(
        (band := cloud.distances[own := labels == number])[:, own].max(initial=0)
        < band[:, ~own].min(initial=np.inf)
        for number in range(labels.max() + 1)
    )


def _groupings(cloud: Cloud, own: np.ndarray, labels: np.ndarray) -> list[Alternative]:
    """Clusters of clusters, where some lie much further from the rest than from each other."""
    if own.max() < 2 or own.max() < labels.max():
        return []
    order, joins = vat_order(separations(cloud, own), validate=False)
    heights, found = np.sort(joins[1:]), []
    for height in heights[:-1][heights[1:] > NESTED_GAP * heights[:-1]]:
        groups = np.cumsum(joins > height)[inverse(order)]
        found.append(Alternative(int(groups.max()) + 1, groups[labels], True))
    return found


def _with_blanks(rows: Rows, labels: np.ndarray, certainty: np.ndarray) -> np.ndarray:
    """A filled cell is a guess: such a row is no surer than its known cells alone make it."""
    table, certainty = rows.table, certainty.copy()
    assert table is not None
    assert table.blank is not None
    guessed = np.flatnonzero(table.blank.mean(axis=1) > (1 - MOSTLY_KNOWN) / 2)
    if len(guessed) and labels.any():
        values, own = table.values[rows.judged], labels[rows.judged]
        shares = neighbour_shares(table.values[guessed], values, own, ~table.blank[guessed])
        shares = np.pad(shares, [(0, 0), (0, labels.max() + 1 - shares.shape[1])])
        agreeing = shares[np.arange(len(guessed)), labels[guessed]]
        certainty[guessed] = np.minimum(certainty[guessed], agreeing)
    return certainty
