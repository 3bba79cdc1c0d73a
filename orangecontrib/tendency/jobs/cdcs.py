"""The job of CDCS: code the columns, gather s-clusters, merge them and cut the tree."""

from dataclasses import dataclass

import numpy as np
from Orange.data import Table

from ..algorithms._cdcs import measures
from ..algorithms._cdcs.cdcs import visiting_order
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Hierarchy
from ..algorithms._cdcs.lines import Bundle, Groups, lay_out
from ..algorithms._cdcs.merge_curve import Curve, merge_curve
from ..algorithms._cdcs.s_clusters import seek
from ..tables import outputs
from ..tables.categories import Categories, ClusterTransform, categorise, profile_table, profiles
from ..tables.items import Items
from ..tables.messages import Warnings
from ..tables.notes import Notes, describe_clusters, fact, plural
from .clustering import Clustering
from .work import Work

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
    """`share` and `exceptions` are the paper's p and e. Its `threshold` replaces the `count`."""

    bin_numeric: bool = True
    keep_missing: bool = True
    trusted: bool = False
    share: float = 0.9
    exceptions: int = 1
    shuffle: bool = False
    merge: str = "entropy"
    count: int | None = None
    threshold: tuple[float, int] | None = None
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

    def profile_rows(self) -> list[tuple[str, str, str]]:
        """Each cluster's name, size and profile."""
        sizes = [f"{size:,} ({size / len(self.labels):.0%})" for size in self.sizes]
        return list(zip(self.names, sizes, self.profiles, strict=True))

    def profile_table(self) -> Table:
        return profile_table(self.clusters, self.categories)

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


def run(work: Work, table: Table, settings: Settings) -> CdcsClustering:
    """Run whichever stages of CDCS are stale. A new count needs only the last."""
    reading = settings.bin_numeric, settings.keep_missing, settings.trusted
    seeking = settings.share, settings.exceptions, settings.shuffle
    names = work.stage("codes", reading, lambda p: categorise(table, *reading, p), 0, 0.1)
    cells, coding, (share, exceptions, shuffle) = names.cells, names.coding, seeking
    order = visiting_order(len(cells), shuffle, 0)
    found = work.stage(
        "seek",
        (names, seeking),
        lambda p: seek(cells, coding, share, exceptions, order, 0, p),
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
        0.7,
    )
    asked = tree.count_at(*settings.threshold) if settings.threshold else settings.count
    count = asked or work.stage("count", tree, tree.automatic_count, 0.7, 0.85)
    clusters = work.stage("cut", (tree, count), lambda p: tree.cut(count, p), 0.85, 0.9)
    most = min(len(found), 1000, _CURVE_COUNTS * (1 + (count - 1) // _CURVE_COUNTS))
    curve = work.stage("curve", (tree, most), lambda p: merge_curve(tree, most, p), 0.9, 0.95)

    notes = (
        names.notes
        + fact(f"{plural(len(found), 's-cluster')} in step 1")
        + _quality(clusters, table)
    )
    if settings.stability:
        again = work.stage(
            "reversed",
            found,
            lambda p: seek(cells, coding, share, exceptions, order[::-1], 0, p),
            0.95,
            1,
        )
        notes += fact(f"order stability (NZP) {measures.nzp(found.labels, again.labels):.3f}")
    notes += Warnings.s_clusters_capped(len(found), when=found.capped)
    notes += Warnings.fewer_clusters(
        f"The rows form only {plural(clusters.count, 'cluster')}, not {count}. "
        "For more, make step 1 stricter under Method.",
        when=clusters.count < (settings.count or 0) and not settings.threshold,
    )
    groups = Groups(clusters, alike)
    picks = {
        "busiest": groups.busiest(),
        "loosest": groups.loosest(),
        "closest": groups.closest(),
        "all": list(range(clusters.count)),
    }
    sentence = f"{describe_clusters(clusters.labels, clusters.count, 'row')}."
    if settings.automatic and clusters.count == 1:
        sentence = "No clusters: the columns do not go together."
    return CdcsClustering(
        items=Items(table),
        labels=clusters.labels,
        count=clusters.count,
        sentence=sentence,
        notes=notes,
        after=(
            outputs.number("S-cluster", clusters.s_clusters + 1, 0),
            outputs.number("Confidence", clusters.confidence, 3),
        ),
        labeller=ClusterTransform(names.coder, clusters.predict),
        categories=names,
        clusters=clusters,
        groups=groups,
        picks=picks,
        curve=curve,
        profiles=profiles(clusters, names),
    )


def _quality(clusters: CategoricalClusters, table: Table) -> Notes:
    notes = fact(
        f"alike within {clusters.intra:.2f}, between {clusters.inter:.2f}", clusters.count > 1
    )
    if table.domain.has_discrete_class:
        classes = table.get_column(table.domain.class_var)
        if (known := ~np.isnan(classes)).any():
            purity = measures.purity(clusters.labels[known], classes[known])
            notes += fact(f"purity {purity:.0%} against '{table.domain.class_var.name}'")
    return notes
