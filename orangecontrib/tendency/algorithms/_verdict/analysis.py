"""The stages of a verdict in their order, kept so that another count needs no second search."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from .._core.probabilities import with_certainty
from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk
from .._vat.images import inverse
from .._vat.order import vat_order
from .agreement import adjusted_rand
from .borders import shallowest_border
from .claim import Claim, find_claim
from .cloud import Cloud
from .constants import (
    APART,
    DECISIVE_MARGIN,
    DISSOLVED,
    EMPTY_VALLEY,
    FEWEST_ROWS,
    HELD_OUT_NEEDED,
    LINKS,
    MOST_MODELLED,
    MOST_OVERLAPPING,
    MOSTLY_KNOWN,
    NESTED_GAP,
    PARTING_VALLEY,
    REPRODUCED,
    SOFT_BORDER,
    STABLE,
)
from .fixed_count import cluster_distances, with_count
from .kmeans import compact
from .min_size import large_enough
from .outliers import outlying
from .region import Region
from .result import Alternative, Assessment
from .rows import Rows, neighbour_shares
from .stability import firmness
from .suggestions import Suggestions
from .threads import one_blas_thread

_MOST_ALTERNATIVES = 3


class Analysis:
    """Judges `rows`. `places` gives each input row's place in ``rows.points``.

    Without `overlapping`, only gaps and valleys are sought. With `as_version_2`, the verdict stays
    close to that of format version 2: what it claimed needs no held-out rows, and no count is cut.
    """

    @one_blas_thread()
    def __init__(
        self,
        rows: Rows,
        places: np.ndarray,
        overlapping: bool,
        as_version_2: bool,
        progress: Progress,
    ) -> None:
        self._rows = rows
        self._places = places
        self._whole = Region(rows)
        self._as_version_2 = as_version_2
        self._suggestions: Suggestions | None = None
        self._partitions: dict[int, np.ndarray] = {}
        self._assessments: dict[tuple[int | None, float], Assessment] = {}
        claim = find_claim(self._whole, overlapping, as_version_2, part(progress, 0, 0.8))
        self._separate = compact(claim.separate)  # the clusters by gaps and valleys alone
        self._separate_count = int(self._separate.max()) + 1
        self._verdict = self._judge(claim, part(progress, 0.8, 0.9))
        if not as_version_2:
            self._verdict = self._made_useful(claim, part(progress, 0.9, 1))
        report(progress, 1)

    @property
    def distinct(self) -> int:
        """The number of different rows, and so the most clusters there can be."""
        return len(self._rows.points)

    @one_blas_thread()
    def assessment(
        self, count: int | None = None, progress: Progress = None, min_share: float = 0
    ) -> Assessment:
        """The verdict; with `count`, in that many clusters. Each is computed only once.

        The rows of a cluster with less than `min_share` of all rows join the nearest others.
        """
        if (count, min_share) not in self._assessments:
            verdict = self._verdict
            partition = partial(self._partition, progress=part(progress, 0, 0.7))
            labels = verdict.labels if count is None else partition(count)
            if min_share:
                labels = large_enough(self._rows, self._places, min_share, labels, count, partition)
            if labels is not verdict.labels:
                verdict = replace(verdict, **self._describe(labels, part(progress, 0.7, 1)))
            self._assessments[count, min_share] = verdict.of_rows(self._places)
        return self._assessments[count, min_share]

    @one_blas_thread()
    def suggested(
        self, first: int, solutions: Mapping[int, Assessment], progress: Progress = None
    ) -> tuple[int, ...]:
        """The count `first`, and up to two more among those of the `solutions`."""
        if len(solutions) < 2 or not self._can_be_divided:
            return (first,)
        input_rows = np.zeros(self.distinct, np.intp)  # one for each distinct row
        input_rows[self._places] = np.arange(len(self._places))
        members = input_rows[self._whole.places]
        # Where there are clusters, a weak one is an arbitrary cut. All segments are such cuts.
        overall = np.mean if self._verdict.count == 1 else np.min
        partitions = {
            count: compact(solution.labels[members])
            for count, solution in solutions.items()
            if count == first or overall(solution.stability) >= DISSOLVED
        }
        return self._suggest(progress).after(first, partitions)

    @one_blas_thread()
    def label(
        self, assessment: Assessment, points: np.ndarray, progress: Progress
    ) -> np.ndarray | None:
        """Labels for more `points` of the same table, by the mixture closest to an assessment.

        Where clusters touch, that beats taking the nearest row's label. Elsewhere, gives None.
        """
        if self._rows.table is None or assessment.apart.all() or assessment.count > MOST_MODELLED:
            return None
        labels = np.empty(self.distinct, np.intp)
        whole = self._whole
        labels[self._places] = assessment.labels
        model, mixture, share = whole.closest_model(labels[whole.places])
        if share < REPRODUCED or len(mixture.posteriors) < assessment.count:
            return None

        def choose(start: int, stop: int) -> np.ndarray:
            coordinates = whole.view_new(model, points[start:stop])
            return mixture.posteriors_of(coordinates).argmax(axis=0)

        step = rows_per_chunk(points.shape[1] + model.axes**2)
        return np.concatenate(in_chunks(choose, len(points), step, progress))

    @property
    def _can_be_divided(self) -> bool:
        return self.distinct > 1 and len(self._whole) >= FEWEST_ROWS

    def _suggest(self, progress: Progress) -> Suggestions:
        if self._suggestions is None:
            self._suggestions = Suggestions(self._whole, progress)
        return self._suggestions

    def _partition(self, count: int, progress: Progress) -> np.ndarray:
        """Labels of the distinct rows in `count` clusters."""
        verdict = self._verdict
        # A runner-up lost the vote among counts, and need not be the best partition of its own.
        with_rivals = self._as_version_2 or self._rows.cloud.shaped
        known = {
            other.count: other.labels
            for other in verdict.alternatives
            if other.nested or with_rivals
        }
        known[verdict.count] = verdict.labels
        if count in known:
            return known[count]
        if count not in self._partitions:
            self._partitions[count] = with_count(
                self._whole,
                verdict.labels,
                count,
                clear=self._decisive,
                without_tails=not self._as_version_2,
                progress=progress,
            )
        return self._partitions[count]

    def _made_useful(self, claim: Claim, progress: Progress) -> Assessment:
        """No clusters still have a best division. Dozens that overlap are cut down to a few."""
        verdict = self._verdict
        if verdict.count == 1 and self._can_be_divided:
            count = int(self._suggest(progress).best.max()) + 1
            return replace(verdict, division=int(np.clip(count, 2, self.distinct)))
        if verdict.kind != "overlapping" or verdict.count <= MOST_OVERLAPPING:
            return verdict
        if self._rows.cloud.shaped:  # a figure may show that many, if each has its tested valley
            if verdict.count <= verdict.separate_count:
                return verdict
            return self._judge(claim._replace(options=[claim.separate, verdict.labels]), progress)
        best = self._suggest(part(progress, 0, 0.5)).best
        fewer = self._whole.extend(best, np.arange(self.distinct))
        return self._judge(claim._replace(options=[fewer, verdict.labels]), part(progress, 0.5, 1))

    def _judge(self, claim: Claim, progress: Progress) -> Assessment:
        """Grade the claim's first option. Also sets `_decisive`, for other counts to go by."""
        separation = claim.separation
        final, *rivals = map(compact, claim.options)
        described = self._describe(final, progress)
        count = described["count"]
        by_valleys = count <= self._separate_count
        all_apart = described["apart"].all()
        kind = self._kind(final, described["certainty"], all_apart)
        alternatives = self._alternatives(final, rivals)
        self._decisive = (
            kind == "separate"
            and all(other.nested for other in alternatives)
            and described["stability"].min() >= STABLE
            and separation.margins.min(initial=np.inf) >= DECISIVE_MARGIN
            and (by_valleys or _isolated(self._rows.cloud, final[self._rows.judged]))
        )
        clear = self._decisive and (
            self._as_version_2 or all_apart or self._is_below(final, EMPTY_VALLEY)
        )
        confidence = "clear" if clear else "probable"
        return Assessment(
            confidence="none" if count == 1 else confidence,
            held_out=claim.held_out,
            alternatives=alternatives[:_MOST_ALTERNATIVES],
            islands=separation.islands,
            evidence=separation.evidence,
            margins=separation.margins,
            kind=kind,
            supported=count,
            separate_count=self._separate_count,
            strength=claim.held_out / HELD_OUT_NEEDED,
            **described,
        )

    def _kind(self, labels: np.ndarray, certainty: np.ndarray, all_apart: bool) -> str:
        """Clusters are separate if they stand apart, or if their borders are sharp and deep."""
        if not labels.any():
            return "none"
        if all_apart:
            return "separate"
        uncertainty = 1 - certainty[self._rows.judged].mean()
        sharp = uncertainty < SOFT_BORDER
        return "separate" if sharp and self._has_deep_borders(labels) else "overlapping"

    def _has_deep_borders(self, labels: np.ndarray) -> bool:
        """Borders that passed the valley tests need less depth than others."""
        by_valleys = labels.max() < self._separate_count
        if by_valleys and (self._as_version_2 or self._rows.cloud.shaped):
            return True
        return self._is_below(labels, PARTING_VALLEY if by_valleys else EMPTY_VALLEY)

    def _alternatives(
        self, labels: np.ndarray, rivals: list[np.ndarray]
    ) -> tuple[Alternative, ...]:
        """One for each other count: `rivals`, the separate clusters, then groups of clusters."""
        count = int(labels.max()) + 1
        others = [Alternative(int(rival.max()) + 1, rival, nested=False) for rival in rivals]
        others = [other for other in others if other.count != count]
        if self._separate_count not in (1, count):
            nested = self._separate_count < count
            others.append(Alternative(self._separate_count, self._separate, nested))
        others += _groupings(self._rows.cloud, labels[self._rows.judged], labels)
        by_count: dict[int, Alternative] = {}
        for other in others:
            by_count.setdefault(other.count, other)
        return tuple(by_count.values())

    def _is_below(self, labels: np.ndarray, depth: float) -> bool:
        """Whether every border is less dense than this share of the peaks beside it."""
        own = compact(labels[self._whole.places])
        return shallowest_border(self._whole, own, depth) < depth

    def _describe(self, labels: np.ndarray, progress: Progress) -> dict:
        """The fields of an `Assessment` that depend on the labels."""
        rows = self._rows
        count = int(labels.max()) + 1
        alike = adjusted_rand([labels], [self._separate])[0, 0] > STABLE
        by_valleys = alike and count <= self._separate_count
        own = labels[rows.judged]
        outliers = np.zeros(len(labels), bool)
        apart = _apart(rows.cloud, own, count)
        stability, shares = firmness(self._whole, labels, by_valleys, apart, progress)
        certainty = shares[np.arange(len(labels)), labels]
        outliers[rows.judged] = outlying(rows.cloud, own)
        if rows.table is not None:
            outliers |= rows.table.blank_shares == 1
            certainty = _with_blanks(rows, labels, certainty)
        return {
            "count": count,
            "labels": labels,
            "outliers": outliers,
            "stability": stability,
            "certainty": certainty,
            "probabilities": with_certainty(shares, labels, certainty),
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
    for number in range(labels.max() + 1):
        own = labels == number
        distances = cloud.distances[own]
        diameter = distances[:, own].max(initial=0)
        if diameter >= distances[:, ~own].min(initial=np.inf):
            return False
    return True


def _groupings(cloud: Cloud, own: np.ndarray, labels: np.ndarray) -> list[Alternative]:
    """Clusters of clusters, where some lie much further from the rest than from each other.

    `own` are the labels of the cloud, and `labels` those of the distinct rows.
    """
    if own.max() < 2 or own.max() < labels.max():
        return []
    order, joins = vat_order(cluster_distances(cloud, own), validate=False)
    heights = np.sort(joins[1:])
    below_a_jump = heights[1:] > NESTED_GAP * heights[:-1]
    groupings = []
    for height in heights[:-1][below_a_jump]:
        groups = np.cumsum(joins > height)[inverse(order)]
        groupings.append(Alternative(int(groups.max()) + 1, groups[labels], nested=True))
    return groupings


def _with_blanks(rows: Rows, labels: np.ndarray, certainty: np.ndarray) -> np.ndarray:
    """A filled cell is a guess: such a row is no surer than its known cells alone make it."""
    table = rows.table
    certainty = certainty.copy()
    assert table is not None
    guessed = np.flatnonzero(table.blank_shares > (1 - MOSTLY_KNOWN) / 2)
    if len(guessed) and labels.any():
        values = table.values[rows.judged]
        own = labels[rows.judged]
        shares = neighbour_shares(table.values[guessed], values, own, ~table.blank(guessed))
        shares = np.pad(shares, [(0, 0), (0, labels.max() + 1 - shares.shape[1])])
        agreeing = shares[np.arange(len(guessed)), labels[guessed]]
        certainty[guessed] = np.minimum(certainty[guessed], agreeing)
    return certainty
