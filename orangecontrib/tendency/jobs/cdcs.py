"""The job of CDCS: code the columns, gather s-clusters, merge them and cut the tree."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from Orange.data import Table

from ..algorithms._cdcs import measures
from ..algorithms._cdcs.cluster_count import Readings
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Hierarchy
from ..algorithms._cdcs.lines import Bundle, Groups, lay_out
from ..algorithms._cdcs.merge_curve import Curve, merge_curve
from ..algorithms._cdcs.s_clusters import Visits, exceptions_in_force, seek, visiting_order
from ..algorithms._core.progress import Progress, part
from ..judging.work import Work
from ..messages import Warnings
from ..notes import Notes, describe_clusters, fact, plural
from ..tables import outputs
from ..tables.automatic import Role
from ..tables.automatic.blank_cells import fitted_rows
from ..tables.automatic.constants import FITTED_ROWS
from ..tables.categories import Categories, ClusterTransform, categorise, profile_table
from ..tables.column_text import describe_column, missing_code_notes
from ..tables.items import Items
from ..tables.measure import dense
from ..tables.metrics import AUTOMATIC, check_features
from ..tables.profiling import describe
from ..tables.reading import read
from ..tables.source import Source, at_face_value
from .clustering import Clustering
from .inputs import Given
from .verdict_check import TESTING, Check, check

PANELS = {
    "busiest": "Most s-clusters",
    "loosest": "Least alike inside",
    "closest": "Two most alike",
    "all": "All clusters",
    "chosen": "Selected clusters",
}

_CURVE_COUNTS = 60
_MOST_SEGMENTS = 6000  # drawn in one panel


@dataclass(frozen=True)
class Settings:
    """`share` and `exceptions` are the paper's p and e. Its `threshold` replaces the `count`.

    Without either, an `adopted` count holds as long as it is among the readings. For `plain`, see
    `choose_count`. `prepared` recognises identifiers, dates, indicators and codes for "missing".
    """

    prepared: bool = True
    bin_numeric: bool = True
    keep_missing: bool = True
    share: float = 0.9
    exceptions: int = 1
    order: str = "content"
    merge: str = "entropy"
    count: int | None = None
    threshold: tuple[float, int] | None = None
    adopted: int | None = None
    plain: bool = False
    stability: bool = False

    @property
    def automatic(self) -> bool:
        return self.count is None and self.threshold is None


@dataclass(frozen=True, eq=False, kw_only=True)
class CdcsClustering(Clustering):
    categories: Categories
    clusters: CategoricalClusters
    groups: Groups
    picks: dict[str, list[int]]  # the clusters that each kind of panel shows
    curve: Curve
    profiles: list[str]
    readings: Readings | None  # unless the count was set

    @property
    def labeller(self) -> ClusterTransform:
        return ClusterTransform(self.categories.coder, self.clusters.predict)

    def column_rows(self) -> list[tuple[str, bool, str]]:
        treatments = self.categories.treatments
        return [(t.name, t.used, describe_column(t, self.items)) for t in treatments]

    def threshold_in_force(self, e: int, most: int) -> tuple[int, int] | None:
        """A p′ in percent and an e′, near `e`, that give this count; None if there are none."""
        shares = [percent / 100 for percent in range(101)]
        for each in sorted(range(most + 1), key=lambda other: abs(other - e)):
            count_at = partial(self.clusters.hierarchy.count_at, e=each)  # grows with p′
            first = bisect_left(shares, self.count, key=count_at)
            if (stop := bisect_right(shares, self.count, key=count_at)) > first:
                return (first + stop) // 2, each
        return None

    def profile_rows(self) -> list[tuple[str, str, str]]:
        """Each cluster's name, size and profile."""
        sizes = [f"{size:,} ({size / len(self.labels):.0%})" for size in self.sizes]
        return list(zip(self.names, sizes, self.profiles, strict=True))

    def profile_table(self) -> Table:
        return profile_table(self.clusters, self.categories, self.profiles)

    def bundle(self, kind: str, chosen: list[int], smallest: int) -> Bundle:
        """The lines of one panel, without s-clusters below `smallest` rows."""
        hierarchy = self.clusters.hierarchy
        found, shown = hierarchy.found, self.picks.get(kind, chosen)
        members = self.groups.members(shown)
        drawn = members[found.sizes[members] >= smallest][
            : max(20, _MOST_SEGMENTS // max(1, len(self.categories.columns)))
        ]
        lines = lay_out(found.counts, found.sizes, hierarchy.coding.edges, drawn)
        names = self.names
        title = PANELS[kind] + (
            f": {', '.join(names[c] for c in shown)}" if kind != "all" and shown else ""
        )
        hidden = f"{len(drawn):,} of " * (len(drawn) < len(members))
        agree = f"; agree on {lines.trunk} of {len(lines.columns)} columns" * (len(drawn) > 1)
        subtitle = (
            f"{hidden}{plural(len(members), 's-cluster')}{agree}"
            if shown
            else "Select clusters under Profiles."
        )
        owners, sizes, coded = self.groups.owners[drawn], found.sizes[drawn], self.categories
        return Bundle(title, subtitle, lines, owners, sizes, names, coded.columns, coded.values)


def run(work: Work, given: Given, settings: Settings) -> CdcsClustering:
    """Run whichever stages of CDCS are stale. A new count needs only the last."""
    key = given[2:], settings.prepared, settings.bin_numeric, settings.keep_missing
    items, names, judged = work.stage("codes", key, partial(_read, given, settings), 0, 0.1)
    cells, coding = names.cells, names.coding
    gather = partial(seek, cells, coding, settings.share, settings.exceptions)
    found = work.stage(
        "seek",
        (names, settings.share, settings.exceptions, settings.order),
        lambda p: gather(visiting_order(cells, settings.order, 0), 0, p),
        0.1,
        0.4,
    )
    tree = work.stage(
        "tree",
        (found, settings.merge),
        lambda p: Hierarchy.build(cells, coding, found, settings.merge, p),
        0.4,
        0.6,
    )
    alike = work.stage(
        "alike",
        found,
        lambda p: measures.log_similarities(found.counts, found.sizes, coding.edges, p),
        0.6,
        0.65,
    )
    count, readings = settings.count, None
    if settings.threshold:
        count = tree.count_at(*settings.threshold)
    if count is None:
        choose = partial(tree.readings, plain=settings.plain)
        readings = work.stage("count", (tree, settings.plain), choose, 0.65, 0.75)
        adopted = settings.adopted in readings.others
        count = settings.adopted if settings.adopted and adopted else readings.chosen
    clusters = work.stage("cut", (tree, count), partial(tree.cut, count), 0.75, 0.8)
    most = min(len(found), 1000, _CURVE_COUNTS * (1 + (count - 1) // _CURVE_COUNTS))
    curve = work.stage("curve", (tree, most), partial(merge_curve, tree, most), 0.8, 0.82)
    used = [treatment.name for treatment in names.treatments if treatment.used]
    word = partial(describe, items.table, clusters.labels, clusters.count, used)
    profiles = work.stage("profiles", clusters, word, 0.82, 0.85)

    notes = names.notes + _method_notes(clusters, settings) + _quality(clusters, items.table)
    if settings.stability:
        backwards = Visits(found.visits.rows[::-1].copy(), found.visits.by_content)
        again = work.stage("reversed", found, partial(gather, backwards, 0), 0.85, 0.9)
        notes += fact(f"order stability (NZP) {measures.nzp(found.labels, again.labels):.3f}")
    groups = Groups(clusters, alike)
    picks = {
        "busiest": groups.busiest(),
        "loosest": groups.loosest(),
        "closest": groups.closest(),
        "all": list(range(clusters.count)),
    }
    result = CdcsClustering(
        items=items,
        labels=clusters.labels,
        count=clusters.count,
        sentence=TESTING,
        notes=notes,
        after=(
            outputs.number("S-cluster", clusters.s_clusters + 1, 0),
            outputs.number("Confidence", clusters.confidence, 3),
        ),
        pending=True,
        categories=names,
        clusters=clusters,
        groups=groups,
        picks=picks,
        curve=curve,
        profiles=profiles,
        readings=readings,
    )
    tested = check(work.previewing(lambda: result), judged, 0.9)
    sentence = _sentence(result, tested)
    return replace(result, sentence=sentence, notes=notes + tested.notes, pending=False)


def _read(given: Given, settings: Settings, progress: Progress) -> tuple[Items, Categories, Source]:
    """The rows, their codes, and some of them under the Automatic distance, for the verdict."""
    choices = dict(given.choices)
    reading = read(given.data, given.trusted, [name for name in choices if not choices[name]])
    table = reading.items.table
    check_features(table)
    some = reading
    if len(table) > FITTED_ROWS:
        probe = dense(table.X[:, :: 1 + table.X.shape[1] // 64])
        some = replace(reading, items=Items(table[fitted_rows(probe)]))
    numeric = [f.name for f in table.domain.attributes if f.is_continuous]
    ignored = {} if settings.bin_numeric else dict.fromkeys(numeric, False)
    judged = Source.of_reading(some, AUTOMATIC, choices | ignored, part(progress, 0, 0.5))
    treatments = [
        replace(
            own,
            role=recognised.role,
            used=recognised.used or recognised.unrelated or recognised.role is Role.CONSTANT,
            chosen=recognised.chosen,
            unrelated=recognised.unrelated,
            restates=recognised.restates,
            codes=recognised.codes,
            category=recognised.category,
            remark=recognised.remark,
        )
        if settings.prepared and own.name not in ignored
        else replace(own, remark=recognised.remark)
        for own, recognised in zip(at_face_value(table, choices), judged.treatments, strict=True)
    ]
    options = settings.bin_numeric, settings.keep_missing
    names = categorise(table, treatments, *options, part(progress, 0.5, 1))
    notes = names.notes + reading.notes + missing_code_notes(names.treatments)
    return reading.items, replace(names, notes=notes), judged


def _sentence(found: CdcsClustering, tested: Check) -> str:
    claim, readings = describe_clusters(found.labels, found.count, "row"), found.readings
    if readings is None or found.count != readings.chosen:
        return tested.chosen(f"{claim}.") if found.count > 1 else f"{claim}."
    if found.count == 1 and tested.verdict.count == 1:
        return "No clusters: the columns do not go together."
    if found.count == 1:
        advice = f"Type {tested.verdict.count} to divide them anyway."
        return tested.none_seen("No clusters show in these categories", advice)
    if (finest := max(readings.others, default=0)) > found.count and tested.verdict.count > 1:
        return f"{claim}, which divide into {finest} finer ones."
    seen = f"the best fit has {plural(found.count, 'group')}"
    return tested.qualified(f"{claim}.", seen, found.count, by_gaps=False)


def _method_notes(clusters: CategoricalClusters, settings: Settings) -> Notes:
    found, columns = clusters.hierarchy.found, clusters.hierarchy.cells.shape[1]
    capped = ", which is its limit, so the other rows joined the nearest" * found.capped
    notes = fact(f"{plural(len(found), 's-cluster')} in step 1{capped}")
    e = exceptions_in_force(settings.exceptions, columns)
    notes += fact(f"e lowered to {e} for {plural(columns, 'column')}", e < settings.exceptions)
    return notes + Warnings.fewer_clusters(
        f"The rows form only {plural(clusters.count, 'cluster')}, not {settings.count}. "
        "For more, make step 1 stricter under Method.",
        when=clusters.count < (settings.count or 0) and not settings.threshold,
    )


def _quality(clusters: CategoricalClusters, table: Table) -> Notes:
    notes, edges = Notes(), clusters.hierarchy.coding.edges
    if clusters.count > 1 and len(edges) > 1:
        own, whole = (
            np.maximum.reduceat(counts, edges[:-1]).sum() / clusters.hierarchy.cells.size
            for counts in (clusters.counts, clusters.counts.sum(axis=1))
        )
        notes = fact(f"{own:.0%} of cells are usual for their cluster, {whole:.0%} for the table")
    if table.domain.has_discrete_class:
        classes = table.get_column(table.domain.class_var)
        if (known := ~np.isnan(classes)).any():
            purity = measures.purity(clusters.labels[known], classes[known])
            notes += fact(f"purity {purity:.0%} against '{table.domain.class_var.name}'")
    return notes
